"""Which layout a table has. It is told only where no other makes sense."""

import re
from typing import Any

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.file_errors import doubt
from hallmatch.common.quoting import quote
from hallmatch.model.read_as import Layout
from hallmatch.reading.sheet import key_of, text_of
from hallmatch.tables import vocabulary as words
from hallmatch.tables.table import Table
from hallmatch.tables.vocabulary import words_in
from hallmatch.tables.weights import is_value, number_in

_MOST_EXAMINED = 20


def named_sides(table: Table) -> tuple[int, int] | None:
    """Columns whose headings are left and right, or the like."""
    by_key = {table.key(column): column for column in table.columns}
    for left, right in words.PAIRS_OF_SIDES:
        if left in by_key and right in by_key:
            # Shifts called left and right are possible too, but then there are labels before them.
            before = [c for c in table.columns if c < min(by_key[left], by_key[right])]
            if not before or not holds_values(table, by_key[left]) or _is_counter(table, before[0]):
                return by_key[left], by_key[right]
    return None


def left_column(table: Table) -> int:
    options = table.options
    if options.left_column is not None:
        return table.find(options.left_column, "left_column")
    if options.layout in (None, "long") and (sides := named_sides(table)):
        return sides[0]
    picked = {"right_column": options.right_column, "weight_column": options.weight_column}
    taken = [table.find(name, option) for option, name in picked.items() if name is not None]
    if not (free := [column for column in table.columns if column not in taken]):
        raise InvalidRequestError.at("/left_column", "No column is left for the left labels.")
    first, *rest = free
    is_index = table.key(first) in ("", "#", "index", "unnamed: 0") and _is_counter(table, first)
    if is_index and len(rest) > 1 and table.headings and not holds_values(table, rest[0]):
        table.ignore([first])  # As pandas and R write it.
        return rest[0]
    if _is_index_of_edges(table, first, rest):
        table.ignore([first])
        return rest[0]
    if (names := _names_after_a_stamp(table, first, rest)) is not None:
        table.ignore([first])
        return names
    if (moved := _labels_elsewhere(table, first, rest)) is not None:
        return moved
    is_stamp = words.FORM_STAMP.fullmatch(table.key(first))
    is_like_the_rest = bool(rest) and _are_alike(table.key(first), table.key(rest[0]), both=True)
    is_of_values = table.key(first) in words.WEIGHTS or (
        is_like_the_rest and options.layout != "long" and len(rest) > 1
    )
    is_of_values = is_of_values or _is_id_before_names(table, first, rest)
    if rest and (is_stamp or (is_of_values and holds_values(table, first))):
        cell = table.top_cell(first)
        detail = (
            f"The first column, {table.shown(cell)}, does not look like labels. Name the one "
            "that does in the option left_column, or add a column of labels."
        )
        raise doubt(table.sheet.place(cell), detail, "left_column", table.candidates(free))
    return first


def _is_index_of_edges(table: Table, first: int, rest: list[int]) -> bool:
    """pandas' index before such columns as worker, task and cost, whose labels may be numbers."""
    if table.key(first) not in ("", "unnamed: 0") or table.options.layout == "wide":
        return False
    if len(rest) < 2 or not table.headings or not holds_values(table, first):
        return False
    one, other, *more = (words_in(table.key(column)) for column in rest[:_MOST_EXAMINED])
    if one & words.WEIGHTS or _are_alike(table.key(rest[0]), table.key(rest[1]), both=True):
        return False
    are_sides = bool(one and other) and one <= words.THINGS | words.PEOPLE and other <= words.THINGS
    has_weights = any(found and found <= words.WEIGHTS for found in more)
    return (are_sides and (has_weights or not more)) or (has_weights and len(more) == 1)


def _holds_names(table: Table, column: int) -> bool:
    found = words_in(table.key(column)) - {"your", "full"}
    return bool(found) and found <= words.PEOPLE | {"name"} and not holds_values(table, column)


def _names_after_a_stamp(table: Table, first: int, rest: list[int]) -> int | None:
    """The names that follow a form's timestamp, or the numbers of the rows."""
    key = table.key(first)
    if words.FORM_STAMP.fullmatch(key) or (key in words.SERIALS and _is_counter(table, first)):
        rest = [column for column in rest if not words.ASIDE.fullmatch(table.key(column))]
        if len(rest) > 1 and _holds_names(table, rest[0]):
            return rest[0]
    return None


