"""The summary of an allocation, and the warning about one that is not proved the best."""

import math
from fractions import Fraction

import numpy as np

from hallmatch.allocations.check.constraints import Allocation
from hallmatch.allocations.check.goals import Checked, Standing, goal_named
from hallmatch.allocations.model import RIGHT, AllocationRequest
from hallmatch.allocations.result import AllocationResult
from hallmatch.allocations.sentences import joined
from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.request import Caution
from hallmatch.core.sentences import amount, count, listing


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
