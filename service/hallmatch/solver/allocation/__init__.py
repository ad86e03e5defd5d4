"""Allocation as a minimum-cost circulation, solved for one goal after another.

`answer.py` is the way in, and `constraints.py` builds the network.
"""
