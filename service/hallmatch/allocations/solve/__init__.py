"""Allocations, solved for one goal after another.

`circulation.py` is the way in where the constraints form a network, and `integer/` takes the rest.
"""
