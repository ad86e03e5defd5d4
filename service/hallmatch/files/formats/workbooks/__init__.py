"""xlsx, xls and ods. `parent` hands a workbook to `child`, which calls its format's module."""
