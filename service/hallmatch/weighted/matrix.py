"""The fast way for a whole matrix: solved in place in floats, and checked in one pass.

It is only ever a short cut. Where it proves nothing, the general solver answers.
"""

from collections.abc import Iterator
from functools import reduce
from operator import add
from typing import Literal

import numpy as np

from hallmatch.core.exact import EXACT_FLOATS, as_integers, is_float
from hallmatch.core.graph import (
    NO_VERTICES,
    Flags,
    Ints,
    Outline,
    Pairs,
    Valued,
    Vertices,
    Weights,
)
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline
from hallmatch.core.problem import Stopwatch
from hallmatch.core.verdict import Judgement
from hallmatch.weighted.check.matrix import check_matrix, stated_matrix
from hallmatch.weighted.model import (
    Matrix,
    MatrixAnswer,
    MatrixVerdict,
    Positions,
    Potentials,
    Term,
    WeightedAnswer,
    WeightedOptions,
    WeightedRequest,
    WholeMatrix,
)
from hallmatch.weighted.result import WeightedMatchingResult, weighted_result
from hallmatch.weighted.solve.corrections import exactly, refined
from hallmatch.weighted.solve.digits import total_of
from hallmatch.weighted.solve.jonker_volgenant import solve_matrix

_CELL_TYPES = {np.dtype(np.float64), np.dtype(np.float32), np.dtype(np.int64)}
_FEW_CELLS, _FEW_SHARE = 2000, 6
"""Nearly tight cells are few up to this many, and one in this many of all besides."""
_SHORTEST_ROW = 64
"""Shorter ones do not fill the vector loops, so the checker too then reads along the long side."""


def answer_in_place(
    request: WeightedRequest, whole: WholeMatrix, deadline: Deadline, stopwatch: Stopwatch
) -> WeightedMatchingResult | None:
    """The checked result, or None if the general solver is needed."""
    matrix = _solvers_matrix(request, whole)
    if matrix is None:
        return None
    stated = stated_matrix(request, whole.dense.values, whole.dense.is_edge, matrix.weights)
    if stated is None:
        return None
    for answer in _ever_more_precise(matrix, deadline):
        stopwatch.lap("solve")
        verdict = None if answer is None else check_matrix(stated, answer)
        stopwatch.lap("verify")
        if answer and verdict:
            outline = Outline(whole.left, whole.right, verdict.edge_count)
            return _describe(request, outline, stated, answer, verdict)
    return None


def _solvers_matrix(request: WeightedRequest, whole: WholeMatrix) -> Matrix | None:
    """None unless the request suits the short cut, and a type of cell holds its weights exactly."""
    values, is_edge, sign = whole.dense.values, whole.dense.is_edge, float(request.sign)
    is_hopeless = request.size == "cover-left" and len(whole.left) > len(whole.right)
    if request.algorithm != "auto" or is_hopeless or not is_float(request.threshold):
        return None
    if not values.size or values.dtype == object:
        return None
    cells = as_cells(values) if is_edge is None else with_infinities(values, is_edge, sign)
    if cells is None:
        return None
    return Matrix(cells, sign, float(request.threshold) if request.size == "any" else None)


def _ever_more_precise(matrix: Matrix, deadline: Deadline) -> Iterator[MatrixAnswer | None]:
    """An answer in floats, and then answers with corrections. None is an attempt that failed."""
    first = solve_matrix(matrix, deadline)
    if first is None:
        return
    yield first
    size, has_floats = matrix.weights.size, matrix.weights.dtype.kind == "f"
    exact = None
    if has_floats:  # Listing the nearly tight cells pays only if they are few.
        exact = exactly(matrix, first, _FEW_CELLS + size // _FEW_SHARE, deadline)
        yield exact
    yield refined(matrix, first, deadline)
    if has_floats and exact is None:
        yield exactly(matrix, first, size, deadline)


def as_cells(values: Weights) -> Weights | None:
    """The values in a type and a memory order that Matrix allows, or None if no type holds them."""
    if values.dtype in _CELL_TYPES and values.flags.forc and values.flags.aligned:
        height, width = values.shape
        is_narrow = height != width and min(height, width) < _SHORTEST_ROW
        return np.asarray(values, order=long_way(values)) if is_narrow else values
    if values.dtype.kind not in "fiub" or values.itemsize > 8:
        return None
    if values.dtype.kind == "u" and values.itemsize == 8 and values.max(initial=0) >= 2**63:
        return None
    kind: type = np.float64 if values.dtype.kind == "f" else np.int64
    if np.can_cast(values.dtype, np.float32):
        kind = np.float32
    return values.astype(kind, order=long_way(values))


def with_infinities(values: Weights, is_edge: Flags, sign: float) -> Weights | None:
    """Float cells with an infinite cost for each non-edge, or None if that would round a weight."""
    if values.dtype.kind != "f" and max(int(values.max()), -int(values.min())) > EXACT_FLOATS:
        return None
    kind = np.float32 if np.can_cast(values.dtype, np.float32) else np.float64
    cells = values.astype(kind, order=long_way(values))
    np.copyto(cells, sign * np.inf, where=~is_edge)
    return cells


def long_way(values: Weights) -> Literal["C", "F"]:
    """The memory order that makes the longer axis contiguous, which spares the solver a copy."""
    return "F" if len(values) > values.shape[1] else "C"


def _describe(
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
