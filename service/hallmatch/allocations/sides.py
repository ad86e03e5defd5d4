"""One side of a request as it was stated: its vertices, and the fields that each side has."""

import difflib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from hallmatch.allocations.fields import DECIMAL_SCALE, DEFAULT, NumbersByVertex, Unit
from hallmatch.allocations.model import SIDES, Side
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import Field, FlagOrLabels
from hallmatch.core.forms.labels import LabelIndex, check_side, folded, read_labels
from hallmatch.core.graph import NONE, Amounts, Graph, Ints, Label
from hallmatch.core.limits import Budget
from hallmatch.core.sentences import LabelSuggester, listing

_MOST_COMPARED = 100_000
"""Pairs of labels, in the search for misspellings. Each takes some microseconds."""
_LIKENESS, _LIKENESS_IF_NAMED = 0.66, 0.74
"""From this ratio of difflib's on, a label counts as a misspelling of another. That is one wrong
letter in three, or in four if the field names both, as it may "thu" and "tue"."""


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
    read: "Callable[[StatedSide], Any]"
    """Returns the value for the `Side`, or raises InvalidRequestError."""
    holds: Literal["number", "maximum", "flag", "span", "groups"] = "number"
    parser: Callable[[str], Field] | None = None
    """Makes its Marshmallow field from its description, unless it holds numbers or flags."""
    attribute: str | None = None
    """Its name in the `Side`, if that is not the suffix."""
    has_default: bool = False
    """Whether it is read even when it is absent. Otherwise its value is then None."""
    names_vertices: bool = False
    """Whether a label that is in no edge makes a vertex without edges."""
    fits_a_flow: Callable[[Any], bool] = field(kw_only=True)
    """Whether the flow solver, which is far faster, can take a request with this value."""

    def schema_field(self, side: str, other: str) -> Field:
        about = self.about.format(side=side, other=other)
        if self.parser is not None:
            return self.parser(about)
        if self.holds == "flag":
            return FlagOrLabels(about, load_default=None)
        return NumbersByVertex(about, is_maximum=self.holds == "maximum")


def always(value: object) -> bool:
    return True


def never(value: object) -> bool:
    return False


def refuse_to_solve(budget: Budget, mistakes: Iterable[Mistake]) -> None:
    """Refuse what has two meanings, or no effect.

    A claim with its own proof is checked against the request as it is stated, so that a saved
    answer stays valid.
    """
    if not budget.is_for_proof:
        InvalidRequestError.raise_for(mistakes)


