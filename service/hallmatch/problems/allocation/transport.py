"""The short cut for a whole matrix with nothing but bounds, and when it applies."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hallmatch.checker.allocation.transport import check_transport
from hallmatch.common.deadline import Deadline
from hallmatch.common.exact import EXACT_FLOATS
from hallmatch.common.limits import Budget
from hallmatch.model.allocation import LARGEST_SUM, AllocationRequest, Ranges
from hallmatch.model.matrix import Matrix, NamedMatrix
from hallmatch.model.transport import TransportRequest
from hallmatch.problems.matrix import matrix_sides, with_infinities
from hallmatch.reading.graph.allocation.request import assemble_request
from hallmatch.reading.graph.allocation.sides import read_side
from hallmatch.reading.graph.allocation.terms import SideTerms
from hallmatch.reading.graph.cautions import similar_on_either_side
from hallmatch.reading.graph.entries import Dense, Entries
from hallmatch.reading.graph.sides import assemble_graph
from hallmatch.results.allocation import AllocationResult
from hallmatch.results.transport import describe_transport
from hallmatch.schemas.base import BUDGET
from hallmatch.solver.allocation.answer import total_carried
from hallmatch.solver.allocation.transport import solve_transport

_SIGNS = {("min-weight",): 1.0, ("max-weight",): -1.0}


def as_transport(
    form: Entries | Dense, terms: Sequence[SideTerms], loaded: dict[str, Any]
) -> TransportRequest | None:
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

    options = {name: v for name, v in loaded.items() if name not in ("left", "right")}
    options["warnings"] = tuple(similar_on_either_side(left, right))

    def listed() -> AllocationRequest:
        paid = Budget(budget.limits)
        graph = assemble_graph(form.listed(), left, right, True, paid)
        return assemble_request(graph, terms, paid, **options)

    budget.spend("/matrix", vertices=len(left) + len(right))
    budget.spend_on_rows(min(cells.size, capacity), left, right, lambda: listed().edges)
    cells = np.require(cells, np.float64 if cells.dtype.kind == "f" else np.int64, ("C", "A"))
    return TransportRequest(
        listed,
        NamedMatrix(left, right, Matrix(cells, sign, None)),
        loads,
        pair_max,
        capacity,
        loaded["goals"][0],
        time_limit=options["time_limit"],
        proof=options["proof"],
        warnings=options["warnings"],
    )


def proved_result(
    request: TransportRequest, deadline: Deadline, lap: Callable[[str], None]
) -> AllocationResult | None:
    """`lap` is told whenever a stage ends. An empty allocation is left to the general advice."""
    found = solve_transport(request, deadline)
    lap("solve")
    verdict = found and check_transport(request, found)
    lap("verify")
    if not (found and verdict and verdict.size):
        return None
    paid = request.matrix.matrix.weights.take(found.cells)
    total = total_carried(paid, found.amounts, verdict.is_whole)
    return describe_transport(request, found, total, verdict)
