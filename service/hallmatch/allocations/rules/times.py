"""Times: no partner gets two vertices that overlap, or that leave too little rest between them.

The intervals that hold one moment form a clique, of which a partner gets one at most. Only the
maximal cliques need a constraint. Each holds the start of some interval, and that vertex names it.
"""

from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from marshmallow import Schema, ValidationError, validates_schema

from hallmatch.allocations.fields import (
    Deferred,
    NumbersByVertex,
)
from hallmatch.allocations.model import SIDES, AllocationRequest, Kind, Refusals, Times
from hallmatch.allocations.rules.rule import (
    Constraining,
    ConstraintRows,
    Rule,
    degrees,
    edges_of_lists,
    rows_by_partner,
    spans,
)
from hallmatch.allocations.sentences import vertex_list
from hallmatch.allocations.sides import SideField, StatedSide, is_by_vertex, never
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.exact import as_written, over_one_denominator
from hallmatch.core.fields import Field, array_of, tuple_of
from hallmatch.core.forms.labels import read_labels
from hallmatch.core.graph import NONE, Adjacency, Amounts, Ints, Label

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND, _HOUR = timedelta(microseconds=1), 3_600_000_000
_FIXED_UNITS = ("W", "D", "h", "m", "s", "ms", "us", "ns")


_MOMENT = {"type": ["number", "string"]}
_SPAN = {"oneOf": [tuple_of(_MOMENT, _MOMENT), {"type": "null"}]}


class _Moment(NamedTuple):
    value: Fraction
    """A date-time counts hours."""
    kind: str
    given: object
    is_only_a_date: bool = False


