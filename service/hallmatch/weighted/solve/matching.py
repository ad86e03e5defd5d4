"""From a weighted request to an assignment problem in which every row can be matched, and back.

A row's potential is its dual less the offset, and a column's is minus its price. So none is
positive, and with the offset those of an edge's ends add up to at most its cost.
"""

import math
import sys
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from hallmatch.core.exact import exact_weights, in_common_type
from hallmatch.core.graph import (
    NO_VERTICES,
    NONE,
    Flags,
    Graph,
    Ints,
    Pairs,
    Valued,
    Vertices,
    Weights,
)
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Deadline
from hallmatch.paper.solve.alternating_paths import Mates, konig_cover, minimal_hall_set
from hallmatch.paper.solve.push_relabel import maximum_mates
from hallmatch.weighted.model import Potentials, WeightedAnswer, WeightedRequest
from hallmatch.weighted.solve.assignment import (
    AssignmentProblem,
    Costs,
    find_edges,
    largest_cost,
    problem_of,
)
from hallmatch.weighted.solve.choosing import fastest
from hallmatch.weighted.solve.digits import (
    are_whole,
    as_terms,
    finest_step,
    rounded_down,
    shifted,
    total_of,
)
from hallmatch.weighted.solve.hungarian_game import hungarian_game
from hallmatch.weighted.solve.passes import Method, Passes, RoundedOptimum

# Shares of the promised ε that each source of error may use. The checker's bound needs half.
_FOR_ROUNDING = Fraction(29, 64)
"""For rounding a weight, or the threshold, to an integer grid."""
_FOR_A_POTENTIAL = Fraction(1, 64)
"""For rounding each of an edge's two potentials, and the offset, to a float."""


class MatchingOptimum(NamedTuple):
    """A matching and its potentials. They and the offset are in units of 2 ** solution.exponent."""

    mates: Mates
    left: Weights
    right: Weights
    offset: int
    solution: RoundedOptimum


def solve_weighted(
    request: WeightedRequest, deadline: Deadline, is_exact: bool = False
) -> WeightedAnswer:
    """A matching of k pairs within kε of the optimum and its potentials, or a Hall set."""
    graph, weights = request.graph, request.graph.adjacency_weights
    assert weights is not None
    mates = None
    if request.size == "any":
        cover = None
    elif _is_wide_and_full(graph):
        cover = Vertices(np.arange(len(graph.left), dtype=np.int32), NO_VERTICES)
    else:
        mates = maximum_mates(graph.adjacency, len(graph.right), deadline)
        if request.size == "cover-left" and not mates.covers_left():
            root = int(mates.unmatched_left()[0])
            hall_set = minimal_hall_set(graph.adjacency, mates.of_right, root)
            return WeightedAnswer("hall_violation", hall_set=hall_set, algorithm="push-relabel")
        cover = konig_cover(graph.adjacency, mates)

    is_whole = are_whole(weights)
    step = Fraction(0) if is_whole or is_exact else finest_step(weights)
    optimum, precision = _optimum(request, cover, step, deadline, mates)
    potentials, *corrections = _proof(request, optimum, precision, is_whole)
    matched = weights[find_edges(*graph.adjacency, optimum.mates.of_left)]
    return WeightedAnswer(
        status="optimal",
        matching=optimum.mates.pairs(),
        matched_weights=matched,
        total=total_of(matched, is_whole),
        unmatched=optimum.mates.unmatched(),
        potentials=potentials,
        corrections=corrections,
        vertex_cover=cover,
        tolerance=0 if _has_whole_proof(request, is_whole) else _tolerance(optimum, potentials),
        algorithm=optimum.solution.algorithm,
    )


def solve_exactly(request: WeightedRequest, deadline: Deadline) -> WeightedAnswer:
    """Like solve_weighted, with no error at all. Fractional weights then take longer."""
    return replace(solve_weighted(request, deadline, is_exact=True), gap=0)


class CheapestMatching(NamedTuple):
    """A maximum matching of least cost, and its proof in integers.

    On every edge, left + right + offset is at most the cost, and on a matched edge it is equal.
    No potential is positive, and that of an unmatched vertex is 0.
    """

    edges: Ints
    """The matched edges, as positions among those given, in the order of their left ends."""
    left: Weights
    right: Weights
    offset: int
    cover: Vertices
    """König's cover: a vertex of each matched edge, which together meet every edge."""
    algorithm: str


