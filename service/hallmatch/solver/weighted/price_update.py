"""Prices that lead every waiting buyer of a square market towards an unsold item."""

from functools import cached_property
from typing import Any

import numpy as np

from hallmatch.kernels.compiled import inline, long_kernel
from hallmatch.kernels.prefetch import prefetch_lists
from hallmatch.model.arrays import NONE, Ints
from hallmatch.solver.weighted.assignment import (
    HIGHEST_PRICE,
    INFINITE,
    Market,
    Money,
    Sale,
    market_of,
)


class Guide:
    def __init__(self, market: Market) -> None:
        self._market = market

    def guided(self, sale: Sale, epsilon: int) -> tuple[Sale, int]:
        """If each buyer's item was within ε of its best, it still is. Also the edges scanned."""
        prices = sale.prices.copy()
        grid = 1 << max(epsilon.bit_length() - 1, 0)  # No coarser than ε, which it uses up.
        work = _guide_prices(self._market, self._by_item, *sale.mates, prices, epsilon, grid)
        return Sale(sale.mates, prices), work

    @cached_property
    def _by_item(self) -> Market:
        market, count = self._market, self._market.item_count
        return market_of(market.items, market.adjacency.owners(), market.costs, count, count)


@long_kernel
def _guide_prices(
    market: Market,
    by_item: Market,
    item_of: Ints,
    buyer_of: Ints,
    prices: Money,
    epsilon: int,
    grid: int,
) -> int:
    """Raise each price by its distance to an unsold item, so that bids head straight for one.

    Without this, bids wander along the long paths of a band or a grid. It is Dijkstra's algorithm,
    and stops when every waiting buyer has been reached. Lengths are rounded down to the grid, so
    that many items are equally far, and their lists can load side by side.
    """
    count, (starts, buyers, costs, _) = len(prices), by_item
    labels = np.empty((count, 2), np.int64)  # A buyer's outlay and its distance, read together.
    rises, level = np.empty(count, np.int64), np.empty(count, np.int32)
    head = tail = unreached = 0
    for each in range(count):
        labels[each, 0] = _outlay(market, prices, each, item_of[each]) - epsilon
        labels[each, 1] = rises[each] = HIGHEST_PRICE
        unreached += item_of[each] == NONE
        level[tail] = each  # Kept only if the count moves on.
        tail += buyer_of[each] == NONE
    heap, size, soon = np.empty((len(buyers), 2), np.int64), 0, np.empty(1, np.int32)
    radius, work = 0, len(buyers) // 4 + 1  # The pass above reads in order, which is cheap.
    while unreached and (size or head < tail):
        if size and (heap[0, 0] == radius or head == tail):
            radius, buyer, size = heap[0, 0], heap[0, 1], size - 1
            _pop(heap, size)
            if radius == labels[buyer, 1] and item_of[buyer] == NONE:
                unreached -= 1
            elif radius == labels[buyer, 1]:
                level[tail], tail = item_of[buyer], tail + 1
            soon[0] = max(item_of[heap[0, 1]], 0)
            prefetch_lists(starts, buyers, soon, 0, 1)
            prefetch_lists(starts, costs, soon, 0, 1)
            continue
        prefetch_lists(starts, buyers, level, head, tail)
        prefetch_lists(starts, costs, level, head, tail)
        item, head = np.uint32(level[head]), head + 1
        rises[item], work = radius, work + starts[item + 1] - starts[item]
        for edge in range(starts[item], starts[item + 1]):
            other = np.uint32(buyers[edge])
            length = radius + (costs[edge] + prices[item] - labels[other, 0] & -grid)
            if length < labels[other, 1]:
                labels[other, 1] = length
                if length > radius or item_of[other] == NONE:
                    _push(heap, size, length, other)
                    size += 1
                else:
                    level[tail], tail = item_of[other], tail + 1
    for each in range(count):
        prices[each] += min(rises[each], radius)
    return work


@inline
def _outlay(market: Market, prices: Money, buyer: int, own: int) -> int:
    """For a waiting buyer, the least."""
    starts, items, costs, _ = market
    if own == NONE:
        least = INFINITE
        for edge in range(starts[buyer], starts[buyer + 1]):
            least = min(least, costs[edge] + prices[items[edge]])
        return least
    cost = 0
    for edge in range(starts[buyer], starts[buyer + 1]):
        cost += costs[edge] if items[edge] == own else 0
    return cost + prices[own]  # type: ignore[no-any-return]


@inline
def _push(heap: Money, size: int, key: int, value: Any) -> None:
    """A binary heap of rows (key, value). heapq would order equal keys too, at twice the cost."""
    hole = size
    while hole and heap[np.uint32(hole - 1 >> 1), 0] > key:
        parent = hole - 1 >> 1
        heap[hole, 0], heap[hole, 1], hole = heap[parent, 0], heap[parent, 1], parent
    heap[hole, 0], heap[hole, 1] = key, value


@inline
def _pop(heap: Money, size: int) -> None:
    """Drop the first row, which leaves `size`."""
    key, value, hole, child = heap[size, 0], heap[size, 1], np.uint32(0), np.uint32(1)
    while child < size:
        child = np.uint32(child + (heap[np.uint32(child + 1), 0] < heap[child, 0]))
        if heap[child, 0] >= key:
            break
        heap[hole, 0], heap[hole, 1] = heap[child, 0], heap[child, 1]
        hole, child = child, np.uint32(2 * child + 1)
    heap[hole, 0], heap[hole, 1] = key, value
