"""Checks that pairs are a matching, and by König's theorem that it is maximum.

A matching is a set of edges, no two of which share a vertex. A vertex cover needs a vertex for each
of those edges, so a cover of the same size shows that no matching is larger.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.core.check import Faults, Findings, as_set, first, required, same_set
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.graph import NONE, Flags, Graph, Ints, Label, Pairs, Vertices
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.request import GraphRequest
from hallmatch.core.verdict import Fault, Progress
from hallmatch.paper.model import MaximumMatchingAnswer

_MOST_NAMED = 4


class Covered(NamedTuple):
    """A set of vertices, as a boolean mask for each side."""

    left: Flags
    right: Flags


def check_maximum_matching(request: GraphRequest, answer: MaximumMatchingAnswer) -> Findings:
    graph, matching = request.graph, required(answer.matching, "matching")
    yield from check_stated_matching(graph, answer)
    yield Progress()
    cover = required(answer.vertex_cover, "vertex_cover")
    yield from check_vertex_cover(graph, cover, len(matching.left))


def check_stated_matching(graph: Graph, answer: MaximumMatchingAnswer) -> Faults:
    """The pairs are a matching, and `size` and `unmatched` are true where they are stated."""
    covered, edges = locate_matching(graph, required(answer.matching, "matching"))
    if answer.size not in (None, len(edges)):
        yield Fault("size", f"The matching has size {len(edges)}, not {quote(answer.size)}.")
    if answer.unmatched is not None:
        yield from check_unmatched(graph, covered, answer.unmatched)


def locate_matching(graph: Graph, matching: Pairs) -> tuple[Covered, Ints]:
    """The vertices that it covers, and its pairs' positions in graph.edges.

    Raises ProofError if it is not a matching.
    """
    covered = Covered(
        as_set(matching.left, graph.left, "the matching", "matching_disjoint"),
        as_set(matching.right, graph.right, "the matching", "matching_disjoint"),
    )
    edges = find_edges(*graph.edges, *matching, len(graph.left))
    pair = first(edges == NONE)
    if pair != NONE:
        name = name_edge(graph, matching.left[pair], matching.right[pair])
        raise ProofError("matching_edges", f"{name} is matched, but is not an edge.")
    return covered, edges


def check_covers_left(graph: Graph, is_covered: Flags) -> Faults:
    vertex = first(~is_covered)
    if vertex != NONE:
        yield Fault("matching_covers_left", f"The matching leaves out {quote(graph.left[vertex])}.")


def check_unmatched(graph: Graph, covered: Covered, unmatched: Vertices) -> Faults:
    listed = as_sets(graph, unmatched, "unmatched")
    yield from same_set(listed.left, ~covered.left, graph.left, "unmatched", "unmatched.left")
    yield from same_set(listed.right, ~covered.right, graph.right, "unmatched", "unmatched.right")


def check_vertex_cover(graph: Graph, cover: Vertices, matching_size: int) -> Faults:
    """It must hold every neighbor of the left vertices that it does not hold."""
    in_cover, (lefts, rights) = as_sets(graph, cover, "vertex_cover"), graph.edges
    right = first(neighborhood(lefts, rights, ~in_cover.left, len(graph.right)) & ~in_cover.right)
    if right != NONE:
        left = lefts[first((rights == right) & ~in_cover.left[lefts])]
        missed = name_edge(graph, left, right)
        yield Fault("cover_meets_edges", f"The vertex cover misses the edge {missed}.")
    size = len(cover.left) + len(cover.right)
    if size != matching_size:
        detail = f"The vertex cover has size {size}, but the matching has size {matching_size}."
        yield Fault("cover_size", detail)


def broken_by_pairs(graph: Graph, pairs: Pairs, edges: Ints, must_cover_left: bool) -> Faults:
    """Every rule of a matching that some distinct pairs break, where other checks stop at one.

    `edges` has each pair's index in graph.edges, or NONE.
    """
    for row in np.flatnonzero(edges == NONE):
        name = name_edge(graph, pairs.left[row], pairs.right[row])
        yield Fault("matching_edges", f"{name} is matched, but is not an edge.")
    yield from shared_vertices(pairs.left, graph.left, pairs.right, graph.right, "is matched with")
    yield from shared_vertices(pairs.right, graph.right, pairs.left, graph.left, "is matched with")
    if must_cover_left:
        for vertex in np.flatnonzero(np.bincount(pairs.left, minlength=len(graph.left)) == 0):
            name = quote(graph.left[vertex])
            yield Fault("matching_covers_left", f"The matching leaves out {name}.")


def shared_vertices(
    vertices: Ints, labels: list[Label], partners: Ints, names: list[Label], verb: str
) -> Faults:
    """A fault for each vertex that occurs twice. vertices[i] is used by partners[i]."""
    for vertex in np.flatnonzero(np.bincount(vertices) > 1):
        own = partners[vertices == vertex]
        listed = " and ".join(quote(names[partner]) for partner in own[:_MOST_NAMED])
        if len(own) > _MOST_NAMED:
            listed += " and more"
        detail = f"{quote(labels[vertex])} {verb} {listed}, where a matching allows one."
        yield Fault("matching_disjoint", detail)


def as_sets(graph: Graph, vertices: Vertices, where: str) -> Covered:
    return Covered(
        as_set(vertices.left, graph.left, f"{where}.left"),
        as_set(vertices.right, graph.right, f"{where}.right"),
    )


def name_edge(graph: Graph, left: int, right: int) -> str:
    return f"[{quote(graph.left[left])}, {quote(graph.right[right])}]"


@kernel(checked=True)
def find_edges(tails: Ints, heads: Ints, keys: Ints, values: Ints, key_count: int) -> Ints:
    """The position of each (key, value) among the (tail, head), or NONE. The keys are distinct."""
    awaited, place = np.full(key_count, NONE, np.int32), np.full(key_count, NONE, np.int32)
    for pair in range(len(keys)):
        awaited[keys[pair]] = values[pair]
    for edge in range(len(tails) if len(keys) else 0):
        tail = np.uint32(tails[edge])
        if awaited[tail] == heads[edge]:
            place[tail] = edge
    return place[keys]


@kernel(checked=True)
def neighborhood(tails: Ints, heads: Ints, group: Flags, head_count: int) -> Flags:
    """The heads of the edges whose tails are in the group."""
    neighbors = np.zeros(head_count, np.bool_)
    for edge in range(len(tails) if group.any() else 0):
        neighbors[np.uint32(heads[edge])] |= group[np.uint32(tails[edge])]
    return neighbors
