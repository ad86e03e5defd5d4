"""Minimum-cost bipartite matching. `assignment.py` defines the terms.

Everything here minimizes cost: only matching.py knows of `max`. Only kernels change their
arguments, and their callers hand them copies.
"""
