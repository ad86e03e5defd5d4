"""The summary of an allocation, and phrases that other sentences share."""

import math
from fractions import Fraction

import numpy as np

from hallmatch.allocations.goals import goal_named
from hallmatch.allocations.model import RIGHT, SIDES, AllocationAnswer, AllocationRequest
from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.request import Caution
from hallmatch.core.result import present
from hallmatch.core.sentences import amount, count, listing, mention
from hallmatch.core.verdict import Judgement


def summarize(
    request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement, shortages: list[str]
) -> str:
    """`shortages` are their sentences, the largest first."""
    outcome = _outcome(request, answer, judgement, shortages)
    return outcome + _bent(answer) + _left_without(request, answer) + _defaults(request)


def _outcome(
    request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement, shortages: list[str]
) -> str:
    wanted = [int(side.minimums.sum()) for side in request.sides if side.minimums.any()]
    of_groups = any(
        side.groups.minimums.any() or len(side.groups.needy_pairs()[0]) for side in request.sides
    )
    doubt = " It is not proved to be the best." if judgement.unproved else ""
    if not shortages:
        return _complete(request, answer, judgement, bool(wanted) or of_groups) + doubt
    unmet = amount(present(answer.unmet))
    if of_groups or request.scale > 1 or any(side.optional is not None for side in request.sides):
        opening = f"The minimums are missed by {unmet} in all"
    elif len(wanted) == 2:
        opening = f"The minimums of the two sides are missed by {unmet} in all"
    elif wanted == [1]:
        opening = "The one place cannot be filled" if not doubt else "The one place is not filled"
    else:
        opening = (
            f"{unmet} of the {wanted[0]:,} places {'are not' if doubt else 'cannot be'} filled"
        )
    if len(shortages) > 1:
        opening += f", in {len(shortages):,} shortages. The largest"
    return f"{opening}: {shortages[0]}{doubt}"


def _defaults(request: AllocationRequest) -> str:
    """Says which goals the service added."""
    added = [
        f"the goal {goal} came {'first' if goal == 'most' else 'last'}"
        for goal in request.added_goals
        if goal != "lottery"
    ]
    draw = " The draw settled any ties." if "lottery" in request.goals else ""
    return f" By default, {joined(added)}.{draw}" if added else draw


def _bent(answer: AllocationAnswer) -> str:
    if not answer.broken:
        return ""
    groups = listing(list(dict.fromkeys(row.group for row in answer.broken)))
    return f" Rules with a penalty are broken in {count(len(answer.broken), 'place')}: {groups}."


def _left_without(request: AllocationRequest, answer: AllocationAnswer) -> str:
    """Says how many left vertices got nothing, and whether a default maximum is in their way."""
    is_idle = np.ones(len(request.graph.left), np.bool_)
    is_idle[request.edges.left[present(answer.used)]] = False
    if not is_idle.any():
        return ""
    if len(is_idle) == 1:
        return " The one left vertex got nothing."
    sentence = f" {int(is_idle.sum()):,} of the {len(is_idle):,} left vertices got nothing"
    right = request.sides[RIGHT]
    if right.has_default_maximum.all():
        is_full = present(answer.loads)[len(is_idle) :] * request.scale >= right.maximums
        if is_full[request.edges.right[is_idle[request.edges.left]]].any():
            default = "the minimum" if right.maximums.max() > request.scale else "1"
            return f"{sentence}, with right_max at its default of {default}."
    return f"{sentence}."


def not_proved_best(answer: AllocationAnswer, judgement: Judgement) -> Caution:
    gaps = []
    for entry, standing in zip(present(answer.proof), judgement.standings, strict=True):
        if not standing.is_best:
            goal, weight = entry.stage
            name = goal if weight is None else f"{goal} at weight {amount(weight)}"
            gap = amount(_difference(standing.value, standing.bound))
            gaps.append(
                f"for {name} the value is {amount(standing.value)} and the proved bound "
                f"{amount(standing.bound)}: a gap of {gap}"
            )
    search = (
        "The search finished and found nothing better, but a proof of that would be too large."
        if answer.is_search_finished
        else "The search did not finish within the time limit or its budget of work."
    )
    return Caution("not_proved_best", f"Every rule holds, but {'; '.join(gaps)}. {search}")


def _difference(value: int | float, bound: int | float) -> int | float:
    """Exactly, since either may be an integer beyond the range of floats."""
    if math.inf in (abs(value), abs(bound)):
        return math.inf
    gap = Fraction(value) - Fraction(bound)
    return round(gap) if gap.denominator == 1 or gap > EXACT_FLOATS else float(gap)


def maximum_field(request: AllocationRequest, side: int, vertices: list[int]) -> str:
    """The field that has these vertices' maximums, and whether they are only its default."""
    is_default = request.sides[side].has_default_maximum[vertices]
    if is_default.all():
        return f"{SIDES[side]}_max, by default"
    return f"{SIDES[side]}_max, for some by default" if is_default.any() else f"{SIDES[side]}_max"


def vertex_list(request: AllocationRequest, side: int, vertices: list[int]) -> str:
    """A bare number would read as an amount, so its side goes before it."""
    labels = [request.labels(side)[vertex] for vertex in vertices]
    is_number = mention(labels[0]).removeprefix("-").isdecimal()
    return f"{SIDES[side]} {listing(labels)}" if is_number else listing(labels)


def _complete(
    request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement, wanted: bool
) -> str:
    size, pairs = present(answer.size), len(present(answer.used))
    if (
        not size
        and request.edge_count
        and not (judgement.unproved or {"most", "rank-maximal"} & set(request.goals[:2]))
    ):
        return (
            "The best allocation is empty, since no minimum asks for more: "
            'set left_min or right_min, or put "most" first among the goals.'
        )
    facts = [count(pairs, "pair")]
    if size > pairs:
        facts[0] += f" carrying {size:,} in all"
    if answer.total is not None:
        facts.append(f"a total of {amount(answer.total)}")
    for entry, standing in zip(present(answer.proof), judgement.standings, strict=True):
        if standing.worst_weight is not None:
            side = "above" if goal_named(entry.stage.goal).weights == "costs" else "below"
            facts.append(f"no weight {side} {amount(standing.worst_weight)}")
    if answer.changes is not None:
        added, removed = (sum(row[2] for row in rows) for rows in answer.changes)
        facts.append(
            f"{added:,} added and {removed:,} removed" if added or removed else "no changes"
        )
    if wanted:
        return f"Every minimum is met, with {joined(facts)}."
    return f"The {'allocation' if judgement.unproved else 'best allocation'} has {joined(facts)}."


def joined(phrases: list[str]) -> str:
    """With a comma before the last one if an "and" alone would not stand out."""
    if len(phrases) == 1:
        return phrases[0]
    comma = "," if any(" and " in phrase or "," in phrase for phrase in phrases) else ""
    return f"{', '.join(phrases[:-1])}{comma} and {phrases[-1]}"