class _MomentField(Field):
    def read(self, value: Any) -> _Moment:
        number = _number(value)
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
            raise InvalidRequestError.at("", detail) from None
        if moment.tzinfo is None:
            kind, since = "a date-time without an offset", moment - _EPOCH
        else:
            kind, since = "a date-time with an offset", moment - _EPOCH.replace(tzinfo=UTC)
        return _Moment(Fraction(since // _MICROSECOND, _HOUR), kind, value, _is_a_date(text))


def _is_a_date(text: str) -> bool:
    try:
        date.fromisoformat(text)
    except ValueError:
        return False
    return True


class _SpanSchema(Schema):
    """[start, end], by position."""

    start = _MomentField(data_key="0")
    end = _MomentField(data_key="1")

    @validates_schema
    def _check_order(self, span: dict[str, _Moment], **options: object) -> None:
        start, end = span["start"], span["end"]
        if start.kind != end.kind:
            raise ValidationError(_two_kinds(start, end), "1")
        if end.value <= start.value:
            detail = f"The end, {quote(end.given)}, is not after its start, {quote(start.given)}."
            if end.kind == "a number":
                detail += " Past midnight, count on: a night from 22 to 6 is [22, 30]."
            raise ValidationError(detail, "1")


_SPAN_SCHEMA = _SpanSchema()


def _two_kinds(one: _Moment, other: _Moment) -> str:
    both = " and ".join(f"{quote(moment.given)} is {moment.kind}" for moment in (one, other))
    return f"Times are of one kind, but {both}."


def _load_span(span: Any, field: str, key: Label) -> tuple[_Moment, _Moment]:
    if not is_by_vertex(span) or isinstance(span, Mapping) or len(span) != 2:
        detail = f"The time of {quote(key)} must be [start, end]."
        raise InvalidRequestError.at(pointer(field, key), detail)
    try:
        loaded = _SPAN_SCHEMA.load({"0": span[0], "1": span[1]})
    except ValidationError as error:
        position, (message, *_) = next(iter(error.messages_dict.items()))
        detail = message.detail if isinstance(message, Mistake) else message
        raise InvalidRequestError.at(pointer(field, key, position), detail) from None
    return loaded["start"], loaded["end"]


def _read_times(stated: StatedSide) -> Times:
    field, given = f"{stated.name}_times", stated.given("times")
    if not is_by_vertex(given):
        detail = f"{field} is an object from labels to [start, end], not {quote(given)}."
        raise InvalidRequestError.at(pointer(field), detail)
    moments: list[_Moment] = []
    timed = []
    for span, key, vertex in zip(*stated.by_vertex("times"), strict=True):
        if span is None:
            continue
        timed.append(vertex)
        for position, moment in enumerate(_load_span(span, field, key)):
            moments.append(moment)
            if moment.kind != moments[0].kind:
                detail = _two_kinds(moments[0], moment)
                raise InvalidRequestError.at(pointer(field, key, position), detail)
            if moment.is_only_a_date:
                stated.refuse(
                    pointer(field, key, position),
                    f"{quote(moment.given)} is only a date, which may mean the start of that day "
                    "or its end. Send the time of day too, as in 2027-03-01T00:00.",
                )
    vertices = np.array(timed, np.int32)
    rests = _rests(stated, vertices, are_numbers=bool(moments) and moments[0].kind == "a number")
    stated.refuse_left_out("times", "has no time, and so clashes with nothing")
    exact, _ = over_one_denominator([*(moment.value for moment in moments), *rests])
    count = len(moments)
    return Times(vertices, exact[:count:2], exact[1:count:2], exact[count:])


def _number(value: object) -> Fraction | None:
    if isinstance(value, np.timedelta64):  # NumPy calls it an integer, whatever its unit.
        return None
    value = value.item() if isinstance(value, np.number) else value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return as_written(value) if abs(value) < 1e300 else None


def _hours(value: object) -> Fraction | None:
    """The hours of a duration, or None for anything else."""
    if isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] in _FIXED_UNITS:
        value = value.astype("m8[us]").item()
    return Fraction(value // _MICROSECOND, _HOUR) if isinstance(value, timedelta) else None


def _rests(stated: StatedSide, timed: Ints, are_numbers: bool) -> list[Fraction]:
    def read(value: object, *key: Label) -> Fraction:
        rest = _hours(value)
        if rest is None:
            rest = _number(0 if value is None else value)
        elif are_numbers:
            detail = "These times are numbers, so rest is a number in their unit, not a duration."
            raise InvalidRequestError.at(pointer("rest", *key), detail)
        if rest is None or rest < 0:
            detail = (
                f"rest is a number, 0 or more, or an object of those by label, not {quote(value)}. "
                "Beside date-times it counts hours."
            )
            raise InvalidRequestError.at(pointer("rest", *key), detail)
        return rest

    given = stated.fields["rest"]
    if not isinstance(given, Mapping):
        return [read(given)] * len(timed)
    own = given
    if stated.fields[f"{stated.other}_times"] is not None:  # Some labels are the other side's.
        labels = read_labels(list(given), lambda _: "/rest")
        is_own = stated.vertices.find_spelled(labels) != NONE
        is_own |= stated.partners.find_spelled(labels) == NONE
        own = {key: given[key] for key, is_kept in zip(given, is_own, strict=True) if is_kept}
    keys = dict(zip(stated.numbers_of(own, stated.vertices, "rest").tolist(), own, strict=True))
    for vertex in keys.keys() - set(timed.tolist()):
        detail = f"{quote(keys[vertex])} has a rest, but no time in {stated.name}_times."
        raise InvalidRequestError.at(pointer("rest", keys[vertex]), detail)
    return [read(own[keys[n]], keys[n]) if n in keys else Fraction(0) for n in timed.tolist()]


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


def _term_count(request: AllocationRequest, side: int) -> int:
    times = request.sides[side].times
    if times is None:
        return 0
    return int(
        _maximal_cliques(times).counts @ np.maximum(degrees(request, side)[times.vertices], 1)
    )


def _rows(request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
    times = request.sides[side].times
    if times is None:
        return
    cliques = _maximal_cliques(times)
    alone = Adjacency(np.arange(len(times.vertices) + 1, dtype=np.uint32), times.vertices)
    intervals, edges = edges_of_lists(request, side, alone)
    counts = cliques.counts[intervals]
    owners, edges = cliques.owners[spans(cliques.firsts[intervals], counts)], edges.repeat(counts)
    ones = np.ones(len(edges), np.int64)
    yield rows_by_partner(request, Kind(side, "times"), owners, edges, ones, maximum=1)


def _sentence(request: AllocationRequest, side: int, refusals: Refusals) -> Iterator[str]:
    partners, times = sorted({each.partner for each in refusals}), request.sides[side].times
    rest = " or resting" if times is not None and times.rests.any() else ""
    verb = "is" if len(partners) == 1 else "are"
    who = vertex_list(request, 1 - side, partners)
    yield f"{who} {verb} busy{rest} at that time ({SIDES[side]}_times)"


TIMES = Rule(
    fields=(
        SideField(
            "times",
            "the time",
            "[start, end] by label, as numbers or ISO 8601 date-times, or null for none. "
            "No {other} vertex gets two that overlap, or one twice.",
            _read_times,
            holds="span",
            fits_a_flow=never,
            parser=lambda about: Deferred(
                about,
                {"oneOf": [{"type": "object", "additionalProperties": _SPAN}, array_of(_SPAN)]},
            ),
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
    constraints=Constraining(
        "times",
        _term_count,
        _rows,
        _sentence,
        "A vertex and a partner, who gets at most one of those that last over that vertex's start.",
    ),
)
