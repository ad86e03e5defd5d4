"""Checks a weighted matching: its size, its weights, its total and its proof of optimality."""

from fractions import Fraction

import numpy as np

from hallmatch.core.check.arithmetic import (
    Scale,
    is_stated_rightly,
    nearest_float,
    not_as_stated,
    rounding_of_sum,
)
from hallmatch.core.check.sets import Faults, Findings, required
from hallmatch.core.graph import Graph, Ints, Pairs, Weights
from hallmatch.core.verdict import Fault
from hallmatch.paper.check.covering import left_uncovered
from hallmatch.paper.check.hall import check_hall_set
from hallmatch.paper.check.matching import check_unmatched, locate_matching, name_edge
from hallmatch.paper.check.vertex_cover import check_vertex_cover
from hallmatch.weighted.check.exchanges import gainful_exchange
from hallmatch.weighted.check.gap import Edges, promised_step
from hallmatch.weighted.check.potentials import Paid, check_potentials
from hallmatch.weighted.model import WeightedAnswer, WeightedRequest


def check_weighted_matching(request: WeightedRequest, answer: WeightedAnswer) -> Findings:
    if answer.hall_set is not None or answer.status == "hall_violation":
        yield from _check_violation(request, answer)
        return
    graph, matching = request.graph, required(answer.matching, "matching")
    covered, located = locate_matching(graph, matching)
    weights, paid = required(graph.weights, "weights"), paid_for(graph, located)
    if answer.matched_weights is not None:
        yield from _check_weights(graph, matching, answer.matched_weights, paid.weights)
    yield from check_total(answer.total, paid)
    if answer.unmatched is not None:
        yield from check_unmatched(graph, covered, answer.unmatched)
    if request.size == "cover-left" and not covered.left.all():
        yield left_uncovered(graph, covered)

    edges = Edges(graph.edges, weights, 1 if request.objective == "max" else -1, located)
    yield from (findings := list(check_potentials(request, answer, edges, covered, paid)))
    if answer.rival is not None and not any(isinstance(found, Fault) for found in findings):
        rival = locate_matching(graph, answer.rival)[1]
        yield from check_exchanges(request, located, rival, paid.step)
    if request.size != "any" or answer.vertex_cover is not None:
        cover = required(answer.vertex_cover, "vertex_cover")
        yield from check_vertex_cover(graph, cover, len(matching.left))


def _check_violation(request: WeightedRequest, answer: WeightedAnswer) -> Faults:
    yield from check_hall_set(request.graph, required(answer.hall_set, "hall_certificate"))
    if request.size != "cover-left" or answer.status == "optimal":
        yield Fault("status", "A Hall certificate goes only with hall_violation and cover-left.")
    proof = answer.matching, answer.total, answer.unmatched, answer.potentials, answer.vertex_cover
    if answer.corrections or any(part is not None for part in (*proof, answer.gap)):
        yield Fault("status", "A Hall violation comes with no parts of an optimal answer.")


def _check_weights(graph: Graph, matching: Pairs, claimed: Weights, actual: Weights) -> Faults:
    if claimed.dtype == actual.dtype and np.array_equal(claimed, actual):
        return
    claims, weights = claimed.tolist(), actual.tolist()
    if claims != weights:
        pair = next(index for index, weight in enumerate(weights) if claims[index] != weight)
        edge = name_edge(graph, matching.left[pair], matching.right[pair])
        yield Fault("matched_weights", f"The weight of {edge} is {weights[pair]}.")


def check_total(claimed: float | None, paid: Paid) -> Faults:
    if is_stated_rightly(claimed, paid.total):
        return
    rounding = rounding_of_sum(paid.weights, np.ones(len(paid.weights), np.int64), paid.step)
    if not is_stated_rightly(claimed, paid.total, rounding):
        yield Fault("total", f"The matched weights add up to {not_as_stated(claimed, paid.total)}.")


def check_exchanges(request: WeightedRequest, ours: Ints, rival: Ints, step: Fraction) -> Faults:
    if found := gainful_exchange(request, ours, rival, step):
        graph, (edge, gain) = request.graph, found
        name = name_edge(graph, graph.edges.left[edge], graph.edges.right[edge])
        yield Fault("gap", f"An exchange of pairs at {name} gains {nearest_float(gain):.6g}.")


def paid_for(graph: Graph, edges: Ints) -> Paid:
    weights = required(graph.weights, "weights")
    scale, matched = Scale().including(weights), weights.take(edges)
    return Paid(matched, scale.value(scale.total(matched)), promised_step(weights), scale)
