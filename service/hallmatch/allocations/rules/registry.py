"""Every rule, and what they add up to."""

import numpy as np

from hallmatch.allocations.model import LEFT, RIGHT, AllocationRequest, ConstraintRows
from hallmatch.allocations.rules.bounds import Bounds
from hallmatch.allocations.rules.fairness import Fairness
from hallmatch.allocations.rules.groups import Grouping
from hallmatch.allocations.rules.optional import OptionalVertices
from hallmatch.allocations.rules.sizes import Sizes
from hallmatch.allocations.rules.times import Timing
from hallmatch.allocations.rules.together import Together

RULES = (Bounds(), Grouping(), Timing(), Together(), Sizes(), OptionalVertices(), Fairness())
"""Bounds comes first, so that the first rows are the left vertices' and then the right ones'."""


def fits_a_flow(request: AllocationRequest) -> bool:
    return all(rule.fits_a_flow(side) for side in request.sides for rule in RULES)


def term_count(request: AllocationRequest) -> int:
    return sum(rule.term_count(request, side) for side in (LEFT, RIGHT) for rule in RULES)


def all_rows(request: AllocationRequest) -> ConstraintRows:
    parts, count = [], 0
    for rows in (r for rule in RULES for side in (LEFT, RIGHT) for r in rule.rows(request, side)):
        is_kept = rows.coefficients != 0
        terms = rows.rows[is_kept] + count, rows.edges[is_kept], rows.coefficients[is_kept]
        parts.append(ConstraintRows(rows.ids, rows.minimums, rows.maximums, *terms))
        count += len(rows.ids)
    return ConstraintRows(*map(np.concatenate, zip(*parts, strict=True)))
