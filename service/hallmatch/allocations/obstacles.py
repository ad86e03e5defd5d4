"""A missed minimum in words: who falls short, and which rules stand in the way."""

from hallmatch.allocations.model import (
    LEFT,
    LEFT_GROUP,
    RIGHT,
    SIDES,
    AllocationRequest,
    Refusals,
    Shortage,
    parts_of,
)
from hallmatch.allocations.rules.registry import CONSTRAINING
from hallmatch.allocations.sentences import vertex_list
from hallmatch.core.graph import NONE
from hallmatch.core.result import present
from hallmatch.core.sentences import amount, count, mention


def shortfall(request: AllocationRequest, constraint: int, needs: float, has: float) -> str:
    kind, owner, partner = parts_of(constraint)
    if kind < LEFT_GROUP:
        opening = f"{vertex_list(request, kind, [owner])} needs {amount(needs)}"
    elif partner == NONE:
        opening = f"the group {mention(request.owners(kind)[owner])} needs {amount(needs)}"
    else:
        who = vertex_list(request, 1 - kind % 2, [partner])
        opening = f"{who} needs {amount(needs)} from {mention(request.owners(kind)[owner])}"
    return f"{opening}, but has {f'only {amount(has)}' if has else 'none'}"


def explain_obstacles(request: AllocationRequest, shortage: Shortage, is_optimal: bool) -> str:
    counts = present(shortage.needs), present(shortage.available)
    opening = shortfall(request, shortage.needy[0], *counts)
    reasons = _clauses(request, present(shortage.refusals))
    for side in LEFT, RIGHT:
        if closed := [vertex for own, vertex, _ in map(parts_of, shortage.closed) if own == side]:
            verb = "is" if len(closed) == 1 else "are"
            who = vertex_list(request, side, closed)
            reasons.append(f"{who} {verb} closed ({SIDES[side]}_optional)")
    if shortage.crossing:
        pairs = count(len(shortage.crossing), "other pair")
        reasons.append(f"{pairs} would " + ("do worse by the goals" if is_optimal else "still fit"))
    *first, last = reasons or [f"there is no {'other ' * bool(shortage.available)}pair for it"]
    return f"{opening}, since {', '.join([*first, 'and ' * bool(first) + last])}."


def _clauses(request: AllocationRequest, refusals: Refusals) -> list[str]:
    """What each rule says of those constraints that are its own."""
    return [
        clause
        for rule in CONSTRAINING
        for side in (LEFT, RIGHT)
        if (own := {n: refusals[n] for n in refusals if parts_of(n)[0] - side == rule.kind})
        for clause in rule.sentence(request, side, own)
    ]
