"""An allocation: amounts on edges, and the rules that they break."""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.check.constraints import Constraints, edge_name
from hallmatch.allocations.check.rules import leaders
from hallmatch.allocations.model import (
    KINDS,
    LARGEST_SUM,
    LEFT_GROUP,
    LEFT_TIE,
    LEFT_TIME,
    parts_of,
)
from hallmatch.core.check.sets import Faults, first
from hallmatch.core.errors import ProofError
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, Amounts, Ints
from hallmatch.core.quoting import quote
from hallmatch.core.verdict import Fault

_CONDITIONS = ("maximum", "maximum", "times", "together")


class Allocation(NamedTuple):
    used: Ints
    """The edges that carry something."""
    amounts: Amounts
    """One for each edge."""
    loads: Amounts
    """One for each constraint."""
    size: int


def tally(constraints: Constraints, edges: Ints, carried: Amounts) -> Allocation:
    """The amounts and their loads, whether or not they keep the rules."""
    request = constraints.request
    if len(edges) and not 0 <= edges.min() <= edges.max() < len(request.pinned):
        raise ProofError("allocation_edges", "Something in the allocation is not an edge.")
    if carried.min(initial=0) < 0 or carried.sum(dtype=np.float64) > 2 * LARGEST_SUM:
        raise ProofError("amounts", "The amounts are not all within their edges' ranges.")
    amounts, rows = np.zeros(len(request.pinned), np.int64), np.arange(len(edges))
    amounts[edges] = rows
    row = first(amounts[edges] != rows)
    if row != NONE:
        raise ProofError(
            "repeated", f"{edge_name(request, edges[row])} is in the allocation twice."
        )
    amounts[edges] = carried
    loads = constraints.loads(edges, amounts)
    return Allocation(edges[carried > 0], amounts, loads, int(carried.sum()))


def check_amounts(constraints: Constraints, edges: Ints, carried: Amounts) -> Allocation:
    """Raises unless every rule holds, since nothing can be proved about anything else."""
    allocation = tally(constraints, edges, carried)
    for fault in broken_rules(constraints, allocation):
        raise ProofError(fault.condition, fault.detail)
    return allocation


def broken_rules(constraints: Constraints, allocation: Allocation) -> Faults:
    request, (used, amounts, loads, _) = constraints.request, allocation
    for edge in used[amounts[used] > request.pair_max]:
        name = edge_name(request, edge)
        yield Fault("pair_max", f"{name} carries {amounts[edge]:,}, which is above pair_max.")
    for edge in np.flatnonzero(amounts < request.pinned).tolist():
        name, pin = edge_name(request, edge), request.pinned[edge]
        yield Fault("pinned", f"{name} carries {amounts[edge]:,}, but is pinned at {pin:,}.")
    for edge in filter(amounts.__getitem__, request.closed):
        yield Fault("forbidden", f"{edge_name(request, edge)} was to carry nothing.")
    if request.forbidden is not None:
        pairs = (request.edges.left[used], request.edges.right[used]), request.forbidden
        keys = [lefts.astype(np.int64) << 32 | rights for lefts, rights in pairs]
        for edge in used[np.isin(keys[0], keys[1])]:
            yield Fault("forbidden", f"{edge_name(request, edge)} is forbidden.")
    told = set()  # Several starts may lie in one overlap.
    for number in np.flatnonzero((loads > constraints.maximums) | (loads < 0)).tolist():
        detail = excess_sentence(constraints, number, amounts, loads[number])
        if detail not in told:
            told.add(detail)
            yield Fault(_CONDITIONS[parts_of(constraints.ids[number])[0] // 2], detail)
    for number in np.flatnonzero((loads > 0) & (loads < constraints.least_if_open)).tolist():
        load, least = (
            in_units(n[number], request.scale) for n in (loads, constraints.least_if_open)
        )
        detail = f"The load of {constraints.name(number)} is {load:,}, but it is optional"
        yield Fault("optional", f"{detail}, and so must have 0 or at least {least:,}.")


def excess_sentence(constraints: Constraints, number: int, amounts: Amounts, load: int) -> str:
    """For a constraint whose load is out of its range."""
    request, (kind, owner, partner) = constraints.request, parts_of(int(constraints.ids[number]))
    side, field = kind % 2, KINDS[kind]
    if kind < LEFT_TIME:
        term = f"{field}_max" if kind < LEFT_GROUP else "max" if partner == NONE else "max_each"
        shown, most = (in_units(n, request.scale) for n in (load, constraints.maximums[number]))
        detail = f"The load of {constraints.name(number)} is {shown:,}"
        return f"{detail}, which is above its maximum of {most:,} ({term})."
    labels, who = request.labels(side), quote(request.labels(1 - side)[partner])
    if kind >= LEFT_TIE:
        both = quote(labels[leaders(request.sides[side].groups)[owner]]), quote(labels[owner])
        return f"{both[0]} and {both[1]} go together, but do not get the same of {who}."
    edges = constraints.edges_of(number)
    first, *others = (quote(labels[n]) for n in request.edges[side][edges[amounts[edges] > 0]])
    if not others:
        return f"{who} has {first} twice, which one time does not allow ({field})."
    clashing = " and ".join([first, *others[:3]])
    return f"{who} has {clashing}, which overlap or leave too little rest ({field})."
