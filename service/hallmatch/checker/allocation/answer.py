"""An allocation, its proof, and whatever else the answer says of it."""

import math
import sys
from collections import Counter
from fractions import Fraction

import numpy as np

from hallmatch.checker.allocation.amounts import Allocation, check_amounts
from hallmatch.checker.allocation.constraints import Constraints
from hallmatch.checker.allocation.costs import weighted_sum
from hallmatch.checker.allocation.optimality import Outcome, apply_proof, check_gap
from hallmatch.checker.allocation.shortages import check_shortages
from hallmatch.checker.arithmetic import nearest_float
from hallmatch.checker.sets import Faults, Findings, first, required
from hallmatch.checker.weighted.gap import promised_step
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import AllocationAnswer, AllocationRequest, Row
from hallmatch.model.arrays import NONE, Amounts
from hallmatch.model.verdict import Fault


def check_allocation(request: AllocationRequest, answer: AllocationAnswer) -> Findings:
    rows = required(answer.used, "allocation"), required(answer.amounts, "allocation")
    allocation = check_amounts(constraints := Constraints(request), *rows)
    step = Fraction(0) if request.weights is None else promised_step(request.weights)
    outcomes = list(apply_proof(constraints, answer, allocation, step))
    unmet = int(outcomes[0].value)

    yield from check_gap(constraints, answer, outcomes, step)
    yield from _check_values(answer, outcomes)
    yield from _check_total(request, answer, allocation, outcomes, step)
    yield from _check_number("size", "The size", answer.size, Fraction(allocation.size))
    yield from _check_number("unmet", "What is unmet", answer.unmet, Fraction(unmet))
    if answer.status not in (None, status := "short" if unmet else "complete"):
        yield Fault("status", f"The status is {status}, not {answer.status}.")
    if answer.loads is not None:
        loads = allocation.loads[: len(answer.loads)]
        if (vertex := first(answer.loads != loads)) != NONE:
            yield Fault("loads", f"The load of {constraints.name(vertex)} is {loads[vertex]:,}.")
    if answer.shortages is not None:
        yield from check_shortages(constraints, answer.shortages, unmet)
    yield from _check_changes(request, answer, allocation)


def _check_values(answer: AllocationAnswer, outcomes: list[Outcome]) -> Faults:
    for entry, outcome in zip(required(answer.proof, "proof"), outcomes, strict=True):
        what = f"The value for {entry.goal}"
        yield from _check_number("value", what, entry.value, outcome.value, outcome.allowed)
        if entry.worst_weight not in (None, outcome.worst):
            yield Fault("value", f"The worst weight for {entry.goal} is {quote(outcome.worst)}.")


def _check_total(
    request: AllocationRequest,
    answer: AllocationAnswer,
    allocation: Allocation,
    outcomes: list[Outcome],
    step: Fraction,
) -> Faults:
    if answer.total is None:
        return
    if request.weights is None:
        yield Fault("total", "No goal uses weights, so there is no total.")
        return
    signs = {"min-weight": 1, "max-weight": -1}
    known = [signs[outcome.goal] * outcome.value for outcome in outcomes if outcome.goal in signs]
    total = known[0] if known else weighted_sum(request.weights, allocation)
    yield from _check_number("total", "The total", answer.total, total, allocation.size * step)


def _check_number(
    condition: str, what: str, claimed: float | None, real: Fraction, allowed: Fraction | int = 0
) -> Faults:
    """A float may be the nearest one, and a sum of fractions as far off as the optimum may."""
    if claimed is None or claimed == real:
        return
    nearest = nearest_float(real)
    if allowed:
        allowed = max(allowed, Fraction(math.ulp(min(abs(nearest), sys.float_info.max))))
    is_nearest = isinstance(claimed, float) and claimed == nearest
    if abs(Fraction(claimed) - real) > allowed and not is_nearest:
        shown = quote(int(real) if real.denominator == 1 else nearest)
        yield Fault(condition, f"{what} is {shown}, not {quote(claimed)}.")


def _check_changes(
    request: AllocationRequest, answer: AllocationAnswer, allocation: Allocation
) -> Faults:
    if answer.changes is None:
        return
    if request.previous is None:
        yield Fault("changes", "The request has no previous allocation, so nothing has changed.")
        return

    def rows(more: Amounts) -> list[Row]:
        graph, edges = request.graph, np.flatnonzero(more > 0)
        found = zip(*(column[edges].tolist() for column in (*request.edges, more)), strict=True)
        return [(graph.left[left], graph.right[right], amount) for left, right, amount in found]

    growth = allocation.amounts - request.previous.amounts
    for name, claimed, real in (
        ("added", Counter(answer.changes.added), Counter(rows(growth))),
        (
            "removed",
            Counter(answer.changes.removed),
            Counter(rows(-growth) + request.previous.gone),
        ),
    ):
        for verb, wrong in (
            ("is missing from", real - claimed),
            ("does not belong in", claimed - real),
        ):
            if wrong:
                row = ", ".join(map(quote, next(iter(wrong))))
                yield Fault("changes", f"[{row}] {verb} changes.{name}.")