@dataclass(frozen=True)
class StatedSide:
    """What a `SideField` reads. `fields` are the whole request's."""

    number: int
    vertices: LabelIndex
    partners: LabelIndex
    graph_count: int
    """The vertices that the graph itself has. They come first."""
    fields: Mapping[str, Any]
    budget: Budget
    side: Side = field(default_factory=Side)
    """What has been read so far."""

    @property
    def name(self) -> str:
        return SIDES[self.number]

    @property
    def other(self) -> str:
        return SIDES[1 - self.number]

    def given(self, suffix: str) -> Any:
        return self.fields[f"{self.name}_{suffix}"]

    def read(self, side_fields: Iterable[SideField]) -> Side:
        for each in side_fields:
            is_read = each.has_default or self.given(each.suffix) is not None
            setattr(self.side, each.attribute or each.suffix, each.read(self) if is_read else None)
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
            return list(given.values()), list(given), self.numbers_of(given, self.vertices, name)
        if len(given) not in (self.graph_count, len(self.vertices.labels)):
            detail = (
                f"{name} has length {len(given):,}, but the number of vertices on that side is "
                f"{self.graph_count:,}. List the side, or give an object by label."
            )
            raise InvalidRequestError.at(pointer(name), detail)
        return given, range(len(given)), np.arange(len(given), dtype=np.int32)

    def values(self, suffix: str) -> list[Any]:
        """One for each vertex, as it was sent. It is None where the field gives none."""
        given, count = self.given(suffix), len(self.vertices.labels)
        if not is_by_vertex(given):
            return [given] * count
        values, _, vertices = self.by_vertex(suffix)
        by_number = dict(zip(vertices.tolist(), values, strict=True))
        return [by_number.get(vertex) for vertex in range(count)]

    def quantities(self, suffix: str, unit: Unit) -> Amounts:
        """One for each vertex, in steps of the unit. It is DEFAULT where the field gives none."""
        name, given = f"{self.name}_{suffix}", self.given(suffix)
        found = np.full(len(self.vertices.labels), DEFAULT, np.int64)
        if is_by_vertex(given):
            values, keys, vertices = self.by_vertex(suffix)
            found[vertices] = unit.read_all(values, keys, name)
        elif given is not None:
            found[:] = unit.read(given, name)
        return found

    def numbers_of(self, labels: Any, among: LabelIndex, *path: str | int) -> Ints:
        """The vertices that an object's keys or a list's items name. Each may stand once."""
        keys = list(labels)

        def place(index: int) -> str:
            return pointer(*path, keys[index] if isinstance(labels, Mapping) else index)

        read = read_labels(keys, place)
        numbers = among.find_spelled(read)
        distinct = set(numbers.tolist())
        if len(distinct) == len(keys) and NONE not in distinct:
            return numbers
        first: dict[int, int] = {}
        for index, vertex in enumerate(numbers.tolist()):
            if vertex == NONE:
                raise InvalidRequestError.at(place(index), self._no_vertex(read[index], among))
            if first.setdefault(vertex, index) != index:
                raise InvalidRequestError.at(place(index), f"{quote(read[index])} is named twice.")
        return numbers

    def _no_vertex(self, label: Label, among: LabelIndex) -> str:
        is_own = among is self.vertices
        side, opposite = (self.name, self.partners) if is_own else (self.other, self.vertices)
        hint = LabelSuggester(among.labels, side).hint(label)
        if isinstance(label, str) and label in opposite.labels:
            hint = " It is on the other side."
        advice = hint or f" If it is one without edges, list the side as {side}."
        return f"{quote(label)} is not a {side} vertex.{advice}"

    def place(self, suffix: str, vertex: int) -> str:
        name, given = f"{self.name}_{suffix}", self.given(suffix)
        if isinstance(given, Mapping):
            return pointer(name, self.vertices.labels[vertex])
        return pointer(name, vertex) if is_by_vertex(given) else pointer(name)

    def refuse_left_out(self, suffix: str, null_means: str) -> None:
        """Refuse an object by label that misses some of the graph's vertices."""
        if not isinstance(self.given(suffix), Mapping):
            return
        missing = np.setdiff1d(np.arange(self.graph_count), self.by_vertex(suffix)[2])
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
    side: int,
    graph: Graph,
    by_label: Mapping[str, Collection[Label]],
    is_listed: bool,
    budget: Budget,
) -> LabelIndex:
    """The graph's labels of one side, and then those that only the fields `by_label` name."""
    both = graph.left, graph.right
    vertices = LabelIndex(both[side])
    for name, given in by_label.items():
        keys = list(given)
        named = read_labels(keys, _places(name, keys))
        numbers = vertices.find_spelled(named)
        new = [named[index] for index in np.flatnonzero(numbers == NONE).tolist()]
        if not new:
            continue
        if is_listed:
            suggester = LabelSuggester(vertices.labels, SIDES[side])
            InvalidRequestError.raise_for(
                Mistake(pointer(name, key), suggester.missing(key)) for key in new
            )
        is_numbered = set(map(type, vertices.labels)) == {int}
        added = [_as_integer(key) if is_numbered else key for key in new]
        check_side(added, _places(name, new), budget.limits)
        budget.spend(pointer(name), vertices=len(added))
        known = {label: label in given or str(label) in given for label in both[side]}
        refuse_to_solve(budget, _slips(side, name, new, known, both[1 - side]))
        vertices = LabelIndex([*vertices.labels, *added])
    return vertices


def _places(name: str, keys: list[Label]) -> Callable[[int], str]:
    return lambda index: pointer(name, keys[index])


def _slips(
    side: int, name: str, new: list[Label], known: dict[Label, bool], opposite: list[Label]
) -> Iterator[Mistake]:
    """A field's new labels that look like one of the graph's, or that are on the other side.

    `known` says for each of the graph's labels whether the field names it too.
    """
    own, other = SIDES[side], SIDES[1 - side]
    advice = f"If it is a vertex without edges, list the side as {own}."
    by_digits: dict[str, dict[str, Label]] = defaultdict(dict)
    for label in known:
        digits, text = _spelling(label)
        by_digits[digits][text] = label
    is_opposite, compared = LabelIndex(opposite).find_spelled(new) != NONE, 0
    for label, is_stray in zip(new, is_opposite.tolist(), strict=True):
        digits, text = _spelling(label)
        compared += len(by_digits[digits])
        if is_stray:
            hint = f"It is on the {other}: did you mean {name.replace(own, other)}?"
        elif compared > _MOST_COMPARED:
            hint = "There are too many labels to tell whether it is misspelled."
        elif (nearest := _nearest(text, by_digits[digits], known)) is not None:
            hint = f"Did you mean {quote(nearest)}?"
        else:
            continue
        detail = f"{name} names {quote(label)}, which no edge has on the {own}. {hint} {advice}"
        yield Mistake(pointer(name, label), detail)


def _spelling(label: Label) -> tuple[str, str]:
    """Its digits, and its text without case or spaces. Other digits make another label."""
    text = "".join(folded(str(label)).split())[:40]
    return "".join(filter(str.isdecimal, text)).lstrip("0"), text


def _nearest(text: str, alike: dict[str, Label], is_named: dict[Label, bool]) -> Label | None:
    for close in difflib.get_close_matches(text, alike, cutoff=_LIKENESS):
        likeness = difflib.SequenceMatcher(None, close, text).ratio()
        if not is_named[alike[close]] or likeness >= _LIKENESS_IF_NAMED:
            return alike[close]
    return None


def _as_integer(key: Label) -> Label:
    is_digits = isinstance(key, str) and len(key) < 19 and key.removeprefix("-").isdecimal()
    return int(key) if is_digits and str(int(key)) == key else key
