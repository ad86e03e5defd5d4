"""The layout `choices`: a row for each left vertex, then what it chooses, best first."""

import re

import numpy as np

from hallmatch.core.forms.labels import Column, number_labels
from hallmatch.core.graph import Flags, Ints
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.extraction.labels import (
    TableLabels,
    checked,
    labels_in,
    owners,
    row_labels,
    without_repeats,
)
from hallmatch.files.tables.extraction.pairs import TablePairs
from hallmatch.files.tables.roles import Roles
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import ORDINALS, RANKED_CHOICE

_NOTHING = frozenset(["", "-", "--", "–", "—", "n/a", "none", "null", "nan"])


def extract_choices(table: Table, roles: Roles, budget: Budget) -> TablePairs:
    sheet, options, columns = table.sheet, table.options, roles.columns_of("choice")
    lefts = row_labels(table, roles.columns_of("left"), budget.limits)
    lefts = without_repeats(lefts, options.repeated_labels)
    found = labels_in(sheet, table.cells_in(columns))
    rows = owners(table, lefts.cells, found.cells, may_fill=True)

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
    firsts, ranks = lefts.numbers[rows], ranks.astype(np.int32)
    is_best = _best_of_repeats(firsts, rights.numbers, ranks)
    cautions = []
    if not is_best.all():
        entry = int(is_best.argmin())
        label, who = rights.labels[rights.numbers[entry]], lefts.labels[firsts[entry]]
        detail = (
            f"{quote(who)} chooses {quote(label)} again in {sheet.name(int(cells[entry]))}. "
            "Of a choice that is named twice, the better rank counts."
        )
        cautions.append(Caution("repeated_choice", detail))
    return TablePairs(
        sheet,
        Column(lefts.labels, firsts[is_best]),
        Column(rights.labels, rights.numbers[is_best]),
        cells[is_best],
        {"left": lefts},
        ranks=ranks[is_best],
        cautions=cautions,
    )


def _best_of_repeats(lefts: Ints, rights: Ints, ranks: Ints) -> Flags:
    """For each entry, whether it has the best rank among those of its pair."""
    order = ranks.argsort(kind="stable")
    pairs = lefts[order].astype(np.int64) << 32 | rights[order]
    is_best = np.zeros(len(ranks), np.bool_)
    is_best[order[np.unique(pairs, return_index=True)[1]]] = True
    return is_best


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
