"""From a checked answer to its result, in labels. The figures are the checker's."""

import math
from collections.abc import Sequence
from typing import Any

import msgspec
import numpy as np

from hallmatch.allocations import model, result
from hallmatch.allocations.check import figures
from hallmatch.allocations.check.constraints import Allocation
from hallmatch.allocations.check.goals import TOTALS, Checked, Standing, goal_named, step_of
from hallmatch.allocations.explaining import explain_pairs
from hallmatch.allocations.model import LEFT, AllocationAnswer, AllocationRequest, Constraint
from hallmatch.allocations.result import AllocationResult
from hallmatch.allocations.sentences import ShortageSentences
from hallmatch.allocations.summary import not_proved_best, summarize
from hallmatch.core.check.arithmetic import nearest_float, plain
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.exact import in_units
from hallmatch.core.graph import Label, Weights
from hallmatch.core.long_lists import label_list
from hallmatch.core.result import Number, graph_stats, named_edges, present
from hallmatch.core.verdict import Judgement

_MOST_IN_PROFILE = 20


def describe_allocation(
    request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement
) -> AllocationResult:
    checked: Checked = judgement.figures
    allocation, standings = checked
    pairs, order = figures.in_listed_order(request, allocation.used)
    total = None if request.weights is None else _total(allocation)
    is_optimal = not judgement.unproved
    sentences = ShortageSentences(allocation.constraints, is_optimal)
    explanations, cautions = explain_pairs(checked, answer)
    if not is_optimal:
        cautions.insert(0, not_proved_best(standings, answer.is_search_finished))
    entries = zip(present(answer.proof), standings, strict=True)
    described = AllocationResult(
        status=figures.status_of(allocation),
        summary="",
        allocation=named_edges(request.listed, pairs, allocation.amounts[allocation.used[order]]),
        size=allocation.size,
        total=total,
        loads=_loads(allocation),
        unmet=plain(figures.unmet_of(allocation)),
        shortages=[_shortage(request, s, sentences.about(s)) for s in present(answer.shortages)],
        changes=request.previous and figures.changes_from(request.previous, allocation),
        proof=[_goal_proof(request, *entry, total) for entry in entries if request.proof],
        verified=judgement.verified,
        stats=graph_stats(request.graph, answer.algorithm),
        gap=judgement.gap,
        optimal=is_optimal,
        profile=figures.profile_of(allocation) if _are_few(request.weights) else None,
        broken=figures.bent_rules(allocation) if "penalties" in request.goals else None,
        lottery=request.positions and result.Lottery(request.graph.left, request.graph.right),
        explanations=explanations,
        warnings=cautions,
    )
    return msgspec.structs.replace(described, summary=summarize(request, checked, described))


def _total(allocation: Allocation) -> Number:
    """Exact if the weights are whole, and otherwise the nearest float."""
    total = figures.total_of(allocation)
    if math.isinf(nearest_float(total)):
        detail = (
            "The best answer's total is beyond the largest float, about 1.8e308. "
            "To forbid a pair, leave its edge out, use null, or list its weight in no_edge."
        )
        raise InvalidRequestError.at("", detail)
    return float(total) if step_of(allocation.request) else int(total)


def _loads(allocation: Allocation) -> result.Loads:
    request, lists = allocation.request, []
    by_side = np.split(figures.loads_of(allocation), [len(request.graph.left)])
    for side, (labels, loads) in enumerate(zip(request.side_labels, by_side, strict=True)):
        vertices = np.arange(len(labels), dtype=np.int32)
        lists.append(label_list((labels, vertices), request.as_listed(side, loads)))
    return result.Loads(*lists)


def _are_few(weights: Weights | None) -> bool:
    """Whether there are so few distinct ones that a reply has their profile."""
    if weights is None or len(set(weights[:256].tolist())) > _MOST_IN_PROFILE:
        return False  # The first few nearly always show that there are many.
    are_whole = weights.dtype == np.int64 and len(weights)
    if are_whole and int(weights.max()) - int(weights.min()) < _MOST_IN_PROFILE:
        return True  # Ranks and grades need no count of their values.
    return len(np.unique(weights)) <= _MOST_IN_PROFILE


