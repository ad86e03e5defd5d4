"""What an answer says of its amounts, whichever solver found them."""

import operator
from fractions import Fraction
from typing import Any

import numpy as np

from hallmatch.common.exact import in_units
from hallmatch.kernels.grouping import indices
from hallmatch.model.allocation import (
    AllocationAnswer,
    AllocationRequest,
    Changes,
    Previous,
    Row,
)
from hallmatch.model.arrays import Amounts, Ints, Weights
from hallmatch.solver.digits import are_whole, total_of

_MOST_IN_PROFILE = 20


def as_answer(
    request: AllocationRequest,
    amounts: Amounts,
    loads: Amounts,
    unmet: int,
    total: Any = None,
    **parts: Any,
) -> AllocationAnswer:
    """`loads` starts with the vertices'. `parts` are the fields that only the solver knows."""
    used, weights, scale = _in_order(request, indices(amounts > 0)), request.weights, request.scale
    shown: Any = loads[: len(request.graph.left) + len(request.graph.right)]
    if scale > 1:
        shown = np.array([in_units(load, scale) for load in shown.tolist()], object)
    if weights is not None and total is None:
        total = _total(weights, used, amounts[used])
    return AllocationAnswer(
        used,
        amounts[used],
        status="short" if unmet else "complete",
        size=int(amounts[used].sum()),
        total=total,
        loads=shown,
        unmet=in_units(unmet, scale),
        changes=request.previous and _changes(request, request.previous, amounts),
        profile=None if weights is None else _profile(weights, used, amounts[used]),
        **parts,
    )


def _profile(
    weights: Weights, used: Ints, amounts: Amounts
) -> list[tuple[int | float, int]] | None:
    # The first few nearly always show that there are many.
    if any(len(np.unique(part)) > _MOST_IN_PROFILE for part in (weights[:256], weights)):
        return None
    distinct, which = np.unique(weights[used], return_inverse=True)
    carried = np.zeros(len(distinct), np.int64)
    np.add.at(carried, which, amounts)
    return list(zip(distinct.tolist(), carried.tolist(), strict=True))


def _in_order(request: AllocationRequest, edges: Ints) -> Ints:
    lefts, rights = request.edges.left[edges].astype(np.int64), request.edges.right[edges]
    return edges[np.argsort(lefts << 32 | rights, kind="stable")]


def _total(weights: Weights, used: Ints, amounts: Amounts) -> int | float:
    paid, is_whole = weights[used], are_whole(weights)
    if paid.dtype == np.int64 and int(abs(paid).max(initial=0)) * int(amounts.sum()) < 2**63:
        return int(paid @ amounts)
    if amounts.max(initial=1) > 1:
        exact = map(int if is_whole else Fraction, paid.tolist())
        paid = np.array(list(map(operator.mul, exact, amounts.tolist())), object)
    return total_of(paid, is_whole)


def _changes(request: AllocationRequest, previous: Previous, amounts: Amounts) -> Changes:
    growth = amounts - previous.amounts
    return Changes(rows_of(request, growth), rows_of(request, -growth) + previous.gone)


def rows_of(request: AllocationRequest, amounts: Amounts) -> list[Row]:
    """For the edges whose amounts are above 0."""
    edges = _in_order(request, indices(amounts > 0))
    lefts = map(request.graph.left.__getitem__, request.edges.left[edges].tolist())
    rights = map(request.graph.right.__getitem__, request.edges.right[edges].tolist())
    return list(zip(lefts, rights, amounts[edges].tolist(), strict=True))
