"""From a checked answer to its result, in labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hallmatch.allocations import model
from hallmatch.allocations.check.goals import TOTALS, goal_named
from hallmatch.allocations.explaining import explain_pairs
from hallmatch.allocations.model import LEFT, RIGHT, AllocationAnswer, AllocationRequest, Constraint
from hallmatch.allocations.result import (
    AllocationResult,
    Broken,
    Case,
    Changes,
    Cut,
    GoalProof,
    HeldBy,
    Loads,
    Lottery,
    Prices,
    Shortage,
)
from hallmatch.allocations.sentences import not_proved_best, summarize
from hallmatch.allocations.shortage_sentences import ShortageSentences
from hallmatch.core.exact import in_units
from hallmatch.core.graph import Label, Pairs, Valued, Weights
from hallmatch.core.result import Number, graph_stats, named_edges, named_values, names, present
from hallmatch.core.verdict import Judgement, Standing


def describe_allocation(
    request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement
) -> AllocationResult:
    request = request.as_drawn()
    graph, used = request.graph, present(answer.used)
    pairs = Pairs(request.edges.left[used], request.edges.right[used])
    loads = np.split(present(answer.loads), [len(graph.left)])
    is_optimal, sentences = not judgement.unproved, ShortageSentences(request)
    shortages = [
        _shortage(request, found, sentences.about(found, is_optimal))
        for found in present(answer.shortages)
    ]
    entries = list(zip(present(answer.proof), judgement.standings, strict=True))
    explanations, cautions = explain_pairs(request, answer, judgement)
    return AllocationResult(
        status=present(answer.status),
        summary=summarize(request, answer, judgement, [shortage.detail for shortage in shortages]),
        allocation=named_edges(graph, pairs, present(answer.amounts)),
        size=present(answer.size),
        total=answer.total,
        loads=Loads(
            _as_listed(request, LEFT, loads[LEFT]), _as_listed(request, RIGHT, loads[RIGHT])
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
        broken=None if answer.broken is None else [Broken(*row) for row in answer.broken],  # type: ignore[arg-type]
        lottery=request.positions and Lottery(graph.left[:], graph.right[:]),
        explanations=explanations,
        warnings=cautions if is_optimal else [not_proved_best(answer, judgement), *cautions],
    )


def _as_listed(request: AllocationRequest, side: int, loads: Weights) -> list[tuple[Label, Number]]:
    """Each vertex with its load, in the caller's order."""
    order = np.arange(len(loads), dtype=np.int32)
    if request.positions is not None:
        order = order[request.positions[side].argsort()]
    return named_values(request.labels(side), Valued(order, loads[order]))


def _goal_proof(
    request: AllocationRequest, answer: AllocationAnswer, entry: model.GoalProof, standing: Standing
) -> GoalProof:
    prices, *corrections = (_prices(request, term) for term in entry.terms)
    goal, value = entry.stage.goal, standing.value
    if goal in TOTALS:  # The same number, written as the total is. Adding 0 turns -0.0 into 0.0.
        value = 0 + goal_named(goal).weight_sign * present(answer.total)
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
    if case.vertex is not None:
        return Case(**{case.vertex.kind.name: request.owner_of(case.vertex)})  # type: ignore[arg-type]
    left, right = (request.labels(n)[ends[case.edge]] for n, ends in enumerate(request.edges))
    return Case(left, right, case.at_most)


def _prices(request: AllocationRequest, term: model.Prices) -> Prices:
    by_kind = _no_constraints()
    for kind in term.constraints.kinds:
        numbers = term.constraints.numbers_of(kind)
        if not len(numbers):
            continue
        of_kind, values = term.constraints.take(numbers), term.values[numbers]
        if kind.rule:
            rows = zip(of_kind, values.tolist(), strict=True)
            by_kind[kind.name] = [(*_named(request, each), price) for each, price in rows]
        else:
            by_kind[kind.name] = named_values(request.owners(kind), Valued(of_kind.owners, values))
    return Prices(**by_kind, cuts=[_cut(request, cut) for cut in term.cuts] or None)


def _cut(request: AllocationRequest, cut: model.Cut) -> Cut:
    side = cut.vertex.kind.side
    return Cut(
        side="left" if side == LEFT else "right",
        vertex=request.owner_of(cut.vertex),
        bound="min" if cut.of_minimum else "max",
        divisor=in_units(cut.divisor, request.scale),
        full=names(request.labels(1 - side), cut.full)[:],
        price=cut.price,
    )


def _no_constraints() -> dict[str, Any]:
    """The lists that a reply has even if they are empty."""
    return {"left": [], "right": [], "left_groups": [], "right_groups": []}


def _named(request: AllocationRequest, constraint: Constraint) -> tuple[Label, Label | None]:
    return request.owner_of(constraint), request.partner_of(constraint)


def _by_kind(request: AllocationRequest, constraints: list[Constraint]) -> dict[str, Any]:
    by_kind = _no_constraints()
    for each in constraints:
        name = _named(request, each) if each.kind.rule else request.owner_of(each)
        by_kind.setdefault(each.kind.name, []).append(name)
    return by_kind


def _shortage(request: AllocationRequest, found: model.Shortage, detail: str) -> Shortage:
    needy = _by_kind(request, found.needy)
    return Shortage(
        left=needy["left"],
        right=needy["right"],
        needs=present(found.needs),
        available=present(found.available),
        held_by=HeldBy(**_by_kind(request, found.held_by)),
        detail=detail,
        left_groups=needy["left_groups"] or None,
        right_groups=needy["right_groups"] or None,
    )
