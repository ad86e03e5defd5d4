"""What the judges of plans share: a checked optimum, and the faults about a plan's goals."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import TypeVar

from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import MAX_REPORTED, TimeLimitError, VerificationError
from hallmatch.model.verdict import Fault, Finding, GoalValue, Judgement
from hallmatch.problems.problem import judgement_of
from hallmatch.results.sentences import amount

Asked = TypeVar("Asked")
Found = TypeVar("Found")

OUT_OF_TIME = Fault(
    "not_proved_best",
    "Every rule holds, but the time limit ran out before there was a best one to compare with.",
)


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
    if not (judgement := judgement_of(check(request, answer))).verified:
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
