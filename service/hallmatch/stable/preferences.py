"""Reading the sides' preference lists, and numbering the vertices that they name."""

import re
from collections.abc import Iterator

import numpy as np
from msgspec import Raw

from hallmatch.core.check import first
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.labels import Column, LabelIndex, by_type, check_side, find_slips
from hallmatch.core.forms.rows import LIST, read_lists
from hallmatch.core.graph import NONE, Label
from hallmatch.core.kernels.grouping import indices, transpose
from hallmatch.core.limits import Budget
from hallmatch.core.scanner import find_among_keys
from hallmatch.stable.model import Preferences

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")


class StatedLists:
    """The field left_preferences or right_preferences, before the other side is known."""

    def __init__(self, value: object, field: str, budget: Budget) -> None:
        self.field, self._is_text = field, isinstance(value, Raw)
        shape = "an object from labels to their lists"
        self._rows = rows = read_lists(value, field, shape, budget)
        if not rows.is_object:
            raise InvalidRequestError.at(pointer(field), f"{field} is {shape}, not a list.")
        self.owners = rows.names
        check_side(self.owners, rows.place, budget.limits)
        rows.expect(rows.kinds == LIST, "a list, best first")

        # A cell of the rows is a label or a tie, and an entry is one label.
        entries, self._cells = rows.flattened(budget.edges)
        budget.check(pointer(field), edges=entries.cell_count)
        self._entries, self._starts = entries, entries.starts
        self.named = entries.labels(place=self.place)
        self.place_of_label = self.named.place_of_label(self.place)
        check_side(self.named.labels, self.place_of_label, budget.limits)
        self.first_tie = first(self._cells[1:] == self._cells[:-1])

    def place(self, entry: int) -> str:
        """The JSON Pointer of an entry."""
        cell = int(self._cells[entry])
        if not self._rows.holds_list(cell):
            return self.place_of_choice(entry)
        return self.place_of_choice(entry) + pointer(entry - int(self._cells.searchsorted(cell)))

    def place_of_choice(self, entry: int) -> str:
        """The JSON Pointer of an entry, or of the tie that it is in."""
        row = int(self._starts.searchsorted(entry, side="right")) - 1
        choice = int(self._cells[entry] - self._rows.starts[row])
        return pointer(self.field, self.owners[row], choice)

    def numbered(self, labels: list[Label], partners: Column) -> Preferences:
        """The preferences of the vertices `labels`. `partners` numbers the entries."""
        entry = self._entries.first_repeat(partners)
        if entry != NONE:
            label = quote(partners.labels[partners.numbers[entry]])
            raise InvalidRequestError.at(self.place(entry), f"{label} is in this list twice.")
        lists = self._entries.lists_of(partners)
        choices = self._cells - self._rows.starts[:-1].repeat(np.diff(self._starts))
        return Preferences(labels, lists, choices, has_ties=self.first_tie != NONE)

    def find_among(self, other: "StatedLists") -> Column:
        """The entries, numbered as the owners of the other side's lists are."""
        if self._is_text and other._is_text:
            numbers = find_among_keys(self.named.labels, other.owners)
        else:
            numbers = LabelIndex(other.owners).find_spelled(self.named.labels)
        InvalidRequestError.raise_for(
            Mistake(self.place_of_label(index), other.has_no_list(self.named.labels[index]))
            for index in indices(numbers == NONE)
        )
        return Column(other.owners, numbers[self.named.numbers])

    def as_named(self, keys: list[Label]) -> list[Label]:
        """JSON's keys are strings. They stand for integers if these lists name that side so."""
        texts, integers = by_type(self.named.labels)
        if texts or not integers:
            return keys
        if all(isinstance(key, str) and _INTEGER.fullmatch(key) for key in keys):
            return list(map(int, keys))
        return keys

    def has_no_list(self, label: Label) -> str:
        """The sentences for a label that is not among the owners of these lists."""
        detail = f"{quote(label)} has no list of its own in {self.field}."
        if isinstance(label, tuple):
            return f"{detail} For a tie, pass a list."
        for nearest in find_slips([label], self.owners).values():
            return f"{detail} Did you mean {quote(nearest)}?"
        return f"{detail} If it is on that side and takes nobody, give it an empty list."


def with_both_sides(left: StatedLists, right: StatedLists) -> tuple[Preferences, Preferences]:
    return (
        left.numbered(right.as_named(left.owners), left.find_among(right)),
        right.numbered(left.as_named(right.owners), right.find_among(left)),
    )


def with_indifferent_right(
    stated: StatedLists, with_places: list[Label]
) -> tuple[Preferences, Preferences]:
    """The right side is whatever the lists or right_max name. Each takes all who name it, tied."""
    left, chosen = stated.numbered(stated.owners, stated.named), stated.named.labels
    numbers = LabelIndex(chosen).find_spelled(with_places)
    unchosen = [with_places[index] for index in indices(numbers == NONE)]
    without_places = {chosen[n]: n for n in np.setdiff1d(range(len(chosen)), numbers).tolist()}
    if without_places:
        InvalidRequestError.raise_for(_slips(stated, with_places, unchosen, without_places))
    labels = chosen + stated.as_named(unchosen)
    lists = transpose(left.lists, len(labels))
    has_ties = bool((np.diff(lists.starts) > 1).any())
    return left, Preferences(labels, lists, np.zeros_like(lists.targets), has_ties)


def _slips(
    stated: StatedLists,
    with_places: list[Label],
    unchosen: list[Label],
    without_places: dict[Label, int],
) -> Iterator[Mistake]:
    """The labels that would make a new right vertex, though they seem to mean something else."""
    advice = "If they are two, give places to both."
    misspelled = find_slips(unchosen, without_places)
    for label, nearest in misspelled.items():
        detail = f"No list names {quote(label)}. Did you mean {quote(nearest)}? {advice}"
        yield Mistake(pointer("right_max", label), detail)
    if with_places and not misspelled:
        # Where right_max names only a few, "Lab B" beside "Lab A" is no slip.
        likeness = 0.74 if len(with_places) > len(without_places) else 0.85
        for label, nearest in find_slips(without_places, with_places, likeness).items():
            detail = f"{quote(label)} has no places in right_max. Did you mean {quote(nearest)}?"
            yield Mistake(stated.place_of_label(without_places[label]), f"{detail} {advice}")
    for index in indices(LabelIndex(stated.owners).find_spelled(unchosen) != NONE):
        detail = (
            f"{quote(unchosen[index])} is on the left, where each takes one partner. If it is on "
            "the right too, give places to every right vertex."
        )
        yield Mistake(pointer("right_max", unchosen[index]), detail)
    for label, number in without_places.items():
        if isinstance(label, tuple | frozenset):
            detail = (
                f"{quote(label)} could be a tie or a label. For a tie, pass a list, and for a "
                "label, give it places in right_max."
            )
            yield Mistake(stated.place_of_label(number), detail)
