"""The layout `choices`: a row for each left vertex, then what it chooses, best first."""

import re

import numpy as np

from hallmatch.common.file_errors import doubt
from hallmatch.common.limits import Budget
from hallmatch.model.read_as import Columns
from hallmatch.reading.graph.labels import Column, number_labels
from hallmatch.reading.sheet import key_of, text_of
from hallmatch.tables.labels import (
    TableLabels,
    check_once,
    checked,
    labels_in,
    owners,
    row_labels,
)
from hallmatch.tables.pairs import TablePairs
from hallmatch.tables.table import Table
from hallmatch.tables.vocabulary import ASIDE, BOUNDS, ORDINALS, RANKED_CHOICE

_NOTHING = frozenset(["", "-", "--", "–", "—", "n/a", "none", "null", "nan"])


def read_choices(table: Table, left: int, budget: Budget) -> TablePairs:
    sheet, options = table.sheet, table.options
    columns = [column for column in table.columns if column != left]
    _check_columns(table, left, columns)
    lefts = row_labels(table, left, budget.limits)
    check_once(lefts, "Each has one row of choices: name the one to drop in ignore_rows.")
    table.take_columns([left])
    found = labels_in(sheet, table.cells())
    rows = owners(table, lefts.cells, found.cells, left)

    lists = _lists(table, found, len(columns) == 1, budget)
    lengths = np.fromiter(map(len, lists), np.int64, len(lists))
    counts = lengths[found.numbers]
    budget.spend(f"/{sheet.part}", edges=int(counts.sum()))
    pieces = number_labels([piece for listed in lists for piece in listed])
    origins = np.arange(len(counts)).repeat(counts)
    steps = np.arange(len(origins)) - (counts.cumsum() - counts)[origins]
    numbers = pieces.numbers[(lengths.cumsum() - lengths)[found.numbers][origins] + steps]
    cells, rows = found.cells[origins], rows[origins]
    rights = checked(
        TableLabels(sheet, cells, pieces.labels, numbers), options.labels, budget.limits
    )
    if steps.any():
        ranks = np.arange(len(rows)) - rows.searchsorted(rows) + 1
    else:  # A second choice stays second where the first is blank.
        ranks = np.array(_ranks(table, columns), np.int32)[
            np.searchsorted(columns, sheet.columns[cells])
        ]
    return TablePairs(
        sheet,
        Column(lefts.labels, lefts.numbers[rows]),
        rights.column,
        cells,
        Columns(table.title(left), choices=[table.title(column) for column in columns[:100]]),
        ranks=ranks.astype(np.int32),
    )


def _check_columns(table: Table, left: int, columns: list[int]) -> None:
    keys = {column: table.key(column) for column in columns if column in table.headings}
    are_ranked = any(map(RANKED_CHOICE.fullmatch, keys.values()))
    strays = [
        column
        for column, key in keys.items()
        if (column < left and len(columns) > 1 and not are_ranked)
        or key in BOUNDS
        or ASIDE.fullmatch(key)
        or (are_ranked and not RANKED_CHOICE.fullmatch(key))
    ]
    if strays:
        cell = table.top_cell(strays[0])
        detail = (
            f"{table.shown(cell)} does not look like a column of choices. Name it in the option "
            'ignore_columns, or give it a heading such as "Choice 3".'
        )
        raise doubt(table.sheet.place(cell), detail, "ignore_columns", table.candidates(strays))


def _ranks(table: Table, columns: list[int]) -> list[int]:
    """What the headings say, as in "2nd choice", or else the columns' order."""
    stated = []
    for key in map(table.key, columns):
        found = (
            re.search(r"\d{1,9}|" + "|".join(ORDINALS), key)
            if RANKED_CHOICE.fullmatch(key)
            else None
        )
        word = found[0] if found else "0"
        stated.append(ORDINALS.index(word) + 1 if word in ORDINALS else int(word))
    is_stated = all(stated) and len(set(stated)) == len(stated)
    return stated if is_stated else list(range(1, len(columns) + 1))


def _lists(
    table: Table, found: TableLabels, is_one_column: bool, budget: Budget
) -> list[list[str]]:
    """The choices in each distinct cell."""
    options, texts = table.options, [v for v in found.labels if isinstance(v, str)]
    joined, separator = "\0".join(texts), options.choice_separator
    if separator is None and is_one_column:
        separator = next((mark for mark in ";|\n," if mark in joined), None)
    if separator:
        budget.check(f"/{table.sheet.part}", edges=joined.count(separator))
    lists = [
        list(map(text_of, value.split(separator)))
        if separator and isinstance(value, str)
        else [value]
        for value in found.labels
    ]
    if options.choice_separator is None:
        _check_unsplit(found, lists)
    nothing = _NOTHING | {key_of(word) for word, value in options.values.items() if not value}
    return [[piece for piece in listed if key_of(piece) not in nothing] for listed in lists]


def _check_unsplit(found: TableLabels, lists: list[list[str]]) -> None:
    """A choice such as "Mon, Tue" is suspect where "Mon" is one too."""
    known = {piece for listed in lists for piece in listed}
    for number, listed in enumerate(lists):
        for piece in listed:
            for mark in ",;" if isinstance(piece, str) else "":
                if mark in piece and not known.isdisjoint(map(str.strip, piece.split(mark))):
                    detail = (
                        f"{found.shown(number)} could be one choice or several. Set the option "
                        "choice_separator to what stands between choices, or to | for nothing."
                    )
                    readings = {mark: "It is several choices", "|": "It is one"}
                    raise doubt(found.place(number), detail, "choice_separator", readings)
