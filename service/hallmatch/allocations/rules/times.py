"""Times: no partner gets two vertices that overlap, or that leave too little rest between them.

The intervals that hold one moment form a clique, of which a partner gets one at most. Only the
maximal cliques need a constraint. Each holds the start of some interval, and that vertex names it.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.model import AllocationRequest, Kind, Times
from hallmatch.allocations.quantities import NumbersByVertex, as_number
from hallmatch.allocations.rules.rule import ForEachPartner, Rule, spans
from hallmatch.allocations.sides import SideField, StatedSide, is_by_vertex
from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.fields import Field, array_of, tuple_of
from hallmatch.core.forms.labels import read_labels
from hallmatch.core.graph import NONE, Amounts, Ints, Label, as_written, over_one_denominator

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND, _HOUR = timedelta(microseconds=1), 3_600_000_000
_FIXED_UNITS = ("W", "D", "h", "m", "s", "ms", "us", "ns")
_MOMENT = {"type": ["number", "string"]}
_SPAN = {"oneOf": [tuple_of(_MOMENT, _MOMENT), {"type": "null"}]}
_SPANS = {"oneOf": [{"type": "object", "additionalProperties": _SPAN}, array_of(_SPAN)]}


class _Moment(NamedTuple):
    value: Fraction
    """A date-time counts hours."""
    kind: str
    given: object


def _read_times(stated: StatedSide) -> Times:
    field, given = f"{stated.name}_times", stated.given("times")
    if not is_by_vertex(given):
        detail = f"{field} is an object from labels to [start, end], not {quote(given)}."
        raise InvalidRequestError.at(pointer(field), detail)
    timed: list[int] = []
    moments: list[_Moment] = []
    for vertex, (span, place) in enumerate(stated.values("times")):
        if span is not None:
            timed.append(vertex)
            moments += _read_span(stated, span, place, moments[:1])
    rests = _read_rests(stated, timed, are_numbers=bool(moments) and moments[0].kind == "a number")
    stated.refuse_left_out("times", "has no time, and so clashes with nothing")
    exact, _ = over_one_denominator([*(moment.value for moment in moments), *rests])
    count = len(moments)
    times = Times(np.array(timed, np.int32), exact[:count:2], exact[1:count:2], exact[count:])
    stated.budget.spend_terms(pointer(field), int(_maximal_cliques(times).counts.sum()))
    return times


def _read_span(stated: StatedSide, span: Any, place: str, earlier: list[_Moment]) -> list[_Moment]:
    """Its start and its end, which must be of one kind with any `earlier` moment."""
    if not is_by_vertex(span) or isinstance(span, Mapping) or len(span) != 2:
        raise InvalidRequestError.at(place, "A time must be [start, end].")
    start, end = (_read_moment(stated, span[n], f"{place}/{n}") for n in range(2))
    first = earlier[0] if earlier else start
    for position, moment in enumerate((start, end)):
        if moment.kind != first.kind:
            both = " and ".join(f"{quote(each.given)} is {each.kind}" for each in (first, moment))
            detail = f"Times are of one kind, but {both}."
            raise InvalidRequestError.at(f"{place}/{position}", detail)
    if end.value <= start.value:
        detail = f"The end, {quote(end.given)}, is not after its start, {quote(start.given)}."
        if end.kind == "a number":
            detail += " Past midnight, count on: a night from 22 to 6 is [22, 30]."
        raise InvalidRequestError.at(f"{place}/1", detail)
    return [start, end]


def _read_moment(stated: StatedSide, value: Any, place: str) -> _Moment:
    number = _exact_number(value)
    if number is not None:
        return _Moment(number, "a number", value)
    text = value.isoformat() if isinstance(value, date) else value
    text = str(text) if isinstance(text, np.datetime64) else text
    try:
        moment = datetime.fromisoformat(text)
    except (TypeError, ValueError):
        detail = (
            f"{quote(value)} is no time. A time is a number, or a date-time like "
            "2027-03-01T22:00, whose hours run from 00 to 23."
        )
        raise InvalidRequestError.at(place, detail) from None
    if _is_a_date(text):
        stated.refuse(
            place,
            f"{quote(value)} is only a date, which may mean the start of that day or its end. "
            "Send the time of day too, as in 2027-03-01T00:00.",
        )
    if moment.tzinfo is None:
        return _Moment(_hours(moment - _EPOCH), "a date-time without an offset", value)
    return _Moment(_hours(moment - _EPOCH.replace(tzinfo=UTC)), "a date-time with an offset", value)


def _is_a_date(text: str) -> bool:
    with suppress(ValueError):
        return bool(date.fromisoformat(text))
    return False


def _exact_number(value: object) -> Fraction | None:
    number = as_number(value)
    return as_written(number) if number is not None and abs(number) < 1e300 else None


def _hours(duration: timedelta) -> Fraction:
    return Fraction(duration // _MICROSECOND, _HOUR)


def _read_rests(stated: StatedSide, timed: list[int], are_numbers: bool) -> list[Fraction]:
    """One for each vertex that has a time."""
    given = stated.fields["rest"]
    if not isinstance(given, Mapping):
        return [_read_rest(given, are_numbers)] * len(timed)
    own = given
    if stated.fields[f"{stated.other}_times"] is not None:  # Some labels are the other side's.
        labels = read_labels(list(given), lambda _: "/rest")
        is_own = stated.vertices.find_spelled(labels) != NONE
        is_own |= stated.partners.find_spelled(labels) == NONE
        own = {key: given[key] for key, is_kept in zip(given, is_own, strict=True) if is_kept}
    rests = dict.fromkeys(timed, Fraction(0))
    for vertex, key in zip(stated.vertices.named_by(own, "rest").tolist(), own, strict=True):
        if vertex not in rests:
            detail = f"{quote(key)} has a rest, but no time in {stated.name}_times."
            raise InvalidRequestError.at(pointer("rest", key), detail)
        rests[vertex] = _read_rest(own[key], are_numbers, key)
    return list(rests.values())


def _read_rest(value: object, are_numbers: bool, *key: Label) -> Fraction:
    if isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] in _FIXED_UNITS:
        value = value.astype("m8[us]").item()
    if isinstance(value, timedelta) and are_numbers:
        detail = "These times are numbers, so rest is a number in their unit, not a duration."
        raise InvalidRequestError.at(pointer("rest", *key), detail)
    if value is None:
        return Fraction(0)
    rest = _hours(value) if isinstance(value, timedelta) else _exact_number(value)
    if rest is None or rest < 0:
        detail = (
            f"rest is a number, 0 or more, or an object of those by label, not {quote(value)}. "
            "Beside date-times it counts hours."
        )
        raise InvalidRequestError.at(pointer("rest", *key), detail)
    return rest


def _require_times_for_rest(request: AllocationRequest, stated: StatedSide) -> None:
    if stated.fields["rest"] is not None and all(side.times is None for side in request.sides):
        detail = "rest needs right_times or left_times, to say when each one ends."
        raise InvalidRequestError.at("/rest", detail)


class _Cliques(NamedTuple):
    """The maximal cliques, in the order of time. Interval i is in counts[i], from firsts[i]."""

    owners: Ints
    firsts: Amounts
    counts: Amounts


def _maximal_cliques(times: Times) -> _Cliques:
    """A clique is maximal if one of its intervals ends before the next start."""
    order = times.starts.argsort(kind="stable")
    starts = times.starts[order]
    last_held = starts.searchsorted(times.ends + times.rests) - 1
    maximal = np.unique(last_held)
    firsts = maximal.searchsorted(starts.searchsorted(times.starts))
    counts = maximal.searchsorted(last_held) + 1 - firsts
    return _Cliques(times.vertices[order[maximal]], firsts, counts)


def _sets(request: AllocationRequest, side: int) -> Iterator[ForEachPartner]:
    times = request.sides[side].times
    if times is not None:
        owners, firsts, counts = _maximal_cliques(times)
        owners, members = owners[spans(firsts, counts)], times.vertices.repeat(counts)
        ones = np.full(len(members), request.scale)
        yield ForEachPartner(Kind(side, "times"), owners, members, ones, maximums=request.scale)


TIMES = Rule(
    fields=(
        SideField(
            "times",
            "the time",
            "[start, end] by label, as numbers or ISO 8601 date-times, or null for none. "
            "No {other} vertex gets two that overlap, or one twice.",
            _read_times,
            holds="span",
            parser=lambda about: Field(about, _SPANS, load_default=None),
            names_vertices=True,
        ),
    ),
    shared_fields={
        "rest": NumbersByVertex(
            "What must pass after the end of a time: one number, or an object by label. "
            "It is in the times' unit, or in hours for date-times.",
            takes_list=False,
        )
    },
    validate=_require_times_for_rest,
    sets=_sets,
)
