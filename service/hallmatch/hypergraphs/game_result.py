"""Moved to hypergraphs.result."""

from hallmatch.hypergraphs.result import HypergraphGameResult, HypergraphMove

__all__ = ["HypergraphGameResult", "HypergraphMove"]
