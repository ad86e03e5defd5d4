"""What follows from an allocation's amounts. Our replies state it, and a caller's must agree."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from hallmatch.allocations.check.constraints import Allocation
from hallmatch.allocations.check.goals import cost_of, step_of, value_of
from hallmatch.allocations.model import LEFT, RIGHT, SIDES, AllocationRequest, Previous, Stage
from hallmatch.allocations.result import Broken, Changes
from hallmatch.core.check import (
    Faults,
    exact_sum,
    first,
    is_stated_rightly,
    not_as_stated,
    plain,
    required,
    rounding_of_sum,
)
from hallmatch.core.errors import quote
from hallmatch.core.graph import NONE, Amounts, Ints, Label, Pairs, Weights, in_units
from hallmatch.core.verdict import Fault


def unmet_of(allocation: Allocation) -> Fraction:
    return Fraction(exact_sum(allocation.shortfalls), allocation.request.scale)


def status_of(allocation: Allocation) -> Literal["complete", "short"]:
    return "short" if allocation.shortfalls.any() else "complete"


def total_of(allocation: Allocation) -> Fraction:
    return value_of(cost_of(Stage("min-weight"), allocation), allocation)


def rounding_of_total(allocation: Allocation) -> Fraction:
    """How far off a caller's total may be."""
    weights, used = required(allocation.request.weights, "weights"), allocation.used
    return rounding_of_sum(weights[used], allocation.amounts[used], step_of(allocation.request))


def loads_of(allocation: Allocation) -> Weights:
    """Of the left vertices and then the right ones, in the caller's unit."""
    loads, scale = allocation.loads[: allocation.constraints.vertex_count], allocation.request.scale
    if scale == 1:
        return loads
    return np.array([in_units(load, scale) for load in loads.tolist()], object)


def profile_of(allocation: Allocation) -> list[tuple[int | float, int]]:
    """Each weight in use with the amount that has it, in rising order."""
    if allocation.request.weights is None:
        return []
    paid, amounts = allocation.request.weights[allocation.used], allocation.amounts[allocation.used]
    distinct, which = np.unique(paid, return_inverse=True)
    sums = np.zeros(len(distinct), np.int64)
    np.add.at(sums, which, amounts)
    return list(zip(distinct.tolist(), sums.tolist(), strict=True))


def in_listed_order(request: AllocationRequest, edges: Ints) -> tuple[Pairs, NDArray[np.intp]]:
    """The sorted ends of some edges, as numbers of `request.listed`, and which edge each is."""
    lefts, rights = request.edges.left[edges], request.edges.right[edges]
    if request.positions is not None:
        lefts, rights = request.positions[LEFT][lefts], request.positions[RIGHT][rights]
    order = np.argsort(lefts.astype(np.int64) << 32 | rights, kind="stable")
    return Pairs(lefts[order], rights[order]), order


def changes_on(request: AllocationRequest, edges: Ints, growth: Amounts) -> Changes:
    """`growth` has a number for each of the edges."""
    (lefts, rights), order = in_listed_order(request, edges)
    left, right = request.side_labels
    changes = Changes([], [])
    for one, other, by in zip(lefts.tolist(), rights.tolist(), growth[order].tolist(), strict=True):
        rows = changes.added if by > 0 else changes.removed
        rows.append((left[one], right[other], abs(by)))
    return changes


def changes_from(previous: Previous, allocation: Allocation) -> Changes:
    edges = np.flatnonzero(allocation.amounts != previous.amounts).astype(np.int32)
    growth = allocation.amounts[edges] - previous.amounts[edges]
    changes = changes_on(allocation.request, edges, growth)
    return Changes(changes.added, changes.removed + previous.gone)


