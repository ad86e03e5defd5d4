"""Checks that pairs are a matching, and by König's theorem that it is maximum.

A matching is a set of edges, no two of which share a vertex. A vertex cover needs a vertex for each
of those edges, so a cover of the same size shows that no matching is larger.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.core.check.sets import Faults, Findings, as_set, first, required, same_set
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
    matching = required(answer.matching, "matching")
    covered = check_matching(graph, matching)
    size = len(matching.left)
    if answer.size not in (None, size):
        yield Fault("size", f"The matching has size {size}, not {quote(answer.size)}.")
    if answer.unmatched is not None:
        yield from check_unmatched(graph, covered, answer.unmatched)


def check_matching(graph: Graph, matching: Pairs) -> Covered:
    """The vertices that the matching covers. Raises ProofError if it is not a matching."""
    return locate_matching(graph, matching)[0]


def locate_matching(graph: Graph, matching: Pairs) -> tuple[Covered, Ints]:
    """Like check_matching, but also returns each pair's index in graph.edges."""
    covered = Covered(
        as_set(matching.left, graph.left, "the matching", "matching_disjoint"),
        as_set(matching.right, graph.right, "the matching", "matching_disjoint"),
    )
    located = np.empty(len(matching.left), np.int32)
    pair = _locate(*graph.edges, *matching, len(graph.left), located)
    if pair != NONE:
        edge = name_edge(graph, matching.left[pair], matching.right[pair])
        raise ProofError("matching_edges", f"{edge} is matched, but is not an edge.")
    return covered, located


def as_sets(graph: Graph, vertices: Vertices, where: str) -> Covered:
    return Covered(
        as_set(vertices.left, graph.left, f"{where}.left"),
        as_set(vertices.right, graph.right, f"{where}.right"),
    )


def check_unmatched(graph: Graph, covered: Covered, unmatched: Vertices) -> Faults:
    listed = as_sets(graph, unmatched, "unmatched")
    yield from same_set(listed.left, ~covered.left, graph.left, "unmatched", "unmatched.left")
    yield from same_set(listed.right, ~covered.right, graph.right, "unmatched", "unmatched.right")


def are_matched(graph: Graph, matching: Pairs, pairs: Pairs) -> Flags:
    """Which of the pairs are in the matching."""
    mate = np.full(len(graph.left), NONE, np.int32)
    mate[matching.left] = matching.right
    found: Flags = mate[pairs.left] == pairs.right
    return found


def name_edge(graph: Graph, left: int, right: int) -> str:
    return f"[{quote(graph.left[left])}, {quote(graph.right[right])}]"


@kernel(checked=True)
def _locate(tails: Ints, heads: Ints, keys: Ints, values: Ints, key_count: int, found: Ints) -> int:
    """Find each (key, value) among the (tail, head). Returns the first that is not there, or NONE.

    The keys are distinct.
    """
    awaited, place = np.full(key_count, NONE, np.int32), np.full(key_count, NONE, np.int32)
    for pair in range(len(keys)):
        awaited[keys[pair]] = values[pair]
    for edge in range(len(tails) if len(keys) else 0):
        tail = np.uint32(tails[edge])
        if awaited[tail] == heads[edge]:
            place[tail] = edge
    for pair in range(len(keys)):
        found[pair] = place[keys[pair]]
        if found[pair] == NONE:
            return pair
    return NONE


def check_vertex_cover(graph: Graph, cover: Vertices, matching_size: int) -> Faults:
    in_cover = as_sets(graph, cover, "vertex_cover")
    lefts, rights = graph.edges
    edge = _first_missed(lefts, rights, *in_cover)
    if edge != NONE:
        missed = name_edge(graph, lefts[edge], rights[edge])
        yield Fault("cover_meets_edges", f"The vertex cover misses the edge {missed}.")
    size = len(cover.left) + len(cover.right)
    if size != matching_size:
        detail = f"The vertex cover has size {size}, but the matching has size {matching_size}."
        yield Fault("cover_size", detail)


@kernel(checked=True)
def _first_missed(lefts: Ints, rights: Ints, has_left: Flags, has_right: Flags) -> int:
    for edge in range(len(lefts)):
        if not has_left[np.uint32(lefts[edge])] | has_right[np.uint32(rights[edge])]:
            return edge
    return NONE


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


def left_uncovered(graph: Graph, covered: Covered) -> Fault:
    label = graph.left[first(~covered.left)]
    return Fault("matching_covers_left", f"The matching leaves out {quote(label)}.")
