"""Allocations with rules beyond networks, as integer programs over HiGHS.

`lexicographic.py` is the way in. HiGHS only proposes: each allocation is tested in integers, and
its prices become a bound only in the checker.
"""
