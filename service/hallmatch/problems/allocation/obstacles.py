"""A missed minimum in words: who falls short, and which rules stand in the way."""

from hallmatch.model.allocation import (
    LEFT,
    LEFT_GROUP,
    RIGHT,
    AllocationRequest,
    Shortage,
    parts_of,
)
from hallmatch.model.arrays import NONE
from hallmatch.problems.allocation.rules.optional import closed_sentence
from hallmatch.problems.allocation.rules.registry import RULES
from hallmatch.problems.allocation.sentences import vertex_list
from hallmatch.results.parts import present
from hallmatch.results.sentences import amount, count, mention


def explain_obstacles(request: AllocationRequest, shortage: Shortage, is_optimal: bool) -> str:
    (kind, owner, partner), needs = parts_of(shortage.needy[0]), amount(present(shortage.needs))
    if kind < LEFT_GROUP:
        opening = f"{vertex_list(request, kind, [owner])} needs {needs}"
    elif partner == NONE:
        opening = f"the group {mention(request.owners(kind)[owner])} needs {needs}"
    else:
        who = vertex_list(request, 1 - kind % 2, [partner])
        opening = f"{who} needs {needs} from {mention(request.owners(kind)[owner])}"
    reasons = obstacle_clauses(request, shortage.held_by)
    for side in LEFT, RIGHT:
        if closed := [vertex for own, vertex, _ in map(parts_of, shortage.closed) if own == side]:
            reasons.append(closed_sentence(request, side, closed))
    if shortage.crossing:
        pairs = count(len(shortage.crossing), "other pair")
        reasons.append(f"{pairs} would " + ("do worse by the goals" if is_optimal else "still fit"))
    has = f"only {amount(shortage.available)}" if shortage.available else "none"
    *first, last = reasons or [f"there is no {'other ' * bool(shortage.available)}pair for it"]
    return f"{opening}, but has {has}, since {', '.join([*first, 'and ' * bool(first) + last])}."


def obstacle_clauses(request: AllocationRequest, constraints: list[int]) -> list[str]:
    """What each rule says of those constraints that are its own."""
    return [
        clause
        for rule in RULES
        for side in (LEFT, RIGHT)
        if (own := [n for n in constraints if parts_of(n)[0] - side == rule.kind])
        for clause in rule.sentence(request, side, own)
    ]
