"""Pieces that several results share."""

import copy
import enum
from functools import cache
from typing import Annotated, Any, TypeAlias, TypeVar, get_type_hints

import msgspec
import numpy as np

from hallmatch.model.arrays import Ints, Pairs, Vertices, Weights
from hallmatch.model.graph import Graph, Label
from hallmatch.model.request import Caution
from hallmatch.model.solve import HallSet
from hallmatch.model.weighted_matching import Valued
from hallmatch.results.long_lists import label_list

Part = TypeVar("Part")
Edge: TypeAlias = tuple[Label, Label]
Number: TypeAlias = int | float
Summary: TypeAlias = Annotated[str, "A sentence or two, with long lists cut short."]
Verified: TypeAlias = Annotated[bool, "The checker's verdict on this very answer."]


class Mark(enum.Enum):
    """What `Annotated` can say of a field, besides describing it."""

    PROOF = "left out of the reply if the request says so"
    IGNORED = "/v1/verify takes it in any shape"
    OPTIONAL = "/v1/verify does without it"
    SHORT_ROWS = "/v1/verify does without its last column"


def always_shown(default: Any) -> Any:
    """A default that is written out. msgspec omits those that it can see."""
    return msgspec.field(default_factory=lambda: copy.copy(default))


class Result(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    def to_dict(self) -> dict[str, Any]:
        """The same fields as plain dicts, lists and tuples, ready for json.dumps."""
        fields: dict[str, Any] = msgspec.to_builtins(self)
        return fields


class Answer(Result, frozen=True, kw_only=True):
    warnings: Annotated[list[Caution], "Usually empty.", Mark.IGNORED] = always_shown([])


class Sides(Result, frozen=True):
    left: list[Label]
    right: list[Label]


class HallCertificate(Result, frozen=True):
    left: Annotated[
        list[Label], "Left vertices that outnumber their neighbors. Ours is inclusion-minimal."
    ]
    neighbors: Annotated[
        list[Label], "Exactly their neighborhood. /v1/verify does without it.", Mark.OPTIONAL
    ]


class Stats(Result, frozen=True):
    algorithm: Annotated[str, "What finished the job."]
    left: int
    right: int
    edges: Annotated[int, "Repeats count once."]


@cache
def proof_fields(result: type[Result]) -> list[str]:
    hints = get_type_hints(result, include_extras=True).items()
    return [name for name, hint in hints if Mark.PROOF in getattr(hint, "__metadata__", ())]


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


def plain_numbers(weights: Weights) -> list[Number]:
    """Beside a huge weight the others may be kept as floats, but 3 should not become 3.0."""
    numbers: list[Number] = weights.tolist()
    if weights.dtype == np.int64 or (weights.dtype == np.float64 and (weights % 1).any()):
        return numbers
    return [int(n) if n % 1 == 0 and abs(n) < 2**63 else n for n in numbers]


def named_hall_set(graph: Graph, hall_set: HallSet) -> HallCertificate:
    return HallCertificate(
        names(graph.left, hall_set.left), names(graph.right, present(hall_set.neighbors))
    )


def graph_stats(graph: Graph, algorithm: str) -> Stats:
    return Stats(algorithm, len(graph.left), len(graph.right), graph.edge_count)
