"""The replies of /v1/solve and its two relatives, written from the numbered answers."""

from itertools import pairwise
from typing import Annotated, Literal

from hallmatch.core.graph import NONE, Graph
from hallmatch.core.replies import labelled
from hallmatch.core.request import GraphRequest
from hallmatch.core.result import (
    Edge,
    HallCertificate,
    Label,
    Left,
    Mark,
    MaybeNone,
    Pairing,
    Result,
    Right,
    Sides,
    Stats,
    Summary,
    Verified,
    graph_stats,
    names,
    present,
)
from hallmatch.core.sentences import count
from hallmatch.core.verdict import Judgement
from hallmatch.paper import model
from hallmatch.paper.fixes import Fixes, explain_violation

_IS_LARGEST = "It is proved that no plan has more pairs. No preferences or costs were counted."


class Sigma(Result, frozen=True):
    v0: Literal["v1"] | None
    v1: Annotated[Left | None, "A left vertex."]
    left: Annotated[list[Edge], "[left vertex, its move]. A vertex not listed has no move."]
    right: Annotated[list[tuple[Right, Left]], "[right vertex, its move]."]


class Assignment(Result, frozen=True):
    reachable: Annotated[Sides, "R, which always holds v0 and v1 too."]
    sigma: Sigma


class SolveStats(Result, frozen=True):
    algorithm: Annotated[str, "What finished the job."]
    iterations: Annotated[int, "Passes of ComputeAssignment's loop."]
    left: int
    right: int
    edges: Annotated[int, "Repeats count once."]


class TraceVertex(Result, frozen=True):
    side: Literal["left", "right", "v1", "v0"]
    label: Annotated[Label | None, "null for v0 and v1."]


class TraceStep(Result, frozen=True):
    kind: Annotated[
        Literal["introduction", "deletion"],
        "An introduction appends first, then second if any, to the path. A deletion removes both "
        "from its end, and sets σ(first) = second and σ(second) = ⊥.",
    ]
    first: TraceVertex
    second: TraceVertex | None


class Trace(Result, frozen=True):
    steps: Annotated[list[TraceStep], "The path starts as v0 v1."]
    truncated: Annotated[bool, "Whether the steps were cut at HALLMATCH_MAX_TRACE_STEPS."]


class SolveResult(Pairing, frozen=True):
    """A matching that covers the left side, or a Hall certificate that rules one out."""

    headlines = ("status", "matching", "hall_certificate", "verified")
    what_is_proved = _IS_LARGEST

    status: model.SolveStatus
    summary: Summary
    matching: Annotated[list[Edge] | MaybeNone, "[left, right], in left order."]
    hall_certificate: HallCertificate | MaybeNone
    assignment: Annotated[Assignment, "The paper's (R, σ).", Mark.PROOF]
    verified: Verified
    stats: Annotated[SolveStats, Mark.IGNORED]
    trace: Annotated[Trace | MaybeNone, "Only on request.", Mark.IGNORED] = None
    fixes: Fixes = None


def describe_solve(
    request: model.SolveRequest, answer: model.SolveAnswer, judgement: Judgement
) -> SolveResult:
    graph = request.graph
    summary, fixes = f"A matching of {count(len(graph.left), 'pair')} covers the left side.", None
    if answer.hall_certificate is not None:
        summary, fixes = explain_violation(graph, answer.hall_certificate, request.needs)
    sizes = len(graph.left), len(graph.right), graph.edge_count
    return labelled(
        SolveResult,
        answer,
        request,
        summary=summary,
        verified=judgement.verified,
        stats=SolveStats(answer.algorithm, answer.iterations, *sizes),
        trace=answer.steps and _trace(graph, answer.steps),
        fixes=fixes,
    )


def _trace(graph: Graph, steps: model.Steps) -> Trace:
    left_count, v1 = len(graph.left), len(graph.left) + len(graph.right)

    def vertex(number: int) -> TraceVertex:
        if number < left_count:
            return TraceVertex("left", graph.left[number])
        if number < v1:
            return TraceVertex("right", graph.right[number - left_count])
        return TraceVertex("v1" if number == v1 else "v0", None)

    named = [
        TraceStep(
            "introduction" if kind == model.INTRODUCTION else "deletion",
            vertex(first),
            None if second == NONE else vertex(second),
        )
        for kind, first, second in steps.rows.tolist()
    ]
    return Trace(named, steps.truncated)


class MaximumMatchingResult(Pairing, frozen=True):
    """A largest matching, and as many vertices that meet every edge."""

    headlines = ("size", "matching", "verified")
    what_is_proved = _IS_LARGEST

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
    request: GraphRequest, answer: model.MaximumMatchingAnswer, judgement: Judgement
) -> MaximumMatchingResult:
    return labelled(
        MaximumMatchingResult,
        answer,
        request,
        summary=_size_in_words(answer),
        verified=judgement.verified,
        stats=graph_stats(request.graph, "push-relabel"),
    )


def describe_decomposition(
    request: GraphRequest, answer: model.DecompositionAnswer, judgement: Judgement
) -> DecompositionResult:
    graph, (lefts, rights) = request.graph, present(answer.blocks)
    left, right = names(graph.left, lefts.targets)[:], names(graph.right, rights.targets)[:]
    bounds = pairwise(lefts.starts.tolist())
    blocks = [Sides(left[begin:end], right[begin:end]) for begin, end in bounds]
    crowded = count(len(present(answer.crowded).left), "crowded left vertex")
    spare = count(len(present(answer.spare).right), "spare right vertex")
    parts = f"The graph splits into {crowded}, {count(len(blocks), 'block')} and {spare}."
    return labelled(
        DecompositionResult,
        answer,
        request,
        summary=f"{_size_in_words(answer)} {parts}",
        verified=judgement.verified,
        stats=graph_stats(graph, "push-relabel"),
        blocks=blocks,
    )


def _size_in_words(answer: model.MaximumMatchingAnswer) -> str:
    left, right = present(answer.unmatched)
    return (
        f"A maximum matching has {count(present(answer.size), 'pair')}, and leaves out "
        f"{len(left):,} left and {count(len(right), 'right vertex')}."
    )
