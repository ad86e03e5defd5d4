"""From a weighted request to an assignment problem in which every row can be matched, and back.

A row's potential is its dual less the offset, and a column's is minus its price. So none is
positive, and with the offset those of an edge's ends add up to at most its cost.
"""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import (
    NONE,
    Ints,
    Pairs,
    Valued,
    Vertices,
    Weights,
    exact_weights,
    in_common_type,
)
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Deadline
from hallmatch.paper.solve.alternating_paths import Mates, konig_cover, minimal_hall_set
from hallmatch.paper.solve.push_relabel import maximum_mates
from hallmatch.weighted.model import Potentials, WeightedAnswer, WeightedPairs, WeightedRequest
from hallmatch.weighted.solve.assignment import (
    AssignmentProblem,
    largest_cost,
    matched_edges,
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


class _Optimum(NamedTuple):
    mates: Mates
    potentials: Weights
    """Of the left side, the right side, and last the offset, in units of 2 ** rounded.exponent."""
    rounded: RoundedOptimum


def solve_weighted(
    request: WeightedRequest, deadline: Deadline, is_exact: bool = False
) -> WeightedAnswer:
    """A matching of k pairs within kε of the optimum and its potentials, or a Hall set.

    With `is_exact`, ε is 0. Fractional weights then take longer.
    """
    graph, sign, weights = request.graph, request.sign, request.graph.adjacency_weights
    assert weights is not None
    maximum = cover = None
    if request.size != "any":
        maximum = maximum_mates(graph.adjacency, len(graph.right), deadline)
        if request.size == "cover-left" and not maximum.covers_left():
            root = int(maximum.unmatched_left()[0])
            group = minimal_hall_set(graph.adjacency, maximum.of_right, root)
            return WeightedAnswer(
                "hall_violation", hall_certificate=group, algorithm="push-relabel"
            )
        cover = konig_cover(graph.adjacency, maximum)

    is_whole, smaller_side = are_whole(weights), min(len(graph.left), len(graph.right))
    step = Fraction(0) if is_whole or is_exact else finest_step(weights)

    def allowed(mates: Mates) -> Fraction:
        """ε, or less if a rival may have many more pairs, and gain a little on each."""
        if cover is not None or not step:
            return step
        pairs = np.count_nonzero(mates.of_right[: len(graph.right)] != NONE)
        return step * int(pairs) / smaller_side

    # A problem is square only if it is the whole graph, and a maximum matching is then perfect.
    method: Method = partial(fastest, perfect=maximum)
    if request.algorithm == "hungarian-game":
        method = hungarian_game
    share = _FOR_ROUNDING / (2 if request.threshold else 1)
    passes = Passes(method, largest_cost(smaller_side), lambda m: share * allowed(m), deadline)
    whole = AssignmentProblem(*graph.adjacency, weights if sign > 0 else -weights, len(graph.right))
    if cover is None:
        mates, potentials, rounded = _best_of_any_size(whole, sign * request.threshold, passes)
    else:
        mates, potentials, rounded = _best_of_maximum_size(whole, cover, passes)

    tolerance: float = 0
    if is_whole and request.threshold % 1 == 0:
        terms = [shifted(sign * potentials, rounded.exponent)]
    else:
        terms = as_terms(sign * potentials, rounded.exponent, allowed(mates) * _FOR_A_POTENTIAL)
        tolerance = _tolerance(rounded.error, terms[0], request.threshold)
    paid = weights[matched_edges(whole, mates)]
    return optimal_answer(
        request, mates, paid, is_whole, terms, cover, tolerance, rounded.algorithm
    )


def optimal_answer(
    request: WeightedRequest,
    mates: Mates,
    paid: Weights,
    is_whole: bool,
    terms: Sequence[Weights],
    cover: Vertices | None,
    tolerance: float,
    algorithm: str,
) -> WeightedAnswer:
    """Each term has a potential for every left vertex and every right one, and then an offset."""
    split = len(mates.of_left)
    first, *corrections = (
        Potentials(_nonzero(term[:split]), _nonzero(term[split:-1]), term.item(-1) or 0)
        for term in terms
    )
    return WeightedAnswer(
        status="optimal",
        matching=WeightedPairs(*mates.pairs(), paid),
        total=total_of(paid, is_whole),
        unmatched=mates.unmatched(),
        potentials=first if cover else first._replace(offset=request.threshold),
        corrections=corrections,
        vertex_cover=cover,
        tolerance=tolerance,
        algorithm=algorithm,
    )


def _nonzero(potentials: Weights) -> Valued:
    listed = indices(potentials != 0)
    return Valued(listed, potentials[listed])


def _tolerance(error: Fraction, term: Weights, threshold: int | float) -> float:
    """A bound on the error from rounding weights to the grid, and potentials to floats."""
    largest = max(abs(term).max(keepdims=True).item(), abs(threshold))
    exact = 2 * error + Fraction(largest) / 2**49
    return math.nextafter(float(exact), math.inf) if exact > sys.float_info.min else float(exact)


class CheapestMatching(NamedTuple):
    """A maximum matching of least cost, and its potentials in integers."""

    edges: Ints
    """The matched edges, as positions among those given, in the order of their left ends."""
    left: Weights
    right: Weights
    offset: int
    algorithm: str


def cheapest_maximum_matching(
    edges: Pairs, costs: Weights, left_count: int, right_count: int, deadline: Deadline
) -> CheapestMatching:
    """The exact optimum, for distinct edges in any order with whole costs of any size.

    It is for other solvers to call: it changes no argument, and nothing has checked its result.
    """
    starts, order = group_by(edges.left, np.arange(len(costs), dtype=np.int32), left_count)
    whole = AssignmentProblem(starts, edges.right.take(order), costs.take(order), right_count)
    maximum = maximum_mates(whole.adjacency, right_count, deadline)
    cover = konig_cover(whole.adjacency, maximum)
    bound = largest_cost(min(left_count, right_count))
    passes = Passes(partial(fastest, perfect=maximum), bound, lambda _: Fraction(0), deadline)
    mates, potentials, rounded = _best_of_maximum_size(whole, cover, passes)
    exact, matched = shifted(potentials, rounded.exponent), order[matched_edges(whole, mates)]
    left, right = exact[:left_count], exact[left_count:-1]
    return CheapestMatching(matched, left, right, int(exact[-1]), rounded.algorithm)


def _best_of_any_size(whole: AssignmentProblem, threshold: int | float, passes: Passes) -> _Optimum:
    """The cheapest matching, if staying unmatched is one more column, at the threshold.

    That is also the offset, which is given as 0 because it need not lie on the grid.
    """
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
    found = passes.solve(problem)
    is_single = found.mates.of_left >= right_count
    of_left = np.where(is_single, NONE, found.mates.of_left)
    offset = round(Fraction(threshold) / Fraction(2) ** found.exponent) if left_count else 0
    duals = found.row_duals if abs(offset) < 2**60 else found.row_duals.astype(object)
    left = np.where(is_single, 0, np.minimum(duals - offset, 0))
    potentials = np.concatenate([left, -found.prices[:right_count], [0]])
    return _Optimum(Mates(of_left, found.mates.of_right[:right_count]), potentials, found)


def _best_of_maximum_size(whole: AssignmentProblem, cover: Vertices, passes: Passes) -> _Optimum:
    """The cheapest of the maximum matchings, given König's cover.

    A matching is maximum just when it pairs each vertex of the cover with one outside it. So the
    cover's vertices are the rows, whichever side they are on, and the rest are columns.
    """
    left_count, right_count = whole.row_count, whole.column_count
    if len(cover.left) == left_count:  # The usual case, in which nothing needs a new number.
        found = passes.solve(whole)
        offset = found.row_duals.max(initial=0, keepdims=True)
        potentials = np.concatenate([found.row_duals - offset, -found.prices, offset])
        return _Optimum(found.mates, potentials, found)

    # Number both sides through, the right after the left.
    lefts, rights = whole.adjacency.owners(), whole.columns + left_count
    is_row = np.zeros(left_count + right_count, np.bool_)
    is_row[cover.left] = is_row[cover.right + left_count] = True
    rows, columns = indices(is_row), indices(~is_row)
    rank = np.empty(len(is_row), np.int32)
    rank[rows], rank[columns] = np.arange(len(rows)), np.arange(len(columns))
    is_left_row = is_row[lefts]
    is_usable = is_left_row != is_row[rights]
    problem = problem_of(
        rank[np.where(is_left_row, lefts, rights)[is_usable]],
        rank[np.where(is_left_row, rights, lefts)[is_usable]],
        whole.costs[is_usable],
        len(rows),
        len(columns),
    )
    found = passes.solve(problem)

    unusable = rounded_down(whole.costs[~is_usable], found.exponent)
    potentials = np.empty(len(is_row) + 1, np.result_type(found.prices, unusable))
    potentials[rows], potentials[columns] = found.row_duals, -found.prices
    # The offset lowers the rows' potentials, and so twice over on an edge between two rows.
    over = potentials[lefts[~is_usable]] + potentials[rights[~is_usable]] - unusable
    potentials[-1] = int(max(found.row_duals.max(initial=0), over.max(initial=0)))
    potentials[rows] -= potentials[-1]

    partner = np.full(len(is_row), NONE, np.int32)
    partner[rows] = columns[found.mates.of_left]
    partner[partner[rows]] = rows
    mates = Mates(np.maximum(partner[:left_count] - left_count, NONE), partner[left_count:])
    return _Optimum(mates, potentials, found)
