"""Moved to paper.schema."""

from hallmatch.paper.schema import DECOMPOSITION, MAXIMUM_MATCHING

__all__ = ["DECOMPOSITION", "MAXIMUM_MATCHING"]
