"""A first allocation that has every pin, or the few pins that no allocation has."""

import numpy as np

from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.scaling import indistinct
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Amounts, Flags, Ints
from hallmatch.core.highs.running import solve
from hallmatch.core.kernels.grouping import indices


class PinsClash(Exception):  # noqa: N818
    def __init__(self, edges: Ints, unmet: Flags) -> None:
        self.edges, self.unmet = edges, unmet
        """The pins, and the constraints that they break unless more is added."""


def completed_pins(formulation: Formulation, deadline: Deadline) -> Amounts:
    """A pin may open an optional vertex or move a whole group, and so ask for more."""
    system, pinned = formulation.system, formulation.system.request.pinned
    if system.allows(pinned):
        return pinned
    program = formulation.program()._replace(is_integer=formulation.is_integer)

    def attempt(edges: Ints) -> tuple[str, Amounts | None]:
        lower = np.zeros(len(program.costs))
        lower[formulation.amounts[edges]] = pinned[edges]
        status, values, *_ = solve(program._replace(lower=lower), deadline)
        return status, None if values is None else np.rint(values[formulation.amounts]).astype(
            np.int64
        )

    status, amounts = attempt(edges := indices(pinned > 0))
    if amounts is not None and system.allows(amounts):
        return amounts
    if status != "infeasible":
        raise deadline.exceeded() if status == "stopped" else indistinct(formulation)
    width = len(edges)
    while (width := width // 2) and deadline.remaining > 0:  # Drop what the clash does not need.
        for part in np.array_split(edges, -(-len(edges) // width)):
            if attempt(rest := np.setdiff1d(edges, part))[0] == "infeasible":
                edges = rest
    raise PinsClash(edges, system.broken(pinned * np.isin(np.arange(len(pinned)), edges)))
