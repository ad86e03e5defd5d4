"""Which of a table's pairs are edges for the problem at hand, and what they weigh."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.forms.entries import CellRules, Cells, Entries, dense_cells
from hallmatch.core.forms.labels import Column, LabelIndex, read_labels
from hallmatch.core.forms.sides import first_copies
from hallmatch.core.graph import Ints, Pairs
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.read_as import Candidate
from hallmatch.files.errors import ask, doubt
from hallmatch.files.sheet import cell_name, key_of
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.questions import roles_option
from hallmatch.files.tables.roles import SIDES
from hallmatch.files.tables.vocabulary import DENIAL, INFINITIES, NO, YES

_WEIGHED_GOAL = re.compile(r"(min|max)(-.*)?|rank-maximal")
_MOST_TITLES = 20
_LEGEND_OF_ZERO = re.compile(r"(?<![\w.])0 ?(?:[=:]|[-–] ) ?[^\W\d]")


def graph_fields(graph: TableGraph, rules: CellRules, given: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that hold the graph, for a request whose other fields are `given`."""
    table, is_wide = graph.table, graph.table.layout == "wide"
    left, right = (Column(graph.labels(side), graph.ends[side]) for side in SIDES)
    listed = [side for side in SIDES if given.get(side) is not None]
    for side in listed:
        _check_listed(graph.labels(side), side, given[side])
    check_denial(graph, rules.weighted)
    cells = _cells(graph, rules, given)
    entries: NDArray[Any] = np.arange(len(graph.at))
    if is_wide and cells is not None:
        is_whole = len(entries) == len(left.labels) * len(right.labels) and not listed
        if is_whole and (left.numbers * len(right.labels) + right.numbers == entries).all():
            return {"matrix": dense_cells(left.labels, right.labels, cells, graph.place)}
        entries = np.flatnonzero(cells.is_edge)  # Where rows are merged, a blank denies nothing.
        left, right = (Column(end.labels, end.numbers[entries]) for end in (left, right))
        cells = Cells(cells.is_edge[entries], cells.values[entries])
    elif cells is not None and graph.values:
        entries = _counting_rows(graph, cells, rules.weighted)
        left, right = (Column(end.labels, end.numbers[entries]) for end in (left, right))
        cells = Cells(cells.is_edge[entries], cells.values[entries])
    fields: dict[str, Any] = {
        "edges": Entries("edges", left, right, cells, lambda n, _: graph.place(entries[n]))
    }
    for side in SIDES:  # Lists of bounds need an order, and a side's table may add vertices.
        if side not in listed and (is_wide or graph.added.get(side)):
            fields[side] = graph.labels(side)
    if (is_wide or table.options.values) and "no_edge" not in given:  # What 0 means is settled.
        fields["no_edge"] = []
    return fields


def _counting_rows(graph: TableGraph, cells: Cells, are_weights: bool) -> Ints:
    """The entries of a long table. Where two about one pair disagree, the last may count."""
    ends = Pairs(graph.ends["left"][::-1].copy(), graph.ends["right"][::-1].copy())
    counts = (len(graph.labels(side)) for side in SIDES)
    last = (len(graph.at) - 1 - first_copies(ends, *counts))[::-1]
    differs = cells.is_edge != cells.is_edge[last]
    if are_weights:
        differs |= cells.values != cells.values[last]
    if differs.any() and graph.table.options.repeated_labels != "latest":
        entry = int(differs.argmax())
        one, other = (graph.table.sheet.shown(*graph.position(n)) for n in (entry, last[entry]))
        pair = " and ".join(quote(graph.labels(side)[graph.ends[side][entry]]) for side in SIDES)
        question = f"The pair of {pair} has both {one} and {other}. Does the last row count?"
        reason = "If not, delete the wrong row, or join a further column to a label."
        meanings = {"latest": "Yes, wherever a pair comes again"}
        raise doubt(graph.place(last[entry]), question, "repeated_labels", meanings, reason)
    return indices(~differs)


