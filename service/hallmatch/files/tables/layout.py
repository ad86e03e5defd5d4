"""Which layout a table has: the only one that fits its columns, or else a question."""

import re
from collections import Counter
from itertools import pairwise
from math import comb

from hallmatch.core.read_as import Layout
from hallmatch.files.errors import doubt
from hallmatch.files.tables.lines import Line, is_mostly, names_a_time, shape_of
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import (
    NAME,
    NAME_PART,
    SEVERAL_CHOICES,
    WEIGHTS,
    names_a_thing,
    words_in,
)
from hallmatch.files.times import are_weekdays

_OF_ROLE: dict[str, Layout] = {"edges": "wide", "choice": "choices", "weight": "long"}
_ID = re.compile(r"(?:\b|_)(?:id|no|nr)\.?$")
_NUMBERED_WORDS = re.compile(r"(?:[^\W\d][^#]*#)?")
"""The shape of a heading such as "wish 2", or of none."""
_SEPARATOR = re.compile(r" ?[,;|\n] ?")


class Columns:
    """A table's columns by what they hold: the rows' `labels`, and the `rest`."""

    def __init__(self, table: Table, columns: list[Line]) -> None:
        self.table, self.all = table, columns
        self.labels = label_columns(table, columns) or columns[:1]
        self.labels_recur = len(self.labels) == 1 and self.labels[0].recurs
        self.rest = [column for column in columns if column not in self.labels]
        self.values = [column for column in self.rest if column.holds_values]
        self.texts = [column for column in self.rest if column.kind == "text"]
        self.ranked = [column for column in columns if column.is_ranked]
        self.pool = pool_in(self.rest)
        """Those that share their words, which are choices, or answers such as Maybe."""
        self.words = {key for column in self.pool for key in column.distinct}
        self.pool_has_marks = any(cell.kind == "mark" for c in self.pool for cell in c.cells)

    def are_headed_as_pairs(self) -> bool:
        """As in "worker, task, cost"."""
        keys = [column.key for column in self.all]
        has_two_things = len(keys) > 1 and all(map(names_a_thing, keys[:2]))
        return has_two_things and (len(keys) == 2 or (len(keys) == 3 and keys[2] in WEIGHTS))

    def are_headed_as_a_grid(self) -> bool:
        """With times, with a numbered series over values, or with a blank over the labels."""
        if sum(names_a_time(column.label) for column in self.rest[:100]) > 1:
            return True
        if len(self.rest) > 1 and are_weekdays([column.label for column in self.rest[:8]]):
            return True
        numbered = [c.is_numbered or names_a_time(c.label) for c in self.values]
        has_blank_corner = bool(self.table.headings) and not self.all[0].label
        return len(self.values) > len(self.texts) and (is_mostly(numbered) or has_blank_corner)

    def may_be_records(self) -> bool:
        """Whether labels come again, or a heading speaks of weights or of ids."""
        return self.labels_recur or any(c.key in WEIGHTS or _ID.search(c.key) for c in self.values)

    def may_hold_ids(self) -> bool:
        """Whether whole numbers may be the right side of a list of pairs."""
        ids = [column for column in self.values[:3] if column.may_hold_ids and column.is_full]
        label = self.labels[0]
        if ids and len(self.values) <= 2:
            is_unique = len(label.distinct) == len(label.keys)
            are_names = label.kind == "text" and bool(label.label) and is_unique
            return len(self.values) == 1 or not are_names or names_a_thing(ids[0].key)
        # Or two columns of recurring numbers tell all rows apart, as in a database.
        recurring = [column.keys for column in ids if column.recurs]
        pairs = [set(zip(one, other, strict=True)) for one, other in pairwise(recurring)]
        return label.kind == "number" and len(label.cells) in map(len, pairs)

    def may_number_choices(self) -> bool:
        """Whether, under "Wish 1, Wish 2" in any language, no row has a number twice.

        Among costs, chance would repeat some.
        """
        shape = shape_of(self.values[len(self.values) // 2].key) if self.values else ""
        series = [c for c in self.values if shape_of(c.key) == shape and c.holds_integers]
        if len(series) < 2 or names_a_thing(shape) or not _NUMBERED_WORDS.fullmatch(shape):
            return False
        numbers = {key for column in series for key in column.distinct}
        rows = len(series[0].cells)
        expected_repeats = rows * comb(len(series), 2) / len(numbers)
        return (
            len(numbers) <= 3 * rows and expected_repeats >= 4 and not repeat_in_rows(series, 0.01)
        )


def repeat_in_rows(columns: list[Line], share: float = 0.2) -> bool:
    """Whether a share of the rows have something twice, as answers do and choices do not."""
    cells = zip(*(column.cells for column in columns), strict=True)
    rows = [[cell.key for cell in row if cell.kind != "blank"] for row in cells]
    return is_mostly([len(set(row)) < len(row) for row in rows], share)


def _is_wide(columns: Columns) -> bool:
    """Headed as a grid, or mostly values that are no ids, or a few answers again and again."""
    if columns.ranked or columns.are_headed_as_pairs() or columns.may_number_choices():
        return False
    if columns.are_headed_as_a_grid() or not (columns.values or columns.texts):
        return True
    if columns.pool:
        is_named = len({shape_of(column.key) for column in columns.pool}) > 1
        are_few = is_named and 2 * len(columns.words) <= len(columns.pool)
        are_ranks = all(column.holds_ranks for column in columns.pool)
        return are_ranks or ((are_few or columns.pool_has_marks) and repeat_in_rows(columns.pool))
    are_most = len(columns.values) > 1.5 * len(columns.texts)
    are_marks = sum(column.kind == "mark" for column in columns.values) > 1
    return are_most and (are_marks or not (columns.may_be_records() or columns.may_hold_ids()))


def _is_long(columns: Columns) -> bool:
    """Two columns of labels, or labels that come again, with at most one column of values."""
    if columns.ranked or columns.pool or columns.are_headed_as_a_grid() or len(columns.values) > 1:
        return columns.are_headed_as_pairs() and not columns.ranked
    if not columns.labels_recur and any(map(holds_lists, columns.texts)):
        return False
    if not columns.texts:
        are_ids = columns.labels_recur or columns.labels[0].kind == "number"
        return columns.are_headed_as_pairs() or (are_ids and columns.may_hold_ids())
    is_timed = any(names_a_time(column.label) for column in columns.values)
    return (len(columns.texts) == 1 or columns.labels_recur) and not is_timed


def _is_choices(columns: Columns) -> bool:
    """Words that are headed as choices, or listed in one cell, or shared by several columns."""
    if columns.ranked:
        key = columns.ranked[0].key  # Numbers under "Wish 1" or "1st" may be grades.
        return columns.ranked[0].kind != "number" or (len(words_in(key)) > 1 and key[-1].isalpha())
    if columns.labels_recur or columns.are_headed_as_a_grid():
        return False
    if not columns.pool:
        return any(map(_surely_lists, columns.texts))
    if columns.pool_has_marks or repeat_in_rows(columns.pool) or columns.pool[0].holds_ranks:
        return False
    # Otherwise the words may be grades, or two labels beside a weight.
    is_series = columns.pool[0].is_numbered or not columns.table.headings
    are_many = len(columns.words) > len(columns.pool)
    return (are_many or is_series) and (len(columns.pool) > 2 or not columns.values)


def find_layout(table: Table, lines: list[Line]) -> Layout:
    """The layout that is stated, or the only one that plainly fits. Otherwise it is asked for."""
    stated = _stated_layout(table)
    if stated or not lines:
        return stated or "wide"
    columns = Columns(table, lines)
    predicates = {"wide": _is_wide, "long": _is_long, "choices": _is_choices}
    fitting = [layout for layout in _OF_ROLE.values() if predicates[layout](columns)]
    if len(fitting) == 1:
        return fitting[0]
    left, right = table.options.nouns
    meanings = {
        "choices": f"A row for each {left}, with what it chooses, best first",
        "long": f"A row for each pair of {left} and {right}",
        "wide": f"A row for each {left}, and a column for each {right}",
    }
    used = {  # The likeliest is the one that would use the most columns.
        "choices": len(columns.ranked or columns.pool) + 2 * any(map(holds_lists, columns.texts)),
        "long": len(lines) if columns.may_be_records() and len(lines) < 8 else 2,
        "wide": len(columns.values) + len(columns.texts) * columns.pool_has_marks,
    }
    offered = {layout: meanings[layout] for layout in sorted(used, key=lambda own: -used[own])}
    place = table.sheet.place(*table.first_cell("row", table.body[0]))
    raise doubt(place, "How is the table laid out?", "layout", offered)


def _stated_layout(table: Table) -> Layout | None:
    roles = set(table.column_roles.values())
    layout = table.options.layout
    for role, own in _OF_ROLE.items():
        if role in roles and layout not in (None, own):
            raise table.refusal(f"The role {role} is for the layout {own}, and not for {layout}.")
        if role in roles:
            layout = own
    if layout is None and table.row_side == "right":
        return "wide"
    return layout or ("long" if roles >= {"left", "right"} else None)


def label_columns(table: Table, columns: list[Line]) -> list[Line]:
    """Those that name the rows: as stated, by their headings, or by telling most rows apart."""
    stated = [c for c in columns if table.column_roles.get(c.index) == table.row_side]
    names = [c for c in columns if c.keys and NAME.fullmatch(table.own_heading(c.index))]
    pool = set(pool_in(columns[1:]))
    texts = [column for column in columns if column.kind == "text" and column not in pool]
    single = [column for column in texts if column is columns[0] or not holds_lists(column)]
    most = max((len(column.distinct) for column in single), default=0)
    telling = [column for column in single if len(column.distinct) >= 0.7 * most]
    return stated or name_parts(table, texts) or names[:1] or telling[:1]


def name_parts(table: Table, columns: list[Line]) -> list[Line]:
    """The columns headed as the parts of one name, such as given name and family name."""
    keys = {column: table.own_heading(column.index) for column in columns}
    parts = [column for column, key in keys.items() if NAME_PART.fullmatch(key)]
    if len(parts) == 1:
        parts = [c for c, key in keys.items() if c in parts or NAME.fullmatch(key)]
    return parts if len({keys[column] for column in parts}) == len(parts) > 1 else []


def pool_in(columns: list[Line]) -> list[Line]:
    """The columns of words that draw on one vocabulary, if any of them holds more than marks."""
    words = [column for column in columns if column.kind in ("text", "mark")]
    shared = set(sharing(words))
    pool = [c for c in words if c.kind == "mark" or c.holds_ranks or c in shared]
    return pool if len(pool) > 1 and any(column.kind == "text" for column in pool) else []


def sharing(columns: list[Line]) -> list[Line]:
    """Those of which a quarter of the cells, or more, come again in another of the columns."""
    counts = Counter(key for column in columns for key in column.distinct)
    return [c for c in columns if is_mostly([counts[key] > 1 for key in c.keys], 0.25)]


def holds_lists(column: Line) -> bool:
    """Whether most cells list several things, or one that is listed comes again in another."""
    lists = [_SEPARATOR.split(key) for key in column.distinct]
    counts = Counter(piece for pieces in lists for piece in set(pieces))
    recurs = any(counts[piece] > 1 for pieces in lists if len(pieces) > 1 for piece in pieces)
    are_several = is_mostly([len(pieces) > 1 for pieces in lists], 0.5)
    return recurs or are_several or bool(SEVERAL_CHOICES.fullmatch(column.key))


def _surely_lists(column: Line) -> bool:
    lists = [_SEPARATOR.split(key) for key in column.keys]
    pieces = [piece for pieces in lists for piece in pieces]
    lengths = set(map(len, lists))  # Two pieces in every cell may be "Lee, Ann".
    are_shared = lengths not in ({1}, {2}) and 2 * len(set(pieces)) <= len(pieces)
    return are_shared or bool(SEVERAL_CHOICES.fullmatch(column.key))
