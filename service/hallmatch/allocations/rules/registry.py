"""Every rule, and what they add up to."""

import numpy as np

from hallmatch.allocations.goals import GOAL_FIELDS
from hallmatch.allocations.model import LEFT, RIGHT, AllocationRequest, ConstraintRows
from hallmatch.allocations.rules.bounds import BOUNDS, OPTIONAL, SIZES
from hallmatch.allocations.rules.groups import GROUPS, TOGETHER
from hallmatch.allocations.rules.times import TIMES

RULES = (BOUNDS, GROUPS, TIMES, TOGETHER, SIZES, OPTIONAL)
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
    parts, count = [], 0
    for rows in (
        r for rule in CONSTRAINING for side in (LEFT, RIGHT) for r in rule.rows(request, side)
    ):
        is_kept = rows.coefficients != 0
        terms = rows.rows[is_kept] + count, rows.edges[is_kept], rows.coefficients[is_kept]
        parts.append(ConstraintRows(rows.ids, rows.minimums, rows.maximums, *terms))
        count += len(rows.ids)
    return ConstraintRows(*map(np.concatenate, zip(*parts, strict=True)))
