"""Egerváry's proof that a weighted matching is optimal. With s = +1 for max and -1 for min:

1. s (p + q + offset - weight) ≥ 0 on every edge, with equality on matched edges;
2. s p ≥ 0 and s q ≥ 0, and both are 0 on unmatched vertices;
3. for size "any" the offset is 0; otherwise a vertex cover shows that no matching is larger.

Summing (1) over any other matching of the same size, and using (2), shows that it is no better.
"""

import math

import numpy as np

from hallmatch.checker.arithmetic import magnitude, safe_arithmetic
from hallmatch.checker.hall import check_hall_set
from hallmatch.checker.matching import (
    Covered,
    are_matched,
    check_matching,
    check_unmatched,
    name_edge,
)
from hallmatch.checker.sets import Faults, as_set, first, required
from hallmatch.checker.solve import left_uncovered
from hallmatch.checker.vertex_cover import check_vertex_cover
from hallmatch.common.errors import ProofError
from hallmatch.common.quoting import quote
from hallmatch.model.arrays import NONE, Flags, Pairs, Weights
from hallmatch.model.graph import Graph, Label
from hallmatch.model.verdict import Fault
from hallmatch.model.weighted_matching import (
    RELATIVE_TOLERANCE,
    Potentials,
    Valued,
    WeightedAnswer,
    WeightedRequest,
)

_EDGES_AT_ONCE = 1 << 16


def check_weighted_matching(request: WeightedRequest, answer: WeightedAnswer) -> Faults:
    graph = request.graph
    if answer.hall_set is not None or answer.status == "hall_violation":
        yield from check_hall_set(graph, required(answer.hall_set, "hall_certificate"))
        if request.size != "cover-left" or answer.status == "optimal":
            yield Fault(
                "status", "A Hall certificate goes only with hall_violation and cover-left."
            )
        proof = answer.matching, answer.total, answer.unmatched, answer.potentials
        if answer.vertex_cover is not None or any(part is not None for part in proof):
            yield Fault("status", "A Hall violation comes with no parts of an optimal answer.")
        return

    matching = required(answer.matching, "matching")
    covered = check_matching(graph, matching)
    weights = required(graph.weights, "weights")
    is_matched = are_matched(graph, matching, graph.edges)
    tolerance = _tolerance(weights, is_matched, answer.tolerance)
    yield from _check_sums(graph, weights, matching, is_matched, answer, tolerance)
    if answer.unmatched is not None:
        yield from check_unmatched(graph, covered, answer.unmatched)
    if request.size == "cover-left" and not covered.left.all():
        yield left_uncovered(graph, covered)

    potentials = required(answer.potentials, "potentials")
    yield from _check_potentials(request, weights, is_matched, covered, potentials, tolerance)
    if request.size == "any" and potentials.offset != 0:
        yield Fault("offset", "For size any, the offset must be 0.")
    if request.size != "any" or answer.vertex_cover is not None:
        cover = required(answer.vertex_cover, "vertex_cover")
        yield from check_vertex_cover(graph, cover, len(matching.left))


def _tolerance(weights: Weights, is_matched: Flags, claimed: float | None) -> float:
    """If none is claimed it follows the matched weights, so one huge weight cannot widen it."""
    if weights.dtype == np.int64:
        if claimed:
            raise ProofError("tolerance", "Integer weights are checked exactly, with tolerance 0.")
        return 0
    if claimed is None:
        return float(RELATIVE_TOLERANCE * magnitude(weights[is_matched]))
    if not 0 <= claimed <= (most := RELATIVE_TOLERANCE * magnitude(weights)):
        raise ProofError("tolerance", f"These weights allow a tolerance of 0 to {most:g}.")
    return claimed


def _check_sums(
    graph: Graph,
    weights: Weights,
    matching: Pairs,
    is_matched: Flags,
    answer: WeightedAnswer,
    tolerance: float,
) -> Faults:
    weight_at = np.zeros(len(graph.left), weights.dtype)
    weight_at[graph.edges.left[is_matched]] = weights[is_matched]
    actual = weight_at[matching.left].tolist()
    if answer.matched_weights is not None and answer.matched_weights.tolist() != actual:
        claims = zip(answer.matched_weights.tolist(), actual, strict=True)
        pair = next(index for index, (claimed, real) in enumerate(claims) if claimed != real)
        edge = name_edge(graph, matching.left[pair], matching.right[pair])
        yield Fault("matched_weights", f"The weight of {edge} is {actual[pair]}.")
    total = sum(actual) if weights.dtype == np.int64 else math.fsum(actual)
    slack = tolerance * len(actual)
    if answer.total is not None and not total - slack <= answer.total <= total + slack:
        yield Fault("total", f"The matched weights add up to {total}, not {quote(answer.total)}.")


def _check_vertices(
    name: str, labels: list[Label], covered: Flags, signed: Weights, tolerance: float
) -> Faults:
    for condition, holds, complaint in (
        ("potential_sign", signed >= -tolerance, "has the wrong sign"),
        ("potential_unmatched", covered | (abs(signed) <= tolerance), "must be 0: it is unmatched"),
    ):
        if (vertex := first(~holds)) != NONE:
            yield Fault(condition, f"The potential of {name} {quote(labels[vertex])} {complaint}.")


def _check_potentials(
    request: WeightedRequest,
    weights: Weights,
    is_matched: Flags,
    covered: Covered,
    potentials: Potentials,
    tolerance: float,
) -> Faults:
    graph = request.graph
    sign = 1 if request.objective == "max" else -1
    offset = np.array([potentials.offset], object)
    convert = safe_arithmetic(weights, offset, potentials.left.values, potentials.right.values)
    tolerance = convert(np.array([tolerance], object))[0]
    p = convert(_by_vertex(potentials.left, graph.left, "potentials.left"))
    q = convert(_by_vertex(potentials.right, graph.right, "potentials.right"))
    yield from _check_vertices("left", graph.left, covered.left, sign * p, tolerance)
    yield from _check_vertices("right", graph.right, covered.right, sign * q, tolerance)

    for begin in range(0, len(weights), _EDGES_AT_ONCE):
        part = slice(begin, begin + _EDGES_AT_ONCE)
        lefts, rights = graph.edges.left[part], graph.edges.right[part]
        slack = sign * (p[lefts] + q[rights] + convert(offset) - convert(weights[part]))
        if (edge := first(slack < -tolerance)) != NONE:
            name = name_edge(graph, lefts[edge], rights[edge])
            yield Fault("potential_bound", f"The potentials do not bound the weight of {name}.")
        if (edge := first(is_matched[part] & (slack > tolerance))) != NONE:
            name = name_edge(graph, lefts[edge], rights[edge])
            yield Fault("potential_tight", f"The potentials are slack on the matched {name}.")


def _by_vertex(listed: Valued, labels: list[Label], where: str) -> Weights:
    as_set(listed.vertices, labels, where)
    values = np.zeros(len(labels), listed.values.dtype)
    values[listed.vertices] = listed.values
    return values