def cheapest_maximum_matching(
    edges: Pairs, costs: Weights, left_count: int, right_count: int, deadline: Deadline
) -> CheapestMatching:
    """The exact optimum, for distinct edges in any order with whole costs of any size.

    It is for other solvers to call: it changes no argument, and nothing has checked its result.
    """
    starts, positions = group_by(edges.left, np.arange(len(costs), dtype=np.int32), left_count)
    whole = AssignmentProblem(
        starts, edges.right.take(positions), costs.take(positions), right_count
    )
    maximum = maximum_mates(whole.adjacency, right_count, deadline)
    cover = konig_cover(whole.adjacency, maximum)
    bound = largest_cost(min(left_count, right_count))
    passes = Passes(partial(fastest, perfect=maximum), bound, lambda _: Fraction(0), deadline)
    mates, left, right, offset, solution = best_of_maximum_size(whole, cover, passes)
    if solution.exponent:
        left, right = shifted(left, solution.exponent), shifted(right, solution.exponent)
    matched = positions[find_edges(*whole.adjacency, mates.of_left)]
    offset <<= solution.exponent
    return CheapestMatching(matched, left, right, offset, cover, solution.algorithm)


def _is_wide_and_full(graph: Graph) -> bool:
    """Whether the graph is complete and the left side, being no larger, is a minimum cover."""
    left_count, right_count = len(graph.left), len(graph.right)
    return left_count <= right_count and graph.edge_count == left_count * right_count


def _optimum(
    request: WeightedRequest,
    cover: Vertices | None,
    step: Fraction,
    deadline: Deadline,
    maximum: Mates | None,
) -> tuple[MatchingOptimum, Fraction]:
    """An optimum to within `step` for each pair, and the precision that its potentials need."""
    graph, weights = request.graph, request.graph.adjacency_weights
    assert weights is not None
    smaller_side = min(len(graph.left), len(graph.right))

    def step_for(mates: Mates) -> Fraction:
        if cover is not None or not step:
            return step
        # A rival of any size may have many more pairs, and gain a little on each.
        return step * int(np.count_nonzero(mates.of_right != NONE)) / smaller_side

    def precision(mates: Mates) -> Fraction:
        return step_for(mates) * _FOR_ROUNDING / (2 if request.threshold else 1)

    # The problem is square only if it is the whole graph, and a maximum matching is then perfect.
    method: Method = (
        partial(fastest, perfect=maximum) if request.algorithm == "auto" else hungarian_game
    )
    passes = Passes(method, largest_cost(smaller_side), precision, deadline)
    sign = request.sign
    whole = AssignmentProblem(
        *graph.adjacency, weights if sign == 1 else -weights, len(graph.right)
    )
    if cover is None:
        optimum = best_of_any_size(whole, sign * request.threshold, passes)
    else:
        optimum = best_of_maximum_size(whole, cover, passes)
    return optimum, step_for(optimum.mates) * _FOR_A_POTENTIAL


def _has_whole_proof(request: WeightedRequest, is_whole: bool) -> bool:
    return is_whole and request.threshold % 1 == 0


def _proof(
    request: WeightedRequest, optimum: MatchingOptimum, precision: Fraction, is_whole: bool
) -> list[Potentials]:
    """Terms that add up to the potentials: whole numbers, or floats and their corrections."""
    exponent, split = optimum.solution.exponent, len(optimum.left)
    offset = np.array([optimum.offset], optimum.left.dtype)
    values = request.sign * np.concatenate([optimum.left, optimum.right, offset])
    if _has_whole_proof(request, is_whole):
        terms = [values.astype(object) << exponent if exponent else values]
    else:
        terms = as_terms(values, exponent, precision)
    first, *corrections = (
        Potentials(_nonzero(term[:split]), _nonzero(term[split:-1]), term.item(-1) or 0)
        for term in terms
    )
    return [first._replace(offset=first.offset or request.threshold), *corrections]


def _nonzero(potentials: Weights) -> Valued:
    listed = indices(potentials != 0)
    return Valued(listed, potentials[listed])


def _tolerance(optimum: MatchingOptimum, potentials: Potentials) -> float:
    """A bound on the error from rounding weights to the grid, and potentials to floats."""
    sides = (abs(side.values).max(initial=0) for side in (potentials.left, potentials.right))
    noise = sum(Fraction(size) for size in (*sides, abs(potentials.offset))) / 2**50
    exact = 2 * optimum.solution.error + noise
    return math.nextafter(float(exact), math.inf) if exact > sys.float_info.min else float(exact)


