"""From a plan's labels to numbers. A row that makes no sense is a fault, and hides no other."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hallmatch.common.errors import MAX_REPORTED
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import LARGEST_AMOUNT
from hallmatch.model.arrays import NONE, Amounts, Ints, Pairs
from hallmatch.model.graph import Graph, Label
from hallmatch.model.plan import Plan
from hallmatch.model.verdict import Fault
from hallmatch.problems.allocation.sides import LabelIndex
from hallmatch.reading.graph.suggestions import LabelSuggester


class NumberedPlan(NamedTuple):
    """Distinct pairs of vertices, which need not be edges."""

    pairs: Pairs
    amounts: Amounts
    faults: list[Fault]
    """Of the rows that were left out."""


def numbered_plan(plan: Plan, graph: Graph, has_amounts: bool) -> NumberedPlan:
    """Of a pair that is repeated, the first row counts."""
    lefts, of_left = numbered_labels(plan.left, graph.left, "left vertex")
    rights, of_right = numbered_labels(plan.right, graph.right, "right vertex")
    faults, kept = dict.fromkeys([*of_left, *of_right]), dict[tuple[int, int], int]()
    for row, pair in enumerate(zip(lefts.tolist(), rights.tolist(), strict=True)):
        amount = plan.amounts[row] if has_amounts and plan.amounts[row] is not None else 1
        if not _is_amount(amount):
            fault = "amounts", f"has {quote(amount)}, but an amount is whole, from 0 to 2^40"
        elif pair in kept:
            fault = "repeated", "is listed more than once"
        else:
            if amount and NONE not in pair:
                kept[pair] = int(amount)
            continue
        if len(faults) < MAX_REPORTED:
            name = f"[{quote(plan.left[row])}, {quote(plan.right[row])}]"
            faults[Fault(fault[0], f"{name} {fault[1]}.")] = None
    ends = np.array(list(kept), np.int32).reshape(-1, 2)
    pairs = Pairs(ends[:, 0].copy(), ends[:, 1].copy())
    return NumberedPlan(pairs, np.array(list(kept.values()), np.int64), list(faults))


def numbered_labels(
    labels: Sequence[Label], known: list[Label], noun: str
) -> tuple[Ints, list[Fault]]:
    """A table spells 7 as "7". An unknown label gets NONE, and a fault."""
    numbers, suggester = LabelIndex(known).find_spelled(list(labels)), LabelSuggester(known, noun)
    unknown = list(dict.fromkeys(labels[row] for row in np.flatnonzero(numbers == NONE).tolist()))
    details = (
        f"{quote(label)} is not a {noun} of the request.{suggester.hint(label)}"
        for label in unknown[:MAX_REPORTED]
    )
    return numbers, [Fault("unknown_label", detail) for detail in details]


def _is_amount(value: Any) -> bool:
    is_number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    return bool(is_number and 0 <= value <= LARGEST_AMOUNT and value % 1 == 0)
