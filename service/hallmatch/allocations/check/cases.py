"""Optimality beyond networks: a Lagrangian bound for each case of a branch-and-bound tree.

The leaves cover every allocation between them, so the least of their bounds holds for all. It is
then rounded up to the next value that an allocation can have.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.check.amounts import Allocation
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import TOTALS, Cost, cost_of, value_of
from hallmatch.allocations.check.lagrangian import Lagrangian
from hallmatch.allocations.check.outcome import Outcome, Steps, in_steps
from hallmatch.allocations.model import PROOF_WORK, Case, GoalProof
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE
from hallmatch.core.verdict import Progress


class _Split(NamedTuple):
    """A split above the current case, with the range that its variable had before."""

    variable: int
    at_most: int
    low: int
    high: int
    is_in_second_branch: bool = False


def bounded_outcomes(
    constraints: Constraints, proof: Sequence[GoalProof], allocation: Allocation, step: Fraction
) -> Steps[list[Outcome]]:
    """One for each entry. `step` is ε."""
    lagrangian = Lagrangian(constraints)
    if sum(len(entry.cases) // 2 for entry in proof) * lagrangian.size > PROOF_WORK:
        most = PROOF_WORK // lagrangian.size
        raise ProofError("cases", f"A proof for this request may have {most:,} splits at most.")
    outcomes = []
    for entry in proof:
        if len(entry.terms) > 1:
            raise ProofError("corrections", "With these rules, prices have no corrections.")
        cost = cost_of(entry.stage, constraints, allocation)
        value = value_of(cost, constraints, allocation)
        lagrangian.add_stage(cost, value)
        cases = entry.cases or [Case(prices=entry.terms[0], goal_prices=entry.goal_prices)]
        bounds = yield from _leaf_bounds(lagrangian, constraints, cases)
        gap = value - min([value, *bounds])
        value_step = lagrangian.value_step()
        gap = gap // value_step * value_step if value_step else Fraction(0)
        allowed = step if entry.stage.goal in TOTALS else _allowed_for_shares(constraints, cost)
        if value_step >= allowed:  # No two values are so close that they could pass for a tie.
            allowed = Fraction(0)
        outcomes.append(Outcome(entry.stage.goal, cost.worst, value, allowed, gap))
    return outcomes


def _allowed_for_shares(constraints: Constraints, cost: Cost) -> Fraction:
    """10⁻⁹ of the least that a load of 1 costs, or 0 if the goal has no shares."""
    if not (cost.squared and isinstance(cost.factors, np.ndarray) and len(cost.factors)):
        return Fraction(0)
    return Fraction(cost.factors.min() * constraints.request.scale**2, cost.denominator * 10**9)


def _leaf_bounds(
    lagrangian: Lagrangian, constraints: Constraints, cases: Sequence[Case]
) -> Steps[list[Fraction]]:
    """The bound of each leaf that holds an allocation. Raises unless the tree is complete."""
    low, high = lagrangian.ranges
    path: list[_Split] = []
    bounds = []
    for index, case in enumerate(cases):
        yield Progress()
        if case.prices is None:
            variable, at_most = _split(constraints, case)
            path.append(_Split(variable, at_most, low[variable], high[variable]))
            high[variable] = min(high[variable], at_most)
            continue
        cuts = yield from in_steps(case.prices.cuts)
        inequalities = yield from in_steps(lagrangian.cuts.inequalities(cuts))
        bound = lagrangian.bound(case.prices._replace(cuts=cuts), inequalities, case.goal_prices)
        if bound is not None:
            bounds.append(bound)
        while path:
            split = path.pop()
            low[split.variable], high[split.variable] = split.low, split.high
            if not split.is_in_second_branch:
                path.append(split._replace(is_in_second_branch=True))
                low[split.variable] = max(split.low, split.at_most + 1)
                break
        if not path and index < len(cases) - 1:
            raise ProofError("cases", f"The tree of cases is complete after {index + 1:,} of them.")
    if path:
        raise ProofError("cases", "The cases end before each split has had its two branches.")
    return bounds


def _split(constraints: Constraints, case: Case) -> tuple[int, int]:
    if case.edge != NONE:
        return case.edge, case.at_most
    (vertex,) = constraints.numbers(np.array([case.vertex]))
    if not constraints.optional[vertex]:
        raise ProofError(
            "cases", f"A case closes {constraints.name(vertex)}, which is not optional."
        )
    return len(constraints.request.pinned) + int(vertex), 0
