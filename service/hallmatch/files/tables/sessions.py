"""A wide table whose cells list sessions of their column's day, as a form's grid of boxes does."""

from dataclasses import replace
from datetime import timedelta
from itertools import islice, permutations
from typing import TypeAlias

import numpy as np

from hallmatch.core.errors import quote
from hallmatch.core.forms.labels import number_labels
from hallmatch.core.limits import Budget
from hallmatch.core.result import present
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import Cell, cell_name, key_of, text_of
from hallmatch.files.tables.cells import Values, stated_meanings
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.labels import Labels, checked
from hallmatch.files.tables.roles import other_side
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import IN_A_LIST, NO, SESSIONS, YES
from hallmatch.files.time_text import LANGUAGES, clock_of, hours_of, plain, read_text
from hallmatch.files.times import is_time

Hours: TypeAlias = tuple[timedelta, timedelta]

_MOST_WORDS, _MOST_SESSIONS = 50, 200
_SHAPE = (
    "Write what each can do as hours or as plain sessions, with commas between them, as in "
    "07:00-15:00 or Early, Late. Or give each shift a column of its own"
)


def with_sessions(graph: TableGraph, budget: Budget) -> TableGraph:
    """With `cells=sessions`, each column has a vertex for each session, such as "Mon Early"."""
    table, values = graph.table, graph.values
    assert values is not None
    if table.options.cells is None:
        _check_no_sessions(graph, values)
    if table.options.cells != "sessions":
        return graph
    listed = _listed(graph, values)
    spellings = {key_of(session): session for own in reversed(listed) for session in own}
    places = {key: place for place, key in enumerate(_in_order(table, spellings))}
    lengths = np.array(list(map(len, listed)), np.int64)[values.which]
    budget.spend("/graph", edges=int(lengths.sum()))
    side = other_side(table.row_side)
    days, entries = graph.named[side], np.arange(len(graph.at)).repeat(lengths)
    budget.check("/graph", vertices=len(days.labels) * len(places))
    longest = max(map(len, spellings.values()), default=0)
    letters = sum(len(str(day)) + longest for day in days.labels)
    budget.spend_on_unpacking("/graph", letters * len(places))

    # Each day has every session, so that one for which nobody is free is short, and not unknown.
    names = [f"{day} {spellings[key]}" for day in days.labels for key in places]
    mentions = np.array(list(days.firsts.values()), np.int64).repeat(len(places))
    named = Labels(table, *number_labels(names), days.lines[mentions], days.at[mentions])
    named = checked(named, budget.limits)
    chosen = [places[key_of(one)] for number in values.which.tolist() for one in listed[number]]
    ends = {name: own[entries] for name, own in graph.ends.items()}
    ends[side] = named.numbers[ends[side] * len(places) + np.array(chosen, np.int64)]
    sides = graph.named | {side: named}
    return replace(graph, named=sides, ends=ends, at=graph.at[entries], values=None)


def _pieces(cell: Cell) -> list[str]:
    return list(filter(None, map(text_of, IN_A_LIST.split(text_of(cell)))))


def _hours_of(session: str) -> Hours | None:
    """None if the text is not plainly one session. Without an end, it ends as it starts."""
    if key_of(session) in SESSIONS:
        start = timedelta(hours=SESSIONS[key_of(session)])
        return start, start
    said = read_text(plain(session), LANGUAGES[0])
    if not said.clocks or said.has_day or not is_time(session):
        return None
    if len(said.clocks) == 2:
        return hours_of(*said.clocks)
    clock = clock_of(said.clocks[0])
    return None if clock is None else (clock, clock)


def _in_order(table: Table, spellings: dict[str, str]) -> list[str]:
    """The sessions' keys by their starts. Hours around other hours may say when one is free."""
    hours = {key: present(_hours_of(session)) for key, session in spellings.items()}
    for (outer, (start, end)), (inner, (first, last)) in permutations(hours.items(), 2):
        if start <= first < last <= end:
            raise table.refusal(
                f"{quote(spellings[outer])} includes {quote(spellings[inner])}, so it may say when "
                "someone is free, and name no shift. List the shifts in its place. If it is a "
                "shift too, give each shift a column of its own."
            )
    return sorted(hours, key=hours.__getitem__)


def _check_no_sessions(graph: TableGraph, values: Values) -> None:
    """Ask if words that nobody has explained are hours or sessions, or list other such words."""
    sheet, known = graph.table.sheet, {*YES, *NO, *stated_meanings(graph.table.options)}
    words = {word: n for n, word in enumerate(values.distinct) if type(word) is str}
    for word, number in islice(words.items(), 1000):
        pieces = _pieces(word)[:_MOST_WORDS]
        is_list = len(pieces) > 1 and all(piece in words for piece in pieces)
        if word not in known and (is_list or any(map(_hours_of, pieces))):
            cell, noun = values.position(number), graph.table.options.noun("right")
            meanings = {
                "sessions": f"Parts of its column's day, each of which is one {noun}",
                "words": "Only a yes, a no or a grade for its whole column",
            }
            question = f"What does a cell such as {sheet.shown(*cell)} hold?"
            raise doubt(sheet.place(*cell), question, "cells", meanings)


def _listed(graph: TableGraph, values: Values) -> list[list[str]]:
    """The sessions in each distinct cell. Any other word has to mean that there is none.

    Nothing tells a code for one session from "either", or "E/L" from "A/L" for annual leave.
    """
    sheet, stated = graph.table.sheet, stated_meanings(graph.table.options)
    listed, unknown, is_session = [], {}, dict[str, bool]()
    for number, word in enumerate(values.distinct):
        cell = sheet.value(*values.position(number))
        is_none = not stated[word] if word in stated else word in NO - {"n"}
        listed.append([] if is_none else _pieces(cell))
        new = set(listed[-1]) - is_session.keys()
        if len(is_session) + len(new) > _MOST_SESSIONS:
            raise graph.table.refusal(f"The cells list over {_MOST_SESSIONS} words. {_SHAPE}.")
        is_session |= {piece: _hours_of(piece) is not None for piece in new}
        if not all(map(is_session.get, listed[-1])):
            if word in stated:
                raise sheet.refusal(values.position(number), f"is no plain session. {_SHAPE}")
            unknown[text_of(cell)] = values.position(number)
    if unknown:
        cells = dict(islice(unknown.items(), _MOST_WORDS))
        meanings = {word: f"First in {cell_name(*cell)}" for word, cell in cells.items()}
        question = f"Does {' or '.join(map(quote, cells))} mean that nothing is possible?"
        reason = f"If not, they have to be rewritten. {_SHAPE}."
        raise doubt(sheet.place(*min(cells.values())), question, "values", meanings, reason)
    return listed
