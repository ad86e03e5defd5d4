"""One problem to a file: its request, its examples, and which solver, checker and result it has."""
