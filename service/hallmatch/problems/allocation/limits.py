"""The table of limits, and what it lets the edges carry."""

import numpy as np

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import LARGEST_SUM, LEFT, LEFT_GROUP, RIGHT, LimitTable
from hallmatch.model.arrays import NONE, UNLIMITED, Amounts, Ints, Pairs
from hallmatch.model.graph import Graph
from hallmatch.problems.allocation.sides import Side


def tabulate(left: Side, right: Side, edges: Pairs) -> tuple[LimitTable, Pairs]:
    """The limits, and each edge's innermost ones. A group and a partner need an edge to be one."""
    sides, counts = (left, right), [len(left.minimums), len(right.minimums)]
    starts = np.cumsum([0, *counts, len(left.groups), len(right.groups)]).tolist()
    innermost, parts = [edges.left, edges.right + starts[RIGHT]], []
    for kind, side in enumerate(sides):
        parents = np.where(side.group_of == NONE, NONE, side.group_of + starts[LEFT_GROUP + kind])
        parts.append(
            _part(kind, side.maximums, kind == LEFT, minimums=side.minimums, parents=parents)
        )
    grouped = [(kind, side) for kind, side in enumerate(sides) if side.groups]
    for kind, side in grouped:
        maximums = np.array([group.max for group in side.groups.values()])
        parts.append(_part(LEFT_GROUP + kind, maximums, kind == LEFT))

    for kind, side in grouped:
        other, first = RIGHT - kind, sum(len(part.kinds) for part in parts)
        each = np.array([*(group.max_each for group in side.groups.values()), UNLIMITED])
        groups = side.group_of[edges[kind]].astype(np.int64)
        held = np.flatnonzero(each[groups] < UNLIMITED)
        keys, numbers = np.unique(groups[held] << 32 | edges[other][held], return_inverse=True)
        owners, partners = (keys >> 32).astype(np.int32), (keys % 2**32).astype(np.int32)
        part = _part(
            LEFT_GROUP + kind, each[owners], other == LEFT, parents=partners + starts[other]
        )
        parts.append(part._replace(owners=owners, partners=partners))
        innermost[other] = innermost[other].copy()
        innermost[other][held] = first + numbers

    table = LimitTable(*map(np.concatenate, zip(*parts, strict=True)))
    table.parents[table.parents == NONE] = len(table.parents)
    return table, Pairs(*innermost)


def _part(
    kind: int,
    maximums: Amounts,
    is_on_left: bool,
    minimums: Amounts | None = None,
    parents: Ints | None = None,
) -> LimitTable:
    count = len(maximums)
    nobody = np.full(count, NONE, np.int32)
    return LimitTable(
        kinds=np.full(count, kind, np.int8),
        owners=np.arange(count, dtype=np.int32),
        partners=nobody,
        minimums=np.zeros(count, np.int64) if minimums is None else minimums,
        maximums=maximums,
        parents=nobody if parents is None else parents,
        is_on_left=np.full(count, is_on_left),
    )


def capacity_of(
    graph: Graph, edges: Pairs, limits: LimitTable, innermost: Pairs, pair_max: int
) -> int:
    """A size that no allocation exceeds. Refuses an edge that nothing bounds."""
    split, end = len(graph.left), len(graph.left) + len(graph.right)
    sides = limits.maximums[:split], limits.maximums[split:end]
    of_edges = len(edges.left) * min(pair_max, *(int(side.max(initial=0)) for side in sides))
    if of_edges > LARGEST_SUM:  # Only then is a look at each edge worth its time.
        tops = limits.maximums
        for _ in range(2):
            tops = np.minimum(tops, np.append(tops, UNLIMITED)[limits.parents])
        reach = np.minimum(np.minimum(tops[innermost.left], tops[innermost.right]), pair_max)
        if reach[edge := reach.argmax()] == UNLIMITED:
            left, right = quote(graph.left[edges.left[edge]]), quote(graph.right[edges.right[edge]])
            detail = (
                f"Nothing bounds the edge [{left}, {right}]: pair_max and the maximums of both "
                "its ends are unlimited. Give one of them a number."
            )
            raise InvalidRequestError.at("/pair_max", detail)
        if reach.sum(dtype=np.float64) > LARGEST_SUM:
            detail = "Together the edges could carry more than 2^60. Use a larger unit."
            raise InvalidRequestError.at("/pair_max", detail)
        of_edges = int(reach.sum())
    bounded = (side for side in sides if side.sum(dtype=np.float64) <= LARGEST_SUM)
    return min([of_edges, *(int(side.sum()) for side in bounded)])
