"""The replies of the paper's routes, and the functions that write them from numbered answers."""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal

import msgspec

from hallmatch.core.graph import NONE, Graph
from hallmatch.core.long_lists import label_list
from hallmatch.core.request import GraphRequest
from hallmatch.core.result import (
    Answer,
    Edge,
    HallCertificate,
    Label,
    Mark,
    MaybeNone,
    Pairing,
    Result,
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
from hallmatch.core.sentences import count, mention
from hallmatch.core.verdict import Judgement
from hallmatch.paper import model
from hallmatch.paper.fixes import Fixes, describe_violation
from hallmatch.paper.model import (
    Blocks,
    DecompositionAnswer,
    GameAnswer,
    GameRequest,
    MaximumMatchingAnswer,
    Player,
    SolveAnswer,
    SolveRequest,
    SolveStatus,
    Steps,
    opponent,
)

FINISHED = "Player {loser} has no move, so Player {winner} has won."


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

    headlines: ClassVar[tuple[str, ...]] = ("status", "matching", "hall_certificate", "verified")

    status: SolveStatus
    summary: Summary
    matching: Annotated[list[Edge] | MaybeNone, "[left, right], in left order."]
    hall_certificate: HallCertificate | MaybeNone
    assignment: Annotated[Assignment, "The paper's (R, σ).", Mark.PROOF]
    verified: Verified
    stats: Annotated[SolveStats, Mark.IGNORED]
    trace: Annotated[Trace | MaybeNone, "Only on request.", Mark.IGNORED] = None
    fixes: Fixes = None


def describe_solve(request: SolveRequest, answer: SolveAnswer, judgement: Judgement) -> SolveResult:
    graph, status = request.graph, present(answer.status)
    assignment = _assignment(graph, present(answer.assignment))
    matching = certificate = fixes = None
    if answer.hall_set is not None:
        certificate, summary, fixes = describe_violation(graph, answer.hall_set, request.needs)
    if answer.matching is not None:
        matching = named_edges(graph, answer.matching)
        summary = f"A matching of {count(len(matching), 'pair')} covers the left side."
    stats = SolveStats(
        answer.algorithm, answer.iterations, len(graph.left), len(graph.right), graph.edge_count
    )
    trace = None if answer.trace is None else _trace(graph, answer.trace)
    return SolveResult(
        status, summary, matching, certificate, assignment, judgement.verified, stats, trace, fixes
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


def _trace(graph: Graph, steps: Steps) -> Trace:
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

    headlines: ClassVar[tuple[str, ...]] = ("size", "matching", "verified")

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
    unmatched = present(answer.unmatched)
    summary = (
        f"A maximum matching has {count(size, 'pair')}, and leaves out "
        f"{len(unmatched.left):,} left and {count(len(unmatched.right), 'right vertex')}."
    )
    return MaximumMatchingResult(
        size=size,
        summary=summary,
        matching=named_edges(graph, present(answer.matching)),
        unmatched=named_sides(graph, unmatched),
        vertex_cover=named_sides(graph, present(answer.vertex_cover)),
        verified=judgement.verified,
        stats=graph_stats(graph, "push-relabel"),
    )


def describe_decomposition(
    request: GraphRequest, answer: DecompositionAnswer, judgement: Judgement
) -> DecompositionResult:
    graph = request.graph
    maximum = describe_maximum_matching(request, answer.maximum, judgement)
    crowded, spare = present(answer.crowded), present(answer.spare)
    blocks = _named_blocks(graph, present(answer.blocks))
    summary = (
        f"{maximum.summary} The graph splits into "
        f"{count(len(crowded.left), 'crowded left vertex')}, {count(len(blocks), 'block')} "
        f"and {count(len(spare.right), 'spare right vertex')}."
    )
    return DecompositionResult(
        **{**msgspec.structs.asdict(maximum), "summary": summary},
        crowded=named_sides(graph, crowded),
        blocks=blocks,
        spare=named_sides(graph, spare),
        forced_edges=named_edges(graph, present(answer.forced_edges)),
        impossible_edges=named_edges(graph, present(answer.impossible_edges)),
    )


def _named_blocks(graph: Graph, blocks: Blocks) -> list[Sides]:
    left = names(graph.left, blocks.left.targets)[:]  # Real lists, which slice fast.
    right = names(graph.right, blocks.right.targets)[:]
    bounds = pairwise(blocks.left.starts.tolist())
    return [Sides(left[begin:end], right[begin:end]) for begin, end in bounds]


class GameResult(Answer, frozen=True):
    """A position of the game, judged under best play. It has no proof, and so no `verified`."""

    headlines: ClassVar[tuple[str, ...]] = ("to_move", "winner", "winning_move")

    to_move: Player
    legal_moves: list[Label]
    winner: Annotated[Player, "Under best play from here."]
    winning_move: Annotated[Label | MaybeNone, "null when the player to move loses."]
    finished: Annotated[bool, "Whether the player to move has no move, and so has lost."]
    summary: str


def describe_game(request: GameRequest, answer: GameAnswer, _: Judgement) -> GameResult:
    mover = request.to_move
    labels = request.graph.left if mover == 2 else request.graph.right
    legal_moves = names(labels, answer.legal_moves)
    if answer.winning_move != NONE:
        move = labels[answer.winning_move]
        summary = f"Player {mover} wins by choosing {mention(move)}."
        return GameResult(mover, legal_moves, mover, move, False, summary)
    winner = opponent(mover)
    template = "Player {winner} wins, whatever Player {loser} chooses." if legal_moves else FINISHED
    summary = template.format(winner=winner, loser=mover)
    return GameResult(mover, legal_moves, winner, None, not legal_moves, summary)
