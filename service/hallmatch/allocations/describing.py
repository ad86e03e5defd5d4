"""From a checked answer to its result, in labels. The figures are the checker's."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import msgspec
import numpy as np

from hallmatch.allocations import model, result
from hallmatch.allocations.check import figures
from hallmatch.allocations.check.constraints import Allocation
from hallmatch.allocations.check.goals import TOTALS, Checked, Standing, goal_named, step_of
from hallmatch.allocations.explaining import explain_pairs
from hallmatch.allocations.model import LEFT, RIGHT, AllocationAnswer, AllocationRequest, Constraint
from hallmatch.allocations.result import AllocationResult
from hallmatch.allocations.sentences import ShortageSentences, joined
from hallmatch.core.check import nearest_float, plain
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.graph import EXACT_FLOATS, Label, Weights, in_units
from hallmatch.core.request import Caution
from hallmatch.core.result import Number, graph_stats, label_list, named_edges, present
from hallmatch.core.sentences import amount, count, listing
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
        side=model.SIDES[side],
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


def summarize(request: AllocationRequest, checked: Checked, result: AllocationResult) -> str:
    """For a result that has everything else."""
    sentences = [_short(request, result) if result.shortages else _complete(checked, result)]
    if not result.optimal:
        sentences.append("It is not proved to be the best.")
    if result.broken:
        groups = listing(list(dict.fromkeys(row.group for row in result.broken)))
        places = count(len(result.broken), "place")
        sentences.append(f"Rules with a penalty are broken in {places}: {groups}.")
    sentences.append(_left_without(checked.allocation))
    added = [
        f"the goal {goal} came {'first' if goal == 'most' else 'last'}"
        for goal in request.added_goals
        if goal != "lottery"
    ]
    if added:
        sentences.append(f"By default, {joined(added)}.")
    if "lottery" in checked.allocation.request.goals:
        sentences.append("The draw settled any ties.")
    return " ".join(filter(None, sentences))


def _has_minimums_of_groups(request: AllocationRequest) -> bool:
    return any(side.groups.minimums.any() or len(side.groups.needy[0]) for side in request.sides)


def _short(request: AllocationRequest, result: AllocationResult) -> str:
    wanted = [int(side.minimums.sum()) for side in request.sides if side.minimums.any()]
    is_plain = request.scale == 1 and all(side.optional is None for side in request.sides)
    opening = f"The minimums are missed by {amount(result.unmet)} in all"
    if is_plain and len(wanted) == 1 and wanted[0] > 1 and not _has_minimums_of_groups(request):
        verb = "cannot be" if result.optimal else "are not"
        opening = f"{amount(result.unmet)} of the {wanted[0]:,} places {verb} filled"
    if len(result.shortages) > 1:
        opening += f", in {len(result.shortages):,} shortages. The largest"
    return f"{opening}: {result.shortages[0].detail}"


def _complete(checked: Checked, result: AllocationResult) -> str:
    request, pairs = checked.allocation.request, len(checked.allocation.used)
    wants_most = {"most", "rank-maximal"} & set(request.goals[:2])
    if not pairs and request.edge_count and result.optimal and not wants_most:
        return (
            "The best allocation is empty, since no minimum asks for more: "
            'set left_min or right_min, or put "most" first among the goals.'
        )
    facts = [count(pairs, "pair")]
    if result.size > pairs:
        facts[0] += f" carrying {result.size:,} in all"
    if result.total is not None:
        facts.append(f"a total of {amount(result.total)}")
    for standing in checked.standings:
        if standing.worst_weight is not None:
            side = "above" if goal_named(standing.stage.goal).weight_sign > 0 else "below"
            facts.append(f"no weight {side} {amount(standing.worst_weight)}")
    if result.changes is not None:
        added = sum(by for _, _, by in result.changes.added)
        removed = sum(by for _, _, by in result.changes.removed)
        changes = f"{added:,} added and {removed:,} removed"
        facts.append(changes if added or removed else "no changes")
    if any(side.minimums.any() for side in request.sides) or _has_minimums_of_groups(request):
        return f"Every minimum is met, with {joined(facts)}."
    return f"The {'best allocation' if result.optimal else 'allocation'} has {joined(facts)}."


def _left_without(allocation: Allocation) -> str:
    """Says how many left vertices got nothing, and whether a default maximum is in their way."""
    request, right = allocation.request, allocation.request.sides[RIGHT]
    is_idle = np.ones(len(request.graph.left), np.bool_)
    is_idle[request.edges.left[allocation.used]] = False
    if not is_idle.any():
        return ""
    if len(is_idle) == 1:
        return "The one left vertex got nothing."
    sentence = f"{int(is_idle.sum()):,} of the {len(is_idle):,} left vertices got nothing"
    if right.has_default_maximum.all():
        loads = allocation.loads[len(is_idle) : allocation.constraints.vertex_count]
        if (loads >= right.maximums)[request.edges.right[is_idle[request.edges.left]]].any():
            default = "the minimum" if right.maximums.max() > request.scale else "1"
            return f"{sentence}, with right_max at its default of {default}."
    return f"{sentence}."


def not_proved_best(standings: list[Standing], is_search_finished: bool) -> Caution:
    gaps = []
    for (goal, weight), value, bound, is_best, *_ in standings:
        if not is_best:
            name = goal if weight is None else f"{goal} at weight {amount(weight)}"
            gaps.append(
                f"for {name} the value is {amount(value)} and the proved bound {amount(bound)}: "
                f"a gap of {amount(_difference(value, bound))}"
            )
    search = (
        "The search finished and found nothing better, but a proof of that would be too large."
        if is_search_finished
        else "The search did not finish within the time limit or its budget of work."
    )
    return Caution("not_proved_best", f"Every rule holds, but {'; '.join(gaps)}. {search}")


def _difference(value: int | float, bound: int | float) -> int | float:
    """Exactly, since either may be an integer beyond the range of floats."""
    if math.inf in (abs(value), abs(bound)):
        return math.inf
    gap = Fraction(value) - Fraction(bound)
    return round(gap) if gap.denominator == 1 or gap > EXACT_FLOATS else float(gap)
