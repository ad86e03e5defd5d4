"""Reading one side's preference lists, and numbering the vertices that they name."""

import re

import numpy as np
from msgspec import Raw

from hallmatch.core.check.sets import first
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.labels import Column, LabelIndex, by_type, check_side
from hallmatch.core.forms.rows import LIST, read_lists
from hallmatch.core.graph import NONE, Label
from hallmatch.core.json.token_values import find_among_keys
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.sentences import near_misses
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
        check_side(self.named.labels, self.named.place_of_label(self.place), budget.limits)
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
        self._refuse_repeats(partners)
        lists = self._entries.lists_of(partners)
        choices = self._cells - self._rows.starts[:-1].repeat(np.diff(self._starts))
        return Preferences(labels, lists, choices, has_ties=self.first_tie != NONE)

    def find_among(self, other: "StatedLists") -> Column:
        """The entries, numbered as the owners of the other side's lists are."""
        if self._is_text and other._is_text:
            numbers = find_among_keys(self.named.labels, other.owners)
        else:
            numbers = LabelIndex(other.owners).find_spelled(self.named.labels)
        place = self.named.place_of_label(self.place)
        InvalidRequestError.raise_for(
            Mistake(place(index), has_no_list(self.named.labels[index], other.field, other.owners))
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

    def _refuse_repeats(self, named: Column) -> None:
        entry = self._entries.first_repeat(named)
        if entry != NONE:
            label = quote(named.labels[named.numbers[entry]])
            raise InvalidRequestError.at(self.place(entry), f"{label} is in this list twice.")


def has_no_list(label: Label, field: str, owners: list[Label]) -> str:
    """The sentences for a label that is not among the owners of a field's lists."""
    detail = f"{quote(label)} has no list of its own in {field}."
    if isinstance(label, tuple):
        return f"{detail} For a tie, pass a list."
    for _, nearest in near_misses([label], owners):
        return f"{detail} Did you mean {quote(nearest)}?"
    return f"{detail} If it is on that side and takes nobody, give it an empty list."
