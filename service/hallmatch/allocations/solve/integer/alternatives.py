"""The best allocation beyond networks that has an edge, or lacks it, with the fewest changes.

The answer's linear program serves all demands. Each changes a bound, and keeps the last basis.
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack

import numpy as np

from hallmatch.allocations.model import Alternative, Demand
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.lexicographic import Lexicographic
from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, relaxation_of
from hallmatch.allocations.solve.integer.scaling import Objective, indistinct
from hallmatch.core.graph import Amounts
from hallmatch.core.highs.running import solve
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline


def alternatives_as_programs(
    relaxation: LinearRelaxation,
    answer: Amounts,
    demands: Iterable[Demand],
    deadline: Deadline,
    proof_size: int,
) -> Iterator[Alternative | None]:
    """None where no allocation meets the demand. Raises TimeLimitError."""
    system, relaxation.program.deadline = relaxation.formulation.system, deadline
    with ExitStack() as stack:
        if ((answer > 0) & (answer < system.upper)).any():  # Their changes need more columns.
            relaxation = stack.enter_context(relaxation_of(Formulation(system, answer), deadline))
        formulation = relaxation.formulation
        changes = _changes_from(answer, formulation)
        for edge, is_wanted in demands:
            deadline.check()  # Once time is up, the program must be left alone.
            relaxation.start_over()
            bounds = relaxation.lower if is_wanted else relaxation.upper
            bounds[formulation.amounts[edge]] = is_wanted
            if (start := _any_allocation(relaxation, deadline)) is None:
                yield None
                continue
            solver = Lexicographic(relaxation, deadline, proof_size)
            solver.run(start, tie_break=changes)
            is_nearest = solver.break_ties(changes)
            amounts = start if relaxation.best is None else relaxation.best
            used = indices(amounts > 0)
            yield Alternative(used, amounts[used], solver.proof, is_nearest)


def _changes_from(answer: Amounts, formulation: Formulation) -> Objective:
    """Σ |amount - answer|, less a constant."""
    is_full = (answer > 0) & (answer == formulation.system.upper)
    columns = np.append(formulation.amounts, formulation.drops)
    costs = np.append(np.where(is_full, -1, 1), np.full(len(formulation.drops), 2))
    return Objective(formulation, columns, costs, 1, 1)


def _any_allocation(relaxation: LinearRelaxation, deadline: Deadline) -> Amounts | None:
    """Within the relaxation's bounds. None if HiGHS finds that there is none."""
    formulation = relaxation.formulation
    if formulation.system.allows(least := relaxation.rounded(relaxation.lower)):
        return least
    program = formulation.program()._replace(
        lower=relaxation.lower, upper=relaxation.upper, is_integer=formulation.is_integer
    )
    status, values, *_ = solve(program, deadline)
    if values is not None and formulation.system.allows(found := relaxation.rounded(values)):
        return found
    if status != "infeasible":
        raise deadline.exceeded() if status == "stopped" else indistinct(formulation)
    return None
