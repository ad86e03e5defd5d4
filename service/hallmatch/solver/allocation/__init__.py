"""Allocation as a minimum-cost circulation, solved for one goal after another.

`answer` is the way in, and `network` has the terms that the other files use.
"""
