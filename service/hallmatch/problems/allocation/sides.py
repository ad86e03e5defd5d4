"""One side's vertices, with their bounds and groups."""

from functools import cached_property
from itertools import repeat
from typing import NamedTuple

import numpy as np

from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import LARGEST_SUM, Groups
from hallmatch.model.arrays import NO_VERTICES, NONE, Adjacency, Amounts, Ints
from hallmatch.model.graph import Label
from hallmatch.problems.allocation.terms import Bounds, ByLabel, SideTerms
from hallmatch.reading.graph.labels import check_side, index_labels
from hallmatch.reading.graph.suggestions import LabelSuggester


class LabelIndex:
    def __init__(self, labels: list[Label]) -> None:
        self.labels = labels

    @cached_property
    def _numbers(self) -> dict[Label, int]:
        return index_labels(self.labels)

    def find(self, labels: list[Label]) -> Ints:
        """Their numbers, or NONE."""
        if not labels:
            return NO_VERTICES
        return np.fromiter(map(self._numbers.get, labels, repeat(NONE)), np.int32, len(labels))

    def find_spelled(self, labels: list[Label]) -> Ints:
        """Likewise, where 7 may have become "7", as it does in the key of an object."""
        numbers = self.find(labels)
        if (is_missing := numbers == NONE).any():
            spelled = LabelIndex(list(map(str, self.labels))).find(list(map(str, labels)))
            numbers[is_missing] = spelled[is_missing]
        return numbers


class Bounded(NamedTuple):
    """A side's vertices, including any that only a bound names, and their bounds."""

    vertices: LabelIndex
    minimums: Amounts
    maximums: Amounts


def read_bounds(labels: list[Label], terms: SideTerms, budget: Budget) -> Bounded:
    vertices, fields = LabelIndex(labels), {"min": terms.minimums, "max": terms.maximums}
    for suffix, bounds in fields.items():
        if isinstance(bounds, ByLabel):
            vertices = _with_named(vertices, bounds, terms, f"{terms.name}_{suffix}", budget)
    minimums, maximums = (
        _for_each(vertices, len(labels), bounds, f"{terms.name}_{suffix}")
        for suffix, bounds in fields.items()
    )
    minimums = np.maximum(minimums, 0)
    maximums = np.where(maximums < 0, np.maximum(minimums, 1), maximums)
    if np.count_nonzero(is_inverted := minimums > maximums):
        InvalidRequestError.raise_for(
            Mistake(
                _place(f"{terms.name}_min", terms.minimums, vertices, vertex),
                f"{quote(vertices.labels[vertex])} has a minimum of {minimums[vertex]:,}, "
                f"which is above its maximum of {maximums[vertex]:,} in {terms.name}_max.",
            )
            for vertex in np.flatnonzero(is_inverted).tolist()
        )
    if np.add.reduce(minimums, dtype=np.float64) > LARGEST_SUM:
        detail = "These minimums add up to more than 2^60. Use a larger unit."
        raise InvalidRequestError.at(f"/{terms.name}_min", detail)
    return Bounded(vertices, minimums, maximums)


def _with_named(
    vertices: LabelIndex, bounds: ByLabel, terms: SideTerms, field: str, budget: Budget
) -> LabelIndex:
    """A label that only a bound names is a vertex without edges."""
    missing = np.flatnonzero(vertices.find_spelled(bounds.labels) == NONE).tolist()
    keys = [bounds.labels[index] for index in missing]
    if not keys:
        return vertices
    if terms.is_listed:
        suggester = LabelSuggester(vertices.labels, terms.name)
        InvalidRequestError.raise_for(
            Mistake(pointer(field, key), suggester.missing(key)) for key in keys
        )
    is_numbered = set(map(type, vertices.labels)) == {int}
    added = [_as_integer(key) if is_numbered else key for key in keys]
    check_side(added, lambda index: pointer(field, keys[index]), budget.limits)
    budget.spend(pointer(field), vertices=len(added))
    return LabelIndex([*vertices.labels, *added])


def _as_integer(key: Label) -> Label:
    is_digits = isinstance(key, str) and len(key) < 19 and key.removeprefix("-").isdecimal()
    return int(key) if is_digits and str(int(key)) == key else key


def _for_each(vertices: LabelIndex, graph_count: int, bounds: Bounds, field: str) -> Amounts:
    amounts = np.full(len(vertices.labels), bounds if isinstance(bounds, int) else -1, np.int64)
    if isinstance(bounds, ByLabel):
        numbers = vertices.find_spelled(bounds.labels)
        if (counts := np.bincount(numbers)).max(initial=0) > 1:
            label = vertices.labels[counts.argmax()]
            raise InvalidRequestError.at(pointer(field, label), f"{quote(label)} has two bounds.")
        amounts[numbers] = bounds.amounts
    elif isinstance(bounds, np.ndarray):
        if len(bounds) not in (graph_count, len(amounts)):
            detail = (
                f"{field} has length {len(bounds):,}, but the number of vertices on that side is "
                f"{graph_count:,}. List the side, or give the bounds as an object by label."
            )
            raise InvalidRequestError.at(pointer(field), detail)
        amounts[: len(bounds)] = bounds
    return amounts


def _place(field: str, bounds: Bounds, vertices: LabelIndex, vertex: int) -> str:
    if isinstance(bounds, ByLabel):
        return pointer(field, vertices.labels[vertex])
    return pointer(field, vertex) if isinstance(bounds, np.ndarray) else pointer(field)


def read_groups(terms: SideTerms, vertices: LabelIndex, partner_count: int) -> Groups:
    groups, names, group_of = terms.groups.values(), list(terms.groups), dict[int, Label]()
    members = vertices.find_spelled([member for group in groups for member in group.members])
    numbers = iter(members.tolist())
    for name, group in terms.groups.items():
        for index, (member, vertex) in enumerate(zip(group.members, numbers, strict=False)):
            if vertex == NONE:
                hint = LabelSuggester(vertices.labels, terms.name).hint(member)
                advice = hint or f" If it is one without edges, list the side as {terms.name}."
                detail = f"{quote(member)} is not a {terms.name} vertex.{advice}"
            elif vertex in group_of:
                other = quote(group_of[vertex])
                detail = f"{quote(member)} is already in {other}, and can be in only one group."
            else:
                group_of[vertex] = name
                continue
            place = pointer(f"{terms.name}_groups", name, "members", index)
            raise InvalidRequestError.at(place, detail)
    starts = np.cumsum([0, *(len(group.members) for group in groups)], dtype=np.uint32)
    max_each = np.array([group.max_each for group in groups], np.int64)
    return Groups(
        names,
        Adjacency(starts, members),
        np.array([group.max for group in groups], np.int64),
        np.broadcast_to(max_each[:, None], (len(names), partner_count)),
    )