def best_of_any_size(
    whole: AssignmentProblem, threshold: int | float, passes: Passes
) -> MatchingOptimum:
    """The cheapest matching, if staying unmatched is one more column, at the threshold."""
    left_count, right_count = whole.row_count, whole.column_count
    costs, single = in_common_type(whole.costs, exact_weights([threshold]))
    pays_off = costs < single
    each_left = np.arange(left_count, dtype=np.int32)
    problem = problem_of(
        np.concatenate([each_left, whole.adjacency.owners()[pays_off]]),
        np.concatenate([each_left + right_count, whole.columns[pays_off]]),
        np.concatenate([single.repeat(left_count), costs[pays_off]]),
        left_count,
        right_count + left_count,
    )

    def precision(mates: Mates) -> Fraction:
        return passes.precision(Mates(mates.of_left, mates.of_right[:right_count]))

    found = passes._replace(precision=precision).solve(problem)
    is_single = found.mates.of_left >= right_count
    of_left = np.where(is_single, NONE, found.mates.of_left)
    offset = round(Fraction(threshold) / Fraction(2) ** found.exponent) if left_count else 0
    paid = found.row_duals if abs(offset) < 2**60 else found.row_duals.astype(object)
    left = np.where(is_single, 0, np.minimum(paid - offset, 0))
    mates = Mates(of_left, found.mates.of_right[:right_count])
    return MatchingOptimum(mates, left, -found.prices[:right_count], 0, found)


def best_of_maximum_size(
    whole: AssignmentProblem, cover: Vertices, passes: Passes
) -> MatchingOptimum:
    """The cheapest of the maximum matchings, given König's cover.

    A matching is maximum just when it pairs each vertex of the cover with one outside it. So the
    cover's vertices are the rows, whichever side they are on, and the rest are columns.
    """
    left_count, right_count = whole.row_count, whole.column_count
    if len(cover.right) == 0 and len(cover.left) == left_count:
        found = passes.solve(whole)
        offset = int(found.row_duals.max(initial=0))
        return MatchingOptimum(found.mates, found.row_duals - offset, -found.prices, offset, found)

    # Number both sides through, the right after the left.
    lefts, rights = whole.adjacency.owners(), whole.columns + left_count
    is_row = np.zeros(left_count + right_count, np.bool_)
    is_row[cover.left] = is_row[cover.right + left_count] = True
    rows, columns = indices(is_row), indices(~is_row)
    problem, is_usable = _cover_problem(lefts, rights, whole.costs, is_row)
    found = passes.solve(problem)

    unusable = rounded_down(whole.costs[~is_usable], found.exponent)
    potential = np.empty(len(is_row), np.result_type(found.prices, unusable))
    potential[rows], potential[columns] = found.row_duals, -found.prices
    # The offset lowers the rows' potentials, and so twice over on an edge between two rows.
    over = potential[lefts[~is_usable]] + potential[rights[~is_usable]] - unusable
    offset = int(max(found.row_duals.max(initial=0), over.max(initial=0)))
    potential[rows] -= offset

    partner = np.full(len(is_row), NONE, np.int32)
    partner[rows] = columns[found.mates.of_left]
    partner[partner[rows]] = rows
    mates = Mates(np.maximum(partner[:left_count] - left_count, NONE), partner[left_count:])
    return MatchingOptimum(mates, potential[:left_count], potential[left_count:], offset, found)


def _cover_problem(
    lefts: Ints, rights: Ints, costs: Costs, is_row: Flags
) -> tuple[AssignmentProblem, Flags]:
    """The problem, and which edges are in it: those with exactly one end in the cover."""
    row_count = int(is_row.sum())
    rank = np.where(is_row, is_row.cumsum(), (~is_row).cumsum()).astype(np.int32) - 1
    is_usable = is_row[lefts] != is_row[rights]
    lefts, rights = lefts[is_usable], rights[is_usable]
    is_left_row = is_row[lefts]
    rows = rank[np.where(is_left_row, lefts, rights)]
    columns = rank[np.where(is_left_row, rights, lefts)]
    column_count = len(is_row) - row_count
    return problem_of(rows, columns, costs[is_usable], row_count, column_count), is_usable
