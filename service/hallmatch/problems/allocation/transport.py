"""The short cut for a whole matrix with nothing but bounds, and when it applies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hallmatch.checker.allocation.transport import check_transport
from hallmatch.common.deadline import Deadline
from hallmatch.common.exact import EXACT_FLOATS
from hallmatch.common.limits import CEILINGS, Budget
from hallmatch.model.allocation import LARGEST_SUM, AllocationRequest, Goal
from hallmatch.model.arrays import Ranges
from hallmatch.model.graph import Outline
from hallmatch.model.matrix import Matrix
from hallmatch.model.request import Request, fields_of
from hallmatch.model.transport import Transport
from hallmatch.problems.allocation.request import assemble_request
from hallmatch.problems.allocation.result import AllocationResult
from hallmatch.problems.allocation.sides import read_side
from hallmatch.problems.allocation.terms import SideTerms
from hallmatch.problems.allocation.transport_result import describe_transport
from hallmatch.problems.short_cut import ShortCut, matrix_sides, with_infinities
from hallmatch.reading.graph.cautions import similar_on_either_side
from hallmatch.reading.graph.entries import Dense, Entries
from hallmatch.schemas.base import BUDGET
from hallmatch.solver.allocation.answer import total_carried
from hallmatch.solver.allocation.transport import solve_transport

_SIGNS = {("min-weight",): 1.0, ("max-weight",): -1.0}


@dataclass(frozen=True)
class TransportShortCut(ShortCut):
    problem: Transport
    terms: Sequence[SideTerms]
    goals: Sequence[Goal]

    def answer(self, deadline: Deadline, lap: Callable[[str], None]) -> AllocationResult | None:
        """An empty allocation is left to the general path, whose summary gives advice."""
        found = solve_transport(self.problem, deadline)
        lap("solve")
        verdict = found and check_transport(self.problem, found)
        lap("verify")
        if not (found and verdict and verdict.size):
            return None
        paid = self.problem.matrix.weights.take(found.cells)
        total = total_carried(paid, found.amounts, verdict.is_whole)
        graph = Outline(self.left, self.right, verdict.edge_count)
        return describe_transport(graph, self.problem, self.options.proof, found, total, verdict)

    def in_full(self) -> AllocationRequest:
        stated = {"pair_max": self.problem.pair_max, "goals": self.goals, **fields_of(self.options)}
        return assemble_request(self.listed_graph(), self.terms, Budget(CEILINGS), **stated)


def as_transport(
    form: Entries | Dense, terms: Sequence[SideTerms], loaded: dict[str, Any]
) -> TransportShortCut | None:
    """It changes nothing and spends nothing unless it applies."""
    sign, pair_max, budget = _SIGNS.get(tuple(loaded["goals"])), loaded["pair_max"], BUDGET.get()
    extras = loaded["pinned"], loaded["previous"], loaded["seed"]
    if sign is None or extras != (None, None, None) or any(side.groups for side in terms):
        return None
    if not isinstance(form, Dense) or not form.values.size or form.values.dtype == object:
        return None
    left, right = matrix_sides(form, loaded["left"], loaded["right"])
    sides = read_side(left, terms[0], budget), read_side(right, terms[1], budget)
    loads = Ranges(
        np.concatenate([side.minimums for side in sides]),
        np.concatenate([side.maximums for side in sides]),
    )
    needs, room = (np.add.reduceat(end, [0, len(left)], dtype=float).tolist() for end in loads)
    capacity = int(min(*room, form.values.size * pair_max))
    if not max(*needs, 1) <= capacity < min(EXACT_FLOATS, LARGEST_SUM // form.values.size):
        return None
    values, is_edge = form.values, form.is_edge
    if (cells := values if is_edge is None else with_infinities(values, is_edge, sign)) is None:
        return None

    budget.spend("/matrix", vertices=len(left) + len(right))
    cells = np.require(cells, np.float64 if cells.dtype.kind == "f" else np.int64, ("C", "A"))
    warnings = tuple(similar_on_either_side(left, right))
    options = Request(time_limit=loaded["time_limit"], proof=loaded["proof"], warnings=warnings)
    problem = Transport(Matrix(cells, sign, None), loads, pair_max, capacity)
    short_cut = TransportShortCut(options, form, left, right, problem, terms, loaded["goals"])
    budget.spend_on_rows(
        min(cells.size, capacity), left, right, lambda: short_cut.listed_graph().edges
    )
    return short_cut
