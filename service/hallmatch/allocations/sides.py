"""One side of a request as it was stated: its vertices, and its fields by vertex."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hallmatch.allocations.fields import DECIMAL_SCALE, DEFAULT, Unit
from hallmatch.allocations.model import KINDS
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.cautions import similar_labels
from hallmatch.core.forms.labels import LabelIndex, check_side, read_labels
from hallmatch.core.graph import NONE, Amounts, Graph, Ints, Label
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution
from hallmatch.core.sentences import listing
from hallmatch.core.suggestions import LabelSuggester, near_misses

_INTRODUCING = ("min", "max", "sizes", "times")
"""The fields in which a label that is in no edge names a vertex without edges."""


@dataclass(frozen=True)
class StatedSide:
    """What a rule reads. `fields` are the whole request's."""

    number: int
    vertices: LabelIndex
    partners: LabelIndex
    graph_count: int
    """The vertices that the graph itself has. They come first."""
    fields: Mapping[str, Any]
    budget: Budget

    @property
    def name(self) -> str:
        return KINDS[self.number]

    @property
    def other(self) -> str:
        return KINDS[1 - self.number]

    def given(self, suffix: str) -> Any:
        return self.fields[f"{self.name}_{suffix}"]

    def unit(self, sizes_of: str | None, is_maximum: bool = False) -> Unit:
        """For a number that counts the sizes of one side, if it has any, or else pairs."""
        has_decimals = self.fields.get(f"{sizes_of}_sizes") is not None
        return Unit(scale_of(self.fields), has_decimals, is_maximum)

    def by_vertex(self, suffix: str) -> tuple[Any, Any, Ints]:
        """A field's values, their keys and their vertices: by label, or in the side's order."""
        field, given, count = f"{self.name}_{suffix}", self.given(suffix), len(self.vertices.labels)
        if isinstance(given, Mapping):
            return list(given.values()), list(given), self.numbers_of(given, self.vertices, field)
        if len(given) not in (self.graph_count, count):
            detail = (
                f"{field} has length {len(given):,}, but the number of vertices on that side is "
                f"{self.graph_count:,}. List the side, or give an object by label."
            )
            raise InvalidRequestError.at(pointer(field), detail)
        return given, range(len(given)), np.arange(len(given), dtype=np.int32)

    def quantities(self, suffix: str, unit: Unit) -> Amounts:
        """One for each vertex, which is DEFAULT where the field gives none."""
        field, given = f"{self.name}_{suffix}", self.given(suffix)
        found = np.full(len(self.vertices.labels), DEFAULT, np.int64)
        if is_by_vertex(given):
            values, keys, vertices = self.by_vertex(suffix)
            found[vertices] = unit.read_all(values, keys, field)
        elif given is not None:
            found[:] = unit.read(given, field)
        return found

    def numbers_of(self, labels: Any, among: LabelIndex, *path: str | int) -> Ints:
        """The vertices that an object's keys or a list's items name. Each may stand once."""
        keys, side = list(labels), self.name if among is self.vertices else self.other

        def place(index: int) -> str:
            return pointer(*path, keys[index] if isinstance(labels, Mapping) else index)

        numbers = among.find_spelled(read := read_labels(keys, place))
        if len(distinct := set(listed := numbers.tolist())) == len(keys) and NONE not in distinct:
            return numbers
        first: dict[int, int] = {}
        for index, vertex in enumerate(listed):
            if vertex == NONE:
                hint = LabelSuggester(among.labels, side).hint(read[index])
                opposite = self.partners if among is self.vertices else self.vertices
                if isinstance(read[index], str) and read[index] in opposite.labels:
                    hint = " It is on the other side."
                advice = hint or f" If it is one without edges, list the side as {side}."
                detail = f"{quote(read[index])} is not a {side} vertex.{advice}"
                raise InvalidRequestError.at(place(index), detail)
            if first.setdefault(vertex, index) != index:
                raise InvalidRequestError.at(place(index), f"{quote(read[index])} is named twice.")
        return numbers

    def place(self, suffix: str, vertex: int) -> str:
        field, given = f"{self.name}_{suffix}", self.given(suffix)
        if isinstance(given, Mapping):
            return pointer(field, self.vertices.labels[vertex])
        return pointer(field, vertex) if is_by_vertex(given) else pointer(field)


