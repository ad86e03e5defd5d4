"""The days and hours that labels tell, such as "Mon 1 Mar Early 07:00-15:00", and their rules."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from itertools import islice, pairwise
from typing import Any

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.graph import Label
from hallmatch.core.read_as import Candidate, VertexTime
from hallmatch.files.errors import ask, doubt
from hallmatch.files.sheet import key_of
from hallmatch.files.tables.facts import Facts, sure_shifts
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.labels import Labels
from hallmatch.files.tables.periods import add_periods, periodic_bounds
from hallmatch.files.tables.roles import SIDES, other_side
from hallmatch.files.tables.vocabulary import BESIDE_HOURS, words_in
from hallmatch.files.time_text import plain, working_hours
from hallmatch.files.times import Shift, Times, read_headings

Shifts = dict[Label, Shift]

_SAMPLE = 100


def add_times(fields: dict[str, Any], graph: TableGraph, facts: Facts) -> list[VertexTime]:
    """Add the rules that follow from labels' hours and from max_per_day. Returns what was read."""
    options, shifts = graph.table.options, dict[str, Shifts]()
    for side in SIDES:
        said = facts.fields.get(f"{side}_times", {})
        own = {label: cell.value for label, cell in said.items() if cell.value}
        has_periods = options.periods != "whole" and bool(periodic_bounds(facts, other_side(side)))
        needs_days = has_periods or options.max_per_day is not None
        if not own or (needs_days and not any(shift.day for shift in own.values())):
            own = _of_labels(fields, graph.named[side], side, needs_days) | own
        shifts[side] = own
        _check_hours_bound(fields, facts, side, own)
        add_periods(fields, graph, facts, side, own)
    times = []
    for side in SIDES:
        for label, shift in shifts[side].items():
            start, end = shift.shown or (None, None)
            times.append(VertexTime(side, label, start, end, shift.day, shift.session))
    for session in options.hours:
        if all(time.session != plain(session) for time in times):
            detail = f"No label has {quote(session)} beside its day, and nothing more."
            raise InvalidRequestError.at(pointer("hours", session), detail)
    if options.max_per_day is not None:
        _add_days(fields, graph, shifts)
    return times


def _of_labels(fields: dict[str, Any], named: Labels, side: str, needs_days: bool) -> Shifts:
    """Hours become the side's times where that changes anything: if they overlap, or for rest."""
    options, field = named.table.options, f"{side}_times"
    times = _read(named.only(named.numbers < _SAMPLE))
    if not times.unread and not any(shift.day or shift.shown for shift in times.shifts):
        return {}
    if len(named.labels) > _SAMPLE:
        times = _read(named)
    may_count = options.label_times != "ignore" and fields.get(field) is None
    bounds = [fields.get(f"{other_side(side)}_{bound}") for bound in ("min", "max")]
    may_clash = not all(n is None or (isinstance(n, int) and n <= 1) for n in bounds)
    if may_count and may_clash:
        _check_unread(fields, named, times)
    shifts = dict(zip(named.labels, times.shifts, strict=True))
    spans: dict[Label, Any] = {v: [s.start, s.end] for v, s in shifts.items() if s.shown}
    if times.ambiguities and not (may_count and spans) and not needs_days:
        return {label: Shift(session=shift.session) for label, shift in shifts.items() if shift.day}
    sure_shifts(named.table, times)

    is_wanted = options.label_times == "use" or fields.get("rest") is not None
    if may_count and spans and (is_wanted or _overlap(spans.values())):
        untimed = [mention for label, mention in named.firsts.items() if label not in spans]
        if untimed and may_clash and options.label_times is None:
            question = (
                f"{named.shown(untimed[0])} has no hours, as others do. Do their hours count?"
            )
            meanings = {
                "use": "Yes, and those without hours clash with nothing",
                "ignore": "No, any may go together",
            }
            raise doubt(named.place(untimed[0]), question, "label_times", meanings)
        fields[field] = {label: spans.get(label) for label in fields.get(side) or named.labels}
    return {label: shift for label, shift in shifts.items() if shift.day or shift.shown}


def _overlap(spans: Iterable[list[Any]]) -> bool:
    return any(one[1] > other[0] for one, other in pairwise(sorted(spans)))


def _read(named: Labels) -> Times:
    options = named.table.options
    cells = {label: named.cells(mention)[-1] for label, mention in named.firsts.items()}
    return read_headings(cells, options.date_order, options.weekdays, options.hours, named.parts())


