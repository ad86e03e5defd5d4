"""The rules, as the request and the solvers know them. `table.py` lists them all.

The checker has a table of its own, in check/rules.py.
"""
