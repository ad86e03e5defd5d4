"""Moved to weighted.schema."""

from hallmatch.weighted.schema import WEIGHTED_MATCHING

__all__ = ["WEIGHTED_MATCHING"]
