"""Checks that a matching is maximum, by a vertex cover of the same size (König's theorem)."""

import numpy as np

from hallmatch.core.check.sets import Faults, required
from hallmatch.core.graph import NONE, Flags, Graph, Ints, Vertices
from hallmatch.core.kernels.compiled import checked_kernel
from hallmatch.core.quoting import quote
from hallmatch.core.request import GraphRequest
from hallmatch.core.verdict import Fault
from hallmatch.paper.check.matching import as_sets, check_matching, check_unmatched, name_edge
from hallmatch.paper.model import MaximumMatchingAnswer


def check_maximum_matching(request: GraphRequest, answer: MaximumMatchingAnswer) -> Faults:
    graph = request.graph
    matching = required(answer.matching, "matching")
    covered = check_matching(graph, matching)
    size = len(matching.left)
    if answer.size not in (None, size):
        yield Fault("size", f"The matching has size {size}, not {quote(answer.size)}.")
    if answer.unmatched is not None:
        yield from check_unmatched(graph, covered, answer.unmatched)
    yield from check_vertex_cover(graph, required(answer.vertex_cover, "vertex_cover"), size)


def check_vertex_cover(graph: Graph, cover: Vertices, matching_size: int) -> Faults:
    in_cover = as_sets(graph, cover, "vertex_cover")
    lefts, rights = graph.edges
    if (edge := _first_missed(lefts, rights, *in_cover)) != NONE:
        missed = name_edge(graph, lefts[edge], rights[edge])
        yield Fault("cover_meets_edges", f"The vertex cover misses the edge {missed}.")
    if (size := len(cover.left) + len(cover.right)) != matching_size:
        detail = f"The vertex cover has size {size}, but the matching has size {matching_size}."
        yield Fault("cover_size", detail)


@checked_kernel
def _first_missed(lefts: Ints, rights: Ints, has_left: Flags, has_right: Flags) -> int:
    for edge in range(len(lefts)):
        if not has_left[np.uint32(lefts[edge])] | has_right[np.uint32(rights[edge])]:
            return edge
    return NONE
