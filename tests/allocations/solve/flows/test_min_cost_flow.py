"""Sampling and cost scaling, which only large networks reach, against SciPy."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import hallmatch
from benchmarks.allocation_instances import road, sorted_customers


@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize("is_whole", [True, False])
def test_many_customers_who_agree_on_few_depots_get_the_least_total(is_turned, is_whole):
    """Each customer is listed 30 times, so the least total is 30 times that of one listing."""
    random = np.random.default_rng(1)
    customers, depots = random.random((400, 1)), random.random(10)
    costs = (1e6 * customers * depots).round() if is_whole else abs(customers - depots) - 0.1
    seats = costs.repeat(40, axis=1)
    least = 30 * seats[linear_sum_assignment(seats)].sum()
    many, few = ("right", "left") if is_turned else ("left", "right")
    whole = np.tile(costs, (30, 1))
    bounds = {f"{many}_min": 1, f"{few}_max": 30 * 40}
    result = hallmatch.allocation(whole.T if is_turned else whole, goals="min-weight", **bounds)
    assert result.total == pytest.approx(least, rel=1e-9)
    # The many near ties among the fractions run the pivots out of their budget.
    assert result.stats.algorithm == ("network-simplex" if is_whole else "cost-scaling")


@pytest.mark.parametrize("family", [sorted_customers, road])
def test_sorted_customers_stay_within_the_budget_of_the_simplex_method(family):
    weights, options = family(30_000)
    result = hallmatch.allocation(weights, **options)
    assert (result.size, result.stats.algorithm) == (30_000, "network-simplex")
