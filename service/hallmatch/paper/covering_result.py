"""Moved to paper.result."""

from hallmatch.paper.result import SolveResult

__all__ = ["SolveResult"]
