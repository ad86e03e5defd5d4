"""Start here: Sylvain Guillemot's "Alternative polynomial-time algorithm for Bipartite Matching".

POST /v1/solve matches every left vertex, or shows why that is impossible. It passes through:

    schema.py                    Marshmallow loads the body into a SolveRequest (model.py)
    solve/covering.py            `solve` plays the game, and reads off a matching or a Hall set
    solve/compute_assignment.py  the game itself: the paper's Algorithm 1, line by line
    check/covering.py            `check_solve` tests the answer, and shares no logic with `solve`
    result.py                    `describe_solve` turns vertex numbers back into labels

The record SOLVE in schema.py names those steps, and core/problem.py runs them in order.

The other routes here are a maximum matching with König's cover (solve/push_relabel.py), the
Dulmage-Mendelsohn decomposition (solve/decomposition.py), and playing the game (game.py).
claims.py reads the answers that callers send to /v1/verify.
"""
