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

A proof that holds but is too loose for this has the fault `gap`. /v1/verify then judges the
allocation as a plan without a proof.
"""

from collections.abc import Sequence
from fractions import Fraction

from hallmatch.allocations.check.amounts import Allocation
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import TOTALS, Cost, cost_of, value_of
from hallmatch.allocations.check.outcome import Outcome, Steps
from hallmatch.allocations.check.reduced_costs import ReducedCosts
from hallmatch.allocations.check.slackness import Slackness
from hallmatch.allocations.model import GoalProof
from hallmatch.core.check.arithmetic import rounded_up
from hallmatch.core.errors import ProofError
from hallmatch.core.verdict import Progress

_TERMS_PER_UNIT = 7


def network_outcomes(
    constraints: Constraints, proof: Sequence[GoalProof], allocation: Allocation, step: Fraction
) -> Steps[list[Outcome]]:
    """One for each entry. `step` is ε. Raises where complementary slackness does not hold."""
    slackness = Slackness(constraints, allocation)
    outcomes = []
    for entry in proof:
        goal = entry.stage.goal
        cost = cost_of(entry.stage, constraints, allocation)
        tolerance = _tolerance(entry, step)
        reduced = ReducedCosts(constraints, entry.terms)
        gap: Fraction | None
        if not tolerance:
            gap = Fraction(0)
        elif entry is proof[-1] or _is_clear_cut(slackness, cost, reduced, tolerance):
            gap = tolerance * _terms_at_stake(constraints, allocation)
        else:
            gap = None
        slackness.apply(goal, cost, reduced, tolerance)
        value = value_of(cost, constraints, allocation)
        allowed = allocation.size * step if goal in TOTALS else Fraction(0)
        outcomes.append(Outcome(goal, cost.worst, value, allowed, gap))
        yield Progress()
    return outcomes


def widest_tolerance(constraints: Constraints, allocation: Allocation, step: Fraction) -> float:
    """The largest tolerance with which a proof of a last goal's total is tight enough."""
    if not allocation.size:
        return 0
    return -rounded_up(-allocation.size * step / _terms_at_stake(constraints, allocation))


def _terms_at_stake(constraints: Constraints, allocation: Allocation) -> int:
    return _TERMS_PER_UNIT * (allocation.size + constraints.largest_size())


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
