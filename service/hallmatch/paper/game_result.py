"""Moved to paper.result."""

from hallmatch.paper.result import GameResult

__all__ = ["GameResult"]
