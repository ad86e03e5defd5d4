"""The days and hours that labels tell, such as "Mon 1 Mar Early 07:00-15:00", and their rules."""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.graph import Label
from hallmatch.core.read_as import Candidate, VertexTime
from hallmatch.files.errors import ask, doubt
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.facts import Facts, sure_shifts
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.lines import names_a_time
from hallmatch.files.tables.roles import SIDES, other_side
from hallmatch.files.tables.vocabulary import HOURS, words_in
from hallmatch.files.time_text import plain
from hallmatch.files.times import Shift, Times, read_headings

_SAMPLE = 100
_HOUR = timedelta(hours=1)


def add_times(document: dict[str, Any], graph: TableGraph, facts: Facts) -> list[VertexTime]:
    """Add the rules that follow from labels' hours and from max_per_day. Returns what was read."""
    shifts = {}
    for side in SIDES:
        from_cells = facts.fields.get(f"{side}_times", {})
        own = {v: said.value for v, said in from_cells.items() if isinstance(said.value, Shift)}
        if not own or (graph.table.options.max_per_day and not any(s.day for s in own.values())):
            own = _of_labels(document, graph, side) | own
        shifts[side] = own
        _check_hours_bound(document, facts, side, own)
    sessions = {shift.session for own in shifts.values() for shift in own.values()}
    for session in graph.table.options.hours:
        if plain(session) not in sessions:
            detail = f"No label has {quote(session)} beside its day, and nothing more."
            raise InvalidRequestError.at(pointer("hours", session), detail)
    if graph.table.options.max_per_day is not None:
        _add_days(document, graph, shifts)
    times = []
    for side in SIDES:
        for label, shift in shifts[side].items():
            start, end = shift.shown or (None, None)
            times.append(VertexTime(side, label, start, end, shift.day, shift.session))
    return times


def _of_labels(document: dict[str, Any], graph: TableGraph, side: str) -> dict[Label, Shift]:
    """Hours become the side's times where that changes anything: if they overlap, or for rest."""
    table, field = graph.table, f"{side}_times"
    rule, first = table.options.label_times, graph.named[side].first_lines()
    if not any(_may_tell_a_time(text_of(label)) for label in list(first)[:_SAMPLE]):
        return {}
    times = _read(graph, side, first)
    if rule != "ignore" and document.get(field) is None:
        _check_unread(document, graph, side, times)
    has_hours = any(shift.shown for shift in times.shifts)
    may_apply = has_hours and rule != "ignore" and document.get(field) is None
    if times.ambiguities and not may_apply and table.options.max_per_day is None:
        return {
            label: Shift(session=shift.session)
            for label, shift in zip(first, times.shifts, strict=True)
            if shift.day
        }
    shifts = dict(zip(first, sure_shifts(table, times), strict=True))
    spans = {label: [shift.start, shift.end] for label, shift in shifts.items() if shift.shown}
    overlap = any(one[1] > other[0] for one, other in pairwise(sorted(spans.values())))  # type: ignore[operator]
    if may_apply and (overlap or rule == "use" or document.get("rest") is not None):
        untimed = [label for label in first if label not in spans]
        if untimed and rule is None:
            named, line = graph.named[side], first[untimed[0]]
            question = f"{named.shown(line)} has no hours, as others do. Do their hours count?"
            meanings = {
                "use": "Yes, and those without hours clash with nothing",
                "ignore": "No, any may go together",
            }
            raise doubt(named.place(line), question, "label_times", meanings)
        document[field] = {label: spans.get(label) for label in document.get(side) or first}
    return {label: shift for label, shift in shifts.items() if shift.day or shift.shown}


