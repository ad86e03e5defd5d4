"""Section 3 of the paper: matchings in hypergraphs, and their game.

schema.py reads the request, solve/matching.py finds a matching by linear programming, check.py
tests its proof, and result.py writes the reply. game.py has all of the game.
"""