def _is_id_before_names(table: Table, first: int, rest: list[int]) -> bool:
    """Either could be the labels of a wide table."""
    is_id = table.key(first) in words.SERIALS | {"id"} and table.options.layout != "long"
    if not is_id or table.options.named_columns or len(rest) < 3:
        return False
    return _holds_names(table, rest[0]) and all(holds_values(table, c) for c in rest[1:3])


def _labels_elsewhere(table: Table, first: int, rest: list[int]) -> int | None:
    """The one later column that names people, if the first one plainly does not."""
    key = table.key(first)
    if not key or words_in(key) & (words.THINGS | words.PEOPLE) - {"choice", "task", "shift"}:
        return None
    if not (words.RANKED_CHOICE.fullmatch(key) or holds_values(table, first)) or len(rest) < 2:
        return None
    named = [c for c in rest if table.key(c) in words.PEOPLE or table.key(c) in ("name", "")]
    are_labels = words.RANKED_CHOICE.fullmatch(key) or not holds_values(table, rest[-1], rest[-1])
    return rest[-1] if named == rest[-1:] and are_labels else None


def _are_alike(one: str, other: str, both: bool = False) -> bool:
    """Such as Mon and Tue, or Task 1 and Task 2: labels of one side."""
    if words.CALENDAR.fullmatch(other) and (not both or words.CALENDAR.fullmatch(one)):
        return True
    if not both and (words_in(one) & words_in(other)) - words.THINGS:
        return True
    return bool(one) and len({re.sub(r"\d+|(?<=\w )\w$", "0", key) for key in (one, other)}) == 1


def asides(table: Table, left: int) -> list[int]:
    """Columns of text such as Comments, beside at least one other."""
    others = [column for column in table.columns if column != left]
    found = [c for c in others if words.ASIDE.fullmatch(table.key(c))][:_MOST_EXAMINED]
    found = [c for c in found if not sampled(table, c) or not holds_values(table, c, left)]
    return found if len(found) < len(others) else []


def _is_counter(table: Table, column: int) -> bool:
    numbers = [number_in(row.values.get(column, "")) for row in table.sample]
    return numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))


def sampled(table: Table, column: int, left: int | None = None) -> list[Any]:
    """Without the rows of bounds, which `left` names."""
    rows = (row.values for row in table.sample if column in row.values)
    return [row[column] for row in rows if str(row.get(left or 0)).lower() not in words.BOUNDS]


def holds_values(table: Table, column: int, left: int | None = None) -> bool:
    """Mostly. The rest are then refused by cell, which says more than a doubt of the layout."""
    values = sampled(table, column, left)
    return 2 * sum(is_value(value, table.options) for value in values) >= len(values)


def find_layout(table: Table, left: int) -> Layout:
    options = table.options
    if options.right_column is not None or options.weight_column is not None:
        if options.layout not in (None, "long"):
            detail = (
                f"right_column and weight_column are for the layout long, not {options.layout}."
            )
            raise InvalidRequestError.at("/layout", detail)
        return "long"
    if options.layout:
        return options.layout
    if named_sides(table):
        return "long"
    others = [c for c in table.columns if c != left and table.key(c) not in words.BOUNDS]
    if len(others) > len(unwanted := asides(table, left)) + 1:
        others = [column for column in others if column not in unwanted]
    if not others:
        return "wide"
    layouts = _Evidence(table, left, others[:_MOST_EXAMINED]).layouts()
    if len(layouts) > 1:
        raise _doubt(table, left, others, layouts)
    return layouts[0]


