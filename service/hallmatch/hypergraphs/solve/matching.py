"""A maximum matching with a transversal of equal size (Theorem 3), or failing that, bounds.

The method is linear programming: max Σx subject to Ax ≤ 1 and x ≥ 0, where A has a row for each
vertex. If the hypergraph is balanced, an optimal basic solution is a matching, and its dual is a
transversal. Otherwise a local search and integer programs look for them.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import TimeLimitError
from hallmatch.core.graph import NONE, Adjacency, Ints, Valued
from hallmatch.core.highs.engine import Program
from hallmatch.core.highs.running import solve
from hallmatch.core.kernels.grouping import indices, transpose
from hallmatch.core.limits import Deadline
from hallmatch.core.verdict import Judgement
from hallmatch.hypergraphs.model import (
    Hypergraph,
    HypergraphAnswer,
    HypergraphAssignment,
    HypergraphRequest,
    Relaxation,
)
from hallmatch.hypergraphs.solve.bipartite import match_as_graph
from hallmatch.hypergraphs.solve.local_search import improved, pack
from hallmatch.hypergraphs.solve.odd_cycle import find_odd_cycle

_UNIT = 1 << 30
"""Fractional weights are multiples of 1 / _UNIT, so floats hold them and their sums exactly."""
_INTEGER_SHARE = 0.8
"""The integer search's share of the time left after the LP. The rest is for the odd cycle."""
_SMALL = 400
"""Up to this many incidences, the exact searches are quick, so no heuristic or fast path runs."""
_NOISE = 1e-6


def match_hypergraph(request: HypergraphRequest, deadline: Deadline) -> HypergraphAnswer:
    """The best matching found, with a proof that it is the best, or a bound and an odd cycle."""
    hypergraph = _own_copy(request.hypergraph)
    answer, relaxation = settle(hypergraph, deadline)
    if relaxation is None:
        return answer
    bound = _exact_bound(hypergraph, relaxation.transversal)
    is_ruled_out = hypergraph.cover is not None and math.fsum(bound.values) < len(hypergraph.cover)
    return replace(
        answer,
        odd_cycle=find_odd_cycle(hypergraph, relaxation, deadline),
        fractional_transversal=bound,
        cover_possible=False if is_ruled_out else None,
    )


def with_evidence_on_balance(
    request: HypergraphRequest, claim: HypergraphAnswer, judgement: Judgement, deadline: Deadline
) -> HypergraphAnswer | None:
    """A claim of not_balanced that came without a cycle, with a cycle or a proof against it.

    None if the claim needs neither, or time runs out. The checker then judges what is returned.
    """
    if not judgement.unproved:
        return None
    hypergraph = _own_copy(request.hypergraph)
    try:
        ours, relaxation = _settle_without_search(hypergraph, deadline)
    except TimeLimitError:
        return None
    if relaxation is None:
        return replace(
            ours, status=claim.status, fractional_transversal=claim.fractional_transversal
        )
    return replace(claim, odd_cycle=find_odd_cycle(hypergraph, relaxation, deadline))


def _own_copy(stated: Hypergraph) -> Hypergraph:
    """So that a solver which writes to its arrays cannot change what the checker reads."""
    members = Adjacency(stated.members.starts.copy(), stated.members.targets.copy())
    cover = None if stated.cover is None else stated.cover.copy()
    return replace(stated, members=members, cover=cover)


def settle(
    hypergraph: Hypergraph, deadline: Deadline
) -> tuple[HypergraphAnswer, Relaxation | None]:
    """A proved answer and None, or else a not_balanced answer and the LP relaxation's solution."""
    answer, relaxation = _settle_without_search(hypergraph, deadline)
    if relaxation is None:
        return answer, None
    assert answer.matching is not None
    matching, bound = answer.matching, float(relaxation.matching.sum())
    most, cover = math.floor(bound + _NOISE), hypergraph.cover
    search = deadline.lowered_to(_INTEGER_SHARE * deadline.remaining)
    is_small = len(hypergraph.members.targets) <= _SMALL
    if not is_small:
        matching = improved(hypergraph, matching, most, search)
    # The integer solver may be very slow, so run it only if a cover may still exist, or if no cover
    # was given and the maximum is wanted.
    may_search = is_small or cover is None or most == len(cover)
    if may_search and len(matching) < most:
        matching = best_matching(hypergraph, matching, search, None if is_small else cover)
    transversal = _rounded_transversal(hypergraph, relaxation.transversal)
    algorithm = "mip" if may_search else "lp"
    proved = _with_proof(hypergraph, matching, transversal, algorithm)
    # No transversal is smaller than the LP bound, so only a matching that reaches it has an equal.
    if not proved and may_search and len(matching) > bound - _NOISE:
        transversal = transversal_of_size(hypergraph, len(matching), search)
        proved = _with_proof(hypergraph, matching, transversal, algorithm)
    if proved:
        return proved, None
    return HypergraphAnswer("not_balanced", matching, algorithm=algorithm), relaxation


