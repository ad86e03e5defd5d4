"""From a sale with prices that are nearly right, to an exact one that may leave buyers waiting."""

import numpy as np

from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.prefetch import prefetch_lists
from hallmatch.model.arrays import NONE, Ints
from hallmatch.solver.weighted.market import HIGHEST_PRICE, INFINITE, Market, Money, Sale


def settled(market: Market, sale: Sale, passes: float) -> tuple[Sale, bool]:
    """The sale at better prices, and whether they prove it optimal. No buyer may wait."""
    prices = sale.prices.copy()
    is_optimal = _settle_prices(market, *sale.mates, prices, int(passes * len(market.items)))
    return Sale(sale.mates, prices), is_optimal


def with_best_buys_only(market: Market, sale: Sale) -> Sale:
    """For square markets only: elsewhere, an item could be left unsold with a price."""
    sale = sale.copy()
    _release_envious(market, *sale.mates, sale.prices)
    return sale


@kernel
def _settle_prices(
    market: Market, item_of: Ints, buyer_of: Ints, prices: Money, allowance: int
) -> bool:
    """Raise the price of whatever a buyer envies, until nobody does (Bellman-Ford).

    This ends just when the allocation is optimal. So it gives up after `allowance` edges, when
    prices near overflow, or when over an eighth of the buyers envy and hardly fewer each round.
    """
    starts, items, costs, _ = market
    count = len(item_of)
    queue, following = np.arange(count, dtype=np.int32), np.empty(count, np.int32)
    is_queued = np.ones(count, np.bool_)
    while count and allowance > 0:
        kept = 0
        for slot in range(count):
            prefetch_lists(starts, items, queue, slot, count)
            prefetch_lists(starts, costs, queue, slot, count)
            buyer = queue[slot]
            is_queued[buyer] = False
            paid = prices[item_of[buyer]]
            if paid > HIGHEST_PRICE:
                return False
            for edge in range(starts[buyer], starts[buyer + 1]):
                if items[edge] == item_of[buyer]:
                    paid += costs[edge]
                    break
            allowance -= starts[buyer + 1] - starts[buyer]
            for edge in range(starts[buyer], starts[buyer + 1]):
                item = items[edge]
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
