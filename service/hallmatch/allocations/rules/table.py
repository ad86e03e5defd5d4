"""The table of rules, and what they add up to. A small rule may be written right here."""

from itertools import accumulate

import numpy as np

from hallmatch.allocations.goals import GOAL_FIELDS
from hallmatch.allocations.model import LEFT, RIGHT, AllocationRequest, ConstraintList
from hallmatch.allocations.rules.bounds import BOUNDS, OPTIONAL, SIZES
from hallmatch.allocations.rules.groups import GROUPS, TOGETHER
from hallmatch.allocations.rules.penalties import APART
from hallmatch.allocations.rules.rule import ConstraintRows
from hallmatch.allocations.rules.times import TIMES
from hallmatch.core.graph import UNLIMITED, Amounts, Flags

RULES = (BOUNDS, GROUPS, TIMES, TOGETHER, APART, SIZES, OPTIONAL)
"""BOUNDS is first, so that the vertices' own constraints are, the left ones before the right."""

SIDE_FIELDS = (*(field for rule in RULES for field in rule.fields), *GOAL_FIELDS)
CONSTRAINING = tuple(rule.constraints for rule in RULES if rule.constraints)


def fits_a_flow(request: AllocationRequest) -> bool:
    for side in request.sides:
        for field in SIDE_FIELDS:
            value = getattr(side, field.attribute or field.suffix)
            if value is not None and not field.fits_a_flow(value):
                return False
    return True


def term_count(request: AllocationRequest) -> int:
    return sum(rule.term_count(request, side) for side in (LEFT, RIGHT) for rule in CONSTRAINING)


def all_rows(request: AllocationRequest) -> ConstraintRows:
    """The constraints of every rule as one matrix, without the terms that are 0."""
    parts = [
        part for rule in CONSTRAINING for side in (LEFT, RIGHT) for part in rule.rows(request, side)
    ]
    firsts = accumulate((len(part.constraints) for part in parts), initial=0)
    rows = np.concatenate([part.rows + first for part, first in zip(parts, firsts, strict=False)])
    coefficients = np.concatenate([part.coefficients for part in parts])
    is_kept = coefficients != 0
    return ConstraintRows(
        ConstraintList.joined([part.constraints for part in parts]),
        np.concatenate([part.minimums for part in parts]),
        np.concatenate([part.maximums for part in parts]),
        rows[is_kept],
        np.concatenate([part.edges for part in parts])[is_kept],
        coefficients[is_kept],
    )


def are_ties(constraints: ConstraintList) -> Flags:
    tying = [rule.name for rule in CONSTRAINING if rule.are_ties]
    return constraints.by_kind(lambda kind: kind.rule in tying)


def edge_maximums(request: AllocationRequest, rows: ConstraintRows) -> Amounts:
    """The most that each edge can carry, even if no other carries anything."""
    most = np.full(request.edge_count, request.pair_max)
    is_bound = (~are_ties(rows.constraints) & (rows.maximums < UNLIMITED))[rows.rows]
    room = rows.maximums[rows.rows[is_bound]] // rows.coefficients[is_bound]
    np.minimum.at(most, rows.edges[is_bound], room)
    return most
