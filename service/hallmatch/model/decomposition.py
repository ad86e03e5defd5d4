"""The Dulmage-Mendelsohn decomposition."""

from dataclasses import dataclass
from typing import NamedTuple

from hallmatch.model.arrays import Adjacency, Pairs, Vertices
from hallmatch.model.maximum_matching import MaximumMatchingAnswer


class Blocks(NamedTuple):
    """For each block, in order, the list of its left vertices and the list of their mates."""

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
