"""The reply with a matching in a hypergraph."""

import math
from typing import Annotated, Literal, TypeAlias

from hallmatch.core.replies import labelled
from hallmatch.core.result import (
    Answer,
    Label,
    LabelOf,
    Mark,
    MaybeNone,
    Number,
    Result,
    Summary,
    Verified,
    always_shown,
    names,
    present,
)
from hallmatch.core.sentences import count, listing
from hallmatch.core.verdict import Judgement
from hallmatch.hypergraphs import model

Vertex: TypeAlias = Annotated[Label, LabelOf(model.VERTEX)]
Hyperedge: TypeAlias = Annotated[Label, LabelOf(model.HYPEREDGE)]


class HypergraphSigma(Result, frozen=True):
    v0: Literal["e0"] | None
    v1: Annotated[Vertex | None, "The r for which σ(v1) = f_r."]
    vertices: Annotated[
        list[tuple[Vertex, Hyperedge]], "[vertex, hyperedge id]. Others have no move."
    ]


class HypergraphAssignment(Result, frozen=True):
    reachable: Annotated[list[Vertex], "R, which always holds v0 and v1 too."]
    sigma: HypergraphSigma


class OddCycle(Result, frozen=True):
    vertices: list[Vertex]
    hyperedges: Annotated[list[Hyperedge], "Hyperedge i holds vertices i and i + 1, and no other."]


class HypergraphStats(Result, frozen=True):
    algorithm: Annotated[str, "lp, mip if an integer search ran, or push-relabel for a graph."]
    vertices: int
    hyperedges: int
    memberships: int


class HypergraphMatchingResult(Answer, frozen=True):
    """Disjoint hyperedges, with as much proof as the hypergraph allows."""

    headlines = ("status", "matching", "verified")

    status: model.HypergraphStatus
    summary: Summary
    matching: Annotated[list[Hyperedge], "Ids of disjoint hyperedges."]
    transversal: Annotated[list[Vertex] | MaybeNone, "As many vertices, meeting every hyperedge."]
    assignment: Annotated[
        HypergraphAssignment | MaybeNone, "With matched and no_cover.", Mark.PROOF
    ]
    odd_cycle: Annotated[OddCycle | MaybeNone, "With not_balanced, unless time ran out."]
    fractional_transversal: Annotated[
        list[tuple[Vertex, Number]] | MaybeNone,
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
    sizes = len(hypergraph.vertices), len(hypergraph.hyperedges), len(hypergraph.members.targets)
    return labelled(
        HypergraphMatchingResult,
        answer,
        request,
        summary=_summary(hypergraph, answer),
        verified=judgement.verified,
        stats=HypergraphStats(answer.algorithm, *sizes),
    )


def _summary(hypergraph: model.Hypergraph, answer: model.HypergraphAnswer) -> str:
    found, cover = len(present(answer.matching)), hypergraph.cover
    size = count(found, "hyperedge")
    if answer.status == "matched":
        return f"A matching of {size} covers every vertex of the cover."

    if answer.transversal is None:
        most = math.floor(math.fsum(present(answer.fractional_transversal).values))
        reason = f"the best matching found has {size}, and none can have more than {most:,}"
    elif found:
        transversal = listing(names(hypergraph.vertices, answer.transversal))
        reason = f"every hyperedge meets a set of only {count(found, 'vertex')} ({transversal})"
    else:
        reason = "there are no hyperedges"

    if answer.status == "maximum":
        sentences = [f"A maximum matching has {size}: {reason}."]
    elif cover is None:
        sentences = [f"No transversal as small as the matching was found: {reason}."]
    elif answer.cover_possible is None:
        sentences = [f"A cover is neither found nor ruled out: {reason}."]
    else:
        sentences = [f"No matching covers the {count(len(cover), 'cover vertex')}: {reason}."]
    if answer.odd_cycle:
        cycle = listing(names(hypergraph.vertices, answer.odd_cycle.vertices))
        sentences.append(f"The hypergraph is not balanced ({cycle} form an odd cycle).")
    elif answer.status == "not_balanced":
        sentences.append("It seems unbalanced, but the search for an odd cycle ran out of time.")
    if cover is not None:
        sentences.append(f"This matching leaves out {count(len(cover) - found, 'cover vertex')}.")
    return " ".join(sentences)
