"""Optimality beyond networks: a Lagrangian bound for each case of a branch-and-bound tree.

The leaves cover every allocation between them, so the least of their bounds holds for all. It is
then rounded up to the next value that an allocation can have.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from hallmatch.allocations.check.amounts import Allocation
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import TOTALS, cost_of, value_of
from hallmatch.allocations.check.lagrangian import Lagrangian
from hallmatch.allocations.check.outcome import Outcome
from hallmatch.allocations.model import PROOF_WORK, Case, GoalProof
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE


def bounded_outcomes(
    constraints: Constraints, proof: Sequence[GoalProof], allocation: Allocation, step: Fraction
) -> Iterator[Outcome]:
    """`step` is ε. It is allowed once, and only where values can lie closer together than that."""
    lagrangian = Lagrangian(constraints)
    if sum(len(entry.cases) // 2 for entry in proof) * lagrangian.size > PROOF_WORK:
        most = PROOF_WORK // lagrangian.size
        raise ProofError("cases", f"A proof for this request may have {most:,} splits at most.")
    for entry in proof:
        cost = cost_of(entry.stage, constraints, allocation)
        lagrangian.add_stage(cost, value := value_of(cost, constraints, allocation))
        if len(entry.terms) > 1:
            raise ProofError("corrections", "With these rules, prices have no corrections.")
        cases = entry.cases or [Case(prices=entry.terms[0], goal_prices=entry.goal_prices)]
        bounds = (bound for bound in _bounds(lagrangian, constraints, cases) if bound is not None)
        gap, value_step = value - min([value, *bounds]), lagrangian.value_step()
        allowed = step if entry.stage.goal in TOTALS else Fraction(0)
        if cost.squared and isinstance(cost.factors, np.ndarray) and len(cost.factors):
            allowed = Fraction(
                cost.factors.min() * constraints.request.scale**2, cost.denominator * 10**9
            )
        gap = gap // value_step * value_step if value_step else Fraction(0)
        yield Outcome(entry.stage.goal, cost.worst, value, allowed * (value_step < allowed), gap)


def _bounds(
    lagrangian: Lagrangian, constraints: Constraints, cases: Sequence[Case]
) -> Iterator[Fraction | None]:
    """The bound of each leaf. `path` has the splits above it, with their variables' own ranges."""
    (low, high), path = lagrangian.ranges, list[tuple[int, int, int, int, bool]]()
    for index, case in enumerate(cases):
        if case.prices is None:
            variable, at_most = _split(constraints, case)
            path.append((variable, at_most, low[variable], high[variable], False))
            high[variable] = min(high[variable], at_most)
            continue
        yield lagrangian.bound(case.prices, case.goal_prices)
        while path:
            variable, at_most, low[variable], high[variable], is_second = path.pop()
            if not is_second:
                path.append((variable, at_most, low[variable], high[variable], True))
                low[variable] = max(low[variable], at_most + 1)
                break
        if not path and index < len(cases) - 1:
            raise ProofError("cases", f"The tree of cases is complete after {index + 1:,} of them.")
    if path:
        raise ProofError("cases", "The cases end before each split has had its two branches.")


def _split(constraints: Constraints, case: Case) -> tuple[int, int]:
    if case.edge != NONE:
        return case.edge, case.at_most
    (vertex,) = constraints.numbers(np.array([case.vertex]))
    if not constraints.optional[vertex]:
        raise ProofError(
            "cases", f"A case closes {constraints.name(vertex)}, which is not optional."
        )
    return len(constraints.request.pinned) + int(vertex), 0
