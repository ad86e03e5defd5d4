"""Optimality on a network, and why no tolerance lets a worse allocation pass.

With a tolerance t, a reduced cost within t counts as 0. A unit of an allocation passes through an
edge and at most six constraints, so any other allocation can be better by no more than

    gap  =  7t × (our size + the largest size that it can have).

An allocation of size k passes if that is at most kε for a total of fractional weights, and 0 for
any other goal. Then 7t ≤ ε/2, so a rival gains at most ε/2 for each unit that it adds or removes,
and nothing from the units that it leaves alone.

If goals follow, the ranges must also keep every exact optimum. One differs from ours by cycles of
at most n arcs, where n - 1 is the number of constraints. So it agrees with ours wherever a reduced
cost is beyond nt, and only there may a range have closed.

A proof that holds but is too loose for this has the fault `gap`. The allocation can then still be
compared with a witness (witness.py).
"""

from collections.abc import Iterator
from fractions import Fraction

from hallmatch.allocations.check.amounts import Allocation
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import TOTALS, Cost, cost_of, value_of
from hallmatch.allocations.check.outcome import Outcome
from hallmatch.allocations.check.reduced_costs import ReducedCosts
from hallmatch.allocations.check.slackness import Slackness
from hallmatch.allocations.model import AllocationAnswer, Goal, GoalProof
from hallmatch.core.check.sets import required
from hallmatch.core.errors import ProofError

_TERMS_PER_UNIT = 7


def network_outcomes(
    constraints: Constraints, answer: AllocationAnswer, allocation: Allocation, step: Fraction
) -> Iterator[Outcome]:
    """`step` is ε. Raises where complementary slackness does not hold."""
    proof, slackness = required(answer.proof, "proof"), Slackness(constraints, allocation)
    for entry in proof:
        goal, cost = entry.stage.goal, cost_of(entry.stage, constraints, allocation)
        tolerance, reduced = _tolerance(entry, step), ReducedCosts(constraints, entry.terms)
        gap = tolerance and _TERMS_PER_UNIT * tolerance * (
            allocation.size + constraints.largest_size()
        )
        is_safe = (
            not tolerance
            or entry is proof[-1]
            or _is_clear_cut(slackness, cost, reduced, tolerance)
        )
        slackness.apply(goal, cost, reduced, tolerance, tolerance)
        outcome = outcome_of(goal, cost, constraints, allocation, step)
        yield outcome._replace(gap=gap) if is_safe else outcome


def outcome_of(
    goal: Goal, cost: Cost, constraints: Constraints, allocation: Allocation, step: Fraction
) -> Outcome:
    """With nothing proved yet."""
    allowed = allocation.size * step if goal in TOTALS else Fraction(0)
    return Outcome(goal, cost.worst, value_of(cost, constraints, allocation), allowed, None)


def _tolerance(entry: GoalProof, step: Fraction) -> Fraction:
    if entry.tolerance is None:
        return step if entry.stage.goal in TOTALS else Fraction(0)
    if entry.tolerance < 0:
        raise ProofError("tolerance", f"The tolerance for {entry.stage.goal} is negative.")
    if entry.tolerance and not step:
        raise ProofError("tolerance", "Without fractional weights, every tolerance is 0.")
    return Fraction(entry.tolerance)


def _is_clear_cut(
    slackness: Slackness, cost: Cost, reduced: ReducedCosts, tolerance: Fraction
) -> bool:
    """Whether no open range has a reduced cost between t and nt."""
    bounds = tolerance, tolerance * (len(slackness.loads.low) + 1)
    of_edges, of_edges_far = (reduced.of_edges(cost, bound) for bound in bounds)
    of_loads, of_loads_far = (reduced.of_loads(0, bound) for bound in bounds)
    return not (
        (slackness.edges.is_open & (of_edges != of_edges_far)).any()
        or (slackness.loads.is_open & (of_loads != of_loads_far)).any()
    )
