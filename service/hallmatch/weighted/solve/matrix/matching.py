"""Moved to weighted.solve.jonker_volgenant."""

from hallmatch.weighted.solve.jonker_volgenant import solve_matrix

__all__ = ["solve_matrix"]
