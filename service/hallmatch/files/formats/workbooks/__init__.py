"""xlsx, xls and ods. `parent` starts `child`, which calls the module for the workbook's format."""
