"""An allocation: amounts on edges, within every maximum and pin."""

from typing import NamedTuple

import numpy as np

from hallmatch.checker.allocation.constraints import Constraints, edge_name
from hallmatch.checker.sets import first
from hallmatch.common.errors import ProofError
from hallmatch.model.allocation import LARGEST_SUM
from hallmatch.model.arrays import NONE, Amounts, Ints


class Allocation(NamedTuple):
    used: Ints
    """The edges that carry something."""
    amounts: Amounts
    """One for each edge."""
    loads: Amounts
    """One for each constraint."""
    size: int


def check_amounts(constraints: Constraints, edges: Ints, carried: Amounts) -> Allocation:
    """Raises unless this is an allocation, since nothing can be proved about anything else."""
    request = constraints.request
    if len(edges) and not 0 <= edges.min() <= edges.max() < len(request.pinned):
        raise ProofError("allocation_edges", "Something in the allocation is not an edge.")
    if carried.min(initial=0) < 0 or carried.sum(dtype=np.float64) > 2 * LARGEST_SUM:
        raise ProofError("amounts", "The amounts are not all within their edges' ranges.")
    amounts, rows = np.zeros(len(request.pinned), np.int64), np.arange(len(edges))
    amounts[edges] = rows
    if (row := first(amounts[edges] != rows)) != NONE:
        raise ProofError(
            "repeated", f"{edge_name(request, edges[row])} is in the allocation twice."
        )
    amounts[edges] = carried

    if (row := first(carried > request.pair_max)) != NONE:
        name = edge_name(request, edges[row])
        raise ProofError("pair_max", f"{name} carries {carried[row]:,}, which is above pair_max.")
    if (edge := first(amounts < request.pinned)) != NONE:
        name, pin = edge_name(request, edge), request.pinned[edge]
        raise ProofError("pinned", f"{name} carries {amounts[edge]:,}, but is pinned at {pin:,}.")
    loads, maximums = constraints.loads(edges, amounts), constraints.maximums
    if (over := first(loads > maximums)) != NONE:
        detail = f"The load of {constraints.name(over)} is {loads[over]:,}"
        raise ProofError("maximum", f"{detail}, which is above its maximum of {maximums[over]:,}.")
    return Allocation(edges[carried > 0], amounts, loads, int(carried.sum()))