def is_by_vertex(given: Any) -> bool:
    is_array = isinstance(given, np.ndarray) and given.ndim > 0
    return is_array or isinstance(given, Mapping | list | tuple)


def scale_of(fields: Mapping[str, Any]) -> int:
    return 1 if fields["left_sizes"] is None and fields["right_sizes"] is None else DECIMAL_SCALE


def all_vertices(
    side: int, graph: Graph, fields: Mapping[str, Any], is_listed: bool, budget: Budget
) -> tuple[LabelIndex, list[Caution]]:
    """The graph's labels, and then those that only a field names."""
    name, both = KINDS[side], (graph.left, graph.right)
    labels, opposite = both[side], LabelIndex(both[1 - side])
    vertices, cautions = LabelIndex(labels), list[Caution]()
    for suffix in _INTRODUCING:
        if not isinstance(fields[field := f"{name}_{suffix}"], Mapping):
            continue
        keys = list(fields[field])
        named = read_labels(keys, lambda index: pointer(field, keys[index]))  # noqa: B023
        numbers = vertices.find_spelled(named)
        if not (new := [named[index] for index in np.flatnonzero(numbers == NONE).tolist()]):
            continue
        if is_listed:
            suggester = LabelSuggester(vertices.labels, name)
            InvalidRequestError.raise_for(
                Mistake(pointer(field, key), suggester.missing(key)) for key in new
            )
        is_numbered = set(map(type, vertices.labels)) == {int}
        added = [_as_integer(key) if is_numbered else key for key in new]
        check_side(added, lambda index: pointer(field, new[index]), budget.limits)
        budget.spend(pointer(field), vertices=len(added))
        unnamed = [labels[n] for n in np.setdiff1d(np.arange(len(labels)), numbers).tolist()]
        vertices = LabelIndex([*vertices.labels, *added])
        twins = list(similar_labels(vertices.labels, f"on the {name}"))
        cautions += twins or _slips(field, added, unnamed)
        cautions += _on_the_wrong_side(side, suffix, added, opposite)
    return vertices, cautions


def _on_the_wrong_side(
    side: int, suffix: str, added: list[Label], opposite: LabelIndex
) -> Iterator[Caution]:
    """Only texts count, since both sides are often numbered alike."""
    texts: list[Label] = [label for label in added if isinstance(label, str)]
    if strays := [texts[index] for index in np.flatnonzero(opposite.find(texts) != NONE)]:
        name, other = KINDS[side], KINDS[1 - side]
        yield Caution(
            "field_unused",
            f"{name}_{suffix} names {listing(strays)}, which the edges have only on the {other}, "
            f"so it applies to no pair. Did you mean {other}_{suffix}?",
        )


def left_out(stated: StatedSide, suffix: str, consequence: str) -> Iterator[Caution]:
    """For an object by label that misses some of the graph's vertices, as a slip would."""
    if not isinstance(stated.given(suffix), Mapping):
        return
    named = stated.by_vertex(suffix)[2]
    if len(missing := np.setdiff1d(np.arange(stated.graph_count), named)):
        labels = [stated.vertices.labels[vertex] for vertex in missing.tolist()]
        yield Caution(
            "left_out",
            f"{stated.name}_{suffix} leaves out {listing(labels)}. A vertex that is left out "
            f"{consequence}. If that is meant, give it null.",
        )


def _slips(field: str, added: list[Label], unnamed: list[Label]) -> Iterator[Caution]:
    for new, known in near_misses(added, unnamed):
        yield Caution(
            "similar_labels",
            f"{field} names {quote(new)}, which is in no edge, and not {quote(known)}, which is. "
            "If they are one, spell them alike.",
        )


def _as_integer(key: Label) -> Label:
    is_digits = isinstance(key, str) and len(key) < 19 and key.removeprefix("-").isdecimal()
    return int(key) if is_digits and str(int(key)) == key else key
