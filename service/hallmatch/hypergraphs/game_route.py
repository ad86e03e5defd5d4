"""Moved to hypergraphs.schema."""

from hallmatch.hypergraphs.schema import HYPERGRAPH_GAME

__all__ = ["HYPERGRAPH_GAME"]
