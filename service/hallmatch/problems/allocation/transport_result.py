"""The result of an allocation that was found on a whole matrix."""

from itertools import compress

import numpy as np

from hallmatch.model.arrays import Weights
from hallmatch.model.graph import Label, Outline
from hallmatch.model.transport import Transport, TransportAnswer, TransportVerdict
from hallmatch.problems.allocation.result import AllocationResult, GoalProof, Loads, Prices
from hallmatch.problems.allocation.sentences import summarize_complete
from hallmatch.results.parts import Number, graph_stats, names


def describe_transport(
    graph: Outline,
    request: Transport,
    proof_wanted: bool,
    found: TransportAnswer,
    total: Number,
    verdict: TransportVerdict,
) -> AllocationResult:
    left, right, sign = graph.left, graph.right, request.matrix.sign
    rows, columns = np.divmod(found.cells, len(right))
    loads, split, proof = verdict.loads.tolist(), len(left), []
    if proof_wanted:
        prices = _priced(left, found.prices[:split]), _priced(right, found.prices[split:])
        value = total if sign > 0 else 0 - total
        proof = [
            GoalProof("minimums", 0, 0, Prices([], [], [], [])),
            GoalProof(
                "min-weight" if sign > 0 else "max-weight",
                value,
                found.tolerance,
                Prices(*prices, [], []),
            ),
        ]
    has_minimums = bool(np.count_nonzero(request.loads.low))
    return AllocationResult(
        status="complete",
        summary=summarize_complete(len(rows), verdict.size, total, has_minimums),
        allocation=list(
            zip(names(left, rows), names(right, columns), found.amounts.tolist(), strict=True)
        ),
        size=verdict.size,
        total=total,
        loads=Loads(
            list(zip(left, loads[:split], strict=True)),
            list(zip(right, loads[split:], strict=True)),
        ),
        unmet=0,
        shortages=[],
        changes=None,
        proof=proof,
        verified=True,
        stats=graph_stats(graph, "network-simplex"),
        gap=verdict.gap,
    )


def _priced(labels: list[Label], prices: Weights) -> list[tuple[Label, Number]]:
    values = prices.tolist()
    return list(compress(zip(labels, values, strict=True), values))
