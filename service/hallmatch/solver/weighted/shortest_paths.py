"""Successive shortest paths: serve one more buyer at a time, keeping the sale optimal."""

import heapq
from typing import Any

import numpy as np

from hallmatch.common.deadline import WORK_SLICE, Deadline
from hallmatch.kernels.compiled import long_kernel
from hallmatch.model.arrays import NONE, Ints
from hallmatch.solver.weighted.assignment import INFINITE, Market, Money, Sale


def by_shortest_paths(market: Market, sale: Sale, deadline: Deadline, budget: int) -> Sale:
    """The sale with as many more buyers served as `budget` edges scanned allow.

    Every buyer that has an item must have a best buy. An unsold item's price never changes.
    A buyer that cannot be served, as may happen on a shortlist, is passed over.
    """
    sale, waiting = sale.copy(), sale.mates.unmatched_left()
    while len(waiting) and budget > 0:
        deadline.check()
        tried, work = _serve(market, *sale.mates, sale.prices, waiting, min(budget, WORK_SLICE))
        waiting, budget = waiting[tried:], budget - work
    return sale


@long_kernel
def _serve(
    market: Market, item_of: Ints, buyer_of: Ints, prices: Money, waiting: Ints, allowance: int
) -> tuple[int, int]:
    starts, items, costs, item_count = market
    distance = np.full(item_count, INFINITE, np.int64)
    reached_from = np.empty(item_count, np.int32)
    seen = np.empty(item_count, np.int32)
    heap: list[tuple[int, Any]] = [(0, 0)]
    tried = work = 0
    while tried < len(waiting) and work < allowance:
        # Dijkstra over the items, from one buyer to the nearest unsold item.
        heap.clear()
        buyer, base = waiting[tried], 0
        goal, goal_distance = NONE, INFINITE
        seen_count = 0
        while buyer != NONE:
            work += starts[buyer + 1] - starts[buyer]
            for edge in range(starts[buyer], starts[buyer + 1]):
                item = np.uint32(items[edge])
                length = base + costs[edge] + prices[item]
                if length >= goal_distance or length >= distance[item]:
                    continue
                if distance[item] == INFINITE:
                    seen[seen_count] = item
                    seen_count += 1
                distance[item], reached_from[item] = length, buyer
                if buyer_of[item] == NONE:
                    goal, goal_distance = items[edge], length
                else:
                    heapq.heappush(heap, (length, np.int64(item)))
            buyer = NONE
            while buyer == NONE and heap and heap[0][0] < goal_distance:
                length, nearest = heapq.heappop(heap)
                if length == distance[nearest]:
                    buyer = buyer_of[nearest]
                    for edge in range(starts[buyer], starts[buyer + 1]):
                        if items[edge] == nearest:
                            base = length - costs[edge] - prices[nearest]
                            break

        for item in seen[:seen_count]:
            if goal != NONE:
                prices[item] += max(goal_distance - distance[item], 0)
            distance[item] = INFINITE
        while goal != NONE:
            buyer = buyer_of[goal] = reached_from[goal]
            item_of[buyer], goal = goal, item_of[buyer]
        tried += 1
    return tried, work
