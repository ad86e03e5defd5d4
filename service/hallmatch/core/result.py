"""The base classes of results, the parts that several share, and a result's JSON.

Making a tuple for each pair takes longer than solving does. So a result holds LazyLists, which
stay arrays of vertex numbers. JSON is written from those arrays, and a real list is made only when
its attribute is read.
"""

import copy
import enum
import importlib
from collections.abc import Iterator
from dataclasses import dataclass, field, is_dataclass
from functools import cache, cached_property, partial
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Self,
    TypeAlias,
    TypeVar,
    cast,
    get_type_hints,
)

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.core import graph as graph_model
from hallmatch.core.graph import Bytes, Graph, Ints, Pairs, Weights
from hallmatch.core.read_as import ReadAs
from hallmatch.core.request import LEFT_VERTEX, RIGHT_VERTEX, Caution
from hallmatch.core.scanner import Spans, join_tokens, picked

_SHOWN = 6
"""The longest list that a repr shows in full, which is enough for the examples."""

if TYPE_CHECKING:
    # Callers know their label type, and whether they have checked the status. As in typeshed, `X |
    # Any` type-checks the uses of X without demanding a test for None.
    Label: TypeAlias = Any
    MaybeNone: TypeAlias = Any
else:
    Label, MaybeNone = graph_model.Label, None

ListColumn: TypeAlias = tuple[list[Label], Ints] | Weights
"""Some labels and the position of each row's label among them, or each row's number."""

_LONG = 400
"""Below this many rows, plain Python is faster than NumPy's calls."""
_ENCODER = msgspec.json.Encoder()


@dataclass(frozen=True)
class LabelOf:
    """Says of a label in a result what it names, so that it can be made from a number and back."""

    noun: str


Part = TypeVar("Part")
Left: TypeAlias = Annotated[Label, LabelOf(LEFT_VERTEX)]
Right: TypeAlias = Annotated[Label, LabelOf(RIGHT_VERTEX)]
Edge: TypeAlias = tuple[Left, Right]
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


class LazyList:
    """A list of labels (one column) or of tuples (several), which is made when it is needed."""

    def __init__(self, *columns: ListColumn) -> None:
        self.columns = columns
        first = columns[0]
        self._length = len(first[1] if isinstance(first, tuple) else first)

    @cached_property
    def items(self) -> list[Any]:
        items: list[Any] = self[:]
        return items

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, rows: slice | int) -> Any:
        if not isinstance(rows, slice):
            return self.items[rows]
        columns = [_values(column, rows) for column in self.columns]
        return columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))

    def __iter__(self) -> Iterator[Any]:
        return iter(self.items)

    def __eq__(self, other: object) -> bool:
        return self.items == (other.items if isinstance(other, LazyList) else other)

    def __repr__(self) -> str:
        return repr(self.items)


def label_list(*columns: ListColumn) -> list[Any]:
    """A LazyList, for a field of a result that is declared as a list."""
    return cast(list[Any], LazyList(*columns))


def _values(column: ListColumn, rows: slice) -> Any:
    if not isinstance(column, tuple):
        return column[rows].tolist()
    labels, positions = column[0], column[1][rows]
    if len(positions) < _LONG or len(positions) < len(labels) // 2:
        return [labels[position] for position in positions.tolist()]
    return np.fromiter(labels, object, len(labels)).take(positions).tolist()


def always_shown(default: Any) -> Any:
    """A default that is always serialized. msgspec omits plain defaults, but not this factory's."""
    return msgspec.field(default_factory=lambda: copy.copy(default))


