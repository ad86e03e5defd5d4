"""One side of a request as it was stated: its vertices, and the fields that each side has."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np

from hallmatch.allocations.model import SIDES, Side
from hallmatch.allocations.quantities import DECIMAL_SCALE, DEFAULT, NumbersByVertex, Unit
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import Field, FlagOrLabels
from hallmatch.core.forms.labels import LabelIndex, Place, check_side, find_slips, read_labels
from hallmatch.core.graph import NONE, Amounts, Graph, Ints, Label
from hallmatch.core.limits import Budget
from hallmatch.core.sentences import listing

_LIKENESS_IF_LEFT_OUT = 0.66
"""A new label is taken for a slip more readily if the field leaves out the one that it is like."""


@dataclass(frozen=True)
class SideField:
    """A field that exists for both sides, such as left_sizes and right_sizes.

    The request's schema, and so openapi.yaml, the command's options and the roles of a table's
    columns, all come from these records.
    """

    suffix: str
    noun: str
    """What a column with this role holds."""
    about: str
    """Its description, in which {side} and {other} stand for the two sides."""
    read: "Callable[[StatedSide], object]"
    """Returns the value for the `Side`, or raises InvalidRequestError."""
    fits_a_flow: bool = False
    """Whether the flow solver, which is far faster, can take a request that has it."""
    holds: Literal["number", "maximum", "flag", "span", "groups"] = "number"
    parser: Callable[[str], Field] | None = None
    """Makes its Marshmallow field from its description, unless it holds numbers or flags."""
    attribute: str | None = None
    """Its name in the `Side`, if that is not the suffix."""
    has_default: bool = False
    """Whether it is read even when it is absent. Otherwise its value is then None."""
    names_vertices: bool = False
    """Whether a label that is in no edge makes a vertex without edges."""

    def schema_field(self, side: str, other: str) -> Field:
        about = self.about.format(side=side, other=other)
        if self.parser is not None:
            return self.parser(about)
        if self.holds == "flag":
            return FlagOrLabels(about, load_default=None)
        return NumbersByVertex(about, is_maximum=self.holds == "maximum")


def refuse_to_solve(budget: Budget, mistakes: Iterable[Mistake]) -> None:
    """Refuse what has two meanings, or no effect.

    A claim with its own proof is checked against the request as it is stated, so that a saved
    answer stays valid.
    """
    if not budget.is_for_proof:
        InvalidRequestError.raise_for(mistakes)


class Vertices(LabelIndex):
    """The vertices of one side, for the fields that name some of them."""

    def __init__(self, side: int, labels: list[Label], budget: Budget) -> None:
        super().__init__(labels)
        self.name, self.noun = SIDES[side], budget.wording.vertex(side)

    def find_all(self, labels: list[Label], place: Place) -> Ints:
        """Their numbers. Raises for any label that is no vertex."""
        numbers = self.find_spelled(labels)
        if NONE in numbers:
            advice = f" If it is one without edges, list the side as {self.name}."
            InvalidRequestError.raise_for(
                Mistake(
                    place(row), f"{quote(label)} is not a {self.noun}.{self.hint(label) or advice}"
                )
                for row, label in enumerate(labels)
                if numbers[row] == NONE
            )
        return numbers

    def named_by(self, given: Iterable[object], *path: str | int) -> Ints:
        """The vertices that an object's keys or a list's items name. Each may stand once."""
        keys: list[Any] = list(given)

        def place(row: int) -> str:
            return pointer(*path, keys[row] if isinstance(given, Mapping) else row)

        numbers = self.find_all(read_labels(keys, place), place)
        seen = set()
        for row, vertex in enumerate(numbers.tolist()):
            if vertex in seen:
                raise InvalidRequestError.at(place(row), f"{quote(keys[row])} is named twice.")
            seen.add(vertex)
        return numbers


@dataclass(frozen=True)
class StatedSide:
    """What a `SideField` reads. `fields` are the whole request's."""

    number: int
    vertices: Vertices
    partners: Vertices
    in_order: Ints
    """The vertices in the order in which a list gives their values."""
    graph_count: int
    """The first so many of those are the graph's own. Only other fields name the rest."""
    fields: Mapping[str, Any]
    budget: Budget
    side: Side = field(default_factory=Side)
    """What has been read so far."""

    @property
    def name(self) -> str:
        return self.vertices.name

    @property
    def other(self) -> str:
        return self.partners.name

    def given(self, suffix: str) -> Any:
        return self.fields[f"{self.name}_{suffix}"]

    def read(self, side_fields: Iterable[SideField]) -> Side:
        self.side.fits_a_flow = True
        for each in side_fields:
            is_read = each.has_default or self.given(each.suffix) is not None
            value = each.read(self) if is_read else None
            setattr(self.side, each.attribute or each.suffix, value)
            self.side.fits_a_flow &= each.fits_a_flow or value is None
        return self.side

    def refuse(self, place: str, detail: str) -> None:
        refuse_to_solve(self.budget, [Mistake(place, detail)])

    def unit(self, sizes_of: str | None, is_maximum: bool = False) -> Unit:
        """For a number that counts the sizes of one side, if it has any, or else pairs."""
        has_decimals = self.fields.get(f"{sizes_of}_sizes") is not None
        return Unit(scale_of(self.fields), has_decimals, is_maximum)

    def by_vertex(self, suffix: str) -> tuple[Any, Any, Ints]:
        """A field's values, their keys and their vertices: by label, or in the side's order."""
        name, given = f"{self.name}_{suffix}", self.given(suffix)
        if isinstance(given, Mapping):
            return list(given.values()), list(given), self.vertices.named_by(given, name)
        if len(given) not in (self.graph_count, len(self.in_order)):
            detail = (
                f"{name} has length {len(given):,}, but the number of vertices on that side is "
                f"{self.graph_count:,}. List the side, or give an object by label."
            )
            raise InvalidRequestError.at(pointer(name), detail)
        return given, range(len(given)), self.in_order[: len(given)]

    def values(self, suffix: str) -> list[tuple[Any, str]]:
        """For each vertex, its value as it was sent, or None, and the place of that value."""
        name, given = f"{self.name}_{suffix}", self.given(suffix)
        if not is_by_vertex(given):
            return [(given, pointer(name))] * len(self.in_order)
        found = [(None, pointer(name))] * len(self.in_order)
        for value, key, vertex in zip(*self.by_vertex(suffix), strict=True):
            found[vertex] = value, pointer(name, key)
        return found

    def quantities(self, suffix: str, unit: Unit) -> Amounts:
        """One for each vertex, in steps of the unit. It is DEFAULT where the field gives none."""
        name, given = f"{self.name}_{suffix}", self.given(suffix)
        found = np.full(len(self.in_order), DEFAULT, np.int64)
        if is_by_vertex(given):
            values, keys, vertices = self.by_vertex(suffix)
            found[vertices] = unit.read_all(values, keys, name)
        elif given is not None:
            found[:] = unit.read(given, name)
        return found

    def refuse_left_out(self, suffix: str, null_means: str) -> None:
        """Refuse an object by label that misses some of the graph's vertices."""
        if not isinstance(self.given(suffix), Mapping):
            return
        missing = np.setdiff1d(self.in_order[: self.graph_count], self.by_vertex(suffix)[2])
        if len(missing):
            labels = [self.vertices.labels[vertex] for vertex in missing.tolist()]
            name = f"{self.name}_{suffix}"
            self.refuse(
                pointer(name),
                f"{name} leaves out {listing(labels)}. Name every {self.name} vertex, and give "
                f"null to one that {null_means}.",
            )


