"""An allocation, its proof, and whatever else the answer says of it."""

import math
import sys
from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from hallmatch.checker.allocation.amounts import Allocation, check_amounts
from hallmatch.checker.allocation.cases import bounded_outcomes
from hallmatch.checker.allocation.constraints import Constraints
from hallmatch.checker.allocation.costs import TOTALS, stages_of, total_cost, value_of
from hallmatch.checker.allocation.network_proof import held_against, network_outcomes
from hallmatch.checker.allocation.outcome import Outcome
from hallmatch.checker.allocation.shortages import check_shortages
from hallmatch.checker.arithmetic import exact_sum, nearest_float, rounded_up
from hallmatch.checker.sets import Faults, Findings, first, required
from hallmatch.checker.weighted.gap import promised_step
from hallmatch.common.errors import ProofError
from hallmatch.common.exact import in_units
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import AllocationAnswer, AllocationRequest, Row
from hallmatch.model.arrays import NONE, Amounts
from hallmatch.model.verdict import Fault, Gap, Standing, Unproved


def check_allocation(request: AllocationRequest, answer: AllocationAnswer) -> Findings:
    rows = required(answer.used, "allocation"), required(answer.amounts, "allocation")
    allocation = check_amounts(constraints := Constraints(request), *rows)
    step = Fraction(0) if request.weights is None else promised_step(request.weights)
    proof = required(answer.proof, "proof")
    if [entry.stage for entry in proof] != stages_of(request):
        raise wrong_goals(request)
    if constraints.is_network:
        outcomes = list(network_outcomes(constraints, answer, allocation, step))
    else:
        outcomes = list(bounded_outcomes(constraints, proof, allocation, step))

    yield from _check_gaps(constraints, answer, outcomes, step)
    for entry, outcome in zip(proof, outcomes, strict=True):
        what, slack = (
            f"The value for {outcome.goal}",
            max(outcome.allowed, step * (outcome.goal in TOTALS)),
        )
        yield from _check_number("value", what, entry.value, outcome.value, slack)
        if entry.worst_weight not in (None, outcome.worst):
            yield Fault("value", f"The worst weight for {outcome.goal} is {quote(outcome.worst)}.")
    yield from _check_total(constraints, answer, allocation, step)
    yield from _check_number("size", "The size", answer.size, Fraction(allocation.size))
    yield from _check_loads(constraints, answer, allocation)
    yield from _check_changes(request, answer, allocation)
    yield from _check_profile(request, answer, allocation)


def wrong_goals(request: AllocationRequest) -> ProofError:
    ranks = ", and rank-maximal one for each weight" * ("rank-maximal" in request.goals)
    return ProofError(
        "goals", f"The proof needs one entry each for {', '.join(request.goals)}{ranks}."
    )


def _check_gaps(
    constraints: Constraints, answer: AllocationAnswer, outcomes: list[Outcome], step: Fraction
) -> Findings:
    """On a network the proof must show an optimum. Elsewhere an answer may say that it does not."""
    if answer.witness is not None:
        outcomes = list(held_against(constraints, answer.witness, outcomes, step))
    is_optimal = True
    for entry, (goal, worst, value, allowed, gap) in zip(
        answer.proof or (), outcomes, strict=False
    ):
        if gap is None:
            yield Fault("gap", f"The allocation is not shown to be the best for {goal}.")
            continue
        most = allowed if answer.optimal or constraints.is_network else gap
        if gap > (most := most if answer.gap is None else min(most, Fraction(answer.gap))):
            detail = (
                f"For {goal}, the allocation is up to {nearest_float(gap):.6g} from the optimum"
            )
            yield Fault("gap", f"{detail}, where {nearest_float(most):.6g} is allowed.")
            continue
        bound = (
            _plain(value - gap)
            if not gap or (value - gap).denominator == 1
            else -rounded_up(gap - value)
        )
        if entry.bound is not None and entry.bound > max(bound, value - gap):
            condition = "gap" if constraints.is_network and gap else "bound"
            yield Fault(
                condition,
                f"For {goal}, the proof shows a bound of {quote(bound)}, not {quote(entry.bound)}.",
            )
        is_optimal &= gap <= allowed
        yield Gap(rounded_up(gap))
        yield Standing(_plain(value), bound, gap <= allowed, -rounded_up(-allowed), worst)
    if not is_optimal:
        yield Unproved("optimal")


def _plain(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else nearest_float(number)


def _check_total(
    constraints: Constraints, answer: AllocationAnswer, allocation: Allocation, step: Fraction
) -> Faults:
    if answer.total is None:
        return
    if constraints.request.weights is None:
        yield Fault("total", "No goal uses weights, so there is no total.")
        return
    total = value_of(total_cost(constraints), constraints, allocation)
    yield from _check_number("total", "The total", answer.total, total, allocation.size * step)


def _check_loads(
    constraints: Constraints, answer: AllocationAnswer, allocation: Allocation
) -> Faults:
    """And what they lack to the minimums."""
    scale, shortfalls = constraints.request.scale, constraints.shortfalls(allocation.loads)
    unmet = Fraction(exact_sum(shortfalls), scale)
    yield from _check_number("unmet", "What is unmet", answer.unmet, unmet)
    if answer.status not in (None, status := "short" if unmet else "complete"):
        yield Fault("status", f"The status is {status}, not {answer.status}.")
    if answer.loads is not None:
        loads: Any = allocation.loads[: constraints.vertex_count]
        if scale > 1:
            loads = np.array([in_units(load, scale) for load in loads.tolist()], object)
        if (vertex := first(answer.loads != loads)) != NONE:
            yield Fault("loads", f"The load of {constraints.name(vertex)} is {loads[vertex]:,}.")
    if answer.shortages is not None:
        yield from check_shortages(constraints, answer.shortages, allocation.loads, shortfalls)


def _check_profile(
    request: AllocationRequest, answer: AllocationAnswer, allocation: Allocation
) -> Faults:
    if answer.profile is None:
        return
    carried = Counter[int | float]()
    if request.weights is not None:
        columns = (
            request.weights[allocation.used].tolist(),
            allocation.amounts[allocation.used].tolist(),
        )
        for weight, amount in zip(*columns, strict=True):
            carried[weight] += amount
    if [tuple(row) for row in answer.profile if row[1]] != sorted(carried.items()):
        yield Fault("profile", "The profile is not each weight's amount, in rising order.")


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
