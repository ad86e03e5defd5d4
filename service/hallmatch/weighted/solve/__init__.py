"""Minimum-cost bipartite matching. matching.py is the way in, and assignment.py defines the terms.

The algorithms minimize cost, and know nothing of `max`. Only kernels change their arguments, and
their callers hand them copies.
"""
