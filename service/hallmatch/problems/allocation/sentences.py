"""The summary of an allocation."""

from hallmatch.model.allocation import (
    AllocationAnswer,
    AllocationRequest,
)
from hallmatch.results.parts import present
from hallmatch.results.sentences import amount, count


def summarize(request: AllocationRequest, answer: AllocationAnswer, shortages: list[str]) -> str:
    wanted = [total for side in request.sides if (total := int(side.minimums.sum()))]
    if not shortages:
        return _complete(request, answer, wanted)
    if len(wanted) == 2:
        opening = f"The minimums of the two sides are missed by {answer.unmet:,} in all"
    elif wanted == [1]:
        opening = "The one place cannot be filled"
    else:
        opening = f"{answer.unmet:,} of the {wanted[0]:,} places cannot be filled"
    if len(shortages) > 1:
        opening += f", in {len(shortages):,} shortages. The largest"
    return f"{opening}: {shortages[0]}"


def _complete(request: AllocationRequest, answer: AllocationAnswer, wanted: list[int]) -> str:
    size, pairs = present(answer.size), len(present(answer.used))
    if not size and len(request.pinned) and "most" not in request.goals[:2]:
        return (
            "The best allocation is empty, since no minimum asks for more: "
            'set left_min or right_min, or put "most" first among the goals.'
        )
    facts = [count(pairs, "pair") + (f" carrying {size:,} in all" if size > pairs else "")]
    if answer.total is not None:
        facts.append(f"a total of {amount(answer.total)}")
    for entry in present(answer.proof):
        if entry.worst_weight is not None:
            side = "above" if entry.goal == "min-largest" else "below"
            facts.append(f"no weight {side} {amount(entry.worst_weight)}")
    if answer.changes is not None:
        added, removed = (sum(row[2] for row in rows) for rows in answer.changes)
        facts.append(
            f"{added:,} added and {removed:,} removed" if added or removed else "no changes"
        )
    opening = "Every minimum is met, with" if wanted else "The best allocation has"
    return f"{opening} {_joined(facts)}."


def _joined(phrases: list[str]) -> str:
    """With a comma before the last one if an "and" alone would not stand out."""
    if len(phrases) == 1:
        return phrases[0]
    is_long = any(" and " in phrase or "," in phrase for phrase in phrases)
    return f"{', '.join(phrases[:-1])}{',' * is_long} and {phrases[-1]}"
