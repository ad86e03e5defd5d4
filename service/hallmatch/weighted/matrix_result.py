"""The result of a weighted matching that was found on a whole matrix."""

from functools import reduce
from operator import add

import numpy as np

from hallmatch.core.exact import as_integers
from hallmatch.core.graph import NO_VERTICES, Ints, Outline, Pairs, Valued, Vertices, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.verdict import Judgement
from hallmatch.weighted.matrix_model import Matrix, MatrixAnswer, MatrixVerdict, Positions, Term
from hallmatch.weighted.model import Potentials, WeightedAnswer, WeightedOptions
from hallmatch.weighted.result import WeightedMatchingResult, weighted_result
from hallmatch.weighted.solve.digits import total_of


def describe_matrix(
    options: WeightedOptions,
    graph: Outline,
    matrix: Matrix,
    found: MatrixAnswer,
    verdict: MatrixVerdict,
) -> WeightedMatchingResult:
    left, right, (weights, sign, threshold) = graph.left, graph.right, matrix
    is_exact = verdict.is_whole and options.threshold % 1 == 0

    terms, split = [found.potentials], len(left)
    terms += [Term(term[:split], term[split:-1], term.item(-1)) for term in found.corrections]
    if is_exact and len(terms) > 1:  # Integers need no corrections, however large.
        terms = [
            Term._make(reduce(add, map(as_integers, part)) for part in zip(*terms, strict=True))
        ]
    potentials = [_for_weights(term, int(sign), is_exact) for term in terms]
    paid = weights[found.rows, found.columns]
    everyone = np.arange(len(found.rows), dtype=np.int32)
    sides = (everyone, NO_VERTICES) if len(left) <= len(right) else (NO_VERTICES, everyone)
    answer = WeightedAnswer(
        status="optimal",
        matching=Pairs(found.rows.astype(np.int32), found.columns.astype(np.int32)),
        matched_weights=paid if paid.dtype == np.int64 else paid.astype(np.float64),
        total=total_of(paid, verdict.is_whole),
        unmatched=Vertices(_others(found.rows, len(left)), _others(found.columns, len(right))),
        potentials=potentials[0],
        corrections=potentials[1:],
        vertex_cover=Vertices(*sides) if threshold is None else None,
        tolerance=0 if is_exact else verdict.tolerance,
        algorithm="shortest-paths",
    )
    return weighted_result(options, graph, answer, Judgement([], verdict.gap or 0))


def _for_weights(term: Term, sign: int, is_exact: bool) -> Potentials:
    def listed(potentials: Weights) -> Valued:
        vertices = indices(potentials != 0)
        values = sign * potentials[vertices]
        return Valued(vertices, as_integers(values) if is_exact else values)

    offset = sign * term.offset or 0
    return Potentials(listed(term.p), listed(term.q), int(offset) if is_exact else offset)


def _others(vertices: Positions, count: int) -> Ints:
    is_other = np.ones(count, np.bool_)
    is_other[vertices] = False
    return indices(is_other)
