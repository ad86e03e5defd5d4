"""From a checked answer to its result, in labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hallmatch.allocations import model
from hallmatch.allocations.explaining import explain_pairs
from hallmatch.allocations.model import (
    KINDS,
    LEFT_GROUP,
    LEFT_TIME,
    AllocationAnswer,
    AllocationRequest,
    parts_of,
)
from hallmatch.allocations.obstacles import explain_obstacles
from hallmatch.allocations.result import (
    AllocationResult,
    Case,
    Changes,
    Cut,
    GoalProof,
    HeldBy,
    Loads,
    Prices,
    Shortage,
)
from hallmatch.allocations.sentences import not_proved_best, summarize
from hallmatch.allocations.shortages import Explainer
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.result import Number, graph_stats, names, present
from hallmatch.core.verdict import Judgement, Standing


def describe_allocation(
    request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement
) -> AllocationResult:
    graph, used, loads = request.graph, present(answer.used), present(answer.loads).tolist()
    ends = (
        names(graph.left, request.edges.left[used]),
        names(graph.right, request.edges.right[used]),
    )
    is_optimal, explainer = not judgement.unproved, Explainer(request)
    shortages = [
        _shortage(request, explainer, found, is_optimal) for found in present(answer.shortages)
    ]
    entries = list(zip(present(answer.proof), judgement.standings, strict=True))
    explanations, cautions = explain_pairs(request, answer, judgement)
    return AllocationResult(
        status=present(answer.status),
        summary=summarize(request, answer, judgement, [shortage.detail for shortage in shortages]),
        allocation=list(zip(*ends, present(answer.amounts).tolist(), strict=True)),
        size=present(answer.size),
        total=answer.total,
        loads=Loads(
            list(zip(graph.left, loads, strict=False)),
            list(zip(graph.right, loads[len(graph.left) :], strict=True)),
        ),
        unmet=present(answer.unmet),
        shortages=shortages,
        changes=answer.changes and Changes(*answer.changes),
        proof=[_goal_proof(request, answer, *entry) for entry in entries if request.proof],
        verified=judgement.verified,
        stats=graph_stats(graph, answer.algorithm),
        gap=judgement.gap,
        optimal=is_optimal,
        profile=None if answer.profile is None else list(answer.profile),
        explanations=explanations,
        warnings=cautions if is_optimal else [not_proved_best(answer, judgement), *cautions],
    )


def _goal_proof(
    request: AllocationRequest, answer: AllocationAnswer, entry: model.GoalProof, standing: Standing
) -> GoalProof:
    prices, *corrections = (_prices(request, term) for term in entry.terms)
    goal, value = entry.stage.goal, standing.value
    if goal in ("min-weight", "max-weight"):  # The same number, written as the total is.
        value = present(answer.total) if goal == "min-weight" else 0 - present(answer.total)
    return GoalProof(
        goal,
        value,
        standing.tolerance if entry.tolerance is None else entry.tolerance,
        prices,
        standing.worst_weight,
        corrections or None,
        bound=standing.bound,
        weight=entry.stage.weight,
        goal_prices=_goal_prices(entry.goal_prices),
        cases=[_case(request, case) for case in entry.cases] or None,
    )


def _goal_prices(prices: Sequence[Number]) -> list[Number] | None:
    return list(prices) if any(prices) else None


def _case(request: AllocationRequest, case: model.Case) -> Case:
    if case.prices is not None:
        return Case(
            prices=_prices(request, case.prices), goal_prices=_goal_prices(case.goal_prices)
        )
    if case.edge != NONE:
        left, right = (request.labels(n)[ends[case.edge]] for n, ends in enumerate(request.edges))
        return Case(left, right, case.at_most)
    side, vertex, _ = parts_of(case.vertex)
    return Case(**{KINDS[side]: request.labels(side)[vertex]})


def _prices(request: AllocationRequest, term: model.Prices) -> Prices:
    (kinds, owners, partners), lists = parts_of(term.constraints), _empty_lists()
    for kind in set(kinds.tolist()):
        rows = indices(kinds == kind)
        columns = [names(request.owners(kind), owners[rows].astype(np.int32))]
        if kind >= LEFT_GROUP:
            others = request.labels(1 - kind % 2)
            columns.append([None if n == NONE else others[n] for n in partners[rows].tolist()])
        lists[kind] = list(zip(*columns, term.values[rows].tolist(), strict=True))
    lists.append([_cut(request, cut) for cut in term.cuts] or None)
    return Prices(*lists)


def _cut(request: AllocationRequest, cut: model.Cut) -> Cut:
    side, vertex, _ = parts_of(cut.vertex)
    return Cut(
        side="right" if side else "left",
        vertex=request.labels(side)[vertex],
        bound="min" if cut.of_minimum else "max",
        divisor=in_units(cut.divisor, request.scale),
        full=names(request.labels(1 - side), cut.full)[:],
        price=cut.price,
    )


def _empty_lists() -> list[Any]:
    """For each of KINDS. Those of times and ties are left out of a reply that has none."""
    return [[] if kind < LEFT_TIME else None for kind in range(len(KINDS))]


def _by_kind(request: AllocationRequest, constraints: list[int]) -> list[Any]:
    lists = _empty_lists()
    for kind, owner, partner in map(parts_of, constraints):
        name = request.owners(kind)[owner]
        other = None if partner == NONE else request.labels(1 - kind % 2)[partner]
        lists[kind] = lists[kind] or []
        lists[kind].append(name if kind < LEFT_GROUP else (name, other))
    return lists


def _shortage(
    request: AllocationRequest, explainer: Explainer, found: model.Shortage, is_optimal: bool
) -> Shortage:
    left, right, left_groups, right_groups, *_ = _by_kind(request, found.needy)
    detail = (
        explainer.explain(found)
        if found.is_certificate
        else explain_obstacles(request, found, is_optimal)
    )
    counts = (present(found.needs), present(found.available))
    held_by = HeldBy(*_by_kind(request, found.held_by))
    return Shortage(
        left, right, *counts, held_by, detail, left_groups or None, right_groups or None
    )
