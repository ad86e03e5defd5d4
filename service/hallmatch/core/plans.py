"""What the problems share for judging a plan, which is an answer without a proof."""

from collections.abc import Callable, Iterable, Sequence, Sized
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import MAX_REPORTED, ProofError, TimeLimitError, VerificationError, quote
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.graph import LARGEST_AMOUNT, NONE, Amounts, Graph, Ints, Label, Pairs
from hallmatch.core.limits import Deadline
from hallmatch.core.problem import Asked, Found, judgement_of
from hallmatch.core.sentences import Wording, amount
from hallmatch.core.verdict import Fault, Finding, GoalValue, Judgement, Plan

OUT_OF_TIME = Fault(
    "not_proved_best",
    "Every rule holds, but the time limit ran out before there was a best one to compare with.",
)

_MOST_CORRECTIONS = 64
"""Ample: forty 53-bit terms span the whole exponent range of a float."""


def checked_optimum(
    solve: Callable[[Asked, Deadline], Found],
    check: Callable[[Asked, Found], Iterable[Finding]],
    request: Asked,
    deadline: Deadline,
) -> tuple[Found, Judgement] | None:
    """Our own answer, with the checker's findings. None if time ran out."""
    try:
        answer = solve(request, deadline)
    except TimeLimitError:
        return None
    judgement = judgement_of(check(request, answer))
    if not judgement.verified:
        raise VerificationError.of(judgement.faults)
    return answer, judgement


def worse_than_best(entry: GoalValue) -> Fault:
    goal = entry.goal if entry.weight is None else f"{entry.goal} at weight {amount(entry.weight)}"
    if entry.worst_weight != entry.best_worst_weight:
        what, own, best = "worst weight", entry.worst_weight, entry.best_worst_weight
    else:
        what, own, best = "value", entry.value, entry.best
    own_text, best_text = ("none" if n is None else amount(n) for n in (own, best))
    if own_text == best_text:
        own_text, best_text = repr(own), repr(best)
    detail = f"Every rule holds, but for {goal} the {what} is {own_text}, where {best_text}"
    return Fault("gap", f"{detail} is possible" + (f": {entry.detail}" if entry.detail else "."))


def not_proved(entry: GoalValue, bound: int | float) -> Fault:
    return Fault(
        "not_proved_best",
        f"Every rule holds and nothing better was found, but for {entry.goal} the value is "
        f"{amount(entry.value or 0)} and the proved bound {amount(bound)}.",
    )


def judged(
    faults: Iterable[Fault], goals: Iterable[GoalValue], gap: int | float | None = None
) -> Judgement:
    listed = list(islice(faults, MAX_REPORTED))
    return Judgement(listed, None if listed else gap, goals=list(goals))


class NumberedPlan(NamedTuple):
    """Distinct pairs of vertices, which need not be edges."""

    pairs: Pairs
    amounts: Amounts
    faults: list[Fault]
    """Of the rows that were left out."""


def numbered_plan(plan: Plan, graph: Graph, wording: Wording, has_amounts: bool) -> NumberedPlan:
    """Of a pair that is repeated, the first row counts."""
    lefts, of_left = numbered_labels(plan.left, graph.left, wording.vertex(0))
    rights, of_right = numbered_labels(plan.right, graph.right, wording.vertex(1))
    faults = dict.fromkeys([*of_left, *of_right])
    kept: dict[tuple[int, int], int] = {}
    for row, pair in enumerate(zip(lefts.tolist(), rights.tolist(), strict=True)):
        amount = plan.amounts[row] if has_amounts and plan.amounts[row] is not None else 1
        if _is_amount(amount) and pair not in kept:
            if amount and NONE not in pair:
                kept[pair] = int(amount)
        elif len(faults) < MAX_REPORTED:
            faults[_fault_of_row(wording.pair(plan.left[row], plan.right[row]), amount)] = None
    ends = np.array(list(kept), np.int32).reshape(-1, 2)
    pairs = Pairs(ends[:, 0].copy(), ends[:, 1].copy())
    return NumberedPlan(pairs, np.array(list(kept.values()), np.int64), list(faults))


def _fault_of_row(pair: str, amount: object) -> Fault:
    if _is_amount(amount):
        return Fault("repeated", f"{pair} is listed more than once.")
    return Fault("amounts", f"{pair} has {quote(amount)}, but an amount is whole, from 0 to 2^40.")


def numbered_labels(
    labels: Sequence[Label], known: list[Label], noun: str
) -> tuple[Ints, list[Fault]]:
    """A table spells 7 as "7". An unknown label gets NONE, and a fault."""
    index = LabelIndex(known)
    numbers = index.find_spelled(labels)
    unknown = list(dict.fromkeys(labels[row] for row in np.flatnonzero(numbers == NONE).tolist()))
    faults = [Fault("unknown_label", index.unknown(each, noun)) for each in unknown[:MAX_REPORTED]]
    return numbers, faults


def _is_amount(value: Any) -> bool:
    is_number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    return bool(is_number and 0 <= value <= LARGEST_AMOUNT and value % 1 == 0)


def find_pairs(among: Pairs, wanted: Pairs) -> Ints:
    """The position of each wanted pair among some distinct ones, or NONE."""
    known, keys = (ends.left.astype(np.int64) << 32 | ends.right for ends in (among, wanted))
    if not len(known) or not len(keys):
        return np.full(len(keys), NONE, np.int32)
    order = np.argsort(known, kind="stable")
    found = order[np.minimum(np.searchsorted(known[order], keys), len(known) - 1)]
    return np.where(known[found] == keys, found, NONE).astype(np.int32)


def check_corrections(corrections: Sized) -> None:
    if len(corrections) > _MOST_CORRECTIONS:
        detail = f"No proof needs more than {_MOST_CORRECTIONS} corrections."
        raise ProofError("corrections", detail)
