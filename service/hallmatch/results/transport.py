"""The result of an allocation that was found on a whole matrix."""

from itertools import compress

import numpy as np

from hallmatch.model.arrays import Weights
from hallmatch.model.graph import Label
from hallmatch.model.transport import TransportAnswer, TransportRequest, TransportVerdict
from hallmatch.results.allocation import AllocationResult, GoalProof, Loads, Prices
from hallmatch.results.allocation_sentences import summarize_complete
from hallmatch.results.parts import Number, Stats, names


def describe_transport(
    request: TransportRequest, found: TransportAnswer, total: Number, verdict: TransportVerdict
) -> AllocationResult:
    left, right, (_, sign, _) = request.matrix
    rows, columns = np.divmod(found.cells, len(right))
    loads, split, proof = verdict.loads.tolist(), len(left), []
    if request.proof:
        prices = _priced(left, found.prices[:split]), _priced(right, found.prices[split:])
        value = total if sign > 0 else 0 - total
        proof = [
            GoalProof("minimums", 0, 0, Prices([], [], [], [])),
            GoalProof(request.goal, value, found.tolerance, Prices(*prices, [], [])),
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
        stats=Stats("network-simplex", len(left), len(right), verdict.edge_count),
        gap=verdict.gap,
    )


def _priced(labels: list[Label], prices: Weights) -> list[tuple[Label, Number]]:
    values = prices.tolist()
    return list(compress(zip(labels, values, strict=True), values))