class Result(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    """A reply, or a part of one. A field may hold a LazyList, or UNSET if it is left out."""

    if not TYPE_CHECKING:  # A type checker would accept any attribute.

        def __getattribute__(self, name):
            value = object.__getattribute__(self, name)
            if type(value) is LazyList:
                return value.items
            return None if value is msgspec.UNSET else value

    def to_dict(self) -> dict[str, Any]:
        """The same fields as plain dicts, lists and tuples, ready for json.dumps."""
        written = {}
        for declared in msgspec.structs.fields(self):
            value = getattr(self, declared.name)
            is_omitted = value is None and declared.default is None
            if not is_omitted and not isinstance(value, Origin):
                written[declared.name] = _plain(value)
        return written

    def __repr__(self) -> str:
        shown = [f"{name}={_short(stored(self, name))}" for name in self.__struct_fields__]
        return f"{type(self).__name__}({', '.join(shown)})"


def stored(result: Result, name: str) -> Any:
    """A field as it is held. A LazyList can be measured and sliced without making all of it."""
    value = object.__getattribute__(result, name)
    return None if value is msgspec.UNSET else value


def _plain(value: Any) -> Any:
    """Labels stay as they are, where msgspec would turn a date into text or refuse an object."""
    if isinstance(value, list):
        return list(map(_plain, value)) if value and _is_part(value[0]) else value[:]
    if isinstance(value, Result):
        return value.to_dict()
    return msgspec.to_builtins(value) if _is_part(value) else value


def _is_part(value: object) -> bool:
    is_ours = type(value).__module__.startswith("hallmatch.")
    return is_ours and (isinstance(value, msgspec.Struct) or is_dataclass(value))


def _short(value: object) -> str:
    if isinstance(value, list | LazyList) and len(value) > _SHOWN:
        return f"[{', '.join(map(repr, value[:3]))}, ... {len(value) - 3:,} more]"
    return repr(value)


class Answer(Result, frozen=True, kw_only=True, gc=True):
    """A whole reply to a request that succeeded."""

    headlines: ClassVar[tuple[str, ...]] = ()
    """The fields that its repr shows."""
    plan_field: ClassVar[str] = "matching"
    """The field with the pairs, or whatever else was chosen."""

    warnings: Annotated[list[Caution], "Usually empty.", Mark.IGNORED] = always_shown([])
    read_as: Annotated[ReadAs | MaybeNone, "How a file was understood.", Mark.IGNORED] = None

    def with_reading(self, read_as: ReadAs) -> Self:
        """With whatever its summary can add once it knows how a file was read."""
        return self

    def __repr__(self) -> str:
        values = {name: stored(self, name) for name in self.headlines}
        shown = [f"{name}={_short(value)}" for name, value in values.items() if value is not None]
        return f"{type(self).__name__}({', '.join(shown)}, ...)"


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

    pair_columns: ClassVar[tuple[str, ...]] = ("left", "right")
    """What the items of each pair are."""
    what_is_proved: ClassVar[str] = "The plan has passed its check."
    """For a report, in a planner's words."""

    origin: Annotated[Origin | None, Mark.PRIVATE] = None

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each pair: left, right, and any weight or amount."""
        pandas = importlib.import_module("pandas")
        return pandas.DataFrame(self._found()[:], columns=list(self.pair_columns))

    def to_indices(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The pairs as positions in the two sides: for a matrix, its rows and columns."""
        (_, lefts), (_, rights) = self._found().columns[:2]
        return lefts.astype(np.intp), rights.astype(np.intp)

    def pairs(self) -> list[Any]:
        """A new list with a tuple for each pair. `pair_columns` names its items."""
        return list(getattr(self, self.plan_field) or ())

    def sides(self) -> tuple[list[Label], list[Label]]:
        """All labels, in the order that the positions of `to_indices` refer to."""
        origin = present(self.origin)
        return origin.left[:], origin.right[:]

    def _found(self) -> LazyList:
        """The pairs. A proof that no plan exists is an error, as it would look like no pairs."""
        rows: LazyList | None = stored(self, self.plan_field)
        if rows is None:
            raise ValueError(stored(self, "summary"))
        return rows


class Sides(Result, frozen=True):
    left: list[Left]
    right: list[Right]


class HallCertificate(Result, frozen=True):
    left: Annotated[
        list[Left], "Left vertices that outnumber their neighbors. Ours is inclusion-minimal."
    ]
    neighbors: Annotated[
        list[Right], "Exactly their neighborhood. /v1/verify does without it.", Mark.OPTIONAL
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
    """The labels of some vertices. It is lazy until its field is read."""
    return label_list((labels, numbers))


def named_edges(graph: Graph, pairs: Pairs, numbers: Weights | None = None) -> list[Any]:
    """(left, right) for each pair, or (left, right, number) with its weight or amount."""
    ends = (graph.left, pairs.left), (graph.right, pairs.right)
    return label_list(*ends) if numbers is None else label_list(*ends, shown_numbers(numbers))


def plain_numbers(weights: Weights) -> list[Number]:
    """Weights as Python numbers. If a huge weight forced floats, 3 still comes back as 3."""
    numbers: list[Number] = shown_numbers(weights).tolist()
    return numbers


def shown_numbers(weights: Weights) -> Weights:
    """The weights with whole ones as integers, unless the array has fractions anyway."""
    is_float = weights.dtype.kind == "f"
    if weights.dtype.kind == "i" or (is_float and (weights != np.rint(weights)).any()):
        return weights
    if is_float and abs(weights).max(initial=0) < 2**63:
        return weights.astype(np.int64)
    numbers = [int(n) if n % 1 == 0 and abs(n) < 2**63 else n for n in weights.tolist()]
    return np.array(numbers, object)


def graph_stats(graph: Graph, algorithm: str) -> Stats:
    return Stats(algorithm, len(graph.left), len(graph.right), graph.edge_count)


def encode(result: object) -> bytes:
    """The JSON of a result."""
    if isinstance(result, msgspec.Struct) and "origin" in result.__struct_fields__:
        result = msgspec.structs.replace(result, origin=None)
    return msgspec.json.encode(result, enc_hook=partial(_write, {}))


def _write(sides: dict[int, tuple[Bytes, Spans]], rows: LazyList) -> object:
    """The JSON of a long list. `sides` keeps each side's spelled labels for the other lists."""
    if len(rows) < _LONG:
        return rows[:]
    texts, columns, size = [], [], 0
    for column in rows.columns:
        if isinstance(column, tuple):
            labels, positions = column
            if id(labels) not in sides:
                sides[id(labels)] = _spell(labels)
            text, spans = sides[id(labels)]
            spans = picked(spans, positions)
        else:
            text, spans = _spell(column.tolist())
        if size + len(text) >= 2**31:  # Spans have 32 bits.
            return rows[:]
        texts.append(text)
        columns.append((spans + size).view(np.int64))
        size += len(text)
    spans = np.hstack(columns).view(np.int32).reshape(-1, 2)
    return msgspec.Raw(join_tokens(np.concatenate(texts), spans, len(columns)).data)


def _spell(values: list[Any]) -> tuple[Bytes, Spans]:
    """Some values as lines of JSON, and where each is."""
    text = np.frombuffer(_ENCODER.encode_lines(values), np.uint8)
    spans = np.zeros((len(values), 2), np.int32)
    spans[:, 1] = np.flatnonzero(text == ord("\n"))
    spans[1:, 0] = spans[:-1, 1] + 1
    return text, spans