def _goal_proof(
    request: AllocationRequest, entry: model.GoalProof, standing: Standing, total: Number | None
) -> result.GoalProof:
    prices, *corrections = (_prices(request, term) for term in entry.terms)
    (goal, weight), value = standing.stage, standing.value
    if goal in TOTALS:  # The same number, written as the total is. Adding 0 turns -0.0 into 0.0.
        value = 0 + goal_named(goal).weight_sign * present(total)
    return result.GoalProof(
        goal,
        value,
        standing.tolerance if entry.tolerance is None else entry.tolerance,
        prices,
        standing.worst_weight,
        corrections or None,
        bound=standing.bound,
        weight=weight,
        goal_prices=_goal_prices(entry.goal_prices),
        cases=[_case(request, case) for case in entry.cases] or None,
    )


def _goal_prices(prices: Sequence[Number]) -> list[Number] | None:
    return list(prices) if any(prices) else None


def _case(request: AllocationRequest, case: model.Case) -> result.Case:
    if case.prices is not None:
        prices = _prices(request, case.prices)
        return result.Case(prices=prices, goal_prices=_goal_prices(case.goal_prices))
    if case.vertex is not None:
        label = request.owner_of(case.vertex)
        return (
            result.Case(left=label) if case.vertex.kind.side == LEFT else result.Case(right=label)
        )
    left, right = (request.labels(n)[ends[case.edge]] for n, ends in enumerate(request.edges))
    return result.Case(left, right, case.at_most)


def _prices(request: AllocationRequest, term: model.Prices) -> result.Prices:
    by_kind = _by_kind(request, [])
    for kind in term.constraints.kinds:
        numbers = term.constraints.numbers_of(kind)
        if not len(numbers):
            continue
        of_kind, values = term.constraints.take(numbers), term.values[numbers]
        if kind.rule:
            rows = zip(of_kind, values.tolist(), strict=True)
            by_kind[kind.name] = [(*_named(request, each), price) for each, price in rows]
        else:
            by_kind[kind.name] = label_list((request.owners(kind), of_kind.owners), values)
    return result.Prices(**by_kind, cuts=[_cut(request, cut) for cut in term.cuts] or None)


def _cut(request: AllocationRequest, cut: model.Cut) -> result.Cut:
    side = cut.vertex.kind.side
    return result.Cut(
        side="left" if side == LEFT else "right",
        vertex=request.owner_of(cut.vertex),
        bound="min" if cut.of_minimum else "max",
        divisor=in_units(cut.divisor, request.scale),
        full=[request.labels(1 - side)[partner] for partner in cut.full.tolist()],
        price=cut.price,
    )


def _shortage(request: AllocationRequest, found: model.Shortage, detail: str) -> result.Shortage:
    needy = _by_kind(request, found.needy)
    return result.Shortage(
        left=needy["left"],
        right=needy["right"],
        needs=present(found.needs),
        available=present(found.available),
        held_by=result.HeldBy(**_by_kind(request, found.held_by)),
        detail=detail,
        left_groups=needy["left_groups"] or None,
        right_groups=needy["right_groups"] or None,
    )


def _by_kind(request: AllocationRequest, constraints: list[Constraint]) -> dict[str, Any]:
    """Their names. A reply has the lists of vertices and of groups even if they are empty."""
    by_kind: dict[str, Any] = {"left": [], "right": [], "left_groups": [], "right_groups": []}
    for each in constraints:
        name = _named(request, each) if each.kind.rule else request.owner_of(each)
        by_kind.setdefault(each.kind.name, []).append(name)
    return by_kind


def _named(request: AllocationRequest, constraint: Constraint) -> tuple[Label, Label | None]:
    return request.owner_of(constraint), request.partner_of(constraint)
