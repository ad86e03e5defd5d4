"""An allocation, its proof, and whatever else the answer says of it."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from hallmatch.allocations.check.amounts import Allocation, check_amounts
from hallmatch.allocations.check.cases import bounded_outcomes
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import TOTALS, stages_of, total_cost, value_of
from hallmatch.allocations.check.network_proof import network_outcomes
from hallmatch.allocations.check.outcome import Outcome
from hallmatch.allocations.check.shortages import check_shortages
from hallmatch.allocations.check.witness import held_against
from hallmatch.allocations.model import AllocationAnswer, AllocationRequest, Row, Witness
from hallmatch.core.check.arithmetic import (
    exact_sum,
    is_stated_rightly,
    nearest_float,
    not_as_stated,
    plain,
    rounded_up,
    rounding_of_sum,
)
from hallmatch.core.check.sets import Faults, Findings, first, required
from hallmatch.core.errors import ProofError
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, Amounts
from hallmatch.core.quoting import quote
from hallmatch.core.verdict import Fault, Gap, Standing, Unproved
from hallmatch.weighted.check.gap import promised_step


def check_allocation(request: AllocationRequest, answer: AllocationAnswer) -> Findings:
    rows = required(answer.used, "allocation"), required(answer.amounts, "allocation")
    allocation = check_amounts(constraints := Constraints(request), *rows)
    yield from check_proof(constraints, answer, allocation)
    yield from check_total(constraints, answer.total, allocation)
    yield from _check_number("size", "The size", answer.size, Fraction(allocation.size))
    yield from _check_loads(constraints, answer, allocation)
    yield from _check_changes(request, answer, allocation)
    yield from _check_profile(request, answer, allocation)


def check_proof(
    constraints: Constraints, answer: AllocationAnswer, allocation: Allocation
) -> Findings:
    """Of the answer, only the proof and what it claims to show are read."""
    proof, step = required(answer.proof, "proof"), step_of(constraints.request)
    if [entry.stage for entry in proof] != stages_of(constraints.request):
        raise wrong_goals(constraints.request)
    if constraints.is_network:
        outcomes = list(network_outcomes(constraints, answer, allocation, step))
    else:
        outcomes = list(bounded_outcomes(constraints, proof, allocation, step))
    if answer.witness is None:
        yield from _check_gaps(constraints, answer, outcomes)
    else:
        settled = held_against(constraints, answer.witness, allocation, step)
        yield from _check_gaps(constraints, answer, settled)
    for entry, outcome in zip(proof, outcomes, strict=True):
        if entry.value is not None:
            is_total, what = outcome.goal in TOTALS, f"The value for {outcome.goal}"
            rounding = _rounding(constraints.request, allocation) if is_total else outcome.allowed
            yield from _check_number("value", what, entry.value, outcome.value, rounding)
        if entry.worst_weight not in (None, outcome.worst):
            yield Fault("value", f"The worst weight for {outcome.goal} is {quote(outcome.worst)}.")


def check_by_witness(
    constraints: Constraints, witness: Witness, allocation: Allocation
) -> Findings:
    """For an allocation on a network that has no proof of its own."""
    step = step_of(constraints.request)
    outcomes = held_against(constraints, witness, allocation, step)
    return _check_gaps(constraints, witness.optimum, outcomes)


def step_of(request: AllocationRequest) -> Fraction:
    """ε, which is 0 unless there are fractional weights."""
    return Fraction(0) if request.weights is None else promised_step(request.weights)


def wrong_goals(request: AllocationRequest) -> ProofError:
    ranks = ", and rank-maximal one for each weight" * ("rank-maximal" in request.goals)
    return ProofError(
        "goals", f"The proof needs one entry each for {', '.join(request.goals)}{ranks}."
    )


def _check_gaps(
    constraints: Constraints, answer: AllocationAnswer, outcomes: Iterable[Outcome]
) -> Findings:
    """On a network the proof must show an optimum. Elsewhere an answer may say that it does not."""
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
            plain(value - gap)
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
        yield Standing(plain(value), bound, gap <= allowed, -rounded_up(-allowed), worst)
    if not is_optimal:
        yield Unproved("optimal")


def check_total(constraints: Constraints, claimed: float | None, allocation: Allocation) -> Faults:
    if claimed is None:
        return
    if constraints.request.weights is None:
        yield Fault("total", "No goal uses weights, so there is no total.")
        return
    total = value_of(total_cost(constraints), constraints, allocation)
    if not is_stated_rightly(claimed, total):
        rounding = _rounding(constraints.request, allocation)
        yield from _check_number("total", "The total", claimed, total, rounding)


def _rounding(request: AllocationRequest, allocation: Allocation) -> Fraction:
    weights, used = required(request.weights, "weights"), allocation.used
    return rounding_of_sum(weights[used], allocation.amounts[used], step_of(request))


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
    condition: str, what: str, claimed: float | None, real: Fraction, rounding: Fraction | int = 0
) -> Faults:
    if not is_stated_rightly(claimed, real, rounding):
        yield Fault(condition, f"{what} is {not_as_stated(claimed, real)}.")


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
