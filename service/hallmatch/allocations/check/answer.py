"""An allocation, its proof, and whatever else the answer says of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from hallmatch.allocations.check.constraints import Allocation, Constraints, check_amounts
from hallmatch.allocations.check.goals import (
    TOTALS,
    Outcome,
    goal_named,
    in_steps,
    stages_of,
    total_cost,
    value_of,
)
from hallmatch.allocations.check.lagrangian import bounded_outcomes
from hallmatch.allocations.check.shortages import check_shortages
from hallmatch.allocations.check.slackness import network_outcomes
from hallmatch.allocations.model import (
    SIDES,
    AllocationAnswer,
    AllocationRequest,
    Broken,
    GoalProof,
    Row,
    Stage,
)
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
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, Amounts, Label, Weights
from hallmatch.core.verdict import Fault, Gap, Standing, Unproved
from hallmatch.weighted.check.gap import promised_step


def check_allocation(request: AllocationRequest, answer: AllocationAnswer) -> Findings:
    """Every fault of an answer, or else how it stands on each goal."""
    if answer.is_drawn:
        request = request.as_drawn()
    constraints = Constraints(request)
    used, amounts = required(answer.used, "allocation"), required(answer.amounts, "allocation")
    allocation = check_amounts(constraints, used, amounts)
    yield from check_figures(constraints, answer, allocation)
    is_read_otherwise = _follows_other_previous(request, answer, allocation)
    if is_read_otherwise:
        request = constraints.request = replace(request, previous=request.other_previous)
    yield from _check_changes(request, answer, allocation)
    yield from _check_profile(request, answer, allocation)
    if answer.shortages is not None:
        shortages = yield from in_steps(answer.shortages)
        yield from check_shortages(constraints, shortages, allocation.loads)
    # Gaps come last. Another proof may close them, so they must not crowd out any other fault.
    for finding in check_proof(constraints, answer, allocation):
        if not (is_read_otherwise and finding == Unproved("keep")):
            yield finding
    if is_read_otherwise and "keep" in request.goals:
        yield Unproved("keep")


def _follows_other_previous(
    request: AllocationRequest, answer: AllocationAnswer, allocation: Allocation
) -> bool:
    """Whether a saved answer's changes show that it read the third column of `previous` otherwise.

    Its proof is then about that reading, and shows nothing about `keep` as the request means it.
    """
    if request.other_previous is None or not any(_check_changes(request, answer, allocation)):
        return False
    other = replace(request, previous=request.other_previous)
    return not any(_check_changes(other, answer, allocation))


def check_proof(
    constraints: Constraints, answer: AllocationAnswer, allocation: Allocation
) -> Findings:
    """Of the answer, only the proof and what it claims to show are read."""
    request = constraints.request
    entries = required(answer.proof, "proof")
    if len(entries) > len(stages_of(request)):
        raise _wrong_goals(request)
    proof = yield from in_steps(entries)
    # An answer may be older than a goal that the service now adds of its own accord.
    unproved = set(request.added_goals) - {entry.stage.goal for entry in proof}
    stages = [stage for stage in stages_of(request) if stage.goal not in unproved]
    proof = _with_own_stages(request, proof, stages)
    outcomes_of = network_outcomes if constraints.is_network else bounded_outcomes
    outcomes = yield from outcomes_of(constraints, proof, allocation, step_of(request))
    for entry, outcome in zip(proof, outcomes, strict=True):
        yield from _check_entry(request, entry, outcome, allocation)
    if answer.gap is not None and answer.gap < 0:
        yield Fault("bound", "A gap is never negative.")
    for entry, outcome in zip(proof, outcomes, strict=True):
        yield from _check_gap(constraints, answer, entry, outcome)
    if any(outcome.gap is not None and outcome.gap > outcome.allowed for outcome in outcomes):
        yield Unproved("optimal")
    yield from (Unproved(goal) for goal in request.goals if goal in unproved)


def _with_own_stages(
    request: AllocationRequest, proof: Sequence[GoalProof], stages: Sequence[Stage]
) -> list[GoalProof]:
    """The entries with the request's stages in place of theirs, which are only compared.

    An equal number of another type selects other edges: as a float, 2⁵³ also matches 2⁵³ + 1.
    """
    if [entry.stage for entry in proof] != stages:
        raise _wrong_goals(request)
    return [entry._replace(stage=stage) for entry, stage in zip(proof, stages, strict=True)]


def step_of(request: AllocationRequest) -> Fraction:
    """ε, which is 0 unless there are fractional weights."""
    return Fraction(0) if request.weights is None else promised_step(request.weights)


def _wrong_goals(request: AllocationRequest) -> ProofError:
    detail = f"The proof needs one entry each for {', '.join(request.goals)}"
    for goal in request.goals:
        if goal_named(goal).is_by_weight:
            detail += f", and {goal} one for each weight"
    return ProofError("goals", f"{detail}.")


def _check_entry(
    request: AllocationRequest, entry: GoalProof, outcome: Outcome, allocation: Allocation
) -> Faults:
    """What an entry states that no prices could make true."""
    goal, value = outcome.goal, outcome.value
    if entry.value is not None:
        rounding = _rounding(request, allocation) if goal in TOTALS else outcome.allowed
        yield from _check_number("value", f"The value for {goal}", entry.value, value, rounding)
    if entry.worst_weight not in (None, outcome.worst):
        yield Fault("value", f"The worst weight for {goal} is {quote(outcome.worst)}.")
    if entry.bound is not None and entry.bound > max(value, plain(value)):
        yield Fault("bound", f"For {goal}, the bound is above the value, {quote(plain(value))}.")


def _check_gap(
    constraints: Constraints, answer: AllocationAnswer, entry: GoalProof, outcome: Outcome
) -> Findings:
    """On a network the proof must show an optimum. Elsewhere an answer may say that it does not."""
    goal, worst, value, allowed, gap = outcome
    if gap is None:
        yield Fault("gap", f"The allocation is not shown to be the best for {goal}.")
        return
    most = allowed if answer.optimal or constraints.is_network else gap
    if answer.gap is not None:
        most = min(most, max(Fraction(answer.gap), Fraction(0)))
    if gap > most:
        detail = f"For {goal}, the allocation is up to {nearest_float(gap):.6g} from the optimum"
        yield Fault("gap", f"{detail}, where {nearest_float(most):.6g} is allowed.")
        return
    proved = value - gap
    bound = plain(proved) if not gap or proved.denominator == 1 else -rounded_up(-proved)
    if entry.bound is not None and max(bound, proved) < entry.bound <= max(value, plain(value)):
        detail = f"For {goal}, the proof shows a bound of {quote(bound)}, not {quote(entry.bound)}."
        yield Fault("gap" if constraints.is_network else "bound", detail)
    yield Gap(rounded_up(gap))
    yield Standing(plain(value), bound, gap <= allowed, -rounded_up(-allowed), worst)


def _check_total(constraints: Constraints, claimed: float | None, allocation: Allocation) -> Faults:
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


def check_figures(
    constraints: Constraints, answer: AllocationAnswer, allocation: Allocation
) -> Faults:
    """Its total, size, unmet, status, loads, broken and lottery, wherever it states them."""
    yield from _check_total(constraints, answer.total, allocation)
    yield from _check_number("size", "The size", answer.size, Fraction(allocation.size))
    scale, shortfalls = constraints.request.scale, constraints.shortfalls(allocation.loads)
    unmet = Fraction(exact_sum(shortfalls), scale)
    yield from _check_number("unmet", "What is unmet", answer.unmet, unmet)
    status = "short" if unmet else "complete"
    if answer.status not in (None, status):
        yield Fault("status", f"The status is {status}, not {answer.status}.")
    if answer.loads is not None:
        loads: Weights = allocation.loads[: constraints.vertex_count]
        if scale > 1:
            loads = np.array([in_units(load, scale) for load in loads.tolist()], object)
        vertex = first(answer.loads != loads)
        if vertex != NONE:
            yield Fault("loads", f"The load of {constraints.name(vertex)} is {loads[vertex]:,}.")
    if answer.broken is not None:
        yield from _check_broken(constraints, answer.broken, allocation)
    if answer.lottery is not None:
        request = constraints.request
        if "lottery" not in request.goals:
            yield Fault("lottery", "The request has no seed, so there is no draw.")
        elif answer.lottery != request.as_drawn().side_labels:
            yield Fault("lottery", "The lottery is not every vertex in the order of its ticket.")


def _check_broken(
    constraints: Constraints, claimed: Sequence[Broken], allocation: Allocation
) -> Faults:
    request, steps = constraints.request, Counter[tuple[int, int, str, Label | None]]()
    for number, side, group, term, limit in constraints.soft:
        load = int(allocation.loads[number])
        if not 0 <= load <= limit:
            partner = request.partner_of(constraints.listed[number])
            steps[side, group, term, partner] += max(load - limit, -load)
    real = []
    for (side, group, term, partner), excess in steps.items():
        groups, by = request.sides[side].groups, Fraction(excess, request.scale)
        figures = plain(by), plain(by * groups.penalties[group])
        real.append(Broken(groups.names[group], partner, *figures, SIDES[side], term))
    for optional in "side", "rule":
        if any(getattr(row, optional) is None for row in claimed):
            real = [row._replace(**{optional: None}) for row in real]  # type: ignore[arg-type]
            claimed = [row._replace(**{optional: None}) for row in claimed]  # type: ignore[arg-type]
    for verb, wrong in (
        ("is missing from", Counter(real) - Counter(claimed)),
        ("does not belong in", Counter(claimed) - Counter(real)),
    ):
        if wrong:
            row = next(iter(wrong))
            who = "" if row.partner is None else f" with {quote(row.partner)}"
            cost = f"by {quote(row.by)} at a penalty of {quote(row.penalty)}"
            yield Fault("broken", f"The group {quote(row.group)}{who}, {cost}, {verb} broken.")


def _check_profile(
    request: AllocationRequest, answer: AllocationAnswer, allocation: Allocation
) -> Faults:
    if answer.profile is None:
        return
    carried: list[tuple[int | float, int]] = []
    if request.weights is not None:
        paid, amounts = request.weights[allocation.used], allocation.amounts[allocation.used]
        order = paid.argsort()
        distinct, starts = np.unique(paid[order], return_index=True)
        sums = np.add.reduceat(amounts[order], starts)
        carried = list(zip(distinct.tolist(), sums.tolist(), strict=True))
    if [tuple(row) for row in answer.profile if row[1]] != carried:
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
