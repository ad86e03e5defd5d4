"""The answers that callers send to /v1/verify: reading one, and judging its pairs alone.

Pairs are judged alone with supply_proof, and when an answer's own proof is too loose to decide.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from hallmatch.core.check import Faults, Scale, nearest_float, plain, rounded_up
from hallmatch.core.errors import quote
from hallmatch.core.graph import NONE, Ints, Pairs
from hallmatch.core.limits import Deadline
from hallmatch.core.plans import (
    OUT_OF_TIME,
    check_corrections,
    checked_optimum,
    judged,
    worse_than_best,
)
from hallmatch.core.problem import judgement_of
from hallmatch.core.replies import ClaimReader
from hallmatch.core.result import present
from hallmatch.core.verdict import Fault, GoalValue, Judgement, Plan
from hallmatch.paper.check.matching import locate_matching
from hallmatch.paper.claims import read_plan, size_goal, stated_fields, too_small
from hallmatch.weighted.check.gap import promised_step
from hallmatch.weighted.check.matching import check_stated, check_weighted_matching, paid_for
from hallmatch.weighted.model import WeightedAnswer, WeightedRequest
from hallmatch.weighted.result import WeightedMatchingResult
from hallmatch.weighted.solve.matching import solve_weighted

_ROUNDING = Fraction(1, 2**48)
"""The share of some weights by which a solver that works in floats may misjudge their sum."""


def read_claim(loaded: Mapping[str, Any], request: WeightedRequest) -> WeightedAnswer:
    check_corrections(loaded.get("corrections", ()))
    return ClaimReader(request).read(WeightedAnswer, WeightedMatchingResult, loaded, is_claim=True)


def judge_weighted(request: WeightedRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Whether the plan is as good as the exact optimum, and what its answer states is true."""
    pairs, edges, faults = read_plan(request.graph, plan, request.size == "cover-left")
    faults = faults or judgement_of(_check_stated(request, plan, pairs)).faults
    best = _best_edges(request, deadline)
    cost = None if NONE in edges else _cost(request, edges)
    least = None if best is None else _cost(request, best)
    size = size_goal(len(edges), None if best is None else len(best))
    value, best_value = (None if each is None else plain(each) for each in (cost, least))
    total = GoalValue(f"{request.objective}-weight", value, best_value)
    goals = [total] if request.size == "any" else [size, total]

    if request.size != "any":
        faults = faults or too_small(size, "pair")
    if faults or best is None or cost is None or least is None:
        return judged(faults or [OUT_OF_TIME], goals)
    gap, stated_gap = cost - least, plan.stated.get("gap")
    if gap > _allowed_loss(request, edges, best):
        return judged([worse_than_best(total)], goals)
    if stated_gap is not None and gap > stated_gap:
        detail = (
            f"The matching is {nearest_float(gap):.6g} from the optimum, not {quote(stated_gap)}."
        )
        return judged([Fault("gap", detail)], goals)
    return judged([], goals, rounded_up(gap))


def _best_edges(request: WeightedRequest, deadline: Deadline) -> Ints | None:
    """The positions in graph.edges of an exact optimum, or None if time runs out."""

    def solve_exactly(request: WeightedRequest, deadline: Deadline) -> WeightedAnswer:
        return replace(solve_weighted(request, deadline, is_exact=True), gap=0)

    # There is a best matching to compare with even if none covers the left side.
    size = "maximum" if request.size == "cover-left" else request.size
    request = replace(request, size=size, algorithm="auto")
    found = checked_optimum(solve_exactly, check_weighted_matching, request, deadline)
    if found is None:
        return None
    return locate_matching(request.graph, present(found[0].matching).ends)[1]


def _cost(request: WeightedRequest, edges: Ints) -> Fraction:
    total = paid_for(request.graph, edges).total
    return request.sign * (total - len(edges) * Fraction(request.threshold))


def _allowed_loss(request: WeightedRequest, edges: Ints, best: Ints) -> Fraction:
    """ε for each pair that differs from the best matching's, and the rounding of their weights.

    It is kε at most. Pairs that both share earn nothing, so many good pairs cannot hide a bad one.
    """
    weights, differing = present(request.graph.weights), np.setxor1d(edges, best)
    step, sizes = promised_step(weights), abs(weights[differing])
    scale = Scale().including(sizes)
    size = scale.value(scale.total(sizes)) + len(differing) * abs(Fraction(request.threshold))
    return min(step * len(edges), step * len(differing) / 2 + size * _ROUNDING)


def _check_stated(request: WeightedRequest, plan: Plan, pairs: Pairs) -> Faults:
    """Checks `status`, `total` and `unmatched`, of a plan that keeps every rule."""
    if plan.stated.get("status") == "hall_violation" or plan.stated.get("hall_certificate"):
        yield Fault("status", "A Hall violation comes with no matching.")
    stated = read_claim(stated_fields(plan, "total", "unmatched"), request)
    covered, edges = locate_matching(request.graph, pairs)
    yield from check_stated(request.graph, stated, covered, paid_for(request.graph, edges))
