"""An allocation on a network, held against a witness: an optimum with an exact proof.

One that has the optimum's values passes. With fractions, one whose total is a little higher passes
too, on these conditions:

1. It is within kε of the optimum.
2. No other allocation saves more than ε/2 for each unit that it adds or removes. So units that stay
   where they are earn nothing. The proof is prices at which no load is off at all, and no edge by
   more than ε/2.
3. On the later goals it is the best within ranges that hold itself, every exact optimum, and those
   that tie with one but for rounding.
"""

from collections.abc import Iterator
from fractions import Fraction

from hallmatch.allocations.check.amounts import Allocation, check_amounts
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import TOTALS, cost_of
from hallmatch.allocations.check.network_proof import network_outcomes, outcome_of
from hallmatch.allocations.check.outcome import Outcome
from hallmatch.allocations.check.reduced_costs import ReducedCosts
from hallmatch.allocations.check.slackness import Slackness
from hallmatch.allocations.model import GoalProof, Witness
from hallmatch.core.check.sets import required
from hallmatch.core.errors import ProofError

_EXACT = Fraction(0)


def held_against(
    constraints: Constraints, witness: Witness, allocation: Allocation, step: Fraction
) -> Iterator[Outcome]:
    """The outcomes with their real gaps, as far as the first goal that fails."""
    rows = required(witness.optimum.used, "witness"), required(witness.optimum.amounts, "witness")
    optimum = check_amounts(constraints, *rows)
    optima = list(network_outcomes(constraints, witness.optimum, optimum, step))
    if any(best.gap != 0 for best in optima):
        raise ProofError("gap", "The optimum to compare with has no exact proof.")
    outcomes = []
    for entry in required(witness.optimum.proof, "witness"):
        cost = cost_of(entry.stage, constraints, allocation)
        outcomes.append(outcome_of(entry.stage.goal, cost, constraints, allocation, step))
    for index, (ours, best) in enumerate(zip(outcomes, optima, strict=True)):
        gap = ours.value - best.value if ours.worst == best.worst else None
        if gap == 0:
            yield ours._replace(gap=gap)
        elif ours.goal in TOTALS and _is_within_margin(constraints, witness, allocation, step):
            yield ours._replace(gap=gap)
            yield from _later_outcomes(constraints, witness, optimum, allocation, outcomes, index)
            return
        else:
            yield ours._replace(gap=gap, allowed=_EXACT)
            return


def _is_within_margin(
    constraints: Constraints, witness: Witness, allocation: Allocation, step: Fraction
) -> bool:
    """The second condition."""
    if witness.margin is None:
        return False
    slackness = Slackness(constraints, allocation)
    for entry in witness.proof:
        if entry.stage.goal in TOTALS:
            return entry.stage == witness.margin.stage and _holds(
                slackness, witness.margin, step / 2, _EXACT
            )
        if not _holds(slackness, entry):
            break
    return False


def _later_outcomes(
    constraints: Constraints,
    witness: Witness,
    optimum: Allocation,
    allocation: Allocation,
    outcomes: list[Outcome],
    total: int,
) -> Iterator[Outcome]:
    """The third condition. `total` is the index of the stage on which the two differ."""
    if total == len(outcomes) - 1:
        return
    slackness, tie = Slackness(constraints, optimum), Fraction(witness.proof[total].tolerance or 0)
    is_proved = all(_holds(slackness, entry) for entry in witness.proof[:total])
    is_proved = is_proved and _holds(slackness, witness.proof[total], tie, tie)
    slackness.widen_to(allocation)
    for entry, ours in zip(witness.proof[total + 1 :], outcomes[total + 1 :], strict=True):
        # A second total is the first negated, so what is as good on the first is no better on it.
        if not (is_proved and (ours.goal in TOTALS or _holds(slackness, entry))):
            yield ours._replace(gap=None)
            return
        yield ours._replace(gap=_EXACT)


def _holds(
    slackness: Slackness, entry: GoalProof, of_edges: Fraction = _EXACT, of_loads: Fraction = _EXACT
) -> bool:
    """Whether complementary slackness holds for the entry's prices, within these tolerances."""
    constraints = slackness.constraints
    cost = cost_of(entry.stage, constraints, slackness.allocation)
    reduced = ReducedCosts(constraints, entry.terms)
    try:
        slackness.apply(entry.stage.goal, cost, reduced, of_edges, of_loads)
    except ProofError:
        return False
    return True
