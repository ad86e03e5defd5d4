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
    HypergraphStatus,
    Moves,
    Sigma,
)
from hallmatch.hypergraphs.solve.combinatorial import holders, improved, match_as_graph, packed
from hallmatch.hypergraphs.solve.odd_cycle import Relaxation, find_odd_cycle

_UNIT = 1 << 30
"""Fractional weights are multiples of 1 / _UNIT, so floats hold them and their sums exactly."""
_INTEGER_SHARE = 0.8
"""The integer search's share of the time left after the LP. The rest is for the odd cycle."""
_SMALL = 400
"""Up to this many incidences, the exact searches are quick, so no heuristic or fast path runs."""
_NOISE = 1e-6


def match_hypergraph(
    request: HypergraphRequest, deadline: Deadline, may_search: bool = True
) -> HypergraphAnswer:
    """The best matching found, with a proof that it is the best, or a bound and an odd cycle."""
    # A copy, so that a solver which writes to its arrays cannot change what the checker reads.
    stated = request.hypergraph
    members = Adjacency(stated.members.starts.copy(), stated.members.targets.copy())
    cover = None if stated.cover is None else stated.cover.copy()
    hypergraph = replace(stated, members=members, cover=cover)

    answer, relaxation = settle(hypergraph, deadline, may_search)
    if relaxation is None or answer.status != "not_balanced":
        return answer
    bound = _exact_bound(hypergraph, relaxation.transversal)
    is_ruled_out = cover is not None and math.fsum(bound.values) < len(cover)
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
    try:
        ours = match_hypergraph(request, deadline, may_search=False)
    except TimeLimitError:
        return None
    if ours.status == "not_balanced":
        return replace(claim, odd_cycle=ours.odd_cycle)
    return replace(ours, status=claim.status, fractional_transversal=claim.fractional_transversal)


def settle(
    hypergraph: Hypergraph, deadline: Deadline, may_search: bool = True
) -> tuple[HypergraphAnswer, Relaxation | None]:
    """An answer, and the linear program's solution if one was needed.

    On balanced input, the answer is proved even without the search.
    """
    is_small = len(hypergraph.members.targets) <= _SMALL
    as_graph = None if is_small else match_as_graph(hypergraph, deadline)
    if as_graph:
        return _answer(hypergraph, *as_graph, "push-relabel"), None
    relaxation = _solve_relaxation(hypergraph, deadline)
    matching = packed(hypergraph, relaxation.matching)
    is_taken = relaxation.transversal > 0.5
    transversal = indices(is_taken) if _totals(hypergraph, is_taken.astype(int)).all() else None
    answer = _answer(hypergraph, matching, transversal, "lp")
    if answer.status != "not_balanced" or not may_search:
        return answer, relaxation

    bound, cover = float(relaxation.matching.sum()), hypergraph.cover
    most = math.floor(bound + _NOISE)
    search = deadline.lowered_to(_INTEGER_SHARE * deadline.remaining)
    if not is_small:
        matching = improved(hypergraph, matching, most, search)
        if cover is not None and most < len(cover):  # An integer program may take very long.
            return _answer(hypergraph, matching, transversal, "lp"), relaxation
    if len(matching) < most:
        matching = best_matching(hypergraph, matching, search, None if is_small else cover)
    answer = _answer(hypergraph, matching, transversal, "mip")
    # No transversal is smaller than the LP bound, so only a matching that reaches it has an equal.
    if answer.status == "not_balanced" and len(matching) > bound - _NOISE:
        transversal = _transversal_of_size(hypergraph, len(matching), search)
        answer = _answer(hypergraph, matching, transversal, "mip")
    return answer, relaxation


def _totals(hypergraph: Hypergraph, values: NDArray[np.int64]) -> NDArray[np.int64]:
    """The sum of the vertices' values in each hyperedge."""
    starts, members = hypergraph.members
    return np.add.reduceat(values[members], starts[:-1])


def _exact_bound(hypergraph: Hypergraph, weights: NDArray[np.float64]) -> Valued:
    """Round the dual solution up until every hyperedge weighs at least 1, with no tolerance."""
    units = np.ceil(weights.clip(0, 1) * _UNIT - 1e-3).astype(np.int64)
    lightest = min(_totals(hypergraph, units).min(), _UNIT)
    units = (units * _UNIT + lightest - 1) // lightest
    return Valued(indices(units > 0), units[units > 0] / _UNIT)


def _answer(
    hypergraph: Hypergraph, matching: Ints, transversal: Ints | None, algorithm: str
) -> HypergraphAnswer:
    """The status that these two prove, or not_balanced, with Proposition 6's assignment."""
    cover = hypergraph.cover
    if cover is not None and len(matching) == len(cover):
        status: HypergraphStatus = "matched"
        sigma = Sigma("e0", NONE, Moves(cover, holders(hypergraph, matching)[cover]))
        transversal = None
    elif transversal is None or len(transversal) != len(matching):
        return HypergraphAnswer("not_balanced", matching, algorithm=algorithm)
    elif cover is None:
        return HypergraphAnswer("maximum", matching, transversal, algorithm=algorithm)
    else:
        status, holder = "no_cover", holders(hypergraph, matching)
        left_out = int(cover[holder[cover].argmin()])
        sigma = Sigma(None, left_out, Moves(transversal, holder[transversal]))
    assignment = HypergraphAssignment(np.arange(len(hypergraph.vertices), dtype=np.int32), sigma)
    possible = status == "matched"
    return HypergraphAnswer(
        status, matching, transversal, assignment, cover_possible=possible, algorithm=algorithm
    )


def _solve_relaxation(hypergraph: Hypergraph, deadline: Deadline) -> Relaxation:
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


def _transversal_of_size(hypergraph: Hypergraph, size: int, deadline: Deadline) -> Ints | None:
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
