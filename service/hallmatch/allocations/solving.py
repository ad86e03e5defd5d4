"""Which solver a request goes to."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from hallmatch.allocations.explaining import open_demands
from hallmatch.allocations.model import AllocationAnswer, AllocationRequest, Alternative, Demand
from hallmatch.allocations.pairs import pins_that_clash
from hallmatch.allocations.rules.table import all_rows, fits_a_flow, term_count
from hallmatch.allocations.solve.alternatives import alternatives_as_flows
from hallmatch.allocations.solve.circulation import best_circulation, flow_answer
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.lexicographic import (
    alternatives_as_programs,
    solve_as_program,
)
from hallmatch.allocations.solve.integer.relaxation import relaxation_of
from hallmatch.allocations.solve.integer.starts import PinsClash
from hallmatch.allocations.solve.integer.system import System
from hallmatch.allocations.solve.shortages import list_shortages
from hallmatch.core.errors import InvalidRequestError, TimeLimitError
from hallmatch.core.graph import Amounts
from hallmatch.core.limits import Deadline
from hallmatch.core.result import present

_TIME_TO_EXPLAIN = 0.8
"""Of the time that the answer leaves. The rest is for checking and writing it."""


def solve_allocation(request: AllocationRequest, deadline: Deadline) -> AllocationAnswer:
    if fits_a_flow(request):
        return _as_flow(request, deadline)
    return _as_program(request, deadline)


def solve_exactly(request: AllocationRequest, deadline: Deadline) -> AllocationAnswer:
    """An optimum on a network whose proof has no tolerance, even with fractional weights."""
    return flow_answer(request, best_circulation(request, deadline, is_exact=True), deadline)


def _as_flow(request: AllocationRequest, deadline: Deadline) -> AllocationAnswer:
    best = best_circulation(request, deadline)
    answer = flow_answer(request, best, deadline)
    if answer.shortages is None:
        system = System(request, all_rows(request))
        answer = replace(answer, shortages=list_shortages(system, _amounts(request, answer)))
    return _explained(request, answer, partial(alternatives_as_flows, best), deadline)


def _as_program(request: AllocationRequest, deadline: Deadline) -> AllocationAnswer:
    system = System(request, all_rows(request))
    # The checker sums a term for each edge too, and there are half as many of those at most.
    proof_size = 2 * term_count(request) + len(system.rows.constraints) + 1
    with relaxation_of(Formulation(system), deadline) as relaxation:
        try:
            answer = solve_as_program(relaxation, deadline, proof_size)
        except PinsClash as error:
            kinds = [constraint.kind for constraint in system.rows.constraints.take(error.unmet)]
            rules = dict.fromkeys(kind.rule or f"{kind.name}_optional" for kind in kinds)
            reason = (
                f"By the rule {' and '.join(rules)}, further pairs would have to be added, and "
                "the edges or the other rules prevent it."
            )
            detail = pins_that_clash(request, error.edges, reason)
            raise InvalidRequestError.at("/pinned", detail) from None
        amounts = _amounts(request, answer)
        is_short = system.shortfalls(system.loads(amounts)).any()
        answer = replace(answer, shortages=list_shortages(system, amounts) if is_short else [])
        search = partial(alternatives_as_programs, relaxation, amounts, proof_size=proof_size)
        return _explained(request, answer, search, deadline)


def _explained(
    request: AllocationRequest,
    answer: AllocationAnswer,
    search: Callable[[list[Demand], Deadline], Iterator[Alternative | None]],
    deadline: Deadline,
) -> AllocationAnswer:
    """With as many of the alternatives for `explain` as time allows."""
    demands = [] if request.explain is None else open_demands(request, _amounts(request, answer))
    if not demands:
        return answer
    deadline, found = deadline.lowered_to(_TIME_TO_EXPLAIN * deadline.remaining), {}
    with suppress(TimeLimitError):
        deadline.check()
        for demand, alternative in zip(demands, search(demands, deadline), strict=True):
            found[demand.edge] = alternative
    return replace(answer, alternatives=found)


def _amounts(request: AllocationRequest, answer: AllocationAnswer) -> Amounts:
    """One for each edge."""
    amounts = np.zeros_like(request.pinned)
    amounts[present(answer.used)] = present(answer.amounts)
    return amounts
