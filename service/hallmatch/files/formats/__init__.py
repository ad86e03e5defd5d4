"""File formats. Each gives a sheet of cells, or the fields of a request."""
