"""Pieces that several results share."""

import enum
from typing import Annotated, Any, TypeAlias, TypeVar

import msgspec

from hallmatch.model.arrays import Ints, Pairs, Vertices
from hallmatch.model.graph import Graph, Label
from hallmatch.model.solve import HallSet
from hallmatch.model.weighted_matching import Valued
from hallmatch.results.long_lists import label_list

Part = TypeVar("Part")
Edge: TypeAlias = tuple[Label, Label]
Number: TypeAlias = int | float
Summary: TypeAlias = Annotated[str, "One sentence, with long lists cut short."]
Verified: TypeAlias = Annotated[bool, "The checker's verdict on this very answer."]


class InClaims(enum.Enum):
    """Marks a field that /v1/verify reads leniently."""

    IGNORED = "no part of a proof, so any shape will do"
    OPTIONAL = "may be left out of its object"
    SHORT_ROWS = "the last column may be left out"


class Result(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    def to_dict(self) -> dict[str, Any]:
        """The same fields as plain dicts, lists and tuples, ready for json.dumps."""
        fields: dict[str, Any] = msgspec.to_builtins(self)
        return fields


class Sides(Result, frozen=True):
    left: list[Label]
    right: list[Label]


class HallCertificate(Result, frozen=True):
    left: Annotated[
        list[Label], "Left vertices that outnumber their neighbors. Ours is inclusion-minimal."
    ]
    neighbors: Annotated[
        list[Label], "Exactly their neighborhood. /v1/verify does without it.", InClaims.OPTIONAL
    ]


class Stats(Result, frozen=True):
    algorithm: Annotated[str, "What finished the job."]
    left: int
    right: int
    edges: Annotated[int, "Repeats count once."]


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
