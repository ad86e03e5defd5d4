"""Checks a weighted matching: its size, its weights, its total, and Egerváry's potentials.

With s = +1 for max and -1 for min, the potentials p and q must meet two conditions:

1. s (p + q + offset - weight) ≥ 0 on every edge, with equality on matched edges;
2. s p ≥ 0 and s q ≥ 0, and both are 0 on unmatched vertices.

These are dual feasibility and complementary slackness, tested within the tolerance. The duality gap
is then bounded exactly (gap.py), so no tolerance lets a worse matching pass.
"""

import math
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from hallmatch.core.check import (
    Faults,
    Findings,
    Scale,
    first,
    is_stated_rightly,
    magnitude,
    nearest_float,
    not_as_stated,
    required,
    rounded_up,
    rounding_of_sum,
)
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.graph import NONE, Graph, Ints, Weights
from hallmatch.core.verdict import Fault, Gap
from hallmatch.paper.check.covering import check_hall_set
from hallmatch.paper.check.matching import (
    Covered,
    check_covers_left,
    check_unmatched,
    check_vertex_cover,
    locate_matching,
    name_edge,
)
from hallmatch.weighted.check.gap import Duals, add_up, promised_step
from hallmatch.weighted.model import Potentials, WeightedAnswer, WeightedRequest


class Paid(NamedTuple):
    """Some edges' positions in graph.edges, their weights as requested, and the exact sum."""

    edges: Ints
    weights: Weights
    total: Fraction


def paid_for(graph: Graph, edges: Ints) -> Paid:
    weights = required(graph.weights, "weights").take(edges)
    scale = Scale().including(weights)
    return Paid(edges, weights, scale.value(scale.total(weights)))


def check_weighted_matching(request: WeightedRequest, answer: WeightedAnswer) -> Findings:
    if answer.hall_certificate is not None or answer.status == "hall_violation":
        yield from _check_violation(request, answer)
        return
    graph, matching = request.graph, required(answer.matching, "matching")
    covered, edges = locate_matching(graph, matching.ends)
    paid = paid_for(graph, edges)
    if matching.weights is not None:
        yield from _check_weights(graph, matching.weights, paid)
    yield from check_stated(graph, answer, covered, paid)
    if request.size == "cover-left":
        yield from check_covers_left(graph, covered.left)
    yield from _check_potentials(request, answer, covered, paid)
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


def _check_weights(graph: Graph, claimed: Weights, paid: Paid) -> Faults:
    kind = None if claimed.dtype == paid.weights.dtype else object  # NumPy's own choice may round.
    pair = first(np.asarray(claimed, kind) != np.asarray(paid.weights, kind))
    if pair != NONE:
        name = _name(graph, paid.edges[pair])
        yield Fault("matched_weights", f"The weight of {name} is {paid.weights[pair]}.")


def check_stated(graph: Graph, answer: WeightedAnswer, covered: Covered, paid: Paid) -> Faults:
    """`total` and `unmatched` are true where they are stated."""
    if not is_stated_rightly(answer.total, paid.total):
        step = promised_step(required(graph.weights, "weights"))
        rounding = rounding_of_sum(paid.weights, np.ones(len(paid.weights), np.int64), step)
        if not is_stated_rightly(answer.total, paid.total, rounding):
            detail = f"The matched weights add up to {not_as_stated(answer.total, paid.total)}."
            yield Fault("total", detail)
    if answer.unmatched is not None:
        yield from check_unmatched(graph, covered, answer.unmatched)


