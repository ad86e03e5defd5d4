"""The one problem that the weighted algorithms solve.

Each buyer (a left vertex) must get one of its items (right vertices), and it is known that all
can. A buyer's outlay for an item is the edge's cost plus the item's price. The allocation is the
cheapest possible when every buyer has an item of least outlay, no price is negative, and unsold
items have price 0. Such prices are Egerváry's potentials.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.grouping import group_by, group_values
from hallmatch.model.arrays import Adjacency, Ints, Offsets
from hallmatch.solver.mates import Mates

Money: TypeAlias = NDArray[np.int64]

INFINITE = 2**63 - 1
HIGHEST_PRICE = 2**58
"""A warm start gives up above this, which leaves the exact algorithms room below overflow."""


def largest_cost(smaller_side: int) -> int:
    """What 64-bit arithmetic can solve exactly.

    A price adds up costs along an alternating path, and the algorithms add up a few prices.
    Nothing that they compute exceeds 16 (n + 1) times the largest cost, for a smaller side of n.
    """
    return 2**59 // (smaller_side + 1)


class Market(NamedTuple):
    starts: Offsets
    items: Ints
    costs: Money
    """Buyer b can have items[starts[b]:starts[b + 1]], at these costs. Before passes.py has
    rounded them, they may be any Weights."""
    item_count: int

    @property
    def buyer_count(self) -> int:
        return len(self.starts) - 1

    @property
    def is_square(self) -> bool:
        return self.buyer_count == self.item_count

    @property
    def adjacency(self) -> Adjacency:
        return Adjacency(self.starts, self.items)


class Sale(NamedTuple):
    mates: Mates
    prices: Money

    def copy(self) -> "Sale":
        return Sale(Mates(*(mates.copy() for mates in self.mates)), self.prices.copy())


def market_of(buyers: Ints, items: Ints, costs: Money, buyer_count: int, item_count: int) -> Market:
    starts, grouped_items = group_by(buyers, items, buyer_count)
    return Market(starts, grouped_items, group_values(buyers, costs, buyer_count), item_count)


def squared(market: Market) -> Market:
    """A market with as many buyers as items, for the algorithms that must sell every item.

    It adds a mirror image with the roles swapped. An item that stays unsold goes to its own image.
    """
    buyer_count, item_count = market.buyer_count, market.item_count
    if buyer_count == item_count:
        return market
    buyers, each_item = market.adjacency.owners(), np.arange(item_count, dtype=np.int32)
    return market_of(
        np.concatenate([buyers, market.items + buyer_count, each_item + buyer_count]),
        np.concatenate([market.items, buyers + item_count, each_item]),
        np.concatenate([market.costs, market.costs, np.zeros(item_count, np.int64)]),
        buyer_count + item_count,
        buyer_count + item_count,
    )


def unsquared(market: Market, square: Market, sale: Sale) -> Sale:
    """An optimal sale of market, from one of squared(market).

    Both halves give potentials, and only their mean is sure to have the right signs. Rounding it up
    for items, and so down for buyers, keeps every condition.
    """
    if square is market:
        return sale
    buyer_count, item_count = market.buyer_count, market.item_count
    mirror_prices = -outlays(square, sale)[buyer_count:]
    mates = Mates.from_left(sale.mates.of_left[:buyer_count], item_count)
    return Sale(mates, (sale.prices[:item_count] + mirror_prices + 1) >> 1)


def outlays(market: Market, sale: Sale) -> Money:
    """What each buyer pays for its item. Every buyer must have one."""
    own = sale.mates.of_left
    return market.costs[find_edges(market.starts, market.items, own)] + sale.prices[own]


@kernel
def find_edges(starts: Offsets, items: Ints, item_of: Ints) -> Offsets:
    """Where in items each buyer's own is, leaving out the buyers that have none."""
    edges = np.empty(len(item_of), np.uint32)
    count = 0
    for buyer, own in enumerate(item_of):
        for edge in range(starts[buyer], starts[buyer + 1]):
            if items[edge] == own:
                edges[count] = edge
                count += 1
                break
    return edges[:count]


def tight_edges(market: Market, prices: Money) -> Adjacency:
    """Each buyer's best buys."""
    return Adjacency(*_tight_edges(market, prices))


@kernel
def _tight_edges(market: Market, prices: Money) -> tuple[Offsets, Ints]:
    starts, items, costs, _ = market
    tight_starts, tight = np.zeros_like(starts), np.empty_like(items)
    count = 0
    for buyer in range(len(starts) - 1):
        least = INFINITE
        for edge in range(starts[buyer], starts[buyer + 1]):
            least = min(least, costs[edge] + prices[np.uint32(items[edge])])
        for edge in range(starts[buyer], starts[buyer + 1]):
            tight[count] = items[edge]  # Kept only if the count moves on.
            count += costs[edge] + prices[np.uint32(items[edge])] == least
        tight_starts[buyer + 1] = count
    return tight_starts, tight[:count]
