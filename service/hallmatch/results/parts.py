"""Pieces that several results share."""

from typing import Any, TypeAlias, TypeVar

import msgspec

from hallmatch.model.arrays import Ints, Pairs, Vertices
from hallmatch.model.graph import Graph, Label
from hallmatch.model.solve import HallSet
from hallmatch.model.weighted_matching import Valued
from hallmatch.results.long_lists import label_list

Part = TypeVar("Part")
Edge: TypeAlias = tuple[Label, Label]
Number: TypeAlias = int | float


class Result(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    def to_dict(self) -> dict[str, Any]:
        """The same fields as plain dicts, lists and tuples, ready for json.dumps."""
        fields: dict[str, Any] = msgspec.to_builtins(self)
        return fields


class Sides(Result, frozen=True):
    left: list[Label]
    right: list[Label]


class HallCertificate(Result, frozen=True):
    left: list[Label]
    neighbors: list[Label]


class Stats(Result, frozen=True):
    algorithm: str
    left: int
    right: int
    edges: int


def present(part: Part | None) -> Part:
    """A part that only other solvers' answers may leave out."""
    assert part is not None
    return part


def names(labels: list[Label], numbers: Ints) -> list[Label]:
    named: list[Label] = label_list((labels, numbers))
    return named


def named_edges(graph: Graph, pairs: Pairs) -> list[Edge]:
    named: list[Edge] = label_list((graph.left, pairs.left), (graph.right, pairs.right))
    return named


def named_sides(graph: Graph, vertices: Vertices) -> Sides:
    return Sides(names(graph.left, vertices.left), names(graph.right, vertices.right))


def named_values(labels: list[Label], valued: Valued) -> list[tuple[Label, Number]]:
    return list(zip(names(labels, valued.vertices), valued.values.tolist(), strict=True))


def named_hall_set(graph: Graph, hall_set: HallSet) -> HallCertificate:
    return HallCertificate(
        names(graph.left, hall_set.left), names(graph.right, present(hall_set.neighbors))
    )


def graph_stats(graph: Graph, algorithm: str) -> Stats:
    return Stats(algorithm, len(graph.left), len(graph.right), graph.edge_count)