def _check_listed(labels: list[Any], side: str, listed: object) -> None:
    if isinstance(listed, list):
        index = LabelIndex(read_labels(listed, partial(pointer, side)))
        for label in labels:
            if label not in index.numbers:
                raise InvalidRequestError.at(f"/{side}", index.missing(label, side))


def _cells(graph: TableGraph, rules: CellRules, given: Mapping[str, Any]) -> Cells | None:
    """None if every entry is an edge without a weight."""
    table = graph.table
    aims = map(str, [given.get("objective"), *(given.get("goals") or ())])
    aim = next(filter(_WEIGHED_GOAL.fullmatch, aims), "min")
    if graph.ranks is not None:
        if aim in ("max", "max-weight") and (graph.ranks > 1).any():
            raise table.refusal(
                "A first choice weighs 1 and a second 2, so the most weight means last choices.",
                "Ask for the least weight. For points of your own, send a row for each pair.",
            )
        listed = [rank for rank in rules.no_edge if not isinstance(rank, str) and 0 < rank < 2**31]
        is_edge = ~np.isin(graph.ranks, listed)
        return Cells(is_edge, graph.ranks * is_edge)
    if graph.values is None:
        if rules.weighted and len(graph.at):
            question = "This problem needs weights, and the table has none. Does it list choices?"
            meanings = {"choices": "Yes: the first choice weighs 1, the second 2, and so on"}
            raise doubt(graph.place(0), question, "layout", meanings)
        return Cells(np.ones(0, np.bool_), np.ones(0, np.int64)) if rules.weighted else None
    is_maximizing = rules.weighted and aim.startswith("max")
    if rules.weighted:  # An infinite weight on the bad side is no edge.
        signs = ["-"] if is_maximizing else ["", "+"]
        words = [sign + word for sign in signs for word in INFINITIES]
        rules = replace(rules, no_edge=(*rules.no_edge, *words))
    is_a_mark = table.layout == "wide" or table.options.marks is not None
    cell_rules = rules.for_matrix() if is_a_mark else rules
    cells = graph.values.weights(cell_rules, table.options, rules.no_edge)
    stated = table.options.values
    if given.get("no_edge") is None and not ("0" in stated or 0 in stated.values()):
        _check_zeros(graph, cells, rules.weighted, is_maximizing)
    if table.sheet.fills and table.layout == "wide" and not (rules.weighted or table.options.marks):
        _check_colours(graph, cells)
    if not (rules.weighted or table.options.marks or "" in stated or cells.is_edge.any()):
        _check_exceptions(graph)
    return cells


def _check_exceptions(graph: TableGraph) -> None:
    """A table in which every entry says no may list only the exceptions."""
    table = graph.table
    filled = np.flatnonzero(table.sheet.grid.take(graph.at))
    if not len(filled) or (table.layout == "wide" and len(filled) == len(graph.at)):
        return
    others: dict[str, Any] = {"values": {**table.options.given.get("values", {}), "": 1}}
    if table.layout == "long":
        unused = roles_option(table, "column", table.columns_of("weight"), "ignore")
        others = {**unused, "marks": "cannot"}
    candidates = [
        Candidate("Yes, only the exceptions are written down", others),
        Candidate("No, nothing is possible", {"marks": "can"}),
    ]
    question = "Every entry says no. Are the other pairs possible?"
    raise ask(graph.place(filled[0]), question, "marks", candidates)


