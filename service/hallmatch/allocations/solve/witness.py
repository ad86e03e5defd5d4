"""Evidence for judging somebody else's allocation on a network, where its own proof is too loose.

checker/allocation/witness.py says what the evidence must show.
"""

from fractions import Fraction

import numpy as np

from hallmatch.allocations.model import AllocationRequest, GoalProof, Witness
from hallmatch.allocations.solve.circulation import best_circulation, flow_answer, goal_proof
from hallmatch.allocations.solve.constraints import circulation_of
from hallmatch.allocations.solve.fractions import as_float
from hallmatch.allocations.solve.goals import Lexicographic, Pricing
from hallmatch.allocations.solve.kinks import twinned_at
from hallmatch.core.deadline import Deadline
from hallmatch.core.exact import over_one_denominator
from hallmatch.core.graph import Amounts, Ranges, Weights
from hallmatch.weighted.solve.digits import are_whole, as_terms, finest_step

_TOTALS = ("min-weight", "max-weight")


def witness_for(request: AllocationRequest, amounts: Amounts, deadline: Deadline) -> Witness:
    """`amounts` keep the rules."""
    exact = best_circulation(request, deadline, is_exact=True)
    optimum, problem, weights = (
        flow_answer(request, exact, deadline),
        exact.problem,
        request.weights,
    )
    if weights is None or are_whole(weights) or not set(_TOTALS) & set(request.goals):
        return Witness(optimum)
    change = amounts - exact.flow[: len(amounts)]
    terms = zip(weights[change != 0].tolist(), change[change != 0].tolist(), strict=True)
    excess = abs(sum(Fraction(weight) * units for weight, units in terms))
    if not 0 < excess <= finest_step(weights) * int(amounts.sum()):
        return Witness(optimum)

    best, plan = Lexicographic(problem, deadline, False), circulation_of(problem, amounts)
    proof: list[GoalProof] = []
    margin = None
    for stage, known in zip(problem.stages, exact.pricings, strict=True):
        if stage.goal not in _TOTALS:
            pricing = best.pursue(stage)
        elif margin is not None:  # The second total is the first one, negated.
            pricing = known._replace(terms=[])
        else:
            costs = weights if stage.goal == "min-weight" else -weights
            margin = goal_proof(problem, stage, _margin_prices(best, amounts, costs))
            pricing = best.pursue(stage)
            low, high = best.ranges
            best.ranges = Ranges(np.minimum(low, plan), np.maximum(high, plan))
        proof.append(goal_proof(problem, stage, pricing))
    return Witness(optimum, margin, proof)


def _margin_prices(best: Lexicographic, amounts: Amounts, costs: Weights) -> Pricing:
    """The exact prices of the optimum if each unit added to or taken from `amounts` costs ε/2."""
    exact = [as_float(finest_step(costs) / 2), *map(Fraction, costs.tolist())]
    numerators, denominator = over_one_denominator(exact)  # That is a power of 2.
    penalty, whole = numerators[0], numerators[1:]
    twinned = twinned_at(amounts, best.network, best.ranges)
    below, above = whole[twinned.edges] - penalty, best.network.on_edges(whole + penalty)
    _, optimum = twinned.cheapest(below, above, best.deadline)
    exponent = optimum.exponent - (denominator.bit_length() - 1)
    terms = as_terms(best.network.prices(optimum.potentials), exponent, Fraction(0))
    return Pricing(terms, optimum.first_potentials)