def is_by_vertex(given: object) -> bool:
    is_array = isinstance(given, np.ndarray) and given.ndim > 0
    return is_array or isinstance(given, Mapping | list | tuple)


def scale_of(fields: Mapping[str, Any]) -> int:
    return 1 if fields["left_sizes"] is None and fields["right_sizes"] is None else DECIMAL_SCALE


def all_vertices(
    side: int, graph: Graph, fields: Mapping[str, object], is_listed: bool, budget: Budget
) -> Vertices:
    """The graph's labels of one side, and then those that only the keys of some `fields` name."""
    both = graph.left, graph.right
    vertices = Vertices(side, both[side], budget)
    for name, given in fields.items():
        if not isinstance(given, Mapping):
            continue
        keys = list(given)
        named = read_labels(keys, partial(_place_of_key, name, keys))
        numbers = vertices.find_spelled(named)
        new = [named[row] for row in np.flatnonzero(numbers == NONE).tolist()]
        if not new:
            continue
        if is_listed:
            InvalidRequestError.raise_for(
                Mistake(pointer(name, key), vertices.missing(key, vertices.name)) for key in new
            )
        is_numbered = set(map(type, vertices.labels)) == {int}
        added = [_as_integer(key) if is_numbered else key for key in new]
        check_side(added, partial(_place_of_key, name, new), budget.limits)
        budget.spend(pointer(name), vertices=len(added))
        refuse_to_solve(budget, _slips(side, name, named, new, both))
        vertices = Vertices(side, [*vertices.labels, *added], budget)
    return vertices


def _place_of_key(name: str, keys: list[Label], row: int) -> str:
    return pointer(name, keys[row])


def _slips(
    side: int, name: str, named: list[Label], new: list[Label], both: tuple[list[Label], ...]
) -> Iterator[Mistake]:
    """A field's `new` labels that look like one of the graph's, or that are on the other side."""
    own, other = SIDES[side], SIDES[1 - side]
    spelled = set(map(str, named))
    left_out = [label for label in both[side] if str(label) not in spelled]
    slips = find_slips(new, both[side]) | find_slips(new, left_out, _LIKENESS_IF_LEFT_OUT)
    is_opposite = LabelIndex(both[1 - side]).find_spelled(new) != NONE
    for label, is_stray in zip(new, is_opposite.tolist(), strict=True):
        if is_stray:
            hint = f"It is on the {other}: did you mean {name.replace(own, other)}?"
        elif label in slips:
            hint = f"Did you mean {quote(slips[label])}?"
        else:
            continue
        yield Mistake(
            pointer(name, label),
            f"{name} names {quote(label)}, which no edge has on the {own}. {hint} "
            f"If it is a vertex without edges, list the side as {own}.",
        )


def _as_integer(key: Label) -> Label:
    is_digits = isinstance(key, str) and len(key) < 19 and key.removeprefix("-").isdecimal()
    return int(key) if is_digits and str(int(key)) == key else key
