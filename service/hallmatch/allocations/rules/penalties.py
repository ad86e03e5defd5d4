"""Rules of groups that may be broken at a cost: their constraints, and what a plan breaks."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from hallmatch.allocations.goals import excesses
from hallmatch.allocations.model import (
    SIDES,
    AllocationRequest,
    Broken,
    ConstraintList,
    Groups,
    Kind,
)
from hallmatch.allocations.rules.rule import (
    Constraining,
    ConstraintRows,
    Rule,
    degrees,
    edges_of_lists,
    rows_by_partner,
)
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, UNLIMITED, Adjacency, Amounts, Ints, Label
from hallmatch.core.kernels.grouping import indices


def _soft_ties(groups: Groups) -> tuple[Ints, Adjacency]:
    """Places among all the members, and for each a list of its vertex and its group's first."""
    (starts, members), owners = groups.members, groups.members.owners()
    places = indices(groups.soft_together[owners] & (np.arange(len(members)) > starts[owners]))
    both = np.column_stack([members[places], members[starts[owners[places]]]]).ravel()
    return places, Adjacency(np.arange(0, len(both) + 1, 2, dtype=np.uint32), both)


def _term_count(request: AllocationRequest, side: int) -> int:
    groups = request.sides[side].groups
    if not groups.soft_together.any():
        return 0
    return int(degrees(request, side)[_soft_ties(groups)[1].targets].sum())


def _rows(request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
    """A load is a member's amount with a partner, less the first member's. It may be negative."""
    groups = request.sides[side].groups
    if not groups.soft_together.any():
        return
    places, pairs = _soft_ties(groups)
    ties, edges = edges_of_lists(request, side, pairs)
    signs = np.where(request.edges[side][edges] == groups.members.targets[places[ties]], 1, -1)
    kind = Kind(side, "apart", is_of_members=True)
    rows = rows_by_partner(request, kind, places[ties], edges, signs, maximum=0)
    yield rows._replace(maximums=np.full_like(rows.maximums, UNLIMITED))


APART = Rule(
    constraints=Constraining(
        "apart",
        _term_count,
        _rows,
        lambda *_: iter(()),  # It has no maximum, and so holds nothing back.
        'Where together has a penalty: "/group/member", and a partner.',
    )
)


def bent_rules(
    request: AllocationRequest, constraints: ConstraintList, loads: Amounts
) -> list[Broken]:
    """One for each group, rule and partner, the costliest first."""
    soft = excesses(request, constraints)
    own = loads[soft.numbers]
    over = np.maximum(np.maximum(own - soft.limits, -own), 0)
    steps = Counter[tuple[int, int, str, Label | None]]()
    for row in indices(over > 0).tolist():
        constraint = constraints[soft.numbers[row]]
        rule = "max" if constraint.partner == NONE else "max_each"
        rule = "together" if constraint.kind.is_of_members else rule
        group, partner = int(soft.groups[row]), request.partner_of(constraint)
        steps[constraint.kind.side, group, rule, partner] += int(over[row])
    found = []
    for (side, group, rule, partner), by in steps.items():
        groups = request.sides[side].groups
        cost = groups.penalties[group] * by / request.scale
        figures = in_units(by, request.scale), in_units(cost.numerator, cost.denominator)
        found.append(Broken(groups.names[group], partner, *figures, SIDES[side], rule))
    return sorted(found, key=lambda broken: -broken.penalty)
