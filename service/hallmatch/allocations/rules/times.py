"""Times: no partner gets two vertices that overlap, or that leave too little rest between them.

The intervals that hold one moment form a clique, of which a partner gets one at most. Every maximal
clique holds the start of some interval, and that vertex names it.
"""

from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from hallmatch.allocations.fields import (
    NumbersByVertex,
    RuleField,
)
from hallmatch.allocations.model import (
    KINDS,
    LEFT_TIME,
    AllocationRequest,
    ConstraintRows,
    Refusals,
    Side,
    Times,
    constraint_ids,
    parts_of,
)
from hallmatch.allocations.rules.rule import (
    Rule,
    degrees,
    edges_of_lists,
    rows_by_id,
    spans,
)
from hallmatch.allocations.sentences import vertex_list
from hallmatch.allocations.sides import StatedSide, is_by_vertex, left_out
from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.exact import as_written, over_one_denominator
from hallmatch.core.fields import Field, array_of, tuple_of
from hallmatch.core.forms.labels import read_labels
from hallmatch.core.graph import NONE, Adjacency, Ints
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND, _HOUR = timedelta(microseconds=1), 3_600_000_000
_FIXED_UNITS = ("W", "D", "h", "m", "s", "ms", "us", "ns")


class Timing(Rule):
    kind = LEFT_TIME

    def fields(self, side: str, other: str) -> dict[str, Field]:
        moment = {"type": ["number", "string"]}
        span = {"oneOf": [tuple_of(moment, moment), {"type": "null"}]}
        return {
            f"{side}_times": RuleField(
                "[start, end] by label, as numbers or ISO 8601 date-times. "
                f"No {other} vertex gets two that overlap, or one twice.",
                {"oneOf": [{"type": "object", "additionalProperties": span}, array_of(span)]},
            ),
            "rest": NumbersByVertex(
                "What must pass after the end of a time: one number, or an object by label. "
                "It is in the times' unit, or in hours for date-times.",
                takes_list=False,
            ),
        }

    def read(self, stated: StatedSide) -> dict[str, Any]:
        field, given = f"{stated.name}_times", stated.given("times")
        if given is None:
            if stated.fields["rest"] is not None and stated.fields[f"{stated.other}_times"] is None:
                detail = "rest needs right_times or left_times, to say when each one ends."
                raise InvalidRequestError.at("/rest", detail)
            return {}
        if not is_by_vertex(given):
            detail = f"{field} is an object from labels to [start, end], not {quote(given)}."
            raise InvalidRequestError.at(pointer(field), detail)
        listed = [row for row in zip(*stated.by_vertex("times"), strict=True) if row[0] is not None]
        kinds: dict[str, Any] = {}
        moments = [m for span, key, _ in listed for m in _read_span(span, kinds, field, key)]
        vertices = np.array([vertex for _, _, vertex in listed], np.int32)
        rests = _rests(stated, vertices, are_numbers="a number" in kinds)
        exact, _ = over_one_denominator([*moments, *rests])
        starts, ends = exact[: len(moments) : 2], exact[1 : len(moments) : 2]
        return {"times": Times(vertices, starts, ends, exact[len(moments) :])}

    def cautions(self, request: AllocationRequest, stated: StatedSide) -> Iterator[Caution]:
        return left_out(stated, "times", "clashes with nothing")

    def fits_a_flow(self, side: Side) -> bool:
        return side.times is None

    def term_count(self, request: AllocationRequest, side: int) -> int:
        if (times := request.sides[side].times) is None:
            return 0
        _, firsts, lasts = _starts_held(times)
        return int((lasts - firsts) @ np.maximum(degrees(request, side)[times.vertices], 1))

    def rows(self, request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
        if (times := request.sides[side].times) is None:
            return
        order, firsts, lasts = _starts_held(times)
        # A clique is maximal if some interval ends before the next start.
        maximal = np.unique(lasts - 1)
        firsts, lasts = maximal.searchsorted(firsts), maximal.searchsorted(lasts)
        alone = Adjacency(np.arange(len(order) + 1, dtype=np.uint32), times.vertices)
        timed, edges = edges_of_lists(request, side, alone)
        counts = (lasts - firsts)[timed]
        owners = times.vertices[order[maximal[spans(firsts[timed], counts)]]]
        edges = edges.repeat(counts)
        ids = constraint_ids(LEFT_TIME + side, owners, request.edges[1 - side][edges])
        yield rows_by_id(ids, edges, np.full(len(edges), request.scale), request.scale)

    def sentence(self, request: AllocationRequest, side: int, ids: Refusals) -> Iterator[str]:
        partners, times = sorted({parts_of(n)[2] for n in ids}), request.sides[side].times
        rest = " or resting" if times is not None and times.rests.any() else ""
        verb = "is" if len(partners) == 1 else "are"
        who = vertex_list(request, 1 - side, partners)
        yield f"{who} {verb} busy{rest} at that time ({KINDS[side]}_times)"


def _starts_held(times: Times) -> tuple[Any, Any, Any]:
    """The order of the starts, and for each interval the range of it that the interval holds."""
    order = times.starts.argsort(kind="stable")
    starts = times.starts[order]
    return order, starts.searchsorted(times.starts), starts.searchsorted(times.ends + times.rests)


def _read_span(span: Any, kinds: dict[str, Any], field: str, key: Any) -> list[Fraction]:
    """`kinds` has an example of each kind of time so far, of which there may be only one."""
    if not is_by_vertex(span) or isinstance(span, Mapping) or len(span) != 2:
        raise InvalidRequestError.at(
            pointer(field, key), f"The time of {quote(key)} must be [start, end]."
        )
    moments = []
    for index, value in enumerate(span):
        if (read := _read_moment(value)) is None:
            detail = (
                f"{quote(value)} is no time. A time is a number, or a date-time like "
                "2027-03-01T22:00, whose hours run from 00 to 23."
            )
            raise InvalidRequestError.at(pointer(field, key, index), detail)
        kinds.setdefault(read[0], value)
        if len(kinds) > 1:
            both = " and ".join(f"{quote(example)} is {kind}" for kind, example in kinds.items())
            raise InvalidRequestError.at(
                pointer(field, key, index), f"Times are of one kind, but {both}."
            )
        moments.append(read[1])
    if moments[1] <= moments[0]:
        start, end = map(quote, span)
        detail = f"{quote(key)} ends at {end}, which is not after its start, {start}."
        if "a number" in kinds:
            detail += " Past midnight, count on: a night from 22 to 6 is [22, 30]."
        raise InvalidRequestError.at(pointer(field, key, 1), detail)
    return moments


def _read_moment(value: Any) -> tuple[str, Fraction] | None:
    """Its kind, and its value. A date-time counts in hours."""
    if isinstance(value, np.datetime64):
        value = str(value)
    if (number := _number(value)) is not None:
        return "a number", number
    try:
        moment = datetime.fromisoformat(value.isoformat() if isinstance(value, date) else value)
    except (TypeError, ValueError):
        return None
    if moment.tzinfo is None:
        return "a date-time without an offset", Fraction((moment - _EPOCH) // _MICROSECOND, _HOUR)
    since = moment - _EPOCH.replace(tzinfo=UTC)
    return "a date-time with an offset", Fraction(since // _MICROSECOND, _HOUR)


def _number(value: Any) -> Fraction | None:
    if isinstance(value, np.timedelta64):  # NumPy calls it an integer, whatever its unit.
        return None
    value = value.item() if isinstance(value, np.number) else value
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return as_written(value) if is_number and abs(value) < 1e300 else None


def _hours(value: Any) -> Fraction | None:
    """Of a duration."""
    if isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] in _FIXED_UNITS:
        value = value.astype("m8[us]").item()
    return Fraction(value // _MICROSECOND, _HOUR) if isinstance(value, timedelta) else None


def _rests(stated: StatedSide, timed: Ints, are_numbers: bool) -> list[Fraction]:
    def read(value: Any, *key: Any) -> Fraction:
        if (rest := _hours(value)) is None:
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

    if not isinstance(given := stated.fields["rest"], Mapping):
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
