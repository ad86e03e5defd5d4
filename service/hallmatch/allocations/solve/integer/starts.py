"""Allocations to start a search from, and to fall back on if time runs out."""

import numpy as np

from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.system import System
from hallmatch.core.graph import Adjacency, Amounts, Flags, Ints, Ranges
from hallmatch.core.highs.engine import Floats
from hallmatch.core.highs.running import solve
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

_ROUNDS = 20


class PinsClash(Exception):  # noqa: N818
    def __init__(self, edges: Ints, unmet: Flags) -> None:
        self.edges, self.unmet = edges, unmet
        """The pins, and the constraints that they break unless more is added."""


def any_allocation(
    formulation: Formulation, lower: Floats, upper: Floats, deadline: Deadline
) -> Amounts | None:
    """Returns one within these bounds of the columns, or None if HiGHS finds that there is none."""
    system, least = formulation.system, formulation.rounded(lower)
    if system.allows(least):
        return least
    bounded = formulation.program._replace(lower=lower, upper=upper)
    status, values, *_ = solve(bounded._replace(is_integer=formulation.is_integer), deadline)
    if values is not None and system.allows(formulation.rounded(values)):
        return formulation.rounded(values)
    if status != "infeasible":
        raise deadline.exceeded() if status == "stopped" else system.indistinct()
    return None


def completed_pins(formulation: Formulation, deadline: Deadline) -> Amounts:
    """A pin may open an optional vertex or move a whole group, and so ask for more."""
    system, pinned = formulation.system, formulation.system.request.pinned
    program = formulation.program._replace(is_integer=formulation.is_integer)
    if system.allows(pinned):
        return pinned
    amounts = any_allocation(formulation, program.lower, program.upper, deadline)
    if amounts is not None:
        return amounts
    edges = indices(pinned > 0)
    width = len(edges) // 2
    while width and deadline.remaining > 0:  # Drop the pins that the clash does not need.
        for part in np.array_split(edges, -(-len(edges) // width)):
            rest, lower = np.setdiff1d(edges, part), np.zeros(len(program.lower))
            lower[rest] = pinned[rest]
            if solve(program._replace(lower=lower), deadline).status == "infeasible":
                edges = rest
        width //= 2
    raise PinsClash(edges, system.broken(pinned * np.isin(np.arange(len(pinned)), edges)))


def greedy(system: System, start: Amounts, order: Ints) -> Amounts | None:
    """Add to `start`, in the order of the edges, whatever lessens a shortfall and fits.

    An optional vertex that ends below its minimum is closed for the next round.
    """
    (lefts, rights), rows, upper = system.ends(), system.rows, system.upper.copy()
    is_tied = np.zeros(len(upper), np.bool_)
    is_tied[rows.edges[system.is_tie[rows.rows]]] = True
    upper[is_tied] = start[is_tied]
    wanted = Ranges(np.where(system.is_optional, 0, rows.minimums), rows.maximums)
    for round_ in range(_ROUNDS):
        amounts: Amounts = np.maximum(np.minimum(start, upper), system.request.pinned)
        loads = system.loads(amounts)
        _fill(
            wanted, rows.rows, rows.coefficients, system.terms_by_edge, order, upper, amounts, loads
        )
        is_broken = system.broken(amounts)
        if not is_broken.any():
            return amounts
        below = np.flatnonzero(is_broken & system.is_optional)
        if not len(below):
            break
        emptiest = below[loads[below].argsort(kind="stable")]
        closed = emptiest[: len(below) // 2 + 1 if round_ < _ROUNDS // 2 else len(below)]
        upper[np.isin(lefts, closed) | np.isin(rights, closed)] = 0
    return None


@kernel
def _fill(
    bounds: Ranges,
    rows: Ints,
    coefficients: Amounts,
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
            row, size = rows[term], coefficients[term]
            if size < 0:  # The first member of a soft tie, which has no bounds.
                continue
            room = min(room, (bounds.high[row] - loads[row]) // size)
            wanted = max(wanted, -((loads[row] - bounds.low[row]) // size))
        added = max(min(room, wanted), np.int64(0))
        amounts[edge] += added
        for term in by_edge.targets[first:end]:
            loads[rows[term]] += added * coefficients[term]
