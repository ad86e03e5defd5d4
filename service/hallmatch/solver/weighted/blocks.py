"""A square market without the edges that no sale to all buyers can use.

Those lead from one Dulmage-Mendelsohn block to an earlier one. Bids waste most of their time on
them, pushing whole blocks' prices up by small steps, where one sweep afterwards does it at once.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.grouping import group_by
from hallmatch.model.arrays import Ints, Offsets
from hallmatch.solver.components import strong_components
from hallmatch.solver.mates import Mates
from hallmatch.solver.weighted.assignment import Market, Money, Sale, outlays


class Blocks(NamedTuple):
    of_buyer: Ints
    of_item: Ints
    total: int


def find_blocks(square: Market, perfect: Mates) -> Blocks:
    everyone = np.ones(square.item_count, np.bool_)
    of_buyer, total = strong_components(*square.adjacency, perfect.of_right, everyone)
    return Blocks(of_buyer, of_buyer[perfect.of_right], total)


def within_blocks(square: Market, blocks: Blocks) -> Market:
    return Market(*_within(square, blocks), square.item_count)


def across_blocks(square: Market, blocks: Blocks, sale: Sale) -> Sale:
    """An optimal sale of the whole market, from one of the market within its blocks."""
    buyers = np.arange(square.item_count, dtype=np.int32)
    starts, in_order = group_by(blocks.of_buyer, buyers, blocks.total)
    lowest = np.minimum.reduceat(sale.prices[sale.mates.of_left[in_order]], starts[:-1].astype(int))
    sale = Sale(sale.mates, sale.prices - lowest[blocks.of_item])
    rises = _rises(square, blocks, in_order, outlays(square, sale), sale.prices)
    return Sale(sale.mates, sale.prices + rises[blocks.of_item])


@kernel
def _within(market: Market, blocks: Blocks) -> tuple[Offsets, Ints, Money]:
    starts, items, costs = np.zeros_like(market.starts), market.items.copy(), market.costs.copy()
    count = 0
    for buyer, block in enumerate(blocks.of_buyer):
        for edge in range(market.starts[buyer], market.starts[buyer + 1]):
            items[count], costs[count] = items[edge], costs[edge]  # Kept if the count moves on.
            count += blocks.of_item[market.items[edge]] == block
        starts[buyer + 1] = count
    return starts, items[:count], costs[:count]


@kernel
def _rises(market: Market, blocks: Blocks, in_order: Ints, paid: Money, prices: Money) -> Money:
    """How far each block's prices must rise so that no buyer of a later block envies them."""
    rises = np.zeros(blocks.total, np.int64)
    for slot in range(len(in_order) - 1, -1, -1):
        buyer = in_order[slot]
        outlay = paid[buyer] + rises[blocks.of_buyer[buyer]]
        for edge in range(market.starts[buyer], market.starts[buyer + 1]):
            item = market.items[edge]
            block = blocks.of_item[item]
            rises[block] = max(rises[block], outlay - market.costs[edge] - prices[item])
    return rises
