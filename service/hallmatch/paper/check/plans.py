"""Every rule that a would-be matching breaks, where the other checks stop at the first."""

import numpy as np

from hallmatch.core.check.sets import Faults
from hallmatch.core.graph import NONE, Graph, Ints, Label, Pairs
from hallmatch.core.quoting import quote
from hallmatch.core.verdict import Fault
from hallmatch.hypergraphs.check.assignment import member_hyperedges
from hallmatch.hypergraphs.model import Hypergraph
from hallmatch.paper.check.matching import name_edge

_MOST_NAMED = 4


def broken_by_pairs(graph: Graph, pairs: Pairs, edges: Ints, must_cover_left: bool) -> Faults:
    """The pairs are distinct. `edges` has the index of each, or NONE."""
    for row in np.flatnonzero(edges == NONE):
        name = name_edge(graph, pairs.left[row], pairs.right[row])
        yield Fault("matching_edges", f"{name} is matched, but is not an edge.")
    yield from _shared(pairs.left, graph.left, pairs.right, graph.right, "is matched with")
    yield from _shared(pairs.right, graph.right, pairs.left, graph.left, "is matched with")
    if must_cover_left:
        for vertex in np.flatnonzero(np.bincount(pairs.left, minlength=len(graph.left)) == 0):
            name = quote(graph.left[vertex])
            yield Fault("matching_covers_left", f"The matching leaves out {name}.")


def broken_by_hyperedges(hypergraph: Hypergraph, chosen: Ints) -> Faults:
    ids, owners = hypergraph.hyperedges, member_hyperedges(hypergraph)
    counts = np.bincount(chosen, minlength=len(ids))
    for hyperedge in np.flatnonzero(counts > 1):
        yield Fault("repeated", f"{quote(ids[hyperedge])} is listed more than once.")
    is_used = counts[owners] > 0
    members = hypergraph.members.targets[is_used]
    yield from _shared(members, hypergraph.vertices, owners[is_used], ids, "is in")


def _shared(
    vertices: Ints, labels: list[Label], partners: Ints, names: list[Label], verb: str
) -> Faults:
    for vertex in np.flatnonzero(np.bincount(vertices) > 1):
        own = partners[vertices == vertex]
        listed = " and ".join(quote(names[partner]) for partner in own[:_MOST_NAMED])
        listed += " and more" * (len(own) > _MOST_NAMED)
        detail = f"{quote(labels[vertex])} {verb} {listed}, where a matching allows one."
        yield Fault("matching_disjoint", detail)
