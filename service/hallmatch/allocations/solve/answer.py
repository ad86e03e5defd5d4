"""What an answer says of its amounts, whichever solver found them."""

import operator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hallmatch.allocations.model import (
    LEFT,
    RIGHT,
    AllocationAnswer,
    AllocationRequest,
    Changes,
    Previous,
)
from hallmatch.core.exact import in_units
from hallmatch.core.graph import Amounts, Ints, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.weighted.solve.digits import are_whole, total_of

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
    used, weights, scale = indices(amounts > 0), request.weights, request.scale
    used = used[_order(request, used)]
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
    if len(set(weights[:256].tolist())) > _MOST_IN_PROFILE:
        return None
    is_narrow = False  # Ranks and grades need no count of their values.
    if weights.dtype == np.int64 and len(weights):
        is_narrow = int(weights.max()) - int(weights.min()) < _MOST_IN_PROFILE
    if not is_narrow and len(np.unique(weights)) > _MOST_IN_PROFILE:
        return None
    distinct, which = np.unique(weights[used], return_inverse=True)
    carried = np.zeros(len(distinct), np.int64)
    np.add.at(carried, which, amounts)
    return list(zip(distinct.tolist(), carried.tolist(), strict=True))


def _order(request: AllocationRequest, edges: Ints) -> NDArray[np.intp]:
    """By their ends, in the order in which the caller listed the vertices."""
    lefts, rights = request.edges.left[edges], request.edges.right[edges]
    if request.positions is not None:
        lefts, rights = request.positions[LEFT][lefts], request.positions[RIGHT][rights]
    return np.argsort(lefts.astype(np.int64) << 32 | rights, kind="stable")


def _total(weights: Weights, used: Ints, amounts: Amounts) -> int | float:
    paid, is_whole = weights[used], are_whole(weights)
    if paid.dtype == np.int64 and int(abs(paid).max(initial=0)) * int(amounts.sum()) < 2**63:
        return int(paid @ amounts)
    if amounts.max(initial=1) > 1:
        exact = map(int if is_whole else Fraction, paid.tolist())
        paid = np.array(list(map(operator.mul, exact, amounts.tolist())), object)
    return total_of(paid, is_whole)


def _changes(request: AllocationRequest, previous: Previous, amounts: Amounts) -> Changes:
    changed = indices(amounts != previous.amounts)
    added, removed = changes_on(request, changed, amounts[changed] - previous.amounts[changed])
    return Changes(added, removed + previous.gone)


def changes_on(request: AllocationRequest, edges: Ints, growth: Amounts) -> Changes:
    """`growth` has a number for each of the edges."""
    order = _order(request, edges)
    lefts = map(request.graph.left.__getitem__, request.edges.left[edges[order]].tolist())
    rights = map(request.graph.right.__getitem__, request.edges.right[edges[order]].tolist())
    rows = list(zip(lefts, rights, growth[order].tolist(), strict=True))
    removed = [(left, right, -units) for left, right, units in rows if units < 0]
    return Changes([row for row in rows if row[2] > 0], removed)
