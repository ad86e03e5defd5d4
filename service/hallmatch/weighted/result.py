"""The result of a weighted matching."""

from typing import Annotated, ClassVar

from hallmatch.core.graph import Outline
from hallmatch.core.result import (
    HallCertificate,
    Label,
    Mark,
    MaybeNone,
    Number,
    Pairing,
    Result,
    Sides,
    Stats,
    Summary,
    Verified,
    always_shown,
    graph_stats,
    named_edges,
    named_sides,
    named_values,
    present,
)
from hallmatch.core.sentences import amount, count
from hallmatch.core.verdict import Judgement
from hallmatch.paper.fixes import Fixes, describe_violation
from hallmatch.weighted import model
from hallmatch.weighted.model import (
    WeightedAnswer,
    WeightedOptions,
    WeightedRequest,
    WeightedStatus,
)

_SCOPES = {
    "maximum": "matching with the most pairs",
    "cover-left": "matching that covers the left side",
    "any": "matching of any size",
}


class Potentials(Result, frozen=True):
    left: Annotated[list[tuple[Label, Number]], "[vertex, p]. A vertex that is not listed has 0."]
    right: Annotated[list[tuple[Label, Number]], "[vertex, q]."]
    offset: Number


class WeightedMatchingResult(Pairing, frozen=True):
    """An optimal matching with its potentials, or a Hall certificate and None for the rest."""

    headlines: ClassVar[tuple[str, ...]] = (
        "status",
        "total",
        "matching",
        "hall_certificate",
        "verified",
    )
    pair_columns: ClassVar[tuple[str, ...]] = ("left", "right", "weight")

    status: Annotated[
        WeightedStatus, "With hall_violation, the parts of an optimal answer are null."
    ]
    summary: Summary
    matching: Annotated[
        list[tuple[Label, Label, Number]] | MaybeNone,
        "[left, right, weight], in left order. /v1/verify does without the weights.",
        Mark.SHORT_ROWS,
    ]
    total: Number | MaybeNone
    unmatched: Sides | MaybeNone
    potentials: Annotated[Potentials | MaybeNone, "Egerváry's proof of optimality.", Mark.PROOF]
    vertex_cover: Annotated[Sides | MaybeNone, "Shows that no matching is larger.", Mark.PROOF]
    tolerance: Annotated[Number | MaybeNone, "Slack allowed per condition. 0 for integer weights."]
    hall_certificate: HallCertificate | MaybeNone
    verified: Verified
    stats: Annotated[Stats, Mark.IGNORED]
    gap: Annotated[
        Number | MaybeNone,
        "The proved bound on the distance from the optimum. 0 for integer weights.",
    ] = always_shown(None)
    corrections: Annotated[
        list[Potentials],
        "Further terms of the potentials, where one float each is too coarse. Usually empty.",
        Mark.PROOF,
    ] = always_shown([])
    fixes: Fixes = None


def describe_weighted(
    request: WeightedRequest, answer: WeightedAnswer, judgement: Judgement
) -> WeightedMatchingResult:
    graph = request.graph
    if answer.hall_set is None:
        return weighted_result(request, graph, answer, judgement)
    certificate, summary, fixes = describe_violation(graph, answer.hall_set, request.needs)
    no_optimum, stats = (None,) * 6, graph_stats(graph, answer.algorithm)
    return WeightedMatchingResult(
        "hall_violation", summary, *no_optimum, certificate, judgement.verified, stats, fixes=fixes
    )


def weighted_result(
    request: WeightedOptions, graph: Outline, answer: WeightedAnswer, judgement: Judgement
) -> WeightedMatchingResult:
    pairs, potentials = present(answer.matching), present(answer.potentials)
    return WeightedMatchingResult(
        status=present(answer.status),
        summary=_summary(request, answer),
        matching=named_edges(graph, pairs, present(answer.matched_weights)),
        total=answer.total,
        unmatched=named_sides(graph, present(answer.unmatched)),
        potentials=_named(graph, potentials) if request.proof else None,
        vertex_cover=answer.vertex_cover and named_sides(graph, answer.vertex_cover),
        tolerance=answer.tolerance,
        hall_certificate=None,
        verified=judgement.verified,
        stats=graph_stats(graph, answer.algorithm),
        gap=judgement.gap,
        corrections=[_named(graph, term) for term in answer.corrections],
    )


def _summary(request: WeightedOptions, answer: WeightedAnswer) -> str:
    best = "lightest" if request.objective == "min" else "heaviest"
    scope = _SCOPES[request.size]
    if request.threshold:
        scope = f"matching, counting each pair from {amount(request.threshold)},"
    pairs = count(len(present(answer.matching).left), "pair")
    summary = f"The {best} {scope} has {pairs} and a total of {amount(present(answer.total))}."
    left_out = len(present(answer.unmatched).left)
    return f"{summary} It leaves out {count(left_out, 'left vertex')}." if left_out else summary


def _named(graph: Outline, term: model.Potentials) -> Potentials:
    left, right = named_values(graph.left, term.left), named_values(graph.right, term.right)
    return Potentials(left, right, term.offset)
