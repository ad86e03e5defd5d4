"""The algorithms, one to a file. They see numbered vertices, never labels or JSON."""
