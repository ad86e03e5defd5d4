"""Assembling a Graph from Entries and the optional vertex lists `left` and `right`."""

from collections.abc import Iterator

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.entries import FIRST, SECOND, WEIGHT, Entries
from hallmatch.core.forms.labels import Column, LabelIndex, check_side
from hallmatch.core.graph import NONE, Adjacency, Graph, Ints, Label, Offsets, Pairs, Weights
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import find_repeats, group_by, group_values, indices
from hallmatch.core.limits import Budget

Listed = list[Label] | None


def assemble_graph(
    entries: Entries, left: Listed, right: Listed, weighted: bool, budget: Budget
) -> Graph:
    if entries.form == "matrix":
        check_matrix_shape(len(entries.first.labels), len(entries.second.labels), left, right)
        edges = Pairs(entries.first.numbers, entries.second.numbers)
    else:
        edges = _number_edges(entries, left, right, budget)
    is_right_listed = right is not None
    left = entries.first.labels if left is None else left
    right = entries.second.labels if right is None else right
    budget.spend(f"/{entries.form}", vertices=len(left) + len(right))

    if entries.cells is None:
        return build_graph(left, right, edges)
    is_edge, weights = entries.cells.is_edge, entries.cells.values if weighted else None
    kept: slice | Ints = slice(None) if is_edge.all() else indices(is_edge)
    if entries.second_is_key is not None and is_right_listed:
        # Sort by the list `right`, so that the order of an object's keys cannot affect the answer.
        _, kept = group_by(edges.right[kept], indices(is_edge), len(right))
    kept_edges = Pairs(edges.left[kept], edges.right[kept])
    graph = build_graph(left, right, kept_edges, None if weights is None else weights[kept])
    may_repeat_a_null = entries.form == "edges" and len(kept_edges.left) < len(edges.left)
    if may_repeat_a_null or (weighted and graph.edge_count < len(kept_edges.left)):
        first = first_copies(edges, len(left), len(right))
        differs = is_edge != is_edge[first]
        if weights is not None:
            differs |= weights != weights[first]
        repeated = "This edge is repeated, with another weight at"
        InvalidRequestError.raise_for(
            Mistake(entries.place(e, WEIGHT), f"{repeated} {entries.place(first[e], WEIGHT)}.")
            for e in indices(differs)
        )
    return graph


def check_matrix_shape(rows: int, columns: int, left: Listed, right: Listed) -> None:
    if left is not None and len(left) != rows:
        detail = f"left has length {len(left)}, but the number of matrix rows is {rows}."
        raise InvalidRequestError.at("/left", detail)
    if right is not None and rows and len(right) != columns:
        detail = f"right has length {len(right)}, but the number of matrix columns is {columns}."
        raise InvalidRequestError.at("/right", detail)


def _number_edges(entries: Entries, left: Listed, right: Listed, budget: Budget) -> Pairs:
    """The two ends of each entry, as positions in the sides."""
    first, second = entries.first, entries.second
    if entries.form == "adjacency":
        left_numbers = _number_keys(first, left, budget)
    else:
        left_numbers = _number_column(entries, FIRST, left, budget)
    edges = Pairs(left_numbers, _number_column(entries, SECOND, right, budget))
    if left is None and right is None:
        return edges

    if right is not None and entries.second_is_key is not None:
        misses = (edges.right == NONE) & entries.second_is_key
        if misses.any():
            spelled = LabelIndex(right).find_spelled(second.labels)
            edges.right[misses] = spelled[second.numbers[misses]]
    is_stray = (edges.left == NONE) | (edges.right == NONE)
    if not is_stray.any():
        return edges
    if entries.form == "edges" and left and right and set(left).isdisjoint(right):
        turned = Pairs(_look_up(second, left), _look_up(first, right))
        is_reversed = (turned.left != NONE) & (turned.right != NONE)
        edges.left[is_reversed] = turned.left[is_reversed]
        edges.right[is_reversed] = turned.right[is_reversed]
        is_stray &= ~is_reversed
    InvalidRequestError.raise_for(_unlisted_ends(entries, edges, indices(is_stray), left, right))
    return edges


