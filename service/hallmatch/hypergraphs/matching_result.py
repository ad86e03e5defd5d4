"""Moved to hypergraphs.result."""

from hallmatch.hypergraphs.result import HypergraphMatchingResult

__all__ = ["HypergraphMatchingResult"]