class _Evidence:
    def __init__(self, table: Table, left: int, others: list[int]) -> None:
        self.table, self.left, self.others = table, left, others
        self.keys = [table.key(column) for column in others]
        self.are_values = [holds_values(table, column, left) for column in others]
        self.second = sampled(table, others[0], left)

    def layouts(self) -> list[Layout]:
        table, keys = self.table, self.keys
        if table.headings and self.left not in table.headings:
            return ["wide"]
        if any(map(words.RANKED_CHOICE.fullmatch, keys)):
            return ["choices", "wide"] if all(self.are_values) else ["choices"]
        if len(self.others) == 1:
            return self._of_two_columns()
        if self._has_headings_of_long():
            return ["long"]
        if all(self.are_values):
            return self._of_values()
        if self._has_like_headings() and self._repeats_within_a_row():
            return ["wide"]
        if all(map(words.CALENDAR.fullmatch, keys)):
            return ["wide"]
        if self.are_values[0]:
            return ["wide"] if table.headings else ["wide", "choices"]
        if self._left_repeats() and not self._has_like_headings():
            return ["long"]
        if len(self.others) == 2 and self.are_values[1]:
            return ["long", "wide"] if table.headings else ["long"]
        if self._repeats_within_a_row():
            return ["wide"]
        return ["wide", "choices", "long"] if table.headings else ["choices", "long"]

    def _of_two_columns(self) -> list[Layout]:
        if words.SEVERAL_CHOICES.fullmatch(self.keys[0]):
            return ["choices"]
        if not self.are_values[0]:
            has_lists = any(re.search("[,;|\n]", text_of(value)) for value in self.second)
            return ["choices", "long"] if has_lists and not self._left_repeats() else ["long"]
        if not self.table.headings or self._is_thing(self.keys[0]):
            return ["long"]
        if words.CALENDAR.fullmatch(self.keys[0]) or not self._could_be_labels():
            return ["wide"]
        return ["long"] if self._left_repeats() else ["long", "wide"]

    def _of_values(self) -> list[Layout]:
        if not self._could_be_labels() or self._has_like_headings():
            return ["wide"]
        if len(self.others) > 2:
            return ["wide"]
        numbers = [number_in(v) for c in self.others for v in sampled(self.table, c, self.left)]
        has_named_rows = not holds_values(self.table, self.left)
        is_plainly_wide = has_named_rows or set(numbers) <= {0, 1, None}
        is_unsure = self._left_repeats() or self._is_thing(self.keys[0]) or not self.table.headings
        return ["wide"] if is_plainly_wide and not is_unsure else ["long", "wide"]

    def _is_thing(self, key: str) -> bool:
        found = words_in(key)
        return bool(found) and found <= words.THINGS | words.PEOPLE

    def _has_headings_of_long(self) -> bool:
        """Such as worker, task, cost."""
        are_weights = [bool(words_in(key) & words.WEIGHTS) for key in self.keys]
        if are_weights[0] and self.are_values == [True, False] and self._is_thing(self.keys[1]):
            return True
        if self._has_like_headings() or (are_weights[0] and self.are_values[0]):
            return False
        if len(self.others) == 2 and not self.are_values[0]:
            return are_weights[1] or (self._is_thing(self.keys[0]) and self.are_values[1])
        return self._is_thing(self.keys[0]) and any(are_weights[1:])

    def _has_like_headings(self) -> bool:
        return _are_alike(self.keys[0], self.keys[1])

    def _could_be_labels(self) -> bool:
        """Numbers can be, if they are whole and every row has one."""
        rows = len(sampled(self.table, self.left, self.left))
        numbers = list(map(number_in, self.second))
        is_whole = all(number is None or number % 1 == 0 for number in numbers)
        is_yes_or_no = any(key_of(value) in ("yes", "no", "true", "false") for value in self.second)
        return len(numbers) >= rows and is_whole and not is_yes_or_no

    def _left_repeats(self) -> bool:
        cells = self.table.cells(self.left)
        parts = cells[:1000], cells  # The first nearly always shows it.
        return any(len(self.table.sheet.contents.distinct(part)[0]) < len(part) for part in parts)

    def _repeats_within_a_row(self) -> bool:
        """Nobody chooses a thing twice, so these are answers such as Prefer."""
        rows = (
            [row.values[c] for c in self.others if c in row.values] for row in self.table.sample
        )
        return any(len(set(row)) < len(row) for row in rows)


def _doubt(
    table: Table, left: int, others: list[int], layouts: list[Layout]
) -> InvalidRequestError:
    rows = [row.values for row in table.sample if left in row.values and others[0] in row.values]
    row = rows[0] if rows else {}
    who, second, *rest = (quote(text_of(row.get(c, ""))) for c in (left, *others[:2]))
    readings: dict[str, str] = {
        "wide": f"{who} with {quote(table.title(others[0]))} has the value {second}",
        "long": f"{who} with {second} is an edge" + "".join(f" of weight {v}" for v in rest),
        "choices": f"{who} chooses {' and then '.join([second, *rest])}",
    }
    cell = int(next(iter(table.cells(left)), table.top_cell(left)))
    shown = "; ".join(f"{layout}, where {readings[layout]}" for layout in layouts)
    detail = (
        f"The table from {table.sheet.name(cell)} on can be read in more than one way: {shown}. "
        "Set the option layout to one of these."
    )
    return doubt(table.sheet.place(cell), detail, "layout", {k: readings[k] for k in layouts})
