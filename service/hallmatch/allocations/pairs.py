"""Pairs that a request names: its pins, what it forbids, and its previous allocation."""

from collections.abc import Iterator

import numpy as np

from hallmatch.allocations.model import KINDS, LARGEST_SUM, Previous
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.fields import AmountList
from hallmatch.core.forms.entries import Entries
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.forms.sides import build_graph, number_edges
from hallmatch.core.graph import NONE, Amounts, Graph, Ints, Pairs
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.plans import find_pairs
from hallmatch.core.quoting import quote
from hallmatch.core.suggestions import LabelSuggester

MOST_EXPLAINED = 20


def find_edges(rows: AmountList, left: LabelIndex, right: LabelIndex, edges: Pairs) -> Ints:
    return find_pairs(edges, Pairs(left.find_spelled(rows.left), right.find_spelled(rows.right)))


def without_forbidden(
    graph: Graph, rows: AmountList, left: LabelIndex, right: LabelIndex
) -> tuple[Graph, Pairs]:
    """To forbid a pair that is no edge changes nothing, but its labels must be known."""
    InvalidRequestError.raise_for(_strangers(rows, "forbidden", left, right))
    forbidden = Pairs(left.find_spelled(rows.left), right.find_spelled(rows.right))
    kept = indices(find_pairs(forbidden, graph.edges) == NONE)
    edges = Pairs(graph.edges.left[kept], graph.edges.right[kept])
    weights = None if graph.weights is None else graph.weights[kept]
    return build_graph(graph.left, graph.right, edges, weights), forbidden


def read_pinned(
    rows: AmountList | None,
    left: LabelIndex,
    right: LabelIndex,
    edges: Pairs,
    forbidden: Pairs | None,
) -> Amounts:
    if rows is None:
        return np.zeros(len(edges.left), np.int64)
    InvalidRequestError.raise_for(_strangers(rows, "pinned", left, right))
    found = find_edges(rows, left, right, edges)
    banned = (
        found[:0]
        if forbidden is None
        else indices(find_edges(rows, left, right, forbidden) != NONE)
    )
    InvalidRequestError.raise_for(
        Mistake(
            pointer("pinned", row),
            f"[{quote(rows.left[row])}, {quote(rows.right[row])}] is pinned, but "
            + ("is forbidden too." if row in banned else "is not an edge. Add it as one."),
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


def read_previous(rows: AmountList, left: LabelIndex, right: LabelIndex, edges: Pairs) -> Previous:
    found = find_edges(rows, left, right, edges)
    gone = [row for row in np.flatnonzero(found == NONE).tolist() if rows.amounts[row]]
    return Previous(
        _spread(rows, found, len(edges.left), "previous"),
        [(rows.left[row], rows.right[row], rows.amounts[row]) for row in gone],
    )


def is_weighted_matching(
    rows: AmountList, pair_max: int, entries: Entries, graph: Graph, budget: Budget
) -> bool:
    """Whether the rows are a matching whose last column cannot be amounts, but is its weights."""
    if entries.cells is None or not set(map(type, rows.amounts)) <= {int, float}:
        return False
    if all(0 < value <= pair_max and value % 1 == 0 for value in rows.amounts):
        return False
    if not len(set(rows.left)) == len(set(rows.right)) == len(rows.left):
        return False
    ends, (is_edge, weights) = number_edges(entries, graph.left, graph.right, budget), entries.cells
    found = find_edges(rows, LabelIndex(graph.left), LabelIndex(graph.right), ends).tolist()
    known = [
        (weights.item(entry), value)
        for entry, value in zip(found, rows.amounts, strict=True)
        if entry != NONE and (is_edge[entry] or value == 0)  # Without weights, a 0 may be no edge.
    ]
    is_chance = len(known) < 2 and all(value > 0 and value % 1 == 0 for _, value in known)
    return not is_chance and all(weight == value for weight, value in known)


def _strangers(
    rows: AmountList, field: str, left: LabelIndex, right: LabelIndex
) -> Iterator[Mistake]:
    """The labels that are no vertices."""
    for part, side in enumerate((left, right)):
        suggester = LabelSuggester(side.labels, KINDS[part])
        for row in indices(side.find_spelled(rows[part]) == NONE).tolist():
            label = rows[part][row]
            detail = f"{quote(label)} is not a {KINDS[part]} vertex.{suggester.hint(label)}"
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
