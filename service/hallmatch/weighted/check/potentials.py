"""Checks the dual solution (Egerváry's potentials). With s = +1 for max and -1 for min:

1. s (p + q + offset - weight) ≥ 0 on every edge, with equality on matched edges;
2. s p ≥ 0 and s q ≥ 0, and both are 0 on unmatched vertices.

These are dual feasibility and complementary slackness, tested within the tolerance. The duality gap
is then bounded exactly (gap.py), so no tolerance lets a worse matching pass.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from hallmatch.core.check.arithmetic import Scale, magnitude, nearest_float, rounded_up
from hallmatch.core.check.sets import Faults, Findings, as_set, first, required
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, Flags, Graph, Label, Valued, Weights
from hallmatch.core.quoting import quote
from hallmatch.core.verdict import Fault, Gap
from hallmatch.paper.check.matching import Covered, name_edge
from hallmatch.weighted.check.gap import Doubts, Duals, Edges, doubtful_slacks, proved_gap
from hallmatch.weighted.model import Potentials, WeightedAnswer, WeightedRequest


class Paid(NamedTuple):
    """The matched weights as requested, their exact sum, and the graph's ε (`step`) and scale."""

    weights: Weights
    total: Fraction
    step: Fraction
    scale: Scale


def check_potentials(
    request: WeightedRequest, answer: WeightedAnswer, edges: Edges, covered: Covered, paid: Paid
) -> Findings:
    graph, potentials = request.graph, required(answer.potentials, "potentials")
    sign = edges.sign
    own_terms = [potentials, *answer.corrections]
    scale = paid.scale.including(*chain(*map(_numbers, [*own_terms, *answer.witness])))
    tolerance = _tolerance(request, answer, paid)
    duals = _add_up(graph, [potentials], sign, scale)
    pairs = len(paid.weights)
    most_pairs = min(len(graph.left), len(graph.right)) if request.size == "any" else pairs
    allowed = pairs * paid.step
    # The float filter may overstate m v by half of the allowed gap. It may not if there is a
    # witness, whose verdict is final, or a stated gap, which may be tight.
    is_strict = answer.witness or answer.gap is not None
    harmless = Fraction(0) if is_strict else allowed / (2 * most_pairs or 1)
    other_terms = answer.witness or (own_terms if answer.corrections else None)
    least = -tolerance if other_terms else -min(tolerance, harmless)
    doubts = doubtful_slacks(edges, duals, least, tolerance)
    slack = nearest_float(tolerance) if duals.are_floats else scale.at_most(tolerance)
    faults = [
        *_check_vertices("left", graph.left, covered.left, duals.p, slack),
        *_check_vertices("right", graph.right, covered.right, duals.q, slack),
        *_check_edges(graph, edges, doubts, scale.at_most(tolerance)),
        *_check_offsets(request, own_terms),
        *_check_offsets(request, answer.witness),
    ]
    if faults:
        yield from faults
        return

    if other_terms:
        duals = _add_up(graph, other_terms, sign, scale)
        doubts = doubtful_slacks(edges, duals, -harmless, None)
    gains = sign * scale.at_most(paid.total) - pairs * duals.offset
    gap = proved_gap(doubts, duals, gains, most_pairs)
    if gap > (most := allowed if answer.gap is None else min(allowed, Fraction(answer.gap))):
        detail = f"The matching is up to {nearest_float(gap):.6g} from the optimum"
        yield Fault("gap", f"{detail}, where {nearest_float(most):.6g} is allowed.")
    yield Gap(rounded_up(gap))


def _numbers(term: Potentials) -> tuple[Weights, ...]:
    return term.left.values, term.right.values, np.array([term.offset], object)


def _add_up(graph: Graph, terms: Sequence[Potentials], sign: int, scale: Scale) -> Duals:
    (left, right, offset), *others = terms
    are_floats = not others and left.values.dtype == right.values.dtype == np.float64
    are_floats = are_floats and (isinstance(offset, float) or offset == 0)

    def side(listed: list[Valued], labels: list[Label], where: str) -> Weights:
        kind = np.float64 if are_floats else np.int64 if scale.is_small else object
        sums = np.zeros(len(labels), kind)
        for vertices, values in listed:
            as_set(vertices, labels, where)
            signed = values if sign == 1 else -values
            sums[vertices] += signed if are_floats else scale.integers(signed)
        return sums

    p = side([term.left for term in terms], graph.left, "potentials.left")
    q = side([term.right for term in terms], graph.right, "potentials.right")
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
    if (vertex := first(signed < -tolerance)) != NONE:
        detail = f"The potential of {name} {quote(labels[vertex])} has the wrong sign."
        yield Fault("potential_sign", detail)
    unmatched = np.flatnonzero(~covered)
    if (index := first(abs(signed[unmatched]) > tolerance)) != NONE:
        label = quote(labels[unmatched[index]])
        detail = f"The potential of {name} {label} must be 0: it is unmatched."
        yield Fault("potential_unmatched", detail)


def _check_edges(graph: Graph, edges: Edges, doubts: Doubts, most: int) -> Faults:
    (doubtful, slacks, _), (lefts, rights) = doubts, edges.ends
    if not len(doubtful):
        return
    if (index := first(slacks < -most)) != NONE:
        name = name_edge(graph, lefts[doubtful[index]], rights[doubtful[index]])
        yield Fault("potential_bound", f"The potentials do not bound the weight of {name}.")
    if (index := first(np.isin(doubtful, edges.matched, kind="table") & (slacks > most))) != NONE:
        name = name_edge(graph, lefts[doubtful[index]], rights[doubtful[index]])
        yield Fault("potential_tight", f"The potentials are slack on the matched {name}.")


def _check_offsets(request: WeightedRequest, terms: Sequence[Potentials]) -> Faults:
    """Matchings of different sizes can be compared only at the offset that the request sets."""
    if request.size == "any" and terms:
        offsets = [term.offset for term in terms]
        if offsets[0] != request.threshold or any(offsets[1:]):
            yield Fault("offset", f"For size any, the offset must be {quote(request.threshold)}.")
