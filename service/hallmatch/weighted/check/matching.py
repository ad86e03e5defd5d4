"""Checks a weighted matching: its size, its weights, its total, and Egerváry's potentials.

With s = +1 for max and -1 for min, the potentials p and q must meet two conditions:

1. s (p + q + offset - weight) ≥ 0 on every edge, with equality on matched edges;
2. s p ≥ 0 and s q ≥ 0, and both are 0 on unmatched vertices.

These are dual feasibility and complementary slackness, tested within the tolerance. The duality gap
is then bounded exactly (gap.py), so no tolerance lets a worse matching pass.
"""

from collections.abc import Generator, Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from hallmatch.core.check.arithmetic import (
    Scale,
    is_stated_rightly,
    magnitude,
    nearest_float,
    not_as_stated,
    rounded_up,
    rounding_of_sum,
)
from hallmatch.core.check.sets import Faults, Findings, as_set, first, required
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.graph import NONE, Flags, Graph, Ints, Label, Pairs, Weights
from hallmatch.core.verdict import Fault, Gap, Progress
from hallmatch.paper.check.covering import check_hall_set
from hallmatch.paper.check.matching import (
    Covered,
    check_covers_left,
    check_unmatched,
    check_vertex_cover,
    locate_matching,
    name_edge,
)
from hallmatch.weighted.check.gap import (
    Doubts,
    Duals,
    Edges,
    doubtful_slacks,
    promised_step,
    proved_gap,
)
from hallmatch.weighted.model import Potentials, WeightedAnswer, WeightedRequest


class Paid(NamedTuple):
    """The matched weights as requested, their exact sum, and the graph's ε (`step`) and scale."""

    weights: Weights
    total: Fraction
    step: Fraction
    scale: Scale


def paid_for(graph: Graph, edges: Ints) -> Paid:
    """What the edges at these indices of graph.edges weigh."""
    weights = required(graph.weights, "weights")
    scale, matched = Scale().including(weights), weights.take(edges)
    return Paid(matched, scale.value(scale.total(matched)), promised_step(weights), scale)


def check_weighted_matching(request: WeightedRequest, answer: WeightedAnswer) -> Findings:
    if answer.hall_certificate is not None or answer.status == "hall_violation":
        yield from _check_violation(request, answer)
        return
    graph, matching = request.graph, required(answer.matching, "matching")
    covered, located = locate_matching(graph, matching.ends)
    weights, paid = required(graph.weights, "weights"), paid_for(graph, located)
    if matching.weights is not None:
        yield from _check_weights(graph, matching.ends, matching.weights, paid.weights)
    yield from check_stated(graph, answer, covered, paid)
    if request.size == "cover-left":
        yield from check_covers_left(graph, covered.left)

    edges = Edges(graph.edges, weights, 1 if request.objective == "max" else -1, located)
    yield from _check_potentials(request, answer, edges, covered, paid)
    if request.size != "any" or answer.vertex_cover is not None:
        cover = required(answer.vertex_cover, "vertex_cover")
        yield from check_vertex_cover(graph, cover, len(matching.left))


def _check_violation(request: WeightedRequest, answer: WeightedAnswer) -> Faults:
    yield from check_hall_set(request.graph, required(answer.hall_certificate, "hall_certificate"))
    if request.size != "cover-left" or answer.status == "optimal":
        yield Fault("status", "A Hall certificate goes only with hall_violation and cover-left.")
    proof = answer.matching, answer.total, answer.unmatched, answer.potentials, answer.vertex_cover
    if answer.corrections or any(
        part is not None for part in (*proof, answer.gap, answer.tolerance)
    ):
        yield Fault("status", "A Hall violation comes with no parts of an optimal answer.")


def _check_weights(graph: Graph, matching: Pairs, claimed: Weights, actual: Weights) -> Faults:
    if claimed.dtype == actual.dtype and np.array_equal(claimed, actual):
        return
    claims, weights = claimed.tolist(), actual.tolist()
    if claims != weights:
        pair = next(index for index, weight in enumerate(weights) if claims[index] != weight)
        edge = name_edge(graph, matching.left[pair], matching.right[pair])
        yield Fault("matched_weights", f"The weight of {edge} is {weights[pair]}.")


def check_stated(graph: Graph, answer: WeightedAnswer, covered: Covered, paid: Paid) -> Faults:
    """`total` and `unmatched` are true where they are stated."""
    if not is_stated_rightly(answer.total, paid.total):
        rounding = rounding_of_sum(paid.weights, np.ones(len(paid.weights), np.int64), paid.step)
        if not is_stated_rightly(answer.total, paid.total, rounding):
            detail = f"The matched weights add up to {not_as_stated(answer.total, paid.total)}."
            yield Fault("total", detail)
    if answer.unmatched is not None:
        yield from check_unmatched(graph, covered, answer.unmatched)


