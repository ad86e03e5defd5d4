"""Pairs that a request names: its pins, and its previous allocation."""

import numpy as np

from hallmatch.checker.allocation.constraints import Constraints, edge_name
from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.kernels.grouping import group_by, indices
from hallmatch.model.allocation import KINDS, LARGEST_SUM, AllocationRequest, Previous, parts_of
from hallmatch.model.arrays import NONE, Adjacency, Amounts, Ints, Pairs
from hallmatch.model.graph import Graph
from hallmatch.problems.allocation.sides import LabelIndex
from hallmatch.problems.allocation.terms import AmountList
from hallmatch.reading.graph.entries import Entries
from hallmatch.reading.graph.sides import number_edges
from hallmatch.reading.graph.suggestions import LabelSuggester


def find_pairs(among: Pairs, wanted: Pairs) -> Ints:
    """The position of each wanted pair among some distinct ones, or NONE."""
    known, keys = (ends.left.astype(np.int64) << 32 | ends.right for ends in (among, wanted))
    if not len(known) or not len(keys):
        return np.full(len(keys), NONE, np.int32)
    order = np.argsort(known, kind="stable")
    found = order[np.minimum(np.searchsorted(known[order], keys), len(known) - 1)]
    return np.where(known[found] == keys, found, NONE).astype(np.int32)


def edges_of_lists(lists: Adjacency, ends: Ints, vertex_count: int) -> tuple[Ints, Ints]:
    """(list, edge) for every edge whose end, as `ends` gives it, is in one of the lists."""
    starts, edges = group_by(ends, np.arange(len(ends), dtype=np.int32), vertex_count)
    firsts = starts[lists.targets].astype(np.int64)
    degrees = starts[lists.targets + 1] - firsts
    offsets = (firsts - (degrees.cumsum() - degrees)).repeat(degrees)
    return lists.owners().repeat(degrees), edges[np.arange(len(offsets)) + offsets]


def find_edges(rows: AmountList, left: LabelIndex, right: LabelIndex, edges: Pairs) -> Ints:
    return find_pairs(edges, Pairs(left.find_spelled(rows.left), right.find_spelled(rows.right)))


def read_pinned(rows: AmountList, left: LabelIndex, right: LabelIndex, edges: Pairs) -> Amounts:
    found = find_edges(rows, left, right, edges)
    InvalidRequestError.raise_for(
        _not_an_edge(rows, row, left, right) for row in np.flatnonzero(found == NONE).tolist()
    )
    return _spread(rows, found, len(edges.left), "pinned")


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


def check_pins(request: AllocationRequest) -> None:
    """Pins always hold, so they cannot be beyond a maximum."""
    edges = indices(request.pinned > 0)
    pins = request.pinned[edges]
    if pins.max(initial=0) > request.pair_max:
        name = edge_name(request, edges[pins.argmax()])
        detail = f"{name} is pinned at {pins.max():,}, but pair_max is {request.pair_max:,}."
        raise InvalidRequestError.at("/pinned", detail)
    constraints = Constraints(request)
    loads = constraints.loads(edges, request.pinned)
    InvalidRequestError.raise_for(
        Mistake("/pinned", _beyond(request, constraints.ids[n], loads[n], constraints.maximums[n]))
        for n in indices(loads > constraints.maximums)
    )


def _beyond(request: AllocationRequest, constraint: int, load: int, maximum: int) -> str:
    kind, owner, partner = parts_of(constraint)
    name, field = quote(request.owners(kind)[owner]), KINDS[kind]
    if partner != NONE:
        other = quote(request.labels(1 - kind % 2)[partner])
        pins, bound = f"between {other} and the group {name}", f"max_each in {field}"
    elif field.endswith("groups"):
        pins, bound = f"of the group {name}", f"max in {field}"
    else:
        pins, bound = f"of {name}", f"{field}_max"
    return f"The pins {pins} add up to {load:,}, but its {bound} is {maximum:,}."


def _not_an_edge(rows: AmountList, row: int, left: LabelIndex, right: LabelIndex) -> Mistake:
    ends = rows.left[row], rows.right[row]
    for part, (name, side) in enumerate([("left", left), ("right", right)]):
        if side.find_spelled([ends[part]])[0] == NONE:
            hint = LabelSuggester(side.labels, name).hint(ends[part])
            detail = f"{quote(ends[part])} is not a {name} vertex.{hint}"
            return Mistake(pointer("pinned", row, part), detail)
    detail = f"[{quote(ends[0])}, {quote(ends[1])}] is pinned, but is not an edge. Add it as one."
    return Mistake(pointer("pinned", row), detail)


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
