"""Independent checkers, which test each kind of proof (certificate) against its definition.

Nothing here shares logic with the solvers. A checker reads the edges as they were sent, never the
adjacency arrays that the solvers work on, and it yields a Fault for each condition that fails.
"""
