"""The pairs of a table whose roles are settled, in each of the three layouts."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.forms.labels import Column, index_labels
from hallmatch.core.graph import Ints, Label
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import Candidate
from hallmatch.core.request import Caution
from hallmatch.files.errors import ask, doubt
from hallmatch.files.sheet import Cell, Position, cell_name, key_of, text_of
from hallmatch.files.tables.cells import Values, read_values
from hallmatch.files.tables.labels import (
    Labels,
    check_typed,
    checked,
    column_labels,
    label_in,
    one_row_each,
    row_labels,
    unlabelled_doubt,
    with_every_row,
)
from hallmatch.files.tables.roles import SIDES, other_side
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import MISSING, NO_CHOICE, ORDINALS, RANKED_CHOICE
from hallmatch.files.times import is_time


@dataclass(frozen=True)
class TableGraph:
    """Entry n joins the nth labels of `left` and `right`, by the cell at rows[n] and columns[n].

    Which entries are edges depends on the problem.
    """

    table: Table
    named: dict[str, Labels]
    """For each side, the lines that name its vertices."""
    left: Column
    right: Column
    rows: Ints
    columns: Ints
    values: Values | None = None
    """Of the entries' cells, if those say more than that there is a pair."""
    ranks: Ints | None = None
    cautions: list[Caution] = field(default_factory=list)

    @property
    def labels(self) -> dict[str, list[Label]]:
        return {"left": self.left.labels, "right": self.right.labels}

    def position(self, entry: int) -> Position:
        return int(self.rows[entry]), int(self.columns[entry])

    def place_of_choice(self, chooser: str, choice: int) -> str | None:
        """In a table of choices, the cell of one of a row's, counted from 0."""
        columns = list(in_rank_order(self.table))
        for label, row in self.named["left"].first_lines().items():
            if str(label) == chooser:
                return self.table.sheet.place(row, columns[min(choice, len(columns) - 1)])
        return None

    def cells(self) -> Iterator[tuple[Label, Label, int, int]]:
        """The labels, the row and the column of each entry whose cell is filled."""
        arrays = self.left.numbers, self.right.numbers, self.rows, self.columns
        for left, right, row, column in zip(*(array.tolist() for array in arrays), strict=True):
            if self.table.cell(row, column) is not None:
                yield self.left.labels[left], self.right.labels[right], row, column


def read_pairs_of(table: Table, budget: Budget) -> TableGraph:
    required = {"wide": [], "long": SIDES, "choices": ["left", "choice"]}[table.layout]
    for role in required:
        if not table.columns_of(role):
            detail = f"The layout {table.layout} needs a column with the role {role}."
            raise table.refusal(detail, "Set it in column_roles.")
    if len(table.columns_of("weight")) > 1:
        raise table.refusal("More than one column has the role weight.")
    return {"wide": _wide, "long": _long, "choices": read_choices}[table.layout](table, budget)


def _numbered(found: Labels, lines: Ints | list[int]) -> Column:
    """All the labels, with the number of each line's."""
    numbers = index_labels(list(dict.fromkeys(found.of_line.values())))
    by_line = np.zeros(max(found.of_line, default=0) + 1, np.int32)
    by_line[list(found.of_line)] = [numbers[label] for label in found.of_line.values()]
    return Column(list(numbers), by_line[lines])


def _values(table: Table, cells: list[Cell], rows: Ints, columns: Ints) -> Values:
    def position(entry: int) -> Position:
        return int(rows[entry]), int(columns[entry])

    return read_values(table.sheet, cells, position, table.options.decimal)


def _wide(table: Table, budget: Budget) -> TableGraph:
    """Every cell is an entry. Rows without labels are numbered, and so are such columns."""
    sheet, blocks, grid = table.sheet, table.blocks(), table.columns_of("edges")
    if not grid:
        left, right = table.options.nouns
        raise table.refusal(
            f"The table has no column for any {right}. It needs a row for each {left} with a "
            f"column for each {right}, or a row for each pair, or each {left}'s choices."
        )
    budget.check(f"/{sheet.part}", vertices=len(blocks) * len(grid))
    budget.spend(f"/{sheet.part}", edges=len(table.body) * len(grid))
    if table.columns_of(table.row_side):
        down = with_every_row(row_labels(table, table.row_side, budget.limits))
        down = one_row_each(down, blocks)
    else:
        numbers: dict[int, Label] = {row: number for number, row in enumerate(table.body)}
        down = Labels(table, numbers, lambda row: [table.first_cell("row", row)])
    across = column_labels(table, blocks, budget.limits)

    cells: list[Cell] = []
    row_parts, line_parts = [], []
    for number, block in enumerate(blocks):
        own_rows = [row for row in block.rows if row in down.of_line]
        headed = [column for column in grid if number * sheet.width + column in across.of_line]
        _check_headed(table, own_rows, sorted(set(grid) - set(headed)))
        for row in own_rows:
            cells += map(sheet.rows[row].__getitem__, headed)
        row_parts.append(np.array(own_rows, np.int32).repeat(len(headed)))
        line_parts.append(np.tile(np.array(headed, np.int32) + number * sheet.width, len(own_rows)))
    rows, lines = np.concatenate(row_parts), np.concatenate(line_parts)
    side, other = table.row_side, other_side(table.row_side)
    named = {side: down, other: across}
    ends = {side: _numbered(down, rows), other: _numbered(across, lines)}
    columns = lines % sheet.width
    values = _values(table, cells, rows, columns)
    return TableGraph(table, named, ends["left"], ends["right"], rows, columns, values)