def _check_zeros(graph: TableGraph, cells: Cells, are_weights: bool, are_gains: bool) -> None:
    """Ask what 0 means among ones, under a legend, and among costs where nothing else says no."""
    zeros = np.flatnonzero(cells.is_edge & (cells.values == 0))
    if not len(zeros):
        return
    texts = (cell for cell in graph.table.sheet.cells if isinstance(cell, str) and "0" in cell)
    legend = next(filter(_LEGEND_OF_ZERO.search, texts), None)
    if legend or are_gains:
        is_open = legend is not None
    elif are_weights:
        is_diagonal = (graph.ends["left"][zeros] == graph.ends["right"][zeros]).all()
        are_many = len(zeros) > 1 and 3 * len(zeros) >= len(graph.at) and not is_diagonal
        is_open = are_many and graph.table.layout == "wide" and bool(cells.is_edge.all())
    else:
        is_open = ((cells.values == 0) | (cells.values == 1)).all()
    if is_open:
        candidates = [
            Candidate("The pair is not possible", {"no_edge": [0]}),
            Candidate("The pair is possible, and its number is 0", {"no_edge": []}),
        ]
        question = f"What does 0 mean, as in {cell_name(*graph.position(zeros[0]))}?"
        reason = f"The table says {quote(legend)}." if legend else None
        raise ask(graph.place(zeros[0]), question, "no_edge", candidates, reason)


def check_denial(graph: TableGraph, needs_weights: bool) -> None:
    """Ask whether entries say no, under a title or a heading such as "Cannot work"."""
    table, options = graph.table, graph.table.options
    if options.marks == "cannot" and needs_weights:
        detail = "A table of what is not possible has no weights or ranks, and this needs them."
        raise table.refusal(detail, "Use a problem or goals without weights.")
    is_mapped = "" in options.values or None in options.values.values()
    if options.marks or (graph.values and (is_mapped or needs_weights)):
        return
    titles = [row for row in table.rows_of("ignore")[:_MOST_TITLES] if len(table.filled(row)) <= 2]
    cells = [table.first_cell("row", row) for row in titles]
    for column, role in table.column_roles.items():
        if role in ("left", "right", "weight", "choice"):
            cells += table.headings.get(column, [])
    grid = table.columns_of("edges")
    if len(grid) > 1 and all(DENIAL.search(key_of(table.heading(column))) for column in grid):
        cells += table.headings[grid[0]]
    for cell in cells:
        if DENIAL.search(key_of(table.cell(*cell))):
            question = f"What does {_an_entry(graph)} mean?"
            meanings = {"cannot": "That pair is not possible, and those without an entry are"}
            meanings["can"] = "That pair is possible"
            reason = f"The table says {table.sheet.shown(*cell)}."
            if graph.values is None:
                reason += " A name that is in no entry is unknown, unless a side's table lists it."
            raise doubt(table.sheet.place(*cell), question, "marks", meanings, reason)


def _an_entry(graph: TableGraph) -> str:
    """One that the answer would turn around, since a legend may be about another word."""
    sheet = graph.table.sheet
    cells = map(sheet.position, graph.values.at if graph.values else graph.at[:1])
    marked = [cell for cell in cells if key_of(sheet.value(*cell)) not in NO]
    marked.sort(key=lambda cell: key_of(sheet.value(*cell)) not in YES | {"1"})
    return f"an entry such as {sheet.shown(*marked[0])}" if marked else "an entry"


def _check_colours(graph: TableGraph, cells: Cells) -> None:
    """Colours cannot be read. Those of whole rows or columns are only a pattern."""
    sheet = graph.table.sheet
    blanks = list(map(sheet.position, graph.at[sheet.grid.take(graph.at) == 0]))
    by_row, by_column = defaultdict(set), defaultdict(set)
    for row, column in blanks:
        by_row[row].add(sheet.fills.get((row, column)))
        by_column[column].add(sheet.fills.get((row, column)))
    for row, column in blanks:
        if (row, column) in sheet.fills and len(by_row[row]) > 1 and len(by_column[column]) > 1:
            reason = "A colour cannot be read. If it is a mark, type one into such cells."
            if not cells.is_edge.any():
                raise graph.table.refusal(f"The table has colours, and no marks. {reason}")
            question = f"Does the colour of {cell_name(row, column)} mean anything?"
            meanings = {"can": "No, only what is written counts"}
            raise doubt(sheet.place(row, column), question, "marks", meanings, reason)
