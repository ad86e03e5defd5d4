"""Checks a Dulmage-Mendelsohn decomposition, and the maximum matching that it is built on.

In the residual graph, each edge is an arc from left to right, and each matched edge also an arc
back. `crowded` is what the unmatched left vertices reach, `spare` is what reaches an unmatched
right vertex, and a block is irreducible if it is strongly connected.
"""

import numpy as np

from hallmatch.core.check import (
    Faults,
    Findings,
    as_set,
    check_known,
    first,
    required,
    same_set,
)
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.graph import NONE, Flags, Graph, Ints, Pairs, Vertices
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.request import GraphRequest
from hallmatch.core.verdict import Fault, Progress
from hallmatch.paper.check.matching import as_sets, check_maximum_matching, name_edge
from hallmatch.paper.model import Blocks, DecompositionAnswer


def check_decomposition(request: GraphRequest, answer: DecompositionAnswer) -> Findings:
    graph = request.graph
    yield from check_maximum_matching(request, answer)
    matching = required(answer.matching, "matching")
    crowded, spare = required(answer.crowded, "crowded"), required(answer.spare, "spare")
    blocks = required(answer.blocks, "blocks")

    left_part, right_part = _parts(graph, crowded, blocks, spare)
    yield Progress()
    yield from _check_outer_parts(graph, matching, crowded, spare)
    yield Progress()
    yield from _check_pairing(graph, matching, blocks)
    lefts, rights = graph.edges
    edge = first(left_part[lefts] < right_part[rights])
    if edge != NONE:
        name = name_edge(graph, lefts[edge], rights[edge])
        yield Fault("block_order", f"The edge {name} leads to a later part.")
    is_inner = left_part[lefts] == right_part[rights]
    yield from _check_irreducible(graph, Pairs(lefts[is_inner], rights[is_inner]), matching, blocks)
    yield Progress()

    # An edge within a part lies on an alternating cycle or path, unless it is a whole block.
    if answer.impossible_edges is not None:
        crossing = Pairs(lefts[~is_inner], rights[~is_inner])
        yield from _same_edges(graph, answer.impossible_edges, crossing, "impossible_edges")
    if answer.forced_edges is not None:
        alone = blocks.left.starts[:-1][np.diff(blocks.left.starts) == 1]
        whole_blocks = Pairs(blocks.left.targets[alone], blocks.right.targets[alone])
        yield from _same_edges(graph, answer.forced_edges, whole_blocks, "forced_edges")


def _parts(graph: Graph, crowded: Vertices, blocks: Blocks, spare: Vertices) -> list[Ints]:
    """For each side, the position of every vertex's part in the order crowded, blocks, spare."""
    sizes = np.diff(blocks.left.starts)
    if not sizes.all() or not np.array_equal(blocks.left.starts, blocks.right.starts):
        raise ProofError("block_pairs", "A block is empty, or its sides differ in size.")
    parts = []
    for side, labels in enumerate((graph.left, graph.right)):
        listed = np.concatenate([crowded[side], blocks[side].targets, spare[side]])
        vertex = first(~as_set(listed, labels, "the parts", "partition"))
        if vertex != NONE:
            raise ProofError("partition", f"{quote(labels[vertex])} is in no part.")
        part = np.empty(len(labels), np.int32)
        part_sizes = [len(crowded[side]), *sizes, len(spare[side])]
        part[listed] = np.arange(len(part_sizes)).repeat(part_sizes)
        parts.append(part)
    return parts


def _check_outer_parts(graph: Graph, matching: Pairs, crowded: Vertices, spare: Vertices) -> Faults:
    for name, part, side in ("crowded", crowded, 0), ("spare", spare, 1):
        is_unmatched = np.ones(len((graph.left, graph.right)[side]), np.bool_)
        is_unmatched[matching[side]] = False
        roots = np.flatnonzero(is_unmatched).astype(np.int32)
        left, right = _reach(graph, graph.edges, matching, side, roots)
        listed = as_sets(graph, part, name)
        yield from same_set(listed.left, left, graph.left, name, f"{name}.left")
        yield from same_set(listed.right, right, graph.right, name, f"{name}.right")


def _check_pairing(graph: Graph, matching: Pairs, blocks: Blocks) -> Faults:
    lefts, rights = blocks.left.targets, blocks.right.targets
    mate = np.full(len(graph.left), NONE, np.int32)
    mate[matching.left] = matching.right
    pair = first(mate[lefts] != rights)
    if pair != NONE:
        name = name_edge(graph, lefts[pair], rights[pair])
        yield Fault("block_pairs", f"A block pairs {name}, but the matching does not.")


def _check_irreducible(graph: Graph, inner: Pairs, matching: Pairs, blocks: Blocks) -> Faults:
    """Strong connectivity: a block's first pair must reach all of it, forwards and backwards."""
    lefts = blocks.left.targets
    for side in 0, 1:
        roots = blocks[side].targets[blocks[side].starts[:-1]]
        reached, _ = _reach(graph, inner, matching, side, roots)
        vertex = first(~reached[lefts])
        if vertex != NONE:
            label = quote(graph.left[lefts[vertex]])
            yield Fault("block_irreducible", f"The block of left {label} can be split further.")
            return


def _reach(graph: Graph, edges: Pairs, matching: Pairs, side: int, roots: Ints) -> list[Flags]:
    """The vertices reachable from roots: along the arcs from side 0, against them from side 1."""
    left_count = len(graph.left)
    tails = np.concatenate([edges.left, matching.right + left_count])
    heads = np.concatenate([edges.right + left_count, matching.left])
    if side == 1:
        tails, heads, roots = heads, tails, roots + left_count
    reached = _reachable(tails, heads, roots, left_count + len(graph.right))
    return [reached[:left_count], reached[left_count:]]


@kernel(checked=True)
def _reachable(tails: Ints, heads: Ints, roots: Ints, vertex_count: int) -> Flags:
    last_arc = np.full(vertex_count, NONE, np.int32)
    previous_arc = np.empty(len(tails), np.int32)
    for arc, tail in enumerate(tails):
        previous_arc[arc] = last_arc[tail]
        last_arc[tail] = arc
    reached = np.zeros(vertex_count, np.bool_)
    pending = [root for root in roots]  # noqa: C416
    for root in roots:
        reached[root] = True
    while pending:
        arc = last_arc[pending.pop()]
        while arc != NONE:
            if not reached[heads[arc]]:
                reached[heads[arc]] = True
                pending.append(heads[arc])
            arc = previous_arc[arc]
    return reached


def _same_edges(graph: Graph, listed: Pairs, expected: Pairs, name: str) -> Faults:
    check_known(listed.left, graph.left, name)
    check_known(listed.right, graph.right, name)
    found, wanted = (np.sort(p.left.astype(np.int64) << 32 | p.right) for p in (listed, expected))
    wanted = wanted[np.diff(wanted, prepend=-1) != 0]  # The graph as sent may repeat an edge.
    if not np.array_equal(found, wanted):
        wrong = np.append(np.setxor1d(found, wanted), found[1:][np.diff(found) == 0])[0]
        edge = name_edge(graph, *divmod(int(wrong), 1 << 32))
        verdict = "must be listed once in" if wrong in wanted else "does not belong in"
        yield Fault(name, f"{edge} {verdict} {name}.")
