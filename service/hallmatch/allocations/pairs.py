"""Pairs that a request names: its pins, what it forbids, and its previous allocation."""

from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from hallmatch.allocations.check.constraints import Allocation, Constraints, edge_name
from hallmatch.allocations.model import LARGEST_SUM, AllocationRequest, Previous
from hallmatch.allocations.quantities import Unit
from hallmatch.allocations.sides import Vertices, refuse_to_solve
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import LABEL, AmountList, AmountRows, array_of, tuple_of
from hallmatch.core.forms.labels import LabelIndex, check_side
from hallmatch.core.graph import LARGEST_AMOUNT, NONE, Amounts, Ints, Pairs
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.plans import find_pairs
from hallmatch.core.sentences import Wording, count

Sides: TypeAlias = Sequence[Vertices]

_MOST_NAMED = 6


class PairRows(AmountRows):
    json_schema = array_of(tuple_of(LABEL, LABEL))
    widths, shape = (2,), "[left, right]"


class PlanRows(AmountRows):
    """For a table, which only the request's labels explain, it takes a function.

    That is given the left labels, the right ones and the budget, and returns the rows.
    """

    def read(self, value: Any) -> Any:
        return value if callable(value) else super().read(value)


def read_pairs(rows: AmountList | None, field: str, sides: Sides) -> Pairs | None:
    """They need not be edges, but their labels must be vertices."""
    if rows is None:
        return None
    return Pairs(
        sides[0].find_all(rows.left, lambda row: pointer(field, row, 0)),
        sides[1].find_all(rows.right, lambda row: pointer(field, row, 1)),
    )


def read_pinned(
    rows: AmountList | None, sides: Sides, edges: Pairs, forbidden: Pairs | None, wording: Wording
) -> Amounts:
    """The least amount of each edge."""
    pairs = read_pairs(rows, "pinned", sides)
    if rows is None or pairs is None:
        return np.zeros(len(edges.left), np.int64)
    found = find_pairs(edges, pairs)
    if NONE in found:
        is_forbidden = find_pairs(forbidden or edges, pairs) != NONE
        InvalidRequestError.raise_for(
            Mistake(
                pointer("pinned", row),
                f"{wording.pair(rows.left[row], rows.right[row])} is pinned, but is "
                + ("forbidden too." if is_forbidden[row] else f"not {wording.edge}. Add it first."),
            )
            for row in indices(found == NONE).tolist()
        )
    _refuse_repeats(rows, found, "pinned")
    return _on_edges(_amounts(rows, "pinned"), found, edges)


def read_previous(
    rows: AmountList | None, pair_max: int, sides: Sides, edges: Pairs, budget: Budget
) -> Previous | None:
    """A third column may hold amounts, or the weights of an earlier matching."""
    if rows is None:
        return None
    pairs = Pairs(sides[0].find_spelled(rows.left), sides[1].find_spelled(rows.right))
    found = find_pairs(edges, pairs)
    refuse_to_solve(budget, _lost_labels(rows, pairs, sides, budget))
    _refuse_repeats(rows, found, "previous")

    def read(amounts: list[int]) -> Previous:
        gone = [row for row in indices(found == NONE).tolist() if amounts[row]]
        lost = [(rows.left[row], rows.right[row], amounts[row]) for row in gone]
        return Previous(_on_edges(amounts, found, edges), lost)

    ones = [1] * len(rows.left)
    try:
        amounts = _amounts(rows, "previous")
    except InvalidRequestError:
        are_numbers = all(isinstance(value, Real | None) for value in rows.amounts)
        if are_numbers and (pair_max <= 1 or budget.is_for_proof):
            return read(ones)
        raise
    if pair_max > 1:
        refuse_to_solve(budget, _weights_as_amounts(rows, pair_max))
    meant, other = (ones, amounts) if pair_max <= 1 else (amounts, ones)
    other_reading = read(other) if budget.is_for_proof and other != meant else None
    return read(meant)._replace(other_reading=other_reading)


