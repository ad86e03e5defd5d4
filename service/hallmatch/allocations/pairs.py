"""Pairs that a request names: its pins, what it forbids, and its previous allocation."""

from collections.abc import Iterator
from numbers import Real

import numpy as np

from hallmatch.allocations.check.constraints import Constraints, edge_name, excess_sentence
from hallmatch.allocations.fields import with_amounts
from hallmatch.allocations.model import LARGEST_SUM, SIDES, AllocationRequest, Previous
from hallmatch.allocations.sides import refuse_to_solve
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import AmountList
from hallmatch.core.forms.labels import LabelIndex, check_side
from hallmatch.core.forms.sides import build_graph
from hallmatch.core.graph import NONE, Amounts, Graph, Ints, Pairs
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.plans import find_pairs
from hallmatch.core.sentences import LabelSuggester, count

MOST_EXPLAINED = 20


def find_edges(rows: AmountList, left: LabelIndex, right: LabelIndex, edges: Pairs) -> Ints:
    return find_pairs(edges, Pairs(left.find_spelled(rows.left), right.find_spelled(rows.right)))


def without_forbidden(
    graph: Graph, rows: AmountList, left: LabelIndex, right: LabelIndex
) -> tuple[Graph, Pairs, Pairs]:
    """The graph without the forbidden pairs, those pairs, and those of them that it had, sorted.

    To forbid a pair that is no edge changes nothing, but its labels must be known.
    """
    InvalidRequestError.raise_for(_strangers(rows, "forbidden", left, right))
    forbidden = Pairs(left.find_spelled(rows.left), right.find_spelled(rows.right))
    is_kept = find_pairs(forbidden, graph.edges) == NONE
    kept, removed = indices(is_kept), np.unique([ends[~is_kept] for ends in graph.edges], axis=1)
    edges = Pairs(graph.edges.left[kept], graph.edges.right[kept])
    weights = None if graph.weights is None else graph.weights[kept]
    return (
        build_graph(graph.left, graph.right, edges, weights),
        forbidden,
        Pairs(*np.ascontiguousarray(removed)),
    )


def read_pinned(
    rows: AmountList | None,
    left: LabelIndex,
    right: LabelIndex,
    edges: Pairs,
    forbidden: Pairs | None,
) -> Amounts:
    if rows is None:
        return np.zeros(len(edges.left), np.int64)
    rows = with_amounts(rows, "pinned")
    InvalidRequestError.raise_for(_strangers(rows, "pinned", left, right))
    found = find_edges(rows, left, right, edges)
    is_forbidden = np.zeros(len(found), np.bool_)
    if forbidden is not None:
        is_forbidden = find_edges(rows, left, right, forbidden) != NONE
    InvalidRequestError.raise_for(
        Mistake(
            pointer("pinned", row),
            f"[{quote(rows.left[row])}, {quote(rows.right[row])}] is pinned, but "
            + ("is forbidden too." if is_forbidden[row] else "is not an edge. Add it as one."),
        )
        for row in indices(found == NONE).tolist()
    )
    return _spread(rows, found, len(edges.left), "pinned")


def read_explained(rows: AmountList, left: LabelIndex, right: LabelIndex) -> Pairs:
    if len(rows.left) > MOST_EXPLAINED:
        detail = f"explain takes at most {MOST_EXPLAINED} pairs, not {len(rows.left):,}."
        raise InvalidRequestError.at("/explain", detail)
    InvalidRequestError.raise_for(_strangers(rows, "explain", left, right))
    return Pairs(left.find_spelled(rows.left), right.find_spelled(rows.right))


def read_previous(
    rows: AmountList,
    pair_max: int,
    left: LabelIndex,
    right: LabelIndex,
    edges: Pairs,
    budget: Budget,
) -> tuple[Previous, Previous | None]:
    """The earlier allocation, and for checking a claim also its other reading, if it has one.

    A third column may hold amounts, or the weights of an earlier matching.
    """
    found = find_edges(rows, left, right, edges)
    if NONE in found and not budget.is_for_proof:
        _check_labels(rows, 0, budget)
        _check_labels(rows, 1, budget)
    refuse_to_solve(budget, _lost_labels(rows, left, right))

    def read(amounts: list[int]) -> Previous:
        gone = [row for row in indices(found == NONE).tolist() if amounts[row]]
        return Previous(
            _spread(rows._replace(amounts=amounts), found, len(edges.left), "previous"),
            [(rows.left[row], rows.right[row], amounts[row]) for row in gone],
        )

    ones = [1] * len(rows.left)
    try:
        amounts = with_amounts(rows, "previous").amounts
    except InvalidRequestError:
        are_numbers = all(isinstance(value, Real | None) for value in rows.amounts)
        if are_numbers and (pair_max <= 1 or budget.is_for_proof):
            return read(ones), None
        raise
    if pair_max > 1:
        refuse_to_solve(budget, _weights_as_amounts(rows, pair_max))
    meant, other = (ones, amounts) if pair_max <= 1 else (amounts, ones)
    return read(meant), read(other) if budget.is_for_proof and other != meant else None


