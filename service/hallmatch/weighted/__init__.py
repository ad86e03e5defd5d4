"""/v1/weighted-matching: the cheapest or heaviest matching, with Egerváry's potentials as proof.

schema.py has the route. solve/matching.py solves any graph, and check/matching.py tests the proof.
A whole matrix first takes the faster way of matrix.py, which never lists its edges.
"""