def _weights_as_amounts(rows: AmountList, pair_max: int) -> Iterator[Mistake]:
    """The numbers of a matching that no edge could carry."""
    if len(set(rows.left)) == len(set(rows.right)) == len(rows.left):
        for row, value in enumerate(rows.amounts):
            if value > pair_max:
                yield Mistake(
                    pointer("previous", row, 2),
                    f"{quote(value)} is above pair_max, so it may be a weight and not an amount. "
                    "Send previous as pairs alone, or with amounts that an edge can carry.",
                )


def _lost_labels(rows: AmountList, pairs: Pairs, sides: Sides, budget: Budget) -> Iterator[Mistake]:
    """`previous` may name what is gone, but not by another spelling, and not in every row."""
    for part, (side, numbers) in enumerate(zip(sides, pairs, strict=True)):
        unknown = indices(numbers == NONE).tolist()
        lost = {rows[part][row]: pointer("previous", row, part) for row in reversed(unknown)}
        if not lost:
            continue
        check_side(list(lost), list(lost.values()).__getitem__, budget.limits)  # They come back.
        unnamed = np.setdiff1d(np.arange(len(side.labels)), numbers).tolist()
        twins = LabelIndex([side.labels[vertex] for vertex in unnamed])
        for label, place in lost.items():
            if twins.hint(label):
                detail = f"{quote(label)} is not a {side.noun}.{twins.hint(label)}"
                yield Mistake(place, f"{detail} If it is gone, omit it.")
    if len(rows.left) > 1 and ((pairs.left == NONE) | (pairs.right == NONE)).all():
        yield Mistake(
            "/previous",
            "Every row of previous has a label that the request lacks, such as "
            f"[{quote(rows.left[0])}, {quote(rows.right[0])}], so nothing could be kept. Write its "
            "labels as the graph has them (a spreadsheet may have changed a date), or omit it.",
        )


def _amounts(rows: AmountList, field: str) -> list[int]:
    amounts = [
        value
        if type(value) is int and 0 <= value <= LARGEST_AMOUNT
        else Unit().read(value, field, row, 2)
        for row, value in enumerate(rows.amounts)
    ]
    if sum(amounts) > LARGEST_SUM:
        detail = "These amounts add up to more than 2^60. Use a larger unit."
        raise InvalidRequestError.at(pointer(field), detail)
    return amounts


def _refuse_repeats(rows: AmountList, found: Ints, field: str) -> None:
    first: dict[object, int] = {}
    for row, edge in enumerate(found.tolist()):
        earlier = first.setdefault((rows.left[row], rows.right[row]) if edge == NONE else edge, row)
        if earlier != row:
            detail = f"This pair is repeated: it is at /{field}/{earlier} too."
            raise InvalidRequestError.at(pointer(field, row), detail)


def _on_edges(amounts: list[int], found: Ints, edges: Pairs) -> Amounts:
    spread = np.zeros(len(edges.left), np.int64)
    spread[found[found != NONE]] = np.array(amounts, np.int64)[found != NONE]
    return spread


def check_pins(request: AllocationRequest) -> None:
    """Refuse pins beyond a maximum. Whether they fit the other rules takes a search."""
    edges = indices(request.pinned > 0)
    amounts = request.pinned[edges]
    if amounts.max(initial=0) > request.pair_max:
        name = edge_name(request, edges[amounts.argmax()])
        detail = f"{name} is pinned at {amounts.max():,}, but pair_max is {request.pair_max:,}."
        raise InvalidRequestError.at("/pinned", detail)
    constraints = Constraints(request)
    pins = Allocation(constraints, edges, amounts)
    is_beyond = (pins.loads > constraints.maximums) & ~constraints.is_tie
    InvalidRequestError.raise_for(
        Mistake("/pinned", pins_that_clash(request, pins.edges_of(number), pins.breach(number)))
        for number in indices(is_beyond).tolist()
    )


def pins_that_clash(request: AllocationRequest, edges: Ints, reason: str) -> str:
    names = [edge_name(request, edge) for edge in edges[:_MOST_NAMED]]
    if len(edges) > _MOST_NAMED:
        names.append(count(len(edges) - _MOST_NAMED, "other"))
    if len(names) == 1:
        return f"The pin {names[0]} cannot hold. {reason}"
    return f"The pins {', '.join(names[:-1])} and {names[-1]} cannot hold. {reason}"
