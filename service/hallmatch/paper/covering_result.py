"""The result of /v1/solve."""

from typing import Annotated, Literal

from hallmatch.core.graph import NONE, Graph
from hallmatch.core.long_lists import label_list
from hallmatch.core.result import (
    Edge,
    HallCertificate,
    Label,
    Mark,
    MaybeNone,
    Pairing,
    Result,
    Sides,
    Summary,
    Verified,
    named_edges,
    named_hall_set,
    named_sides,
    present,
)
from hallmatch.core.sentences import count, explain_hall_violation
from hallmatch.core.verdict import Judgement
from hallmatch.paper import model


class Sigma(Result, frozen=True):
    v0: Literal["v1"] | None
    v1: Annotated[Label | None, "A left vertex."]
    left: Annotated[list[Edge], "[left vertex, its move]. A vertex not listed has no move."]
    right: Annotated[list[Edge], "[right vertex, its move]."]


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

    status: model.SolveStatus
    summary: Summary
    matching: Annotated[list[Edge] | MaybeNone, "[left, right], in left order."]
    hall_certificate: HallCertificate | MaybeNone
    assignment: Annotated[Assignment, "The paper's (R, σ).", Mark.PROOF]
    verified: Verified
    stats: Annotated[SolveStats, Mark.IGNORED]
    trace: Annotated[Trace | MaybeNone, "Only on request.", Mark.IGNORED] = None


def describe_solve(
    request: model.SolveRequest, answer: model.SolveAnswer, judgement: Judgement
) -> SolveResult:
    graph, status = request.graph, present(answer.status)
    assignment = _assignment(graph, present(answer.assignment))
    matching = certificate = None
    if answer.hall_set is not None:
        certificate = named_hall_set(graph, answer.hall_set)
        summary = explain_hall_violation(certificate)
    if answer.matching is not None:
        matching = named_edges(graph, answer.matching)
        summary = f"A matching of {count(len(matching), 'pair')} covers the left side."
    stats = SolveStats(
        answer.algorithm, answer.iterations, len(graph.left), len(graph.right), graph.edge_count
    )
    trace = None if answer.trace is None else _trace(graph, answer.trace)
    return SolveResult(
        status, summary, matching, certificate, assignment, judgement.verified, stats, trace
    )


def _assignment(graph: Graph, assignment: model.Assignment) -> Assignment:
    moves = assignment.right_moves
    sigma = Sigma(
        v0="v1" if assignment.v0_moves else None,
        v1=None if assignment.v1_move == NONE else graph.left[assignment.v1_move],
        left=named_edges(graph, assignment.left_moves),
        right=label_list((graph.right, moves.right), (graph.left, moves.left)),
    )
    return Assignment(named_sides(graph, assignment.reachable), sigma)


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