def bent_rules(allocation: Allocation) -> list[Broken]:
    """One for each group, rule and partner, the costliest first."""
    request, steps = allocation.request, Counter[tuple[int, int, Any, Label | None]]()
    for number, side, group, limit in allocation.constraints.soft:
        load = int(allocation.loads[number])
        if not 0 <= load <= limit:
            constraint = allocation.constraints.listed[number]
            of_groups = "max" if constraint.partner == NONE else "max_each"
            rule = "together" if constraint.kind.rule == "apart" else of_groups
            steps[side, group, rule, request.partner_of(constraint)] += max(load - limit, -load)
    rows = []
    for (side, group, rule, partner), excess in steps.items():
        groups, by = request.sides[side].groups, Fraction(excess, request.scale)
        cost = plain(by * groups.penalties[group])
        rows.append(Broken(groups.names[group], partner, plain(by), cost, SIDES[side], rule))
    return sorted(rows, key=lambda row: -row.penalty)


def check_figures(allocation: Allocation, stated: Mapping[str, Any]) -> Faults:
    """Whatever an answer states of its total, size, unmet, status, loads, broken and lottery."""
    if not stated:
        return
    request = allocation.request
    if stated.get("total") is not None and request.weights is None:
        yield Fault("total", "No goal uses weights, so there is no total.")
    elif stated.get("total") is not None:
        total, rounding = total_of(allocation), rounding_of_total(allocation)
        yield from check_number("total", "The total", stated["total"], total, rounding)
    yield from check_number("size", "The size", stated.get("size"), Fraction(allocation.size))
    yield from check_number("unmet", "What is unmet", stated.get("unmet"), unmet_of(allocation))
    if stated.get("status") not in (None, status_of(allocation)):
        yield Fault("status", f"The status is {status_of(allocation)}, not {stated['status']}.")
    if "loads" in stated:
        loads = loads_of(allocation)
        vertex = first(stated["loads"] != loads)
        if vertex != NONE:
            name = allocation.constraints.name(vertex)
            yield Fault("loads", f"The load of {name} is {loads[vertex]:,}.")
    if "broken" in stated:  # Its rows may leave out their side and their rule.
        rows = stated["broken"]
        names = [name for name in Broken.__struct_fields__ if all(name in row for row in rows)]
        claimed = [tuple(row[name] for name in names) for row in rows]
        real = [tuple(getattr(row, name) for name in names) for row in bent_rules(allocation)]
        yield from _check_rows("broken", "broken", claimed, real)
    if "lottery" in stated:
        claimed_draw = [list(stated["lottery"][side]) for side in SIDES]
        if request.positions is None or claimed_draw != [request.graph.left, request.graph.right]:
            yield Fault("lottery", "The lottery is not the draw that the request's seed gives.")


def check_profile(allocation: Allocation, stated: Mapping[str, Any]) -> Faults:
    if stated.get("profile") is not None:
        claimed = [row for row in zip(*stated["profile"], strict=True) if row[1]]
        if claimed != profile_of(allocation):
            yield Fault("profile", "The profile is not each weight's amount, in rising order.")


def check_changes(
    allocation: Allocation, stated: Mapping[str, Any], previous: Previous | None
) -> Faults:
    if stated.get("changes") is None:
        return
    if previous is None:
        yield Fault("changes", "The request has no previous allocation, so nothing has changed.")
        return
    real = changes_from(previous, allocation)
    for name in "added", "removed":
        left, right, *amounts = stated["changes"][name]
        claimed = zip(left, right, amounts[0] if amounts else [1] * len(left), strict=True)
        yield from _check_rows("changes", f"changes.{name}", claimed, getattr(real, name))


def _check_rows(
    condition: str, field: str, claimed: Iterable[Sequence[Any]], real: Iterable[Sequence[Any]]
) -> Faults:
    """Their order does not matter."""
    theirs, ours = Counter(claimed), Counter(real)
    for verb, wrong in ("is missing from", ours - theirs), ("does not belong in", theirs - ours):
        if wrong:
            row = ", ".join(map(quote, next(iter(wrong))))
            yield Fault(condition, f"[{row}] {verb} {field}.")


def check_number(
    condition: str, what: str, claimed: float | None, real: Fraction, rounding: Fraction | int = 0
) -> Faults:
    if not is_stated_rightly(claimed, real, rounding):
        yield Fault(condition, f"{what} is {not_as_stated(claimed, real)}.")