def _check_labels(rows: AmountList, part: int, budget: Budget) -> None:
    """What is gone comes back in `changes`, so it must be a valid label too."""
    column = rows[part]
    labels = list(dict.fromkeys(column))
    check_side(labels, lambda n: pointer("previous", column.index(labels[n]), part), budget.limits)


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


def _lost_labels(rows: AmountList, left: LabelIndex, right: LabelIndex) -> Iterator[Mistake]:
    """`previous` may name what is gone, but not by another spelling, and not in every row."""
    is_known = np.ones(len(rows.left), np.bool_)
    for part, side in enumerate((left, right)):
        numbers = side.find_spelled(rows[part])
        is_known &= numbers != NONE
        if NONE not in numbers:
            continue
        unnamed = np.setdiff1d(np.arange(len(side.labels)), numbers).tolist()
        suggester = LabelSuggester([side.labels[vertex] for vertex in unnamed], SIDES[part])
        for row in indices(numbers == NONE).tolist():
            if hint := suggester.hint(rows[part][row]):
                detail = f"{quote(rows[part][row])} is not a {SIDES[part]} vertex.{hint}"
                yield Mistake(pointer("previous", row, part), f"{detail} If it is gone, omit it.")
    if len(is_known) > 1 and not is_known.any():
        yield Mistake(
            "/previous",
            "Every row of previous has a label that the request lacks, such as "
            f"[{quote(rows.left[0])}, {quote(rows.right[0])}], so nothing could be kept. Write its "
            "labels as the graph has them (a spreadsheet may have changed a date), or omit it.",
        )


def _strangers(
    rows: AmountList, field: str, left: LabelIndex, right: LabelIndex
) -> Iterator[Mistake]:
    """The labels that are no vertices."""
    for part, side in enumerate((left, right)):
        suggester = LabelSuggester(side.labels, SIDES[part])
        for row in indices(side.find_spelled(rows[part]) == NONE).tolist():
            label = rows[part][row]
            detail = f"{quote(label)} is not a {SIDES[part]} vertex.{suggester.hint(label)}"
            yield Mistake(pointer(field, row, part), detail)


def _spread(rows: AmountList, found: Ints, edge_count: int, field: str) -> Amounts:
    """An amount for each edge."""
    pairs = list(zip(rows.left, rows.right, strict=True))
    keys = [
        pair if edge == NONE else edge for pair, edge in zip(pairs, found.tolist(), strict=True)
    ]
    if len(set(keys)) < len(keys):
        first: dict[object, int] = {}
        InvalidRequestError.raise_for(
            Mistake(pointer(field, row), f"This pair is repeated: it is at /{field}/{earlier} too.")
            for row, key in enumerate(keys)
            if (earlier := first.setdefault(key, row)) != row
        )
    if sum(rows.amounts) > LARGEST_SUM:
        detail = "These amounts add up to more than 2^60. Use a larger unit."
        raise InvalidRequestError.at(pointer(field), detail)
    amounts = np.zeros(edge_count, np.int64)
    amounts[found[found != NONE]] = np.array(rows.amounts, np.int64)[found != NONE]
    return amounts


_MOST_NAMED = 6


def check_pins(request: AllocationRequest) -> None:
    """Refuse pins beyond a maximum. Whether they fit the other rules takes a search."""
    edges = indices(request.pinned > 0)
    pins = request.pinned[edges]
    if pins.max(initial=0) > request.pair_max:
        name = edge_name(request, edges[pins.argmax()])
        detail = f"{name} is pinned at {pins.max():,}, but pair_max is {request.pair_max:,}."
        raise InvalidRequestError.at("/pinned", detail)
    constraints = Constraints(request)
    loads = constraints.loads(edges, request.pinned)
    is_beyond = (loads > constraints.maximums) & ~constraints.is_tie

    def mistake(number: int) -> Mistake:
        culprits = _named_pins(request, np.intersect1d(constraints.edges_of(number), edges))
        reason = excess_sentence(constraints, number, request.pinned, loads[number])
        return Mistake("/pinned", f"{culprits} cannot hold. {reason}")

    InvalidRequestError.raise_for(map(mistake, indices(is_beyond).tolist()))


def clash(request: AllocationRequest, edges: Ints, rules: list[str]) -> InvalidRequestError:
    """For pins that no allocation completes. `rules` are those that they leave unmet."""
    detail = (
        f"{_named_pins(request, edges)} cannot hold. By the rule {' and '.join(rules)}, "
        "further pairs would have to be added, and the edges or the other rules prevent it."
    )
    return InvalidRequestError.at("/pinned", detail)


def _named_pins(request: AllocationRequest, edges: Ints) -> str:
    names = [edge_name(request, edge) for edge in edges[:_MOST_NAMED]]
    if len(edges) > _MOST_NAMED:
        names.append(count(len(edges) - _MOST_NAMED, "other"))
    return (
        f"The pin {names[0]}"
        if len(names) == 1
        else f"The pins {', '.join(names[:-1])} and {names[-1]}"
    )
