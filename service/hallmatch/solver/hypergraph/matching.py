"""A maximum matching and a transversal of equal size (Theorem 3), or what can be had instead."""

import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import NONE, Ints, Offsets
from hallmatch.model.hypergraph import (
    Hypergraph,
    HypergraphAnswer,
    HypergraphAssignment,
    HypergraphRequest,
)
from hallmatch.model.weighted_matching import Valued
from hallmatch.solver.hypergraph.odd_cycle import find_odd_cycle
from hallmatch.solver.hypergraph.programs import (
    Relaxation,
    best_matching,
    solve_relaxation,
    transversal_of_size,
)

_UNIT = 1 << 30
"""Fractional weights are multiples of 1 / _UNIT, so floats hold them and their sums exactly."""
_INTEGER_SHARE = 0.8
"""Of the time left after the relaxation. The rest is kept for the odd cycle."""


def match_hypergraph(request: HypergraphRequest, deadline: Deadline) -> HypergraphAnswer:
    hypergraph = request.hypergraph
    relaxation = solve_relaxation(hypergraph, deadline)
    answer = settle(hypergraph, relaxation, deadline)
    if answer.status != "not_balanced":
        return answer
    return dataclasses.replace(
        answer,
        odd_cycle=find_odd_cycle(hypergraph, relaxation, deadline),
        fractional_transversal=_exact_bound(hypergraph, relaxation.transversal),
    )


def settle(hypergraph: Hypergraph, relaxation: Relaxation, deadline: Deadline) -> HypergraphAnswer:
    """An answer with its proof, or else not_balanced with only the best matching found."""
    by_preference = np.argsort(-relaxation.matching, kind="stable")
    matching = _pack(*hypergraph.members, by_preference, len(hypergraph.vertices))
    transversal = _rounded_transversal(hypergraph, relaxation.transversal)
    if answer := _with_proof(hypergraph, matching, transversal, "lp"):
        return answer

    bound = float(relaxation.matching.sum())
    integer_deadline = Deadline(_INTEGER_SHARE * deadline.remaining)
    if len(matching) < math.floor(bound + 1e-6):
        matching = best_matching(hypergraph, matching, integer_deadline)
    answer = _with_proof(hypergraph, matching, transversal, "mip")
    if not answer and len(matching) > bound - 1e-6:  # No transversal is smaller than the bound.
        transversal = transversal_of_size(hypergraph, len(matching), integer_deadline)
        answer = _with_proof(hypergraph, matching, transversal, "mip")
    return answer or HypergraphAnswer("not_balanced", matching, algorithm="mip")


@kernel
def _pack(starts: Offsets, members: Ints, order: NDArray[np.intp], vertex_count: int) -> Ints:
    """Take hyperedges in order while they fit. An integral optimum comes out as it went in."""
    is_used = np.zeros(vertex_count, np.bool_)
    is_taken = np.zeros(len(order), np.bool_)
    for hyperedge in order:
        fits = True
        for position in range(starts[hyperedge], starts[hyperedge + 1]):
            fits &= not is_used[members[position]]
        if fits:
            is_taken[hyperedge] = True
            for position in range(starts[hyperedge], starts[hyperedge + 1]):
                is_used[members[position]] = True
    return is_taken.nonzero()[0].astype(np.int32)


def _totals(hypergraph: Hypergraph, values: NDArray[np.int64]) -> NDArray[np.int64]:
    """The sum of the vertices' values in each hyperedge."""
    starts, members = hypergraph.members
    return np.add.reduceat(values[members], starts[:-1])


def _rounded_transversal(hypergraph: Hypergraph, weights: NDArray[np.float64]) -> Ints | None:
    is_taken = weights > 0.5
    return indices(is_taken) if _totals(hypergraph, is_taken.astype(np.int64)).all() else None


def _exact_bound(hypergraph: Hypergraph, weights: NDArray[np.float64]) -> Valued:
    """Round the dual solution up until every hyperedge weighs at least 1, with no tolerance."""
    units = np.ceil(weights.clip(0, 1) * _UNIT - 1e-3).astype(np.int64)
    lightest = min(_totals(hypergraph, units).min(), _UNIT)
    units = -(-units * _UNIT // lightest)
    return Valued(indices(units > 0), units[units > 0] / _UNIT)


def _with_proof(
    hypergraph: Hypergraph, matching: Ints, transversal: Ints | None, algorithm: str
) -> HypergraphAnswer | None:
    """The answer, if these settle the question, with the assignment of Proposition 6."""
    cover = hypergraph.cover
    if transversal is not None and len(transversal) != len(matching):
        transversal = None
    if cover is None:
        if transversal is None:
            return None
        return HypergraphAnswer("maximum", matching, transversal, algorithm=algorithm)

    owners = hypergraph.members.owners()
    is_matched = np.isin(owners, matching, kind="table")
    hyperedge_at = np.full(len(hypergraph.vertices), NONE, np.int32)
    hyperedge_at[hypergraph.members.targets[is_matched]] = owners[is_matched]
    everything = np.arange(len(hypergraph.vertices), dtype=np.int32)
    if len(matching) == len(cover):
        assignment = HypergraphAssignment(everything, True, NONE, cover, hyperedge_at[cover])
        return HypergraphAnswer("matched", matching, None, assignment, algorithm=algorithm)
    if transversal is None:
        return None
    root = int(cover[hyperedge_at[cover].argmin()])
    assignment = HypergraphAssignment(
        everything, False, root, transversal, hyperedge_at[transversal]
    )
    return HypergraphAnswer("no_cover", matching, transversal, assignment, algorithm=algorithm)
