"""An allocation, its proof, and whatever else the answer says of it."""

from collections.abc import Generator
from dataclasses import replace
from fractions import Fraction

from hallmatch.allocations.check.constraints import Allocation, Constraints
from hallmatch.allocations.check.figures import (
    check_changes,
    check_figures,
    check_number,
    check_profile,
    rounding_of_total,
)
from hallmatch.allocations.check.goals import TOTALS, Checked, Outcome, Standing, stages_of, step_of
from hallmatch.allocations.check.lagrangian import bounded_outcomes
from hallmatch.allocations.check.shortages import check_shortages
from hallmatch.allocations.check.slackness import network_outcomes
from hallmatch.allocations.model import AllocationAnswer, AllocationRequest, GoalProof
from hallmatch.core.check import Faults, Findings, nearest_float, plain, required, rounded_up
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.verdict import Fault, Figures, Finding, Gap, Unproved


def check_allocation(request: AllocationRequest, answer: AllocationAnswer) -> Findings:
    """Every fault of an answer. Its figures are a `Checked`."""
    # An answer may be older than a goal that the service now adds of its own accord.
    proved = {entry.stage.goal for entry in answer.proof or ()}
    unproved = [goal for goal in request.added_goals if goal not in proved]
    if unproved:
        request = replace(request, goals=tuple(g for g in request.goals if g not in unproved))
    used, amounts = required(answer.used, "allocation"), required(answer.amounts, "allocation")
    allocation = Allocation(Constraints(request), used, amounts)
    for fault in allocation.broken_rules():  # Nothing can be proved about such an allocation.
        raise ProofError(fault.condition, fault.detail)
    yield from check_figures(allocation, answer.stated)

    # Its changes may show that it read the third column of previous in the other way. Its proof is
    # then about that reading, and shows nothing about keep as the request means it.
    faults = list(check_changes(allocation, answer.stated, request.previous))
    other = request.previous and request.previous.other_reading
    if faults and other and not any(check_changes(allocation, answer.stated, other)):
        allocation.constraints.request = replace(request, previous=other)
        faults, unproved = [], [*unproved, "keep"]
    yield from faults
    yield from check_profile(allocation, answer.stated)
    if answer.shortages is not None:
        yield from check_shortages(allocation, answer.shortages)
    # Gaps come last. Another proof may close them, so they must not crowd out any other fault.
    yield from check_proof(allocation, answer)
    yield from map(Unproved, dict.fromkeys(unproved))


def check_proof(allocation: Allocation, answer: AllocationAnswer) -> Findings:
    """Of the answer, only the proof and what it claims to show are read."""
    request, stages = allocation.request, stages_of(allocation.request)
    entries = required(answer.proof, "proof")
    if [entry.stage for entry in entries] != stages:
        names = (goal if weight is None else f"{goal} at {weight}" for goal, weight in stages)
        raise ProofError("goals", f"The proof needs one entry each for {', '.join(names)}.")
    # An equal number of another type selects other edges: as a float, 2⁵³ also matches 2⁵³ + 1.
    proof = [entry._replace(stage=stage) for entry, stage in zip(entries, stages, strict=True)]

    outcomes_of = network_outcomes if allocation.constraints.is_network else bounded_outcomes
    outcomes = yield from outcomes_of(allocation, proof, step_of(request))
    for entry, outcome in zip(proof, outcomes, strict=True):
        yield from _check_entry(allocation, entry, outcome)
    if (answer.stated.get("gap") or 0) < 0:
        yield Fault("bound", "A gap is never negative.")
    standings = []
    for entry, outcome in zip(proof, outcomes, strict=True):
        standings.append((yield from _standing(allocation, answer, entry, outcome)))
    if not all(standing.is_best for standing in standings):
        yield Unproved("optimal")
    yield Figures(Checked(allocation, standings))


def _check_entry(allocation: Allocation, entry: GoalProof, outcome: Outcome) -> Faults:
    """What an entry states that no prices could make true."""
    goal, value, stated = entry.stage.goal, outcome.value, entry.stated
    if "value" in stated:
        rounding = rounding_of_total(allocation) if goal in TOTALS else outcome.allowed
        yield from check_number("value", f"The value for {goal}", stated["value"], value, rounding)
    if stated.get("worst_weight") not in (None, outcome.worst):
        yield Fault("value", f"The worst weight for {goal} is {quote(outcome.worst)}.")
    if "bound" in stated and stated["bound"] > max(value, plain(value)):
        yield Fault("bound", f"For {goal}, the bound is above the value, {quote(plain(value))}.")


def _standing(
    allocation: Allocation, answer: AllocationAnswer, entry: GoalProof, outcome: Outcome
) -> Generator[Finding, None, Standing]:
    """On a network the proof must show an optimum. Elsewhere an answer may say that it does not."""
    goal, (value, worst, allowed, gap) = entry.stage.goal, outcome
    if gap is None:
        raise ProofError("gap", f"The allocation is not shown to be the best for {goal}.")
    is_network = allocation.constraints.is_network
    most = allowed if answer.optimal or is_network else gap
    if answer.stated.get("gap") is not None:
        most = min(most, max(Fraction(answer.stated["gap"]), Fraction(0)))
    proved = value - gap
    bound = plain(proved) if not gap or proved.denominator == 1 else -rounded_up(-proved)
    claimed = entry.stated.get("bound")
    if gap > most:
        detail = f"For {goal}, the allocation is up to {nearest_float(gap):.6g} from the optimum"
        yield Fault("gap", f"{detail}, where {nearest_float(most):.6g} is allowed.")
    elif claimed is not None and max(bound, proved) < claimed <= max(value, plain(value)):
        detail = f"For {goal}, the proof shows a bound of {quote(bound)}, not {quote(claimed)}."
        yield Fault("gap" if is_network else "bound", detail)
    yield Gap(rounded_up(gap))
    return Standing(entry.stage, plain(value), bound, gap <= allowed, -rounded_up(-allowed), worst)
