"""From a file to the fields of a request, and from an answer to a table or a report."""
