"""The answers that callers send to /v1/verify: reading one, and judging its pairs alone.

Pairs are judged alone with supply_proof, and when an answer's own proof is too loose to decide.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.check.arithmetic import Scale, nearest_float, plain, rounded_up
from hallmatch.core.check.sets import Faults
from hallmatch.core.errors import quote
from hallmatch.core.graph import NONE, Ints, Pairs
from hallmatch.core.limits import Deadline
from hallmatch.core.plans import (
    OUT_OF_TIME,
    GraphNumbering,
    check_corrections,
    checked_optimum,
    exact_array,
    judged,
    worse_than_best,
)
from hallmatch.core.problem import judgement_of
from hallmatch.core.result import present
from hallmatch.core.verdict import Fault, GoalValue, Judgement, Plan
from hallmatch.paper.check.matching import locate_matching
from hallmatch.paper.claims import read_plan, size_goal, stated_fields, too_small
from hallmatch.weighted.check.matching import Paid, check_stated, check_weighted_matching, paid_for
from hallmatch.weighted.model import Potentials, WeightedAnswer, WeightedRequest
from hallmatch.weighted.solve.matching import solve_exactly, solve_weighted

_ROUNDING = Fraction(1, 2**48)
"""The share of some weights by which a solver that works in floats may misjudge their sum."""


def read_claim(loaded: Mapping[str, Any], request: WeightedRequest) -> WeightedAnswer:
    numbering = GraphNumbering(request.graph)
    columns = loaded.get("matching")
    check_corrections(loaded.get("corrections", ()))

    def read(term: Mapping[str, Any]) -> Potentials:
        left, right = numbering.left.valued(term["left"]), numbering.right.valued(term["right"])
        return Potentials(left, right, term["offset"])

    return WeightedAnswer(
        status=loaded.get("status"),
        matching=numbering.pairs(columns),
        matched_weights=exact_array(columns[2]) if columns and len(columns) == 3 else None,
        total=loaded.get("total"),
        unmatched=numbering.sides(loaded.get("unmatched")),
        potentials=read(loaded["potentials"]) if "potentials" in loaded else None,
        corrections=list(map(read, loaded.get("corrections", ()))),
        gap=loaded.get("gap"),
        vertex_cover=numbering.sides(loaded.get("vertex_cover")),
        tolerance=loaded.get("tolerance"),
        hall_set=numbering.hall_set(loaded.get("hall_certificate")),
        is_claim=True,
    )


class _Best(NamedTuple):
    """Our own matching. Its cost is at most `gap` above the optimum."""

    edges: Ints
    cost: Fraction
    gap: Fraction


def judge_weighted(request: WeightedRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Whether the plan is as good as our own optimum, and what its answer states is true.

    With fractional weights, its k pairs may be up to kε worse, as far as `_allowed_loss` allows.
    """
    pairs, edges, faults = read_plan(request.graph, plan, request.size == "cover-left")
    faults = faults or judgement_of(_check_stated(request, plan, pairs)).faults
    paid = None if NONE in edges else paid_for(request.graph, edges)
    best = _best(request, solve_weighted, deadline)
    if faults or paid is None or best is None:
        return judged(faults or [OUT_OF_TIME], _goals(request, len(edges), paid, best))
    if request.size != "any" and len(edges) < len(best.edges):
        goals = _goals(request, len(edges), paid, best)
        return judged(too_small(goals[0], "pair"), goals)

    cost, promised = _cost(request, paid), paid.step * len(edges)
    stated_gap = plan.stated.get("gap")
    allowed = promised if stated_gap is None else min(promised, Fraction(stated_gap))
    if cost - best.cost <= allowed < cost - best.cost + best.gap:  # Our own gap is in the way.
        best = _best(request, solve_exactly, deadline)
    goals = _goals(request, len(edges), paid, best)
    if best is None:
        return judged([OUT_OF_TIME], goals)
    if cost - best.cost > min(promised, _allowed_loss(request, edges, best.edges, paid.step)):
        return judged([worse_than_best(goals[-1])], goals)
    gap = cost - best.cost + best.gap
    if gap > allowed:
        least = nearest_float(max(cost - best.cost, Fraction(0)))
        detail = f"The matching is at least {least:.6g} from the optimum, not {quote(stated_gap)}."
        return judged([Fault("gap", detail)], goals)
    return judged([], goals, rounded_up(gap))


def _allowed_loss(request: WeightedRequest, edges: Ints, best: Ints, step: Fraction) -> Fraction:
    """ε for each pair that differs from the best matching's, and the rounding of their weights.

    Pairs that the two matchings share earn nothing, so many good pairs cannot hide a bad one.
    """
    differing = np.setxor1d(edges, best)
    sizes = abs(present(request.graph.weights)[differing])
    scale = Scale().including(sizes)
    size = scale.value(scale.total(sizes)) + len(differing) * abs(Fraction(request.threshold))
    return step * len(differing) / 2 + size * _ROUNDING


def _check_stated(request: WeightedRequest, plan: Plan, pairs: Pairs) -> Faults:
    """Checks `status`, `total` and `unmatched`, of a plan that keeps every rule."""
    if plan.stated.get("status") == "hall_violation" or plan.stated.get("hall_certificate"):
        yield Fault("status", "A Hall violation comes with no matching.")
    stated = read_claim(stated_fields(plan, "total", "unmatched"), request)
    covered, edges = locate_matching(request.graph, pairs)
    yield from check_stated(request.graph, stated, covered, paid_for(request.graph, edges))


def _best(
    request: WeightedRequest,
    solve: Callable[[WeightedRequest, Deadline], WeightedAnswer],
    deadline: Deadline,
) -> _Best | None:
    """None if time runs out."""
    # There is a best matching to compare with even if none covers the left side.
    size = "maximum" if request.size == "cover-left" else request.size
    request = replace(request, size=size, algorithm="auto")
    found = checked_optimum(solve, check_weighted_matching, request, deadline)
    if found is None:
        return None
    answer, judgement = found
    _, edges = locate_matching(request.graph, present(answer.matching))
    cost = _cost(request, paid_for(request.graph, edges))
    return _Best(edges, cost, Fraction(judgement.gap or 0))


def _cost(request: WeightedRequest, paid: Paid) -> Fraction:
    return request.sign * (paid.total - len(paid.weights) * Fraction(request.threshold))


def _goals(
    request: WeightedRequest, size: int, paid: Paid | None, best: _Best | None
) -> list[GoalValue]:
    """The plan's size, unless any will do, and then its cost, each beside the best."""
    total = GoalValue(
        f"{request.objective}-weight",
        None if paid is None else plain(_cost(request, paid)),
        None if best is None else plain(best.cost),
    )
    if request.size == "any":
        return [total]
    return [size_goal(size, None if best is None else len(best.edges)), total]
