"""The replies of the hypergraph routes, and the functions that write them."""

import math
from typing import Annotated, ClassVar, Literal, TypeAlias

from hallmatch.core.graph import NONE, Ints
from hallmatch.core.long_lists import label_list
from hallmatch.core.result import (
    Answer,
    Label,
    Mark,
    MaybeNone,
    Number,
    Result,
    Summary,
    Verified,
    always_shown,
    named_values,
    names,
    present,
)
from hallmatch.core.sentences import count, listing
from hallmatch.core.verdict import Judgement
from hallmatch.hypergraphs import model
from hallmatch.hypergraphs.fields import MoveField, Moves
from hallmatch.hypergraphs.model import Grounds, HypergraphGameAnswer, HypergraphGameRequest, Move
from hallmatch.paper.model import Player
from hallmatch.paper.result import FINISHED

HypergraphMove: TypeAlias = Label | tuple[Label, Label]
"""The opening move is a vertex of the cover. Every later one is (vertex, hyperedge id)."""
_EXPLANATIONS = {
    Grounds.FINISHED: FINISHED,
    Grounds.COVER: "Player 2 wins by always playing a hyperedge of the matching that covers U.",
    Grounds.BIPARTITE: "Player 1 wins: no matching covers U, and a bipartite graph is balanced.",
    Grounds.EVERY_REPLY_TRIED: "Player 1 wins: the strategy was tried against every reply.",
    Grounds.LEFT_STRATEGY: "No winner is named: play has left the strategy of Proposition 5.",
    Grounds.MAY_BE_UNBALANCED: (
        "No winner is named: Player 1's strategy wins if the hypergraph is balanced, which is not "
        "known, and there are too many replies to try."
    ),
    Grounds.UNBALANCED: "No winner is named: the hypergraph is not balanced.",
}


class HypergraphSigma(Result, frozen=True):
    v0: Literal["e0"] | None
    v1: Annotated[Label | None, "The r for which σ(v1) = f_r."]
    vertices: Annotated[list[tuple[Label, Label]], "[vertex, hyperedge id]. Others have no move."]


class HypergraphAssignment(Result, frozen=True):
    reachable: Annotated[list[Label], "R, which always holds v0 and v1 too."]
    sigma: HypergraphSigma


class OddCycle(Result, frozen=True):
    vertices: list[Label]
    hyperedges: Annotated[list[Label], "Hyperedge i holds vertices i and i + 1, and no other."]


class HypergraphStats(Result, frozen=True):
    algorithm: Annotated[str, "lp, mip if an integer search ran, or push-relabel for a graph."]
    vertices: int
    hyperedges: int
    memberships: int


class HypergraphMatchingResult(Answer, frozen=True):
    """Disjoint hyperedges, with as much proof as the hypergraph allows."""

    headlines: ClassVar[tuple[str, ...]] = ("status", "matching", "verified")

    status: model.HypergraphStatus
    summary: Summary
    matching: Annotated[list[Label], "Ids of disjoint hyperedges."]
    transversal: Annotated[list[Label] | MaybeNone, "As many vertices, meeting every hyperedge."]
    assignment: Annotated[
        HypergraphAssignment | MaybeNone, "With matched and no_cover.", Mark.PROOF
    ]
    odd_cycle: Annotated[OddCycle | MaybeNone, "With not_balanced, unless time ran out."]
    fractional_transversal: Annotated[
        list[tuple[Label, Number]] | MaybeNone,
        "With not_balanced: [vertex, weight], such that every hyperedge weighs at least 1.",
        Mark.PROOF,
    ]
    verified: Verified
    stats: Annotated[HypergraphStats, Mark.IGNORED]
    cover_possible: Annotated[
        bool | MaybeNone, "true or false where that is proved. Otherwise, or without a cover, null."
    ] = always_shown(None)


def describe_hypergraph_matching(
    request: model.HypergraphRequest, answer: model.HypergraphAnswer, judgement: Judgement
) -> HypergraphMatchingResult:
    hypergraph = request.hypergraph
    vertices, ids = hypergraph.vertices, hypergraph.hyperedges
    cycle, bound = answer.odd_cycle, answer.fractional_transversal
    return HypergraphMatchingResult(
        status=present(answer.status),
        summary=_summary(hypergraph, answer),
        matching=names(ids, present(answer.matching)),
        transversal=None if answer.transversal is None else names(vertices, answer.transversal),
        assignment=answer.assignment and _assignment(hypergraph, answer.assignment),
        odd_cycle=cycle and OddCycle(names(vertices, cycle.vertices), names(ids, cycle.hyperedges)),
        fractional_transversal=None if bound is None else named_values(vertices, bound),
        verified=judgement.verified,
        cover_possible=answer.cover_possible,
        stats=HypergraphStats(
            answer.algorithm, len(vertices), len(ids), len(hypergraph.members.targets)
        ),
    )