def _check_unread(document: dict[str, Any], graph: TableGraph, side: str, times: Times) -> None:
    """Ask about hours that could not be read, if someone could get two shifts that clash."""
    bounds = [document.get(f"{other_side(side)}_{bound}") for bound in ("min", "max")]
    if all(bound is None or (isinstance(bound, int) and bound <= 1) for bound in bounds):
        return
    has_hours = any(shift.shown for shift in times.shifts)
    if has_hours and graph.table.options.label_times == "use":
        return
    named, days = graph.named[side], Counter(shift.day for shift in times.shifts)
    undated = [shift.shown for shift in times.shifts if shift.shown and shift.day is None]
    if len(set(undated)) < len(undated):  # Their days may be named in a language that is unknown.
        line = next(iter(named.first_lines().values()))
        question = "Some labels have the same hours, and no day that is known. Are all on one day?"
        meanings = {"use": "Yes, so those that overlap clash", "ignore": "No, any may go together"}
        raise doubt(named.place(line), question, "label_times", meanings)
    for index in times.unread:
        day = times.shifts[index].day
        if day is None or days[day] > 1 or document.get("rest") is not None:
            line = list(named.first_lines().values())[index]
            question = f"The day and hours of {named.shown(line)} are unclear. Do they count?"
            reason = "If they do, write one day, a start and an end, as in Mon 09:00-17:00."
            candidates = [Candidate("No, any may go together", {"label_times": "ignore"})]
            if has_hours:
                candidates.append(Candidate("Only those that are clear", {"label_times": "use"}))
            raise ask(named.place(line), question, "label_times", candidates, reason)


def _check_hours_bound(
    document: dict[str, Any], facts: Facts, side: str, shifts: dict[Label, Shift]
) -> None:
    """A bound that is headed "Max hours" would count shifts, unless those have sizes."""
    field = f"{side}_sizes"
    hours = {label: _hours(shift) for label, shift in shifts.items() if shift.shown}
    if document.get(field) is not None:
        return
    for bound in f"{other_side(side)}_min", f"{other_side(side)}_max":
        title = facts.titles.get(bound, "")
        if not HOURS.isdisjoint(words_in(key_of(title))):
            candidates = [Candidate("How many there are, whatever their length", {field: 1})]
            if hours and len(hours) == len(shifts):
                candidates.insert(0, Candidate("Their hours, from start to end", {field: hours}))
            place = next(iter(facts.fields[bound].values())).place
            reason = "To count hours, the table must give the length of each, or its times."
            raise ask(place, f"What does {quote(title)} count?", field, candidates, reason)


def _hours(shift: Shift) -> float:
    start: Any = shift.start
    end: Any = shift.end
    if isinstance(start, str):
        return round((datetime.fromisoformat(end) - datetime.fromisoformat(start)) / _HOUR, 2)
    return float(end - start)


def _may_tell_a_time(text: str) -> bool:
    return any(map(str.isdigit, text)) or names_a_time(text) or len(text.split()[0]) <= 3


def _read(graph: TableGraph, side: str, first: dict[Label, int]) -> Times:
    table, named = graph.table, graph.named[side]
    options = table.options.date_order, table.options.weekdays, table.options.hours
    cells = {label: named.cells(line) for label, line in first.items()}
    parts = {k: [text_of(table.cell(*at)) for at in own] for k, own in cells.items() if own[1:]}
    return read_headings({label: own[-1] for label, own in cells.items()}, *options, parts)


def _add_days(
    document: dict[str, Any], graph: TableGraph, shifts: dict[str, dict[Label, Shift]]
) -> None:
    """Make a group of each day's vertices."""
    side = max(reversed(SIDES), key=lambda side: sum(bool(s.day) for s in shifts[side].values()))
    days: dict[str, list[Label]] = {}
    for label in document.get(side) or graph.labels[side]:
        day = shifts[side].get(label, Shift()).day
        if day is None:
            detail = (
                f"A limit for each day needs the day of each {graph.table.options.noun(side)}, and "
                f"{quote(label)} tells none. Put the day in its name, as in Mon 1 Mar Early."
            )
            raise InvalidRequestError.at("/max_per_day", detail)
        days.setdefault(day, []).append(label)
    given = document.get(f"{side}_groups") or {}
    if isinstance(given, Mapping):
        terms = {"max_each": graph.table.options.max_per_day, "by_size": False}
        document[f"{side}_groups"] = dict(given) | {
            f"{day} (day)" if day in given else day: {"members": members, **terms}
            for day, members in days.items()
        }
