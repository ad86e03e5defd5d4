"""The size modes, reduced to assignment problems in which every row can be matched.

A row's potential is its dual less the offset, and a column's is minus its price. So none is
positive, and with the offset those of an edge's ends add up to at most its cost.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.core.exact import exact_weights, in_common_type
from hallmatch.core.graph import NONE, Flags, Ints, Vertices, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.paper.solve.mates import Mates
from hallmatch.weighted.solve.assignment import AssignmentProblem, Costs, problem_of
from hallmatch.weighted.solve.digits import rounded_down
from hallmatch.weighted.solve.passes import Passes, RoundedOptimum


class MatchingOptimum(NamedTuple):
    """A matching and its potentials. They and the offset are in units of 2 ** solution.exponent."""

    mates: Mates
    left: Weights
    right: Weights
    offset: int
    solution: RoundedOptimum


def best_of_any_size(
    whole: AssignmentProblem, threshold: int | float, passes: Passes
) -> MatchingOptimum:
    """Staying unmatched is one more column for each left vertex, which costs the threshold."""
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
    """A matching is maximum just when it pairs each vertex of König's cover with one outside it.

    So the cover's vertices are the rows, whichever side they are on, and the rest are columns.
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
    rows, columns = (
        rank[np.where(is_left_row, lefts, rights)],
        rank[np.where(is_left_row, rights, lefts)],
    )
    column_count = len(is_row) - row_count
    return problem_of(rows, columns, costs[is_usable], row_count, column_count), is_usable
