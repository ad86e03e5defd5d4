"""A quick allocation that keeps every rule, so that there is an answer if time runs out."""

import numpy as np

from hallmatch.allocations.model import ConstraintRows
from hallmatch.allocations.solve.integer.system import System
from hallmatch.core.graph import Adjacency, Amounts, Ints
from hallmatch.core.kernels.compiled import kernel

_ROUNDS = 20


def greedy(system: System, start: Amounts, order: Ints) -> Amounts | None:
    """Add to `start`, in the order of the edges, whatever lessens a shortfall and fits.

    An optional vertex that ends below its minimum is closed for the next round.
    """
    (lefts, rights), rows, upper = system.ends(), system.rows, system.upper.copy()
    is_tied = np.zeros(len(upper), np.bool_)
    is_tied[rows.edges[system.is_tie[rows.rows]]] = True
    upper[is_tied] = start[is_tied]
    minimums = rows.minimums * ~system.is_optional
    for round_ in range(_ROUNDS):
        amounts: Amounts = np.maximum(np.minimum(start, upper), system.request.pinned)
        _fill(
            rows._replace(minimums=minimums),
            system.terms_by_edge,
            order,
            upper,
            amounts,
            loads := system.loads(amounts),
        )
        if not (is_broken := system.broken(amounts)).any():
            return amounts
        if not len(below := np.flatnonzero(is_broken & system.is_optional)):
            break
        emptiest = below[loads[below].argsort(kind="stable")]
        closed = emptiest[: len(below) // 2 + 1 if round_ < _ROUNDS // 2 else len(below)]
        upper[np.isin(lefts, closed) | np.isin(rights, closed)] = 0
    return None


@kernel
def _fill(
    rows: ConstraintRows,
    by_edge: Adjacency,
    order: Ints,
    upper: Amounts,
    amounts: Amounts,
    loads: Amounts,
) -> None:
    for edge in order:
        first, end = by_edge.starts[edge], by_edge.starts[edge + 1]
        room, wanted = upper[edge] - amounts[edge], np.int64(0)
        if room <= 0:
            continue
        for term in by_edge.targets[first:end]:
            row, size = rows.rows[term], rows.coefficients[term]
            room = min(room, (rows.maximums[row] - loads[row]) // size)
            wanted = max(wanted, -((loads[row] - rows.minimums[row]) // size))
        added = max(min(room, wanted), np.int64(0))
        amounts[edge] += added
        for term in by_edge.targets[first:end]:
            loads[rows.rows[term]] += added * rows.coefficients[term]
