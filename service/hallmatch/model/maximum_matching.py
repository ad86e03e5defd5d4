"""A largest matching with König's vertex cover, and the Dulmage-Mendelsohn decomposition."""

from dataclasses import dataclass
from typing import NamedTuple

from hallmatch.model.arrays import Adjacency, Pairs, Vertices
from hallmatch.model.graph import Graph
from hallmatch.model.request import Request


@dataclass(frozen=True, slots=True)
class GraphRequest(Request):
    graph: Graph


@dataclass(frozen=True, slots=True)
class MaximumMatchingAnswer:
    """A part is None where another solver's answer left it out."""

    size: int | None
    matching: Pairs | None
    unmatched: Vertices | None
    vertex_cover: Vertices | None


class Blocks(NamedTuple):
    """The irreducible blocks, in order: each one's left vertices, and their matched partners."""

    left: Adjacency
    right: Adjacency


@dataclass(frozen=True, slots=True)
class DecompositionAnswer:
    """A part is None where another solver's answer left it out."""

    maximum: MaximumMatchingAnswer
    crowded: Vertices | None
    blocks: Blocks | None
    spare: Vertices | None
    forced_edges: Pairs | None
    impossible_edges: Pairs | None
