"""The JSON that other packages write, as the fields of a request."""
