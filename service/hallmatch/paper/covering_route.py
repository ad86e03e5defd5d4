"""Moved to paper.schema."""

from hallmatch.paper.schema import SOLVE

__all__ = ["SOLVE"]
