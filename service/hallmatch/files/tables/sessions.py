"""A wide table whose cells list sessions of their column's day, as a form's grid of boxes does."""

from dataclasses import replace
from itertools import islice

import numpy as np

from hallmatch.core.errors import quote
from hallmatch.core.forms.labels import number_labels
from hallmatch.core.limits import Budget
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import cell_name, key_of, text_of
from hallmatch.files.tables.cells import Values, stated_meanings
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.labels import Labels, checked
from hallmatch.files.tables.roles import other_side
from hallmatch.files.tables.vocabulary import IN_A_LIST, NO, SESSIONS, YES
from hallmatch.files.times import is_time

_MOST_WORDS = 50


def with_sessions(graph: TableGraph, budget: Budget) -> TableGraph:
    """With `cells=sessions`, each column and session is a vertex, such as "Mon Early"."""
    table, values = graph.table, graph.values
    assert values is not None
    if table.options.cells is None:
        _check_no_sessions(graph, values)
    if table.options.cells != "sessions":
        return graph
    listed = _sessions_in(graph, values)
    lengths = np.array(list(map(len, listed)), np.int64)[values.which]
    budget.spend("/graph", edges=int(lengths.sum()))
    entries = np.arange(len(graph.at)).repeat(lengths)
    sessions = [session for number in values.which.tolist() for session in listed[number]]

    side = other_side(table.row_side)
    days, day_of = graph.named[side], graph.ends[side][entries]
    order = day_of.argsort(kind="stable")  # So that the vertices are in the order of their days.
    names = [f"{days.labels[day_of[n]]} {sessions[n]}" for n in order.tolist()]
    mentions = np.array(list(days.firsts.values()), np.int64)[day_of[order]]
    named = Labels(table, *number_labels(names), days.lines[mentions], days.at[mentions])
    named = checked(named, budget.limits)
    ends = {table.row_side: graph.ends[table.row_side][entries[order]], side: named.numbers}
    at = graph.at[entries[order]]
    return replace(graph, named=graph.named | {side: named}, ends=ends, at=at, values=None)


def _pieces(cell: object) -> list[str]:
    pieces = [] if key_of(cell) in NO - {"n"} else map(text_of, IN_A_LIST.split(text_of(cell)))
    return list(dict.fromkeys(filter(None, pieces)))


def _check_no_sessions(graph: TableGraph, values: Values) -> None:
    """Ask if words that nobody has explained are hours or sessions, or list other such words."""
    sheet, known = graph.table.sheet, {*YES, *NO, *stated_meanings(graph.table.options)}
    words = {word: n for n, word in enumerate(values.distinct) if type(word) is str}
    for word, number in islice(words.items(), 1000):
        pieces = _pieces(word)
        is_list = len(pieces) > 1 and any(piece in words for piece in pieces)
        if word not in known and (is_list or any(map(_is_a_session, pieces))):
            cell, noun = values.position(number), graph.table.options.noun("right")
            meanings = {
                "sessions": f"Parts of its column's day, each of which is one {noun}",
                "words": "Only a yes, a no or a grade for its whole column",
            }
            question = f"What does a cell such as {sheet.shown(*cell)} hold?"
            raise doubt(sheet.place(*cell), question, "cells", meanings)


def _is_a_session(word: str) -> bool:
    return is_time(word) or key_of(word) in SESSIONS


def _sessions_in(graph: TableGraph, values: Values) -> list[list[str]]:
    """For each distinct cell. A word that is not plainly a session, such as L, is asked about."""
    sheet, stated = graph.table.sheet, graph.table.options.values
    is_one = {key_of(word): meaning is not None for word, meaning in stated.items()}
    listed, unknown = list(map(_pieces, sheet.values(values.at))), dict[str, int]()
    for number, pieces in enumerate(listed):
        for piece in pieces:
            if key_of(piece) not in is_one and not _is_a_session(piece):
                unknown.setdefault(piece, number)
    if unknown:
        cells = {word: values.position(n) for word, n in islice(unknown.items(), _MOST_WORDS)}
        meanings = {word: f"First in {cell_name(*cell)}" for word, cell in cells.items()}
        question = f"Which of {', '.join(map(quote, cells))} can be planned?"
        reason = "A word may stand for a day off. If one stands for all, list them in its place."
        raise doubt(sheet.place(*min(cells.values())), question, "values", meanings, reason)
    return [[piece for piece in pieces if is_one.get(key_of(piece), True)] for pieces in listed]
