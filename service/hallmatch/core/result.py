"""A repr that fits on a screen, however large the result."""

import copy
import enum
import importlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeAlias, TypeVar, get_type_hints

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.core import graph as graph_model
from hallmatch.core.graph import HallSet, Ints, Outline, Pairs, Valued, Vertices, Weights
from hallmatch.core.long_lists import label_list
from hallmatch.core.read_as import ReadAs
from hallmatch.core.request import Caution
from hallmatch.core.verdict import Fault

_SHOWN = 6
"""The longest list that is shown in full, which is enough for the examples."""
_HEADLINES = (
    *("status", "size", "total", "unmet", "matching", "allocation", "hall_certificate"),
    *("to_move", "winner", "winning_move", "verified", "faults"),
)


def short_repr(result: msgspec.Struct, is_answer: bool) -> str:
    """A result's repr. For a whole answer, only the main fields are shown, without the proof."""
    fields = msgspec.structs.asdict(result)
    if is_answer:
        fields = {name: fields[name] for name in _HEADLINES if fields.get(name) is not None}
    shown = [f"{name}={_short(value)}" for name, value in fields.items()]
    return f"{type(result).__name__}({', '.join(shown)}{', ...' * is_answer})"


def _short(value: Any) -> str:
    if isinstance(value, list) and len(value) > _SHOWN:
        return f"[{', '.join(map(repr, islice(value, 3)))}, ... {len(value) - 3:,} more]"
    return repr(value)


if TYPE_CHECKING:
    # Callers know their label type, and whether they have checked the status. As in typeshed, `X |
    # Any` type-checks the uses of X without demanding a test for None.
    Label: TypeAlias = Any
    MaybeNone: TypeAlias = Any
else:
    Label, MaybeNone = graph_model.Label, None

Part = TypeVar("Part")
Edge: TypeAlias = tuple[Label, Label]
Number: TypeAlias = int | float
Summary: TypeAlias = Annotated[str, "A sentence or two, with long lists cut short."]
Verified: TypeAlias = Annotated[bool, "The checker's verdict on this very answer."]


class Mark(enum.Enum):
    """Flags for a result's field, given in `Annotated` beside its description."""

    PROOF = "left out of the reply if the request says so"
    PRIVATE = "never in the reply"
    IGNORED = "/v1/verify takes it in any shape"
    OPTIONAL = "/v1/verify does without it"
    SHORT_ROWS = "/v1/verify does without its last column"


def always_shown(default: Any) -> Any:
    """A default that is always serialized. msgspec omits plain defaults, but not this factory's."""
    return msgspec.field(default_factory=lambda: copy.copy(default))


class Result(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    def to_dict(self) -> dict[str, Any]:
        """The same fields as plain dicts, lists and tuples, ready for json.dumps."""
        return {name: _plain(value) for name, value in _written(self)}

    def __repr__(self) -> str:
        return short_repr(self, isinstance(self, Answer))


def _written(result: Result) -> Iterator[tuple[str, Any]]:
    for declared in msgspec.structs.fields(result):
        value = getattr(result, declared.name)
        is_omitted = value is msgspec.UNSET or (value is None and declared.default is None)
        if not is_omitted and not isinstance(value, Origin):
            yield declared.name, value


def _plain(value: Any) -> Any:
    """Labels stay as they are, where msgspec would turn a date into text or refuse an object."""
    if isinstance(value, list):
        return list(map(_plain, value)) if value and isinstance(value[0], _PARTS) else value[:]
    if isinstance(value, Result):
        return value.to_dict()
    return msgspec.to_builtins(value) if isinstance(value, _PARTS) else value


_PARTS = Result, Caution, Fault, ReadAs


class Answer(Result, frozen=True, kw_only=True, gc=True):
    warnings: Annotated[list[Caution], "Usually empty.", Mark.IGNORED] = always_shown([])
    read_as: Annotated[ReadAs | MaybeNone, "How a file was understood.", Mark.IGNORED] = None

    def with_reading(self, read_as: ReadAs) -> Self:
        """With whatever its summary can add once it knows how a file was read."""
        return self


@dataclass(frozen=True, repr=False)
class Origin:
    """What a result keeps of its request. It is no part of the reply, nor of the result's value."""

    left: list[Label] = field(compare=False)
    right: list[Label] = field(compare=False)
    source: object = field(default=None, compare=False)
    """In the library, what a report needs of the input. A pickle goes without it."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Origin, (self.left, self.right)


class Pairing(Answer, frozen=True, kw_only=True):
    """An answer that pairs vertices."""

    origin: Annotated[Origin | None, Mark.PRIVATE] = None

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each pair: left, right, and any weight or amount."""
        pandas = importlib.import_module("pandas")
        return pandas.DataFrame(self._found_pairs(), columns=list(self.pair_columns))

    def to_indices(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The pairs as positions in the two sides: for a matrix, its rows and columns."""
        pairs = self._found_pairs()
        numbers = [{label: n for n, label in enumerate(side)} for side in self.sides()]
        rows, columns = ([numbers[side][pair[side]] for pair in pairs] for side in (0, 1))
        return np.array(rows, np.intp), np.array(columns, np.intp)

    @property
    def pair_columns(self) -> tuple[str, ...]:
        if hasattr(self, "allocation"):
            return "left", "right", "amount"
        return ("left", "right", "weight") if hasattr(self, "total") else ("left", "right")

    def pairs(self) -> list[Any]:
        rows: list[Any] = getattr(self, "allocation", None) or getattr(self, "matching", None) or []
        return rows[:]

    def sides(self) -> tuple[list[Label], list[Label]]:
        """All labels, in the order that the positions of `to_indices` refer to."""
        origin = present(self.origin)
        return origin.left, origin.right

    def _found_pairs(self) -> list[Any]:
        """The pairs. Raises for a Hall violation, which would look like an empty matching."""
        if getattr(self, "hall_certificate", None):
            raise ValueError(getattr(self, "summary"))  # noqa: B009
        return self.pairs()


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
    """Assert that a part of an answer is present. Only other solvers' answers may omit it."""
    assert part is not None
    return part


def names(labels: list[Label], numbers: Ints) -> list[Label]:
    named: list[Label] = label_list((labels, numbers))
    return named


def named_edges(graph: Outline, pairs: Pairs) -> list[Edge]:
    named: list[Edge] = label_list((graph.left, pairs.left), (graph.right, pairs.right))
    return named


def named_sides(graph: Outline, vertices: Vertices) -> Sides:
    return Sides(names(graph.left, vertices.left), names(graph.right, vertices.right))


def named_values(labels: list[Label], valued: Valued) -> list[tuple[Label, Number]]:
    return list(zip(names(labels, valued.vertices), valued.values.tolist(), strict=True))


def plain_numbers(weights: Weights) -> list[Number]:
    """Weights as Python numbers. If a huge weight forced floats, 3 still comes back as 3."""
    numbers: list[Number] = weights.tolist()
    if weights.dtype == np.int64 or (weights.dtype == np.float64 and any(n % 1 for n in numbers)):
        return numbers
    return [int(n) if n % 1 == 0 and abs(n) < 2**63 else n for n in numbers]


def named_hall_set(graph: Outline, hall_set: HallSet) -> HallCertificate:
    return HallCertificate(
        names(graph.left, hall_set.left), names(graph.right, present(hall_set.neighbors))
    )


def graph_stats(graph: Outline, algorithm: str) -> Stats:
    return Stats(algorithm, len(graph.left), len(graph.right), graph.edge_count)