def _check_headed(table: Table, rows: list[int], unheaded: list[int]) -> None:
    for cell in ((row, column) for column in unheaded for row in rows):
        if table.cell(*cell) is not None:
            detail = f"{table.sheet.shown(*cell)} has no heading above it. Add one."
            advice = "Or give its column another role in column_roles."
            raise InvalidRequestError.at(table.sheet.place(*cell), detail, advice)


def _long(table: Table, budget: Budget) -> TableGraph:
    """A row without a right label names a left vertex that has no edges."""
    budget.check(f"/{table.sheet.part}", edges=len(table.body) // 2)
    lefts = with_every_row(row_labels(table, "left", budget.limits))
    rights = row_labels(table, "right", budget.limits)
    if not table.columns_of("weight"):
        check_typed(rights)
    listed, weights = list(rights.of_line), table.columns_of("weight")
    budget.spend(f"/{table.sheet.part}", edges=len(listed))
    column = (weights or table.columns_of("right"))[-1]
    rows, columns = np.array(listed, np.int32), np.full(len(listed), column, np.int32)
    values = None
    if weights:
        alone = [row for row in lefts.of_line if row not in rights.of_line]
        if stray := [row for row in alone if key_of(table.cell(row, column)) not in MISSING]:
            raise unlabelled_doubt(table, stray)
        values = _values(table, [table.sheet.rows[row][column] for row in listed], rows, columns)
    left, right = _numbered(lefts, listed), _numbered(rights, listed)
    return TableGraph(table, {"left": lefts, "right": rights}, left, right, rows, columns, values)


def read_choices(table: Table, budget: Budget) -> TableGraph:
    """Those who choose are the graph's left side, also in the table of the right side."""
    lefts = with_every_row(row_labels(table, table.row_side, budget.limits))
    lefts = one_row_each(lefts, table.blocks())
    columns = in_rank_order(table)
    lists = _lists(table, list(lefts.of_line), list(columns), budget)
    has_lists = any(len(listed) > 1 for listed in lists.values())
    cells: list[Position] = []
    chosen: list[Label] = []
    ranks: list[int] = []
    for row in lefts.of_line:
        own = [(column, label) for column in columns for label in lists[table.cell(row, column)]]
        budget.spend(f"/{table.sheet.part}", edges=len(own))
        for count, (column, label) in enumerate(own, 1):
            cells.append((row, column))
            chosen.append(label)
            ranks.append(count if has_lists else columns[column])  # A blank moves nothing up.
    rights = checked(Labels(table, dict(enumerate(chosen)), lambda n: [cells[n]]), budget.limits)
    check_typed(rights)

    best: dict[tuple[Label, Label], int] = {}
    cautions: list[Caution] = []
    for entry in sorted(range(len(cells)), key=ranks.__getitem__):
        who, what = lefts.of_line[cells[entry][0]], rights.of_line[entry]
        if best.setdefault((who, what), entry) != entry and not cautions:
            detail = (
                f"{quote(who)} chooses {quote(what)} again in {cell_name(*cells[entry])}. "
                "Of a choice that is named twice, the better rank counts."
            )
            cautions.append(Caution("repeated_choice", detail))
    kept = sorted(best.values())
    rows, at = np.array([cells[entry] for entry in kept], np.int32).reshape(-1, 2).T
    left, right = _numbered(lefts, rows), _numbered(rights, kept)
    named, kept_ranks = {"left": lefts, "right": rights}, np.array(ranks, np.int32)[kept]
    return TableGraph(table, named, left, right, rows, at, ranks=kept_ranks, cautions=cautions)


def in_rank_order(table: Table) -> dict[int, int]:
    """The rank of each column of choices: what its heading says, or else its place."""
    columns, stated = table.columns_of("choice"), {}
    for column in columns:
        ranked = RANKED_CHOICE.search(key_of(table.heading(column)))
        found = ranked and re.search(r"\d{1,9}|" + "|".join(ORDINALS), ranked[0])
        if found:
            stated[column] = ORDINALS.index(found[0]) + 1 if found[0] in ORDINALS else int(found[0])
    if len(set(stated.values()) - {0}) < len(columns):
        return {column: rank for rank, column in enumerate(columns, 1)}
    return dict(sorted(stated.items(), key=lambda item: item[1]))


def _lists(
    table: Table, rows: list[int], columns: list[int], budget: Budget
) -> dict[Cell, list[Label]]:
    """The choices in each distinct cell."""
    options = table.options
    first: dict[Cell, Position] = {}
    for row in rows:
        for column in columns:
            first.setdefault(table.cell(row, column), (row, column))
    joined = "\0".join(cell for cell in first if isinstance(cell, str))
    separator = options.choice_separator
    if separator is None and len(columns) == 1:
        separator = next((mark for mark in ";|\n," if mark in joined), None)
    if separator:
        budget.check(f"/{table.sheet.part}", edges=joined.count(separator))
    nothing = MISSING - {"na"} | {key_of(w) for w, value in options.values.items() if not value}
    lists: dict[Cell, list[Label]] = {}
    for cell in first:
        is_list = separator and isinstance(cell, str)
        pieces: Sequence[Cell]
        pieces = list(map(text_of, str(cell).split(separator))) if is_list else [cell]
        if is_list and options.choice_separator is None and separator == ",":
            pieces = _with_whole_dates(list(map(str, pieces)))
        lists[cell] = [label_in(table, piece) for piece in pieces if key_of(piece) not in nothing]
    if options.choice_separator is None:
        _check_unsplit(table, lists, first)
        if separator == ",":
            _check_cut_up(table, lists, first)
    _check_no_choice(table, [[table.cell(r, c) for c in columns] for r in rows], lists, first)
    return lists


def _with_whole_dates(pieces: list[str]) -> list[str]:
    """A form lists the options "Sat, 9 Jan" and "Sun, 10 Jan" with the same comma between them."""
    whole = pieces[:1]
    for piece in pieces[1:]:
        if _continues_a_time(whole[-1], piece):
            whole[-1] += f", {piece}"
        else:
            whole.append(piece)
    return whole


@lru_cache(4096)
def _continues_a_time(text: str, piece: str) -> bool:
    has_digit = any(map(str.isdigit, piece))
    return has_digit and is_time(text) and is_time(f"{text}, {piece}")


def _check_unsplit(table: Table, lists: dict[Cell, list[Label]], at: dict[Cell, Position]) -> None:
    """A choice such as "Mon, Tue" is suspect where "Mon" is one too."""
    known = {piece: cell for cell, listed in lists.items() for piece in listed}
    for piece, cell in known.items():
        for mark in ",;" if isinstance(piece, str) else "":
            parts = [part.strip() for part in str(piece).split(mark)]
            if len(parts) > 1 and not known.keys().isdisjoint(parts):
                question = f"Is {table.sheet.shown(*at[cell])} one choice, or several?"
                meanings = {mark: "It is several choices", "|": "It is one"}
                raise doubt(table.sheet.place(*at[cell]), question, "choice_separator", meanings)


def _check_cut_up(table: Table, lists: dict[Cell, list[Label]], at: dict[Cell, Position]) -> None:
    """Two pieces that only ever come together may be one choice, such as "Bar, upstairs"."""
    counts = Counter(piece for listed in lists.values() for piece in listed)
    pairs = Counter(pair for listed in lists.values() for pair in pairwise(listed))
    for cell, listed in lists.items():
        for one, other in pairwise(listed):
            if 1 < pairs[one, other] == counts[one] == counts[other] and not is_time(other):
                question = f"Are {quote(one)} and {quote(other)} two choices?"
                reason = "They only come together. If they are one, put ; between choices."
                candidates = [Candidate("Yes, commas part choices", {"choice_separator": ","})]
                place = table.sheet.place(*at[cell])
                raise ask(place, question, "choice_separator", candidates, reason)


def _check_no_choice(
    table: Table, rows: list[list[Cell]], lists: dict[Cell, list[Label]], at: dict[Cell, Position]
) -> None:
    """Ask about a word such as "Anything", which would become a vertex.

    It may be known, or else it is never beside another choice and is the only one in lower case.
    """
    chosen = [{label for cell in row for label in lists[cell]} for row in rows]
    beside = {text_of(label) for labels in chosen if len(labels) > 1 for label in labels}
    are_capitals = len(beside) > 2 and all(word[0].isupper() for word in beside)
    stated = set(map(key_of, table.options.values))
    odd: dict[str, Position] = {}
    for cell, listed in lists.items():
        for word in map(text_of, listed):
            is_odd = NO_CHOICE.fullmatch(key_of(word)) or (are_capitals and word.islower())
            if is_odd and key_of(word) not in stated:
                odd.setdefault(word, at[cell])
    for position in odd.values():
        question = f"Does {table.sheet.shown(*position)} name any {table.options.noun('right')}?"
        meanings = dict.fromkeys(list(odd)[:50], "null if it names none, and 1 if it does")
        raise doubt(table.sheet.place(*position), question, "values", meanings)