def _number_column(entries: Entries, part: int, listed: Listed, budget: Budget) -> Ints:
    column = entries.first if part == FIRST else entries.second
    if listed is not None:
        return _look_up(column, listed)
    place = column.place_of_label(lambda entry: entries.place(entry, part))
    check_side(column.labels, place, budget.limits)
    return column.numbers


def _number_keys(column: Column, left: Listed, budget: Budget) -> Ints:
    """Number the keys of `adjacency`. A key names a vertex even if its list is empty."""
    keys = column.labels
    check_side(keys, lambda row: pointer("adjacency", keys[row]), budget.limits)
    if left is None:
        return column.numbers
    return LabelIndex(left).find_keys(keys, "adjacency", "left").take(column.numbers)


def _look_up(column: Column, listed: list[Label]) -> Ints:
    if column.labels == listed:  # Usual for the left side, and a fifth of a large request.
        return column.numbers.copy()
    return LabelIndex(listed).find(column.labels).take(column.numbers)


def _unlisted_ends(
    entries: Entries, edges: Pairs, strays: Ints, left: Listed, right: Listed
) -> Iterator[Mistake]:
    sides = LabelIndex(left or []), LabelIndex(right or [])
    for entry in strays:
        part = FIRST if edges.left[entry] == NONE else SECOND
        column = (entries.first, entries.second)[part]
        label = column.labels[column.numbers[entry]]
        detail = sides[part].missing(label, ("left", "right")[part])
        if label in sides[1 - part].labels:
            detail += " It is on the other side, and an edge goes from left to right."
        yield Mistake(entries.place(entry, part), detail)


def build_graph(
    left: list[Label], right: list[Label], edges: Pairs, weights: Weights | None = None
) -> Graph:
    """Build a Graph. The adjacency arrays keep only the first copy of a repeated edge."""
    starts = np.empty(len(left) + 1, np.uint32)
    if _find_starts(*edges, starts, len(right)):
        # Copies, so that a solver which writes to its arrays cannot change what the checker reads.
        targets, grouped = edges.right.copy(), None if weights is None else weights.copy()
    else:
        starts, targets = group_by(edges.left, edges.right, len(left))
        grouped = None if weights is None else group_values(edges.left, weights, len(left))
        repeats, _ = find_repeats(starts, targets, len(right))
        if len(repeats):
            dropped = np.bincount(starts.searchsorted(repeats, "right"), minlength=len(starts))
            starts -= dropped.cumsum().astype(np.uint32)
            targets = np.delete(targets, repeats)
            grouped = None if grouped is None else np.delete(grouped, repeats)
    return Graph(left, right, len(targets), edges, weights, Adjacency(starts, targets), grouped)


def first_copies(edges: Pairs, left_count: int, right_count: int) -> Ints:
    """For each edge, the position of the first edge that has the same two ends."""
    first = np.arange(len(edges.left), dtype=np.int32)
    starts, by_left = group_by(edges.left, first, left_count)
    repeats, originals = find_repeats(starts, edges.right.take(by_left), right_count)
    first[by_left[repeats]] = by_left[originals]
    return first


@kernel
def _find_starts(lefts: Ints, rights: Ints, starts: Offsets, right_count: int) -> bool:
    """Fill in `starts` and return True if the edges are sorted by left end and have no repeats."""
    last_seen_by, current = np.full(right_count, NONE, np.int32), NONE
    for edge in range(len(lefts)):
        left, right = lefts[edge], np.uint32(rights[edge])
        if left < current or last_seen_by[right] == left:
            return False
        last_seen_by[right] = left
        while current < left:
            current += 1
            starts[current] = edge
    for left in range(current + 1, len(starts)):
        starts[left] = len(lefts)
    return True