def _check_potentials(
    request: WeightedRequest, answer: WeightedAnswer, edges: Edges, covered: Covered, paid: Paid
) -> Findings:
    """The two conditions on the first term of the potentials, and then the gap on their sum."""
    graph = request.graph
    terms = [required(answer.potentials, "potentials"), *answer.corrections]
    scale = paid.scale.including(*chain.from_iterable(map(_numbers, terms)))
    tolerance = _tolerance(request, answer, paid)
    pairs = len(paid.weights)
    most_pairs = min(len(graph.left), len(graph.right)) if request.size == "any" else pairs
    allowed = pairs * paid.step
    # Slacks this little below 0 are not worked out exactly, which may overstate the gap by half of
    # what is allowed. A stated gap may be tight, and leaves no room for that.
    harmless = allowed / max(2 * most_pairs, 1) if answer.gap is None else Fraction(0)

    duals = yield from _add_up(graph, terms[:1], edges.sign, scale)
    least = -tolerance if answer.corrections else -min(tolerance, harmless)
    doubts = doubtful_slacks(edges, duals, least, tolerance)
    slack = nearest_float(tolerance) if duals.are_floats else scale.at_most(tolerance)
    faults = [
        *_check_vertices("left", graph.left, covered.left, duals.p, slack),
        *_check_vertices("right", graph.right, covered.right, duals.q, slack),
        *_check_edges(graph, edges, doubts, scale.at_most(tolerance)),
        *_check_offsets(request, terms),
    ]
    if faults:
        yield from faults
        return

    if answer.corrections:
        duals = yield from _add_up(graph, terms, edges.sign, scale)
        doubts = doubtful_slacks(edges, duals, -harmless, None)
    gains = edges.sign * scale.at_most(paid.total) - pairs * duals.offset
    gap = proved_gap(doubts, duals, gains, most_pairs)
    if answer.gap is not None:
        allowed = min(allowed, Fraction(answer.gap))
    if answer.is_claim and tolerance > paid.step / 4:
        allowed = min(allowed, paid.step)  # Or else one pair could lose what all k are allowed.
    if gap > allowed:
        detail = f"The matching is up to {nearest_float(gap):.6g} from the optimum"
        yield Fault("gap", f"{detail}, where {nearest_float(allowed):.6g} is allowed.")
    yield Gap(rounded_up(gap))


def _numbers(term: Potentials) -> tuple[Weights, ...]:
    return term.left.values, term.right.values, np.array([term.offset], object)


def _add_up(
    graph: Graph, terms: Sequence[Potentials], sign: int, scale: Scale
) -> Generator[Progress, None, Duals]:
    """The exact sum of the terms, signed as for max. A single term of floats stays in floats."""
    left, right, offset = terms[0]
    has_floats = left.values.dtype == right.values.dtype == np.float64
    are_floats = len(terms) == 1 and has_floats and (isinstance(offset, float) or offset == 0)
    integer_type = np.int64 if scale.is_small else object
    p = np.zeros(len(graph.left), np.float64 if are_floats else integer_type)
    q = np.zeros(len(graph.right), p.dtype)
    for term in terms:
        for sums, (vertices, values), labels, where in (
            (p, term.left, graph.left, "potentials.left"),
            (q, term.right, graph.right, "potentials.right"),
        ):
            as_set(vertices, labels, where)
            signed = values if sign == 1 else -values
            sums[vertices] += signed if are_floats else scale.integers(signed)
        yield Progress()
    return Duals(p, q, sign * sum(scale.at_most(Fraction(term.offset)) for term in terms), scale)


def _tolerance(request: WeightedRequest, answer: WeightedAnswer, paid: Paid) -> Fraction:
    """The slack allowed. The default depends on matched weights only, not on huge unused ones."""
    claimed = answer.tolerance
    if not paid.step and request.threshold % 1 == 0:
        if claimed:
            raise ProofError("tolerance", "Integer weights are checked exactly, with tolerance 0.")
        return Fraction(0)
    largest_paid = max(magnitude(paid.weights), abs(request.threshold))
    if claimed is None:
        return Fraction(largest_paid) / 10**9
    # Along a very long path, potentials outgrow the weights, and so does their rounding.
    potential = max(map(magnitude, _numbers(required(answer.potentials, "potentials"))))
    largest = magnitude(required(request.graph.weights, "weights"))
    most = 1e-9 * largest + nearest_float(Fraction(potential) / 2**48)
    if not 0 <= claimed <= most:
        raise ProofError("tolerance", f"These weights allow a tolerance of 0 to {most:g}.")
    # The claim may have been worked out in floats, in which 0.1 + 0.2 leaves no slack.
    return Fraction(max(claimed, min(largest_paid * 2.0**-50, paid.step)))


def _check_vertices(
    name: str, labels: list[Label], covered: Flags, signed: Weights, tolerance: float
) -> Faults:
    vertex = first(signed < -tolerance)
    if vertex != NONE:
        detail = f"The potential of {name} {quote(labels[vertex])} has the wrong sign."
        yield Fault("potential_sign", detail)
    unmatched = np.flatnonzero(~covered)
    index = first(abs(signed[unmatched]) > tolerance)
    if index != NONE:
        label = quote(labels[unmatched[index]])
        detail = f"The potential of {name} {label} must be 0: it is unmatched."
        yield Fault("potential_unmatched", detail)


def _check_edges(graph: Graph, edges: Edges, doubts: Doubts, most: int) -> Faults:
    (doubtful, slacks, _), (lefts, rights) = doubts, edges.ends
    if not len(doubtful):
        return
    index = first(slacks < -most)
    if index != NONE:
        name = name_edge(graph, lefts[doubtful[index]], rights[doubtful[index]])
        yield Fault("potential_bound", f"The potentials do not bound the weight of {name}.")
    index = first(np.isin(doubtful, edges.matched, kind="table") & (slacks > most))
    if index != NONE:
        name = name_edge(graph, lefts[doubtful[index]], rights[doubtful[index]])
        yield Fault("potential_tight", f"The potentials are slack on the matched {name}.")


def _check_offsets(request: WeightedRequest, terms: Sequence[Potentials]) -> Faults:
    """Matchings of different sizes can be compared only at the offset that the request sets."""
    if request.size == "any":
        offsets = [term.offset for term in terms]
        if offsets[0] != request.threshold or any(offsets[1:]):
            yield Fault("offset", f"For size any, the offset must be {quote(request.threshold)}.")