def _check_unread(fields: dict[str, Any], named: Labels, times: Times) -> None:
    """Ask about hours or days that could not be read."""
    has_hours = any(shift.shown for shift in times.shifts)
    if has_hours and named.table.options.label_times == "use":
        return
    shifts = zip(named.labels, times.shifts, strict=True)
    undated = {label: [s.start, s.end] for label, s in shifts if s.shown and not s.day}
    words = {word for label in undated for word in words_in(key_of(label))}
    are_equal = len(set(map(tuple, undated.values()))) < len(undated)
    # Any other word may name a day, in a language that is unknown.
    if are_equal or (not words <= BESIDE_HOURS and _overlap(undated.values())):
        question = "Some labels have hours that overlap, and no known day. Are all on one day?"
        meanings = {"use": "Yes, so those that overlap clash", "ignore": "No, any may go together"}
        raise doubt(named.place(0), question, "label_times", meanings)
    days = Counter(shift.day for shift in times.shifts)
    for index in times.unread:
        day, mention = times.shifts[index].day, named.firsts[named.labels[index]]
        if day is None or days[day] > 1 or fields.get("rest") is not None:
            question = f"The day and hours of {named.shown(mention)} are unclear. Do they count?"
            reason = "To be exact, write one day, a start and an end, as in Mon 09:00-17:00."
            unread = [times.shifts[number] for number in times.unread]
            candidates = _possible_hours(unread, named.table.options.hours)
            candidates.append(Candidate("No, any may go together", {"label_times": "ignore"}))
            if has_hours:
                candidates.append(Candidate("Only those that are clear", {"label_times": "use"}))
            raise ask(named.place(mention), question, "label_times", candidates, reason)


def _possible_hours(unread: list[Shift], given: Mapping[str, str]) -> list[Candidate]:
    """For shifts whose days are known: their likeliest hours, and those that are always safe."""
    if not all(shift.day for shift in unread):
        return []
    whole_days = dict.fromkeys((shift.session or "" for shift in unread), "00:00-24:00")
    likely = {session: working_hours(session) for session in whole_days}
    candidates = []
    if all(likely.values()):
        listed = ", ".join(f"{session} is {hours}" for session, hours in islice(likely.items(), 6))
        candidates.append(Candidate(f"Yes: {listed}", {"hours": {**given, **likely}}))
    meaning = "Yes, and whoever has an unclear one has no other on that day"
    return [*candidates, Candidate(meaning, {"hours": {**given, **whole_days}})]


def _check_hours_bound(fields: dict[str, Any], facts: Facts, side: str, shifts: Shifts) -> None:
    """A bound that is headed "Max hours" would count shifts, unless those have sizes."""
    field, other = f"{side}_sizes", other_side(side)
    for bound in facts.of(f"{other}_min", f"{other}_max"):
        if fields.get(field) is None and bound.counts_hours:
            candidates = [Candidate("How many there are, whatever their length", {field: 1})]
            if shifts and all(shift.shown for shift in shifts.values()):
                hours = {label: _hours(shift.start, shift.end) for label, shift in shifts.items()}
                candidates.insert(0, Candidate("Their hours, from start to end", {field: hours}))
            place = next(iter(bound.said.values())).place
            reason = "To count hours, the table must give the length of each, or its times."
            raise ask(place, f"What does {quote(bound.title)} count?", field, candidates, reason)


def _hours(start: Any, end: Any) -> float:
    if isinstance(start, str):
        length = datetime.fromisoformat(end) - datetime.fromisoformat(start)
        return round(length / timedelta(hours=1), 2)
    return float(end - start)


def _add_days(fields: dict[str, Any], graph: TableGraph, shifts: dict[str, Shifts]) -> None:
    """Make a group of each day's vertices."""
    side = max(reversed(SIDES), key=lambda side: sum(bool(s.day) for s in shifts[side].values()))
    days: dict[str, list[Label]] = {}
    for label in fields.get(side) or graph.labels(side):
        day = shifts[side].get(label, Shift()).day
        if day is None:
            detail = (
                f"A limit for each day needs the day of each {graph.table.options.noun(side)}, and "
                f"{quote(label)} tells none. Put the day in its name, as in Mon 1 Mar Early."
            )
            raise InvalidRequestError.at("/max_per_day", detail)
        days.setdefault(day, []).append(label)
    given = fields.get(f"{side}_groups") or {}
    if isinstance(given, Mapping):
        terms = {"max_each": graph.table.options.max_per_day, "by_size": False}
        fields[f"{side}_groups"] = dict(given) | {
            f"{day} (day)" if day in given else day: {"members": members, **terms}
            for day, members in days.items()
        }
