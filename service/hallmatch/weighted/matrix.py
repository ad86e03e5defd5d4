"""The fast way for a whole matrix: solved in place in floats, and checked in one pass.

It is only ever a short cut. Where it proves nothing, the general solver answers.
"""

import numpy as np

from hallmatch.core.graph import NO_VERTICES, Vertices, as_integers, is_float
from hallmatch.core.limits import Deadline
from hallmatch.core.problem import Stopwatch
from hallmatch.core.verdict import Judgement
from hallmatch.paper.solve.alternating_paths import Mates
from hallmatch.weighted.check.matrix import MatrixVerdict, check_matrix
from hallmatch.weighted.model import (
    Matrix,
    MatrixAnswer,
    WeightedAnswer,
    WeightedRequest,
    WholeMatrix,
    load_matrix,
)
from hallmatch.weighted.result import WeightedMatchingResult, describe_weighted
from hallmatch.weighted.solve.corrections import ever_more_precise
from hallmatch.weighted.solve.matching import optimal_answer


def answer_in_place(
    request: WeightedRequest, whole: WholeMatrix, deadline: Deadline, stopwatch: Stopwatch
) -> WeightedMatchingResult | None:
    """The checked result, or None if the general solver is needed."""
    is_hopeless = request.size == "cover-left" and len(whole.left) > len(whole.right)
    if request.algorithm != "auto" or is_hopeless or not is_float(request.threshold):
        return None
    matrix = load_matrix(whole.dense.values, whole.dense.is_edge, request.sign)
    if matrix is None:
        return None
    if request.size == "any":
        matrix = matrix._replace(threshold=float(request.threshold))

    for found in ever_more_precise(matrix, deadline):
        stopwatch.lap("solve")
        verdict = check_matrix(matrix, found)
        stopwatch.lap("verify")
        if verdict and verdict.is_proved:
            answer = _by_sides(request, matrix, found, verdict)
            judgement = Judgement([], verdict.gap or 0)
            return describe_weighted(request, answer, judgement, verdict.edge_count)
    return None


def _by_sides(
    request: WeightedRequest, matrix: Matrix, found: MatrixAnswer, verdict: MatrixVerdict
) -> WeightedAnswer:
    """The same answer for left and right in place of rows and columns, and for weights."""
    cells, (height, width) = matrix.cells, matrix.cells.shape
    mates, rows = Mates.from_left(found.columns, width), np.arange(height, dtype=np.int32)
    p, q = found.terms[:, :height], found.terms[:, height:]
    cover = Vertices(rows, NO_VERTICES)
    if matrix.is_turned:
        cells, mates, cover = cells.T, mates.mirrored(), Vertices(NO_VERTICES, rows)
        p, q = q, p
    offsets = np.zeros((len(p), 1))
    offsets[0] = found.offset
    first, *corrections = request.sign * np.hstack([p, q, offsets])
    terms, tolerance = [first, *filter(np.any, corrections)], verdict.tolerance
    if verdict.is_whole and request.threshold % 1 == 0:  # Integers need no corrections.
        terms, tolerance = [np.sum(as_integers(terms), axis=0)], 0

    paid = cells[mates.pairs()].astype(np.int64 if cells.dtype == np.int64 else np.float64)
    proof_of_size = None if request.size == "any" else cover
    return optimal_answer(
        request, mates, paid, verdict.is_whole, terms, proof_of_size, tolerance, "shortest-paths"
    )
