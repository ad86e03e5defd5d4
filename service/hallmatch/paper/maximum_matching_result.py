"""Moved to paper.result."""

from hallmatch.paper.result import DecompositionResult, MaximumMatchingResult

__all__ = ["DecompositionResult", "MaximumMatchingResult"]
