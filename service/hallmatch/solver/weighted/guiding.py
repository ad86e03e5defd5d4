"""Prices that lead every waiting buyer of a square market towards an unsold item."""

import heapq
from functools import cached_property
from typing import Any

import numpy as np

from hallmatch.kernels.compiled import long_kernel
from hallmatch.model.arrays import NONE, Ints
from hallmatch.solver.weighted.market import HIGHEST_PRICE, INFINITE, Market, Money, Sale, market_of


class Guide:
    def __init__(self, market: Market) -> None:
        self._market = market

    def guided(self, sale: Sale, epsilon: int) -> tuple[Sale, int]:
        """If each buyer's item was within ε of its best, it still is. Also the edges scanned."""
        prices = sale.prices.copy()
        work = _guide_prices(self._market, self._by_item, *sale.mates, prices, epsilon)
        return Sale(sale.mates, prices), work

    @cached_property
    def _by_item(self) -> Market:
        market, count = self._market, self._market.item_count
        return market_of(market.items, market.adjacency.owners(), market.costs, count, count)


@long_kernel
def _guide_prices(
    market: Market, by_item: Market, item_of: Ints, buyer_of: Ints, prices: Money, epsilon: int
) -> int:
    """Raise each price by its distance to an unsold item, so that bids head straight for one.

    Without this, bids wander along the long paths of a band or a grid. It is Dijkstra's algorithm,
    and stops when every waiting buyer has been reached.
    """
    count = len(prices)
    paid = np.full(count, INFINITE, np.int64)  # For a waiting buyer, its least outlay.
    unreached = 0
    for buyer, own in enumerate(item_of):
        unreached += own == NONE
        for edge in range(market.starts[buyer], market.starts[buyer + 1]):
            if own == NONE or market.items[edge] == own:
                paid[buyer] = min(paid[buyer], market.costs[edge] + prices[market.items[edge]])
    # A buyer's node is that of its item, or if it waits count + buyer.
    distance = np.full(2 * count, HIGHEST_PRICE, np.int64)
    heap: list[tuple[int, Any]] = [(0, item) for item in range(count) if buyer_of[item] == NONE]
    for _, item in heap:
        distance[item] = 0
    radius, work = 0, len(market.items) // 4 + 1  # The pass above reads in order, which is cheap.
    while heap and unreached:
        radius, node = heapq.heappop(heap)
        if radius > distance[node]:
            continue
        if node >= count:
            unreached -= 1
            continue
        for edge in range(by_item.starts[node], by_item.starts[node + 1]):
            work += 1
            buyer = by_item.items[edge]
            target = np.int64(count + buyer if item_of[buyer] == NONE else item_of[buyer])
            length = radius + by_item.costs[edge] + prices[node] - paid[buyer] + epsilon
            if length < distance[target]:
                distance[target] = length
                heapq.heappush(heap, (length, target))
    for item in range(count):
        prices[item] += min(distance[item], radius)
    return work
