"""From a weighted request to an assignment problem, and from its optimum to the answer."""

import dataclasses
import math
import sys
from fractions import Fraction
from functools import partial
from itertools import chain, repeat

import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import NO_VERTICES, NONE, Graph, Valued, Vertices, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.verdict import Judgement
from hallmatch.paper.solve.alternating import konig_cover, minimal_hall_set
from hallmatch.paper.solve.mates import Mates
from hallmatch.paper.solve.maximum_matching import maximum_mates
from hallmatch.weighted.model import Potentials, WeightedAnswer, WeightedRequest
from hallmatch.weighted.solve.assignment import AssignmentProblem, find_edges, largest_cost
from hallmatch.weighted.solve.choosing import fastest
from hallmatch.weighted.solve.digits import are_whole, as_terms, finest_step, total_of
from hallmatch.weighted.solve.hungarian_game import hungarian_game
from hallmatch.weighted.solve.passes import Method, Passes
from hallmatch.weighted.solve.sizes import MatchingOptimum, best_of_any_size, best_of_maximum_size

# Shares of the promised ε that each source of error may use. The checker's bound needs half.
_FOR_ROUNDING = Fraction(29, 64)
"""For rounding a weight, or the threshold, to an integer grid."""
_FOR_A_POTENTIAL = Fraction(1, 64)
"""For rounding each of an edge's two potentials, and the offset, to a float."""


def solve_weighted(request: WeightedRequest, deadline: Deadline) -> WeightedAnswer:
    graph, weights = request.graph, request.graph.adjacency_weights
    assert weights is not None
    mates = None
    if request.size == "any":
        cover = None
    elif _is_wide_and_full(graph):
        cover = Vertices(np.arange(len(graph.left), dtype=np.int32), NO_VERTICES)
    else:
        mates = maximum_mates(graph.adjacency, len(graph.right), deadline)
        if request.size == "cover-left" and len(left_out := mates.unmatched_left()):
            hall_set = minimal_hall_set(graph.adjacency, mates.of_right, int(left_out[0]))
            return WeightedAnswer("hall_violation", hall_set=hall_set, algorithm="push-relabel")
        cover = konig_cover(graph.adjacency, mates)

    is_whole = are_whole(weights)
    step = Fraction(0) if is_whole else finest_step(weights)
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
        algorithm="hungarian-game" if request.algorithm != "auto" else optimum.solution.algorithm,
    )


def with_exact_proof(
    request: WeightedRequest, claim: WeightedAnswer, judgement: Judgement, deadline: Deadline
) -> WeightedAnswer | None:
    """The claim with an exact optimum's potentials as a witness, if only its gap is in doubt."""
    conditions = [fault.condition for fault in judgement.faults]
    if conditions != ["gap"] and (conditions or not _may_hide_a_loss(request, claim, judgement)):
        return None
    cover = None if request.size == "any" else claim.vertex_cover
    request = dataclasses.replace(request, algorithm="auto")
    optimum, precision = _optimum(request, cover, Fraction(0), deadline)
    witness = _proof(request, optimum, precision, is_whole=False)
    return dataclasses.replace(claim, witness=witness, rival=optimum.mates.pairs())


def _may_hide_a_loss(request: WeightedRequest, claim: WeightedAnswer, judgement: Judgement) -> bool:
    """Whether a proof within kε leaves room for one pair to lose more than ε."""
    weights = request.graph.weights
    if not judgement.gap or weights is None:
        return False
    step = finest_step(weights)
    return judgement.gap > step and (claim.tolerance is None or claim.tolerance > step / 4)


def _is_wide_and_full(graph: Graph) -> bool:
    """Whether the graph is complete and the left side, being no larger, is a minimum cover."""
    left_count, right_count = len(graph.left), len(graph.right)
    return left_count <= right_count and graph.edge_count == left_count * right_count


def _optimum(
    request: WeightedRequest,
    cover: Vertices | None,
    step: Fraction,
    deadline: Deadline,
    maximum: Mates | None = None,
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
    sign = _sign(request)
    whole = AssignmentProblem(
        *graph.adjacency, weights if sign == 1 else -weights, len(graph.right)
    )
    if cover is None:
        optimum = best_of_any_size(whole, sign * request.threshold, passes)
    else:
        optimum = best_of_maximum_size(whole, cover, passes)
    return optimum, step_for(optimum.mates) * _FOR_A_POTENTIAL


def _sign(request: WeightedRequest) -> int:
    """What turns weights into costs."""
    return 1 if request.objective == "min" else -1


def _has_whole_proof(request: WeightedRequest, is_whole: bool) -> bool:
    return is_whole and request.threshold % 1 == 0


def _proof(
    request: WeightedRequest, optimum: MatchingOptimum, precision: Fraction, is_whole: bool
) -> list[Potentials]:
    """Terms that add up to the potentials: whole numbers, or floats and their corrections."""
    exponent, split = optimum.solution.exponent, len(optimum.left)
    offset = np.array([optimum.offset], optimum.left.dtype)
    values = _sign(request) * np.concatenate([optimum.left, optimum.right, offset])
    if _has_whole_proof(request, is_whole):
        terms = [values.astype(object) << exponent if exponent else values]
    else:
        terms = as_terms(values, exponent, precision)
    return [
        Potentials(_nonzero(term[:split]), _nonzero(term[split:-1]), term.item(-1) or threshold)
        for term, threshold in zip(terms, chain([request.threshold], repeat(0)), strict=False)
    ]


def _nonzero(potentials: Weights) -> Valued:
    listed = indices(potentials != 0)
    return Valued(listed, potentials[listed])


def _tolerance(optimum: MatchingOptimum, potentials: Potentials) -> float:
    """A bound on the error from rounding weights to the grid, and potentials to floats."""
    sides = (abs(side.values).max(initial=0) for side in (potentials.left, potentials.right))
    noise = sum(Fraction(size) for size in (*sides, abs(potentials.offset))) / 2**50
    exact = 2 * optimum.solution.error + noise
    return math.nextafter(float(exact), math.inf) if exact > sys.float_info.min else float(exact)
