"""The checkers of the paper's certificates."""
