"""From a sheet of cells, whatever file held it, to a graph and its fields.

Every row and column has a role (`roles`). The caller's options set some (`stated`), and the
others are inferred (`inference`). What is not sure is asked about (`questions`), and the graph
then follows from the roles alone (`extraction`). `reading` puts these steps together.
"""
