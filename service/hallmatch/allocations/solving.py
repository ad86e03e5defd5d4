"""Which solver a request goes to."""

import contextlib
import dataclasses

import numpy as np

from hallmatch.allocations.explaining import Questions
from hallmatch.allocations.model import AllocationAnswer, AllocationRequest, Alternative
from hallmatch.allocations.pairs import clash
from hallmatch.allocations.rules.penalties import bent_rules
from hallmatch.allocations.rules.table import all_rows, fits_a_flow, term_count
from hallmatch.allocations.solve.alternatives import alternatives_as_flows
from hallmatch.allocations.solve.circulation import Circulation, best_circulation, flow_answer
from hallmatch.allocations.solve.integer.alternatives import alternatives_as_programs
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.lexicographic import solve_as_program
from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, relaxation_of
from hallmatch.allocations.solve.integer.starts import PinsClash
from hallmatch.allocations.solve.integer.system import System
from hallmatch.allocations.solve.shortages import list_shortages
from hallmatch.core.errors import TimeLimitError
from hallmatch.core.graph import Amounts
from hallmatch.core.limits import Deadline
from hallmatch.core.result import present

_Solved = Circulation | LinearRelaxation
_TIME_TO_EXPLAIN = 0.8
"""Of the time that the answer leaves. The rest is for checking and writing it."""


def solve_allocation(request: AllocationRequest, deadline: Deadline) -> AllocationAnswer:
    request = request.as_drawn()
    if fits_a_flow(request):
        best = best_circulation(request, deadline)
        return _explained(request, flow_answer(request, best, deadline), best, deadline)
    with relaxation_of(Formulation(System(request, all_rows(request))), deadline) as relaxation:
        return _explained(request, _solve_as_program(relaxation, deadline), relaxation, deadline)


def solve_exactly(request: AllocationRequest, deadline: Deadline) -> AllocationAnswer:
    """An optimum on a network whose proof has no tolerance, even with fractional weights."""
    return flow_answer(request, best_circulation(request, deadline, is_exact=True), deadline)


def _explained(
    request: AllocationRequest, answer: AllocationAnswer, solved: _Solved, deadline: Deadline
) -> AllocationAnswer:
    """With its shortages, the soft rules that it breaks, and the alternatives for `explain`."""
    shortages = answer.shortages
    if shortages is None and answer.unmet:
        system = (
            System(request, all_rows(request))
            if isinstance(solved, Circulation)
            else solved.formulation.system
        )
        shortages = list_shortages(system, amounts_of(request, answer))
    answer = dataclasses.replace(answer, shortages=shortages or [])
    if isinstance(solved, LinearRelaxation) and "penalties" in request.goals:
        system = solved.formulation.system
        loads = system.loads(amounts_of(request, answer))
        broken = bent_rules(request, system.rows.constraints, loads)
        answer = dataclasses.replace(answer, broken=broken)
    if request.explain is None:
        return answer
    deadline = deadline.lowered_to(_TIME_TO_EXPLAIN * deadline.remaining)
    alternatives = _alternatives(Questions(request, amounts_of(request, answer)), solved, deadline)
    return dataclasses.replace(answer, alternatives=alternatives)


def _alternatives(
    questions: Questions, solved: _Solved, deadline: Deadline
) -> dict[int, Alternative | None]:
    """As many as time allows."""
    found: dict[int, Alternative | None] = {}
    demands = questions.open_demands()
    if not demands:
        return found
    search = (
        alternatives_as_programs(solved, questions.amounts, demands, deadline, _proof_size(solved))
        if isinstance(solved, LinearRelaxation)
        else alternatives_as_flows(solved, demands, deadline)
    )
    with contextlib.suppress(TimeLimitError):
        deadline.check()
        for demand, alternative in zip(demands, search, strict=True):
            found[demand.edge] = alternative
    return found


def _proof_size(relaxation: LinearRelaxation) -> int:
    """Each term may be a constraint of its own, and a group's term counts in two."""
    system = relaxation.formulation.system
    return 3 * term_count(system.request) + len(system.rows.constraints) + 1


def amounts_of(request: AllocationRequest, answer: AllocationAnswer) -> Amounts:
    """One for each edge."""
    amounts = np.zeros_like(request.pinned)
    amounts[present(answer.used)] = present(answer.amounts)
    return amounts


def _solve_as_program(relaxation: LinearRelaxation, deadline: Deadline) -> AllocationAnswer:
    system = relaxation.formulation.system
    try:
        return solve_as_program(relaxation, deadline, _proof_size(relaxation))
    except PinsClash as error:
        kinds = [constraint.kind for constraint in system.rows.constraints.take(error.unmet)]
        rules = [kind.rule or f"{kind.name}_optional" for kind in kinds]
        raise clash(system.request, error.edges, list(dict.fromkeys(rules))) from None
