"""The result of an allocation."""

from typing import Annotated

import numpy as np

from hallmatch.kernels.grouping import indices
from hallmatch.model import allocation as model
from hallmatch.model.allocation import (
    KINDS,
    LEFT_GROUP,
    AllocationAnswer,
    AllocationRequest,
    AllocationStatus,
    Goal,
    parts_of,
)
from hallmatch.model.arrays import NONE
from hallmatch.model.verdict import Judgement
from hallmatch.problems.allocation.sentences import summarize
from hallmatch.problems.allocation.shortages import Explainer
from hallmatch.results.parts import (
    Label,
    Mark,
    MaybeNone,
    Number,
    Pairing,
    Result,
    Stats,
    Summary,
    Verified,
    always_shown,
    graph_stats,
    names,
    present,
)

_GROUP_PRICES = "[name, partner, price]. The partner is null for the group's max."
_GROUP_CONSTRAINTS = "[name, null] for a group's max, and [name, partner] for its max_each."


class Loads(Result, frozen=True):
    left: Annotated[list[tuple[Label, int]], "[vertex, load], for every vertex."]
    right: list[tuple[Label, int]]


class HeldBy(Result, frozen=True):
    left: Annotated[list[Label], "Vertices at their maximum.", Mark.OPTIONAL]
    right: Annotated[list[Label], Mark.OPTIONAL]
    left_groups: Annotated[list[tuple[Label, Label | None]], _GROUP_CONSTRAINTS, Mark.OPTIONAL]
    right_groups: Annotated[list[tuple[Label, Label | None]], Mark.OPTIONAL]


class Shortage(Result, frozen=True):
    """A Hall certificate: vertices whose minimums add up to more than they can get."""

    left: Annotated[list[Label], "The vertices in need.", Mark.OPTIONAL]
    right: Annotated[list[Label], Mark.OPTIONAL]
    needs: Annotated[int, "The sum of their minimums.", Mark.OPTIONAL]
    available: Annotated[int, "The most that any allocation gives them.", Mark.OPTIONAL]
    held_by: Annotated[HeldBy, "The constraints that hold them back, besides pair_max and pins."]
    detail: Annotated[str, "The same in one sentence.", Mark.OPTIONAL]


class Changes(Result, frozen=True):
    added: Annotated[list[tuple[Label, Label, int]], "[left, right, by how much].", Mark.SHORT_ROWS]
    removed: Annotated[
        list[tuple[Label, Label, int]], "Likewise, with the edges that are gone.", Mark.SHORT_ROWS
    ]


class Prices(Result, frozen=True):
    left: Annotated[
        list[tuple[Label, Number]], "[vertex, price]. One that is not listed has 0.", Mark.OPTIONAL
    ]
    right: Annotated[list[tuple[Label, Number]], Mark.OPTIONAL]
    left_groups: Annotated[list[tuple[Label, Label | None, Number]], _GROUP_PRICES, Mark.OPTIONAL]
    right_groups: Annotated[list[tuple[Label, Label | None, Number]], Mark.OPTIONAL]


class GoalProof(Result, frozen=True):
    goal: Goal
    value: Annotated[Number, "The least sum of the goal's costs.", Mark.OPTIONAL]
    tolerance: Annotated[
        Number,
        "A reduced cost within this counts as 0. It is 0 but for fractional totals.",
        Mark.OPTIONAL,
    ]
    prices: Prices
    worst_weight: Annotated[
        Number | None, "For min-largest and max-smallest, if any edge is in use."
    ] = None
    corrections: Annotated[
        list[Prices] | None, "Further terms of the prices, where one float each is too coarse."
    ] = None


class AllocationResult(Pairing, frozen=True):
    """The best allocation with its prices, and the shortages if it leaves minimums unmet."""

    status: Annotated[AllocationStatus, "short if some minimum cannot be met."]
    summary: Summary
    allocation: Annotated[
        list[tuple[Label, Label, int]],
        "[left, right, amount], in left order. For /v1/verify, amounts left out are 1.",
        Mark.SHORT_ROWS,
    ]
    size: Annotated[int, "The sum of the amounts."]
    total: Annotated[Number | MaybeNone, "The sum of weight × amount, if a goal uses weights."]
    loads: Loads
    unmet: Annotated[int, "What is missing to the minimums, on both sides together."]
    shortages: Annotated[list[Shortage], "Why that is missing, the largest gap first."]
    changes: Annotated[Changes | MaybeNone, "From previous, if the request has it."]
    proof: Annotated[list[GoalProof], "For minimums, and then for each goal.", Mark.PROOF]
    verified: Verified
    stats: Annotated[Stats, Mark.IGNORED]
    gap: Annotated[
        Number | MaybeNone,
        "The proved bound on the distance from the optimum. 0 for integer weights.",
    ] = always_shown(None)


def describe_allocation(
    request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement
) -> AllocationResult:
    graph, used, loads = request.graph, present(answer.used), present(answer.loads).tolist()
    ends = (
        names(graph.left, request.edges.left[used]),
        names(graph.right, request.edges.right[used]),
    )
    shortages = _shortages(request, answer)
    return AllocationResult(
        status=present(answer.status),
        summary=summarize(request, answer, [shortage.detail for shortage in shortages]),
        allocation=list(zip(*ends, present(answer.amounts).tolist(), strict=True)),
        size=present(answer.size),
        total=answer.total,
        loads=Loads(
            list(zip(graph.left, loads, strict=False)),
            list(zip(graph.right, loads[len(graph.left) :], strict=True)),
        ),
        unmet=present(answer.unmet),
        shortages=shortages,
        changes=answer.changes and Changes(*answer.changes),
        proof=[_goal_proof(request, entry) for entry in present(answer.proof) if request.proof],
        verified=judgement.verified,
        stats=graph_stats(graph, answer.algorithm),
        gap=judgement.gap,
    )


def _goal_proof(request: AllocationRequest, entry: model.GoalProof) -> GoalProof:
    prices, *corrections = (_prices(request, term) for term in entry.terms)
    value, tolerance = present(entry.value), present(entry.tolerance)
    return GoalProof(entry.goal, value, tolerance, prices, entry.worst_weight, corrections or None)


def _prices(request: AllocationRequest, term: model.Prices) -> Prices:
    (kinds, owners, partners), lists = parts_of(term.constraints), []
    for kind in range(len(KINDS)):
        rows = indices(kinds == kind)
        columns = [names(request.owners(kind), owners[rows].astype(np.int32))]
        if kind >= LEFT_GROUP:
            others = request.labels(1 - kind % 2)
            columns.append([None if n == NONE else others[n] for n in partners[rows].tolist()])
        lists.append(list(zip(*columns, term.values[rows].tolist(), strict=True)))
    return Prices(*lists)


def _shortages(request: AllocationRequest, answer: AllocationAnswer) -> list[Shortage]:
    explainer, shortages = Explainer(request), []
    for found in present(answer.shortages):
        left, right, *_ = explainer.by_kind(found.needy)
        counts = present(found.needs), present(found.available)
        held = HeldBy(*explainer.by_kind(found.held_by))
        shortages.append(Shortage(left, right, *counts, held, explainer.explain(found)))
    return shortages