def _check_potentials(
    request: WeightedRequest, answer: WeightedAnswer, covered: Covered, paid: Paid
) -> Findings:
    """The two conditions on the first term of the potentials, and then the gap on their sum."""
    graph, sign = request.graph, 1 if request.objective == "max" else -1
    weights, pairs = required(graph.weights, "weights"), len(paid.edges)
    terms = [required(answer.potentials, "potentials"), *answer.corrections]
    scale = Scale().including(weights, *chain.from_iterable(map(_numbers, terms)))
    step = promised_step(weights)
    tolerance = _tolerance(request, answer, paid, step)
    most_pairs = min(len(graph.left), len(graph.right)) if request.size == "any" else pairs
    # Slacks this little below 0 are not worked out exactly, which may overstate the gap by half of
    # what is allowed. A stated gap may be tight, and leaves no room for that.
    harmless = pairs * step / max(2 * most_pairs, 1) if answer.gap is None else Fraction(0)
    is_matched = np.zeros(len(weights), np.bool_)
    is_matched[paid.edges] = True

    duals = yield from add_up(graph, terms[:1], sign, scale)
    least = -tolerance if answer.corrections else -min(tolerance, harmless)
    doubts = duals.doubts(graph, is_matched, least, nearest_float(tolerance))
    faults = list(_check_vertices(graph, covered, duals, tolerance))
    most = scale.at_most(tolerance)
    for edge in doubts.edges[doubts.slacks < -most][:1]:
        detail = f"The potentials do not bound the weight of {_name(graph, edge)}."
        faults.append(Fault("potential_bound", detail))
    for edge in doubts.edges[is_matched[doubts.edges] & (doubts.slacks > most)][:1]:
        detail = f"The potentials are slack on the matched {_name(graph, edge)}."
        faults.append(Fault("potential_tight", detail))
    # Matchings of different sizes can be compared only at the offset that the request sets.
    offset, *more = (term.offset for term in terms)
    if request.size == "any" and (offset != request.threshold or any(more)):
        detail = f"For size any, the offset must be {quote(request.threshold)}."
        faults.append(Fault("offset", detail))
    if faults:
        yield from faults
        return

    if answer.corrections:
        duals = yield from add_up(graph, terms, sign, scale)
        doubts = duals.doubts(graph, is_matched, -harmless, math.inf)
    gains = sign * paid.total - pairs * scale.value(duals.offset)
    gap = scale.value(duals.positive_sum()) + most_pairs * doubts.shortfall - gains
    allowed = pairs * step if answer.gap is None else min(pairs * step, Fraction(answer.gap))
    if answer.is_claim and tolerance > step / 4:
        allowed = min(allowed, step)  # Or else one pair could lose what all k are allowed.
    if gap > allowed:
        detail = f"The matching is up to {nearest_float(gap):.6g} from the optimum"
        yield Fault("gap", f"{detail}, where {nearest_float(allowed):.6g} is allowed.")
    yield Gap(rounded_up(gap))


def _numbers(term: Potentials) -> tuple[Weights, ...]:
    return term.left.values, term.right.values, np.array([term.offset], object)


def _tolerance(
    request: WeightedRequest, answer: WeightedAnswer, paid: Paid, step: Fraction
) -> Fraction:
    """The slack allowed. The default depends on matched weights only, not on huge unused ones."""
    claimed = answer.tolerance
    if not step and request.threshold % 1 == 0:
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
    return Fraction(max(claimed, min(largest_paid * 2.0**-50, step)))


def _check_vertices(graph: Graph, covered: Covered, duals: Duals, tolerance: Fraction) -> Faults:
    most = nearest_float(tolerance) if duals.are_floats else duals.scale.at_most(tolerance)
    for side, labels, is_covered, signed in (
        ("left", graph.left, covered.left, duals.p),
        ("right", graph.right, covered.right, duals.q),
    ):
        for condition, is_wrong, fault in (
            ("potential_sign", signed < -most, "has the wrong sign"),
            ("potential_unmatched", ~is_covered & (abs(signed) > most), "must be 0 if unmatched"),
        ):
            vertex = first(is_wrong)
            if vertex != NONE:
                yield Fault(condition, f"The potential of {side} {quote(labels[vertex])} {fault}.")


def _name(graph: Graph, edge: int) -> str:
    return name_edge(graph, graph.edges.left[edge], graph.edges.right[edge])
