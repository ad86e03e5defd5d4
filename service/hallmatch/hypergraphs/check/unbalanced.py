"""Checks the proofs for an unbalanced hypergraph: an odd cycle and a fractional transversal."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np

from hallmatch.core.check.arithmetic import Scale
from hallmatch.core.check.sets import Faults, as_set
from hallmatch.core.graph import Valued
from hallmatch.core.quoting import quote
from hallmatch.core.verdict import Fault
from hallmatch.hypergraphs.model import Hypergraph, OddCycle


def check_odd_cycle(hypergraph: Hypergraph, cycle: OddCycle) -> Faults:
    on_cycle = as_set(cycle.vertices, hypergraph.vertices, "odd_cycle.vertices")
    as_set(cycle.hyperedges, hypergraph.hyperedges, "odd_cycle.hyperedges")
    length = len(cycle.vertices)
    if length < 3 or length % 2 == 0 or len(cycle.hyperedges) != length:
        detail = "A cycle needs an odd number of vertices, at least 3, and as many hyperedges."
        yield Fault("cycle_odd", detail)
        return
    for index, hyperedge in enumerate(cycle.hyperedges):
        held = hypergraph.members.of(hyperedge)
        ends = {cycle.vertices[index], cycle.vertices[(index + 1) % length]}
        if set(held[on_cycle[held]]) != ends:
            name = quote(hypergraph.hyperedges[hyperedge])
            yield Fault("cycle_strong", f"Of the cycle, {name} must hold its two vertices only.")
            return


def check_fractional_transversal(hypergraph: Hypergraph, transversal: Valued) -> Faults:
    """LP dual feasibility: if each hyperedge weighs at least 1, the total bounds any matching."""
    as_set(transversal.vertices, hypergraph.vertices, "fractional_transversal")
    if (transversal.values < 0).any():
        yield Fault("fractional_sign", "A vertex has a negative weight.")
        return
    weight = np.zeros(len(hypergraph.vertices))
    weight[transversal.vertices] = np.minimum(transversal.values, 1)
    weights = weight[hypergraph.members.targets].tolist()
    for hyperedge, (begin, end) in enumerate(pairwise(hypergraph.members.starts.tolist())):
        if math.fsum([*weights[begin:end], -1]) < 0:  # fsum rounds only once, so its sign is exact.
            name = quote(hypergraph.hyperedges[hyperedge])
            yield Fault("fractional_meets_hyperedges", f"Hyperedge {name} weighs less than 1.")
            return


def total_weight(transversal: Valued) -> Fraction:
    scale = Scale().including(transversal.values)
    return scale.value(scale.total(transversal.values))
