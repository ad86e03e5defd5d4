"""The result of a weighted matching."""

from typing import Annotated

from hallmatch.core.replies import labelled
from hallmatch.core.result import (
    HallCertificate,
    Left,
    Mark,
    MaybeNone,
    Number,
    Pairing,
    Result,
    Right,
    Sides,
    Stats,
    Summary,
    Verified,
    always_shown,
    present,
)
from hallmatch.core.sentences import amount, count
from hallmatch.core.verdict import Judgement
from hallmatch.paper.fixes import Fixes, explain_violation
from hallmatch.weighted.model import WeightedAnswer, WeightedRequest, WeightedStatus

_SCOPES = {
    "maximum": "matching with the most pairs",
    "cover-left": "matching that covers the left side",
    "any": "matching of any size",
}


class Potentials(Result, frozen=True):
    left: Annotated[list[tuple[Left, Number]], "[vertex, p]. A vertex that is not listed has 0."]
    right: Annotated[list[tuple[Right, Number]], "[vertex, q]."]
    offset: Number


class WeightedMatchingResult(Pairing, frozen=True):
    """An optimal matching with its potentials, or a Hall certificate and None for the rest."""

    headlines = ("status", "total", "matching", "hall_certificate", "verified")
    pair_columns = ("left", "right", "weight")
    what_is_proved = "It is proved that no plan with as many pairs has a better total."

    status: Annotated[
        WeightedStatus, "With hall_violation, the parts of an optimal answer are null."
    ]
    summary: Summary
    matching: Annotated[
        list[tuple[Left, Right, Number]] | MaybeNone,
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
    request: WeightedRequest,
    answer: WeightedAnswer,
    judgement: Judgement,
    edge_count: int | None = None,
) -> WeightedMatchingResult:
    """`edge_count` is for a matrix whose edges have not been listed."""
    left, right = request.side_labels
    edges = request.graph.edge_count if edge_count is None else edge_count
    if answer.hall_certificate is None:
        summary, fixes = _summary(request, answer), None
    else:
        summary, fixes = explain_violation(request.graph, answer.hall_certificate, request.needs)
    return labelled(
        WeightedMatchingResult,
        answer,
        request,
        summary=summary,
        verified=judgement.verified,
        stats=Stats(answer.algorithm, len(left), len(right), edges),
        gap=judgement.gap,
        fixes=fixes,
    )


def _summary(request: WeightedRequest, answer: WeightedAnswer) -> str:
    best = "lightest" if request.objective == "min" else "heaviest"
    scope = _SCOPES[request.size]
    if request.threshold:
        scope = f"matching, counting each pair from {amount(request.threshold)},"
    pairs = count(len(present(answer.matching).left), "pair")
    summary = f"The {best} {scope} has {pairs} and a total of {amount(present(answer.total))}."
    left_out = len(present(answer.unmatched).left)
    return f"{summary} It leaves out {count(left_out, 'left vertex')}." if left_out else summary
