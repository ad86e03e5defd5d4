"""The result of a weighted matching."""

from typing import Annotated

from hallmatch.model.graph import Label
from hallmatch.model.weighted_matching import WeightedAnswer, WeightedRequest, WeightedStatus
from hallmatch.results.parts import (
    HallCertificate,
    InClaims,
    Number,
    Result,
    Sides,
    Stats,
    Summary,
    Verified,
    graph_stats,
    named_hall_set,
    named_sides,
    named_values,
    names,
    present,
)
from hallmatch.results.sentences import count, explain_hall_violation

_SCOPES = {
    "maximum": "matching with the most pairs",
    "cover-left": "matching that covers the left side",
    "any": "matching of any size",
}


class Potentials(Result, frozen=True):
    left: Annotated[list[tuple[Label, Number]], "[vertex, p]. A vertex that is not listed has 0."]
    right: Annotated[list[tuple[Label, Number]], "[vertex, q]."]
    offset: Number


class WeightedMatchingResult(Result, frozen=True):
    """An optimal matching with its potentials, or a Hall certificate and None for the rest."""

    status: Annotated[
        WeightedStatus, "With hall_violation, the parts of an optimal answer are null."
    ]
    summary: Summary
    matching: Annotated[
        list[tuple[Label, Label, Number]] | None,
        "[left, right, weight], in left order. /v1/verify does without the weights.",
        InClaims.SHORT_ROWS,
    ]
    total: Number | None
    unmatched: Sides | None
    potentials: Annotated[Potentials | None, "Egerváry's proof of optimality."]
    vertex_cover: Annotated[Sides | None, "Shows that no matching is larger."]
    tolerance: Annotated[Number | None, "Slack allowed per condition. 0 for integer weights."]
    hall_certificate: HallCertificate | None
    verified: Verified
    stats: Annotated[Stats, InClaims.IGNORED]


def describe_weighted(
    request: WeightedRequest, answer: WeightedAnswer, verified: bool
) -> WeightedMatchingResult:
    graph, status = request.graph, present(answer.status)
    stats = graph_stats(graph, answer.algorithm)
    if answer.hall_set is not None:
        certificate = named_hall_set(graph, answer.hall_set)
        summary = explain_hall_violation(certificate)
        return WeightedMatchingResult(
            status, summary, None, None, None, None, None, None, certificate, verified, stats
        )

    pairs, potentials = present(answer.matching), present(answer.potentials)
    ends = names(graph.left, pairs.left), names(graph.right, pairs.right)
    total = f"{answer.total:,}" if isinstance(answer.total, int) else f"{answer.total:,.12g}"
    return WeightedMatchingResult(
        status=status,
        summary=(
            f"The {'lightest' if request.objective == 'min' else 'heaviest'} "
            f"{_SCOPES[request.size]} has {count(len(pairs.left), 'pair')} and a total of {total}."
        ),
        matching=list(zip(*ends, present(answer.matched_weights).tolist(), strict=True)),
        total=answer.total,
        unmatched=named_sides(graph, present(answer.unmatched)),
        potentials=Potentials(
            named_values(graph.left, potentials.left),
            named_values(graph.right, potentials.right),
            potentials.offset,
        ),
        vertex_cover=answer.vertex_cover and named_sides(graph, answer.vertex_cover),
        tolerance=answer.tolerance,
        hall_certificate=None,
        verified=verified,
        stats=stats,
    )