def _settle_without_search(
    hypergraph: Hypergraph, deadline: Deadline
) -> tuple[HypergraphAnswer, Relaxation | None]:
    """Like `settle`, without integer programming. On balanced input it always finds the proof."""
    is_large = len(hypergraph.members.targets) > _SMALL
    found = match_as_graph(hypergraph, deadline) if is_large else None
    if found:
        answer = _with_proof(hypergraph, *found, "push-relabel")
        assert answer is not None
        return answer, None
    relaxation = solve_relaxation(hypergraph, deadline)
    matching = pack(hypergraph, relaxation.matching)
    transversal = _rounded_transversal(hypergraph, relaxation.transversal)
    answer = _with_proof(hypergraph, matching, transversal, "lp")
    if answer:
        return answer, None
    return HypergraphAnswer("not_balanced", matching), relaxation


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
    units = (units * _UNIT + lightest - 1) // lightest
    return Valued(indices(units > 0), units[units > 0] / _UNIT)


def _with_proof(
    hypergraph: Hypergraph, matching: Ints, transversal: Ints | None, algorithm: str
) -> HypergraphAnswer | None:
    """The answer with Proposition 6's assignment, or None if these two prove no status."""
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
        return HypergraphAnswer(
            "matched", matching, None, assignment, cover_possible=True, algorithm=algorithm
        )
    if transversal is None:
        return None
    root = int(cover[hyperedge_at[cover].argmin()])
    assignment = HypergraphAssignment(
        everything, False, root, transversal, hyperedge_at[transversal]
    )
    return HypergraphAnswer(
        "no_cover", matching, transversal, assignment, cover_possible=False, algorithm=algorithm
    )


def solve_relaxation(hypergraph: Hypergraph, deadline: Deadline) -> Relaxation:
    """An optimal basic solution of the linear program, with its dual."""
    if not hypergraph.hyperedges:
        return Relaxation(np.zeros(0), np.zeros(len(hypergraph.vertices)))
    solution = solve(_program(hypergraph.members, len(hypergraph.vertices), packing=True), deadline)
    if solution.status == "stopped":
        raise deadline.exceeded()
    if solution.values is None or solution.duals is None:
        raise RuntimeError(f"HiGHS ended a feasible, bounded program as {solution.status}.")
    return Relaxation(solution.values, solution.duals)


def best_matching(
    hypergraph: Hypergraph, start: Ints, deadline: Deadline, cover: Ints | None
) -> Ints:
    """The largest matching found in time. With a cover, no time is spent on any that misses it."""
    program = _program(hypergraph.members, len(hypergraph.vertices), packing=True)
    if cover is None:
        program = program._replace(first_guess=(start, np.ones(len(start))))
    else:
        program.row_lower[cover] = 1
    found = _chosen_columns(program, deadline)
    return start if found is None or len(found) < len(start) else found


def transversal_of_size(hypergraph: Hypergraph, size: int, deadline: Deadline) -> Ints | None:
    by_vertex = transpose(hypergraph.members, len(hypergraph.vertices))
    program = _program(by_vertex, len(hypergraph.hyperedges), packing=False)
    program = program._replace(options=(("objective_bound", size + 0.5),))
    found = _chosen_columns(program, deadline)
    return found if found is not None and len(found) == size else None


def _program(columns: Adjacency, row_count: int, packing: bool) -> Program:
    """Most columns with each row at most 1 if `packing`, or else fewest with each at least 1."""
    ones, row_ones = np.ones(len(columns.starts) - 1), np.ones(row_count)
    least, most = (-np.inf * row_ones, row_ones) if packing else (row_ones, np.inf * row_ones)
    # With upper bounds on the columns, their duals would take part of the transversal.
    upper, values = np.inf * ones, np.ones(len(columns.targets))
    return Program(ones, 0 * ones, upper, least, most, *columns, values, maximize=packing)


def _chosen_columns(program: Program, deadline: Deadline) -> Ints | None:
    binary = program._replace(upper=program.costs, is_integer=program.costs > 0)
    values = solve(binary, deadline).values
    return None if values is None else indices(values > 0.5)
