"""A largest matching, with König's vertex cover as its proof."""

from dataclasses import dataclass

from hallmatch.model.arrays import Pairs, Vertices
from hallmatch.model.graph import Graph


@dataclass(frozen=True, slots=True)
class GraphRequest:
    graph: Graph
    time_limit: float | None = None


@dataclass(frozen=True, slots=True)
class MaximumMatchingAnswer:
    """A part is None where another solver's answer left it out."""

    size: int | None
    matching: Pairs | None
    unmatched: Vertices | None
    vertex_cover: Vertices | None
