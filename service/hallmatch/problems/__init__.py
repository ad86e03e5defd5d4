"""A folder for each problem: its request, result, sentences and examples.

Each has a `route.py`, which joins those to its solver and checker, and `routes.py` lists them all.
"""
