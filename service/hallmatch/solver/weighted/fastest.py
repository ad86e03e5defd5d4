"""The weighted `auto`."""

import numpy as np

from hallmatch.model.deadline import Deadline
from hallmatch.solver.maximum_matching import maximum_mates
from hallmatch.solver.weighted.market import Market, Sale, least_outlays, tight_edges
from hallmatch.solver.weighted.shortest_paths import serve_by_shortest_paths


def fastest(market: Market, deadline: Deadline) -> tuple[Sale, str]:
    prices = np.zeros(market.item_count, np.int64)
    tight = tight_edges(market, prices, least_outlays(market, prices))
    sale = Sale(maximum_mates(tight, market.item_count, deadline), prices)
    serve_by_shortest_paths(market, sale, deadline)
    return sale, "shortest-paths"
