"""Moved to paper.schema."""

from hallmatch.paper.schema import GAME

__all__ = ["GAME"]
