"""Moved to hypergraphs.schema."""

from hallmatch.hypergraphs.schema import HYPERGRAPH_MATCHING

__all__ = ["HYPERGRAPH_MATCHING"]
