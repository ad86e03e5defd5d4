"""Which solver a request goes to."""

import dataclasses

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.model.allocation import (
    KINDS,
    LEFT_GROUP,
    AllocationAnswer,
    AllocationRequest,
    parts_of,
)
from hallmatch.model.arrays import Amounts
from hallmatch.model.verdict import Judgement
from hallmatch.problems.allocation.pins import clash
from hallmatch.problems.allocation.rules.registry import all_rows, fits_a_flow, term_count
from hallmatch.results.parts import present
from hallmatch.solver.allocation.circulation import solve_as_flow
from hallmatch.solver.allocation.integer.lexicographic import solve_as_program
from hallmatch.solver.allocation.integer.pins import PinsClash
from hallmatch.solver.allocation.integer.system import System
from hallmatch.solver.allocation.obstacles import list_shortages
from hallmatch.solver.allocation.witness import witness_for


def solve_allocation(request: AllocationRequest, deadline: Deadline) -> AllocationAnswer:
    system = None
    if fits_a_flow(request):
        answer = solve_as_flow(request, deadline)
    else:
        answer = _solve_as_program(system := System(request, all_rows(request)), deadline)
    if answer.shortages is not None or not answer.unmet:
        return dataclasses.replace(answer, shortages=answer.shortages or [])
    amounts = amounts_of(request, answer)
    shortages = list_shortages(system or System(request, all_rows(request)), amounts)
    return dataclasses.replace(answer, shortages=shortages)


def amounts_of(request: AllocationRequest, answer: AllocationAnswer) -> Amounts:
    """One for each edge."""
    amounts = np.zeros_like(request.pinned)
    amounts[present(answer.used)] = present(answer.amounts)
    return amounts


def _solve_as_program(system: System, deadline: Deadline) -> AllocationAnswer:
    request = system.request
    # Each term may be a constraint of its own, and a group's term counts in two.
    proof_size = 3 * term_count(request) + len(system.rows.ids) + 1
    try:
        return solve_as_program(system, deadline, proof_size)
    except PinsClash as error:
        kinds = sorted(set(parts_of(system.rows.ids[error.unmet])[0].tolist()))
        rules = [f"{KINDS[kind]}_optional" if kind < LEFT_GROUP else "together" for kind in kinds]
        raise clash(request, error.edges, list(dict.fromkeys(rules))) from None


def with_exact_optimum(
    request: AllocationRequest, claim: AllocationAnswer, judgement: Judgement, deadline: Deadline
) -> AllocationAnswer | None:
    """If only its gap is in doubt, the claim with an exact optimum to hold it against."""
    if {fault.condition for fault in judgement.faults} != {"gap"} or not fits_a_flow(request):
        return None
    witness = witness_for(request, amounts_of(request, claim), deadline)
    return dataclasses.replace(claim, witness=witness)
