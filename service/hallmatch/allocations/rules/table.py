"""The table of rules, and what they add up to. A small rule may be written right here."""

from itertools import accumulate

import numpy as np

from hallmatch.allocations.goals import GOAL_FIELDS
from hallmatch.allocations.model import LEFT, RIGHT, AllocationRequest, ConstraintList
from hallmatch.allocations.rules.bounds import BOUNDS, OPTIONAL, SIZES
from hallmatch.allocations.rules.groups import GROUPS, are_nested
from hallmatch.allocations.rules.rule import ConstraintRows, ForEachPartner, Totals
from hallmatch.allocations.rules.times import TIMES
from hallmatch.core.graph import UNLIMITED, Amounts, Flags

RULES = (BOUNDS, GROUPS, TIMES, SIZES, OPTIONAL)
"""BOUNDS is first, so that the vertices' own constraints are, the left ones before the right."""

SIDE_FIELDS = (*(field for rule in RULES for field in rule.fields), *GOAL_FIELDS)


def fits_a_flow(request: AllocationRequest) -> bool:
    return all(side.fits_a_flow and are_nested(side.groups) for side in request.sides)


def _all_sets(request: AllocationRequest) -> list[Totals | ForEachPartner]:
    return [sets for rule in RULES for side in (LEFT, RIGHT) for sets in rule.sets(request, side)]


def term_count(request: AllocationRequest) -> int:
    """Counted without building them."""
    return sum(sets.term_count(request) for sets in _all_sets(request))


def all_rows(request: AllocationRequest) -> ConstraintRows:
    """The constraints of every rule as one matrix, without the terms that are 0."""
    parts = [sets.rows(request) for sets in _all_sets(request)]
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
    """Whether each makes two amounts equal, with terms of both signs and a maximum of 0."""
    return constraints.by_kind(lambda kind: kind.rule == "together")


def edge_maximums(request: AllocationRequest, rows: ConstraintRows) -> Amounts:
    """The most that each edge can carry, even if no other carries anything."""
    most = np.full(request.edge_count, request.pair_max)
    is_bound = (~are_ties(rows.constraints) & (rows.maximums < UNLIMITED))[rows.rows]
    room = rows.maximums[rows.rows[is_bound]] // rows.coefficients[is_bound]
    np.minimum.at(most, rows.edges[is_bound], room)
    return most
