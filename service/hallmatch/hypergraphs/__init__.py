"""Section 3 of the paper: matchings in hypergraphs, and their game.

schema.py has both routes, and fields.py reads their input. solve/matching.py finds a matching
by linear programming, check.py tests its proof, and result.py writes the reply.
"""
