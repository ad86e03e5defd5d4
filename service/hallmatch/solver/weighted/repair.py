"""From a sale with prices that are nearly right, to an exact one that may leave buyers waiting."""

import numpy as np

from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.prefetch import prefetch_lists
from hallmatch.model.arrays import NONE, Ints
from hallmatch.solver.weighted.assignment import HIGHEST_PRICE, INFINITE, Market, Money, Sale

_CONTENT = -2


def settled(market: Market, sale: Sale, passes: float) -> tuple[Sale, bool]:
    """The sale at better prices, and whether they prove it optimal. No buyer may wait."""
    prices = sale.prices.copy()
    own_costs, envious = _by_envy(market, *sale.mates, prices)
    allowance = int(passes * len(market.items))
    is_optimal = _settle_prices(market, *sale.mates, own_costs, envious, prices, allowance)
    return Sale(sale.mates, prices), is_optimal


def with_best_buys_only(market: Market, sale: Sale) -> Sale:
    """For square markets only: elsewhere, an item could be left unsold with a price."""
    sale = sale.copy()
    _release_envious(market, *sale.mates, sale.prices)
    return sale


@kernel
def _by_envy(market: Market, item_of: Ints, buyer_of: Ints, prices: Money) -> tuple[Money, Ints]:
    """The cost of each buyer's item, and the envious, each before the one that it envies most.

    After an auction nearly all envy a little, in long chains. In this order one pass settles those.
    """
    starts, items, costs, _ = market
    count = len(item_of)
    own_costs, envied = np.empty(count, np.int64), np.empty(count, np.int32)
    admirers, order = np.zeros(count + 1, np.int32), np.empty(count, np.int32)
    for buyer, own in enumerate(item_of):
        wanted, least, own_cost = own, INFINITE, 0
        for edge in range(starts[buyer], starts[buyer + 1]):
            outlay = costs[edge] + prices[np.uint32(items[edge])]
            wanted, least = items[edge] if outlay < least else wanted, min(least, outlay)
            own_cost += costs[edge] if items[edge] == own else 0
        own_costs[buyer] = own_cost
        envied[buyer] = buyer_of[wanted] if least < own_cost + prices[own] else _CONTENT
        admirers[envied[buyer] if envied[buyer] >= 0 else count] += 1
    head = tail = 0
    for buyer in range(count):
        order[tail] = buyer  # Kept only if the count moves on.
        tail += (admirers[buyer] == 0) & (envied[buyer] != _CONTENT)
    while head < tail:
        other, head = envied[order[head]], head + 1
        if other != NONE:
            admirers[other] -= 1
            if admirers[other] == 0 and envied[other] != _CONTENT:
                order[tail], tail = other, tail + 1
    for buyer in range(count):  # These envy each other in a circle.
        if admirers[buyer] and envied[buyer] != _CONTENT:
            order[tail], tail = buyer, tail + 1
    return own_costs, order[:tail]


@kernel
def _settle_prices(
    market: Market,
    item_of: Ints,
    buyer_of: Ints,
    own_costs: Money,
    envious: Ints,
    prices: Money,
    allowance: int,
) -> bool:
    """Raise the price of whatever a buyer envies, until nobody does (Bellman-Ford).

    This ends just when the allocation is optimal. So it gives up after `allowance` edges, when
    prices near overflow, or when over an eighth of the buyers envy and hardly fewer each round.
    """
    starts, items, costs, _ = market
    queue, following = np.empty_like(item_of), np.empty_like(item_of)
    count, is_queued = len(envious), np.zeros(len(item_of), np.bool_)
    for slot, buyer in enumerate(envious):
        queue[slot], is_queued[buyer] = buyer, True
    while count and allowance > 0:
        kept = 0
        for slot in range(count):
            prefetch_lists(starts, items, queue, slot, count)
            prefetch_lists(starts, costs, queue, slot, count)
            buyer = queue[slot]
            is_queued[buyer] = False
            if prices[item_of[buyer]] > HIGHEST_PRICE:
                return False
            paid = own_costs[buyer] + prices[item_of[buyer]]
            allowance -= starts[buyer + 1] - starts[buyer]
            for edge in range(starts[buyer], starts[buyer + 1]):
                item = np.uint32(items[edge])
                if costs[edge] + prices[item] < paid:
                    if buyer_of[item] == NONE:  # Its price must stay 0.
                        return False
                    prices[item] = paid - costs[edge]
                    if not is_queued[buyer_of[item]]:
                        is_queued[buyer_of[item]] = True
                        following[kept] = buyer_of[item]
                        kept += 1
        if kept > 0.9 * count and kept > len(queue) // 8:
            return False
        queue, following, count = following, queue, kept
    return count == 0


@kernel
def _release_envious(market: Market, item_of: Ints, buyer_of: Ints, prices: Money) -> None:
    """Take its item from each buyer that could do better."""
    starts, items, costs, _ = market
    for buyer, own in enumerate(item_of):
        if own == NONE:
            continue
        least = paid = INFINITE
        for edge in range(starts[buyer], starts[buyer + 1]):
            outlay = costs[edge] + prices[items[edge]]
            least = min(least, outlay)
            paid = outlay if items[edge] == own else paid
        if paid > least:
            item_of[buyer] = buyer_of[own] = NONE
