"""The results of a maximum matching, and of the decomposition that builds on it."""

from itertools import pairwise
from typing import Annotated

import msgspec

from hallmatch.core.graph import Graph
from hallmatch.core.request import GraphRequest
from hallmatch.core.result import (
    Edge,
    Mark,
    Pairing,
    Sides,
    Stats,
    Summary,
    Verified,
    graph_stats,
    named_edges,
    named_sides,
    names,
    present,
)
from hallmatch.core.sentences import count
from hallmatch.core.verdict import Judgement
from hallmatch.paper.model import Blocks, DecompositionAnswer, MaximumMatchingAnswer


class MaximumMatchingResult(Pairing, frozen=True):
    """A largest matching, and as many vertices that meet every edge."""

    size: int
    summary: Summary
    matching: Annotated[list[Edge], "[left, right], in left order."]
    unmatched: Sides
    vertex_cover: Annotated[
        Sides, "As many vertices as pairs, meeting every edge (König).", Mark.PROOF
    ]
    verified: Verified
    stats: Annotated[Stats, Mark.IGNORED]


class DecompositionResult(MaximumMatchingResult, frozen=True):
    """The Dulmage-Mendelsohn decomposition."""

    crowded: Annotated[Sides, "Left vertices that can be left out, and their neighbors."]
    blocks: Annotated[list[Sides], "Irreducible, with left[i] matched to right[i]."]
    spare: Annotated[Sides, "Right vertices that can be left out, and their neighbors."]
    forced_edges: Annotated[list[Edge], "In every maximum matching."]
    impossible_edges: Annotated[list[Edge], "In no maximum matching."]


def describe_maximum_matching(
    request: GraphRequest, answer: MaximumMatchingAnswer, judgement: Judgement
) -> MaximumMatchingResult:
    graph, size = request.graph, present(answer.size)
    unmatched = named_sides(graph, present(answer.unmatched))
    summary = (
        f"A maximum matching has {count(size, 'pair')}, and leaves out "
        f"{len(unmatched.left):,} left and {count(len(unmatched.right), 'right vertex')}."
    )
    return MaximumMatchingResult(
        size=size,
        summary=summary,
        matching=named_edges(graph, present(answer.matching)),
        unmatched=unmatched,
        vertex_cover=named_sides(graph, present(answer.vertex_cover)),
        verified=judgement.verified,
        stats=graph_stats(graph, "push-relabel"),
    )


def describe_decomposition(
    request: GraphRequest, answer: DecompositionAnswer, judgement: Judgement
) -> DecompositionResult:
    graph = request.graph
    maximum = describe_maximum_matching(request, answer.maximum, judgement)
    crowded = named_sides(graph, present(answer.crowded))
    spare = named_sides(graph, present(answer.spare))
    blocks = _named_blocks(graph, present(answer.blocks))
    summary = (
        f"A maximum matching has {count(maximum.size, 'pair')}; the graph splits into "
        f"{count(len(crowded.left), 'crowded left vertex')}, {count(len(blocks), 'block')} "
        f"and {count(len(spare.right), 'spare right vertex')}."
    )
    return DecompositionResult(
        **{**msgspec.structs.asdict(maximum), "summary": summary},
        crowded=crowded,
        blocks=blocks,
        spare=spare,
        forced_edges=named_edges(graph, present(answer.forced_edges)),
        impossible_edges=named_edges(graph, present(answer.impossible_edges)),
    )


def _named_blocks(graph: Graph, blocks: Blocks) -> list[Sides]:
    left = names(graph.left, blocks.left.targets)[:]  # Real lists, which slice fast.
    right = names(graph.right, blocks.right.targets)[:]
    bounds = pairwise(blocks.left.starts.tolist())
    return [Sides(left[begin:end], right[begin:end]) for begin, end in bounds]