def _assignment(
    hypergraph: model.Hypergraph, assignment: model.HypergraphAssignment
) -> HypergraphAssignment:
    vertices = hypergraph.vertices
    sigma = HypergraphSigma(
        v0="e0" if assignment.v0_moves else None,
        v1=None if assignment.v1_move == NONE else vertices[assignment.v1_move],
        vertices=label_list(
            (vertices, assignment.movers), (hypergraph.hyperedges, assignment.moves)
        ),
    )
    return HypergraphAssignment(names(vertices, assignment.reachable), sigma)


def _summary(hypergraph: model.Hypergraph, answer: model.HypergraphAnswer) -> str:
    size = count(len(present(answer.matching)), "hyperedge")
    if answer.status == "matched":
        return f"A matching of {size} covers every vertex of the cover."
    if answer.status == "not_balanced":
        return _unbalanced_summary(hypergraph, answer, size)
    transversal = names(hypergraph.vertices, present(answer.transversal))
    if not transversal:
        reason = "there are no hyperedges"
    else:
        few = count(len(transversal), "vertex")
        reason = f"every hyperedge meets a set of only {few} ({listing(transversal)})"
    if hypergraph.cover is None:
        return f"A maximum matching has {size}: {reason}."
    jobs = count(len(hypergraph.cover), "cover vertex")
    return f"No matching covers the {jobs}: {reason}. {_left_out(hypergraph.cover, answer)}"


def _unbalanced_summary(
    hypergraph: model.Hypergraph, answer: model.HypergraphAnswer, size: str
) -> str:
    most = math.floor(math.fsum(present(answer.fractional_transversal).values.tolist()))
    if answer.odd_cycle is None:
        finding = "The hypergraph seems unbalanced, but the odd cycle search ran out of time"
    else:
        cycle = listing(names(hypergraph.vertices, answer.odd_cycle.vertices))
        finding = f"The hypergraph is not balanced ({cycle} form an odd cycle)"
    bound = f"the best matching found has {size}, and none can have more than {most:,}"
    if hypergraph.cover is None:
        return f"{finding}; {bound}."
    left_out = _left_out(hypergraph.cover, answer)
    if answer.cover_possible is False:
        jobs = count(len(hypergraph.cover), "cover vertex")
        return f"No matching covers the {jobs}: {bound}. {finding}. {left_out}"
    return f"{finding}; {bound}, so a cover is neither found nor ruled out. {left_out}"


def _left_out(cover: Ints, answer: model.HypergraphAnswer) -> str:
    missed = count(len(cover) - len(present(answer.matching)), "cover vertex")
    return f"This matching leaves out {missed}."


class HypergraphGameResult(Answer, frozen=True):
    """A position of the hypergraph game. `winner` is None where it cannot be proved."""

    headlines: ClassVar[tuple[str, ...]] = ("to_move", "winner", "winning_move")

    to_move: Player
    legal_moves: Annotated[list[HypergraphMove], Moves]
    winner: Annotated[Player | MaybeNone, "null where it cannot be proved; the summary says why."]
    winning_move: Annotated[
        HypergraphMove | MaybeNone, "If the player to move is the winner.", MoveField
    ]
    strategy_move: Annotated[
        HypergraphMove | MaybeNone, "That of Proposition 5, proved to win or not.", MoveField
    ]
    finished: Annotated[bool, "Whether the player to move has no move, and so has lost."]
    summary: str


def describe_hypergraph_game(
    request: HypergraphGameRequest, answer: HypergraphGameAnswer, _: Judgement
) -> HypergraphGameResult:
    hypergraph, mover = request.hypergraph, request.to_move

    def named(move: Move) -> HypergraphMove:
        vertex = hypergraph.vertices[move.vertex]
        return vertex if move.hyperedge == NONE else (vertex, hypergraph.hyperedges[move.hyperedge])

    advice = None if answer.strategy_move is None else named(answer.strategy_move)
    return HypergraphGameResult(
        to_move=mover,
        legal_moves=[named(move) for move in answer.legal_moves],
        winner=answer.winner,
        winning_move=advice if answer.winner == mover else None,
        strategy_move=advice,
        finished=not answer.legal_moves,
        summary=_EXPLANATIONS[answer.grounds].format(winner=answer.winner, loser=mover),
    )
