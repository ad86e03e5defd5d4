"""Sampling and cost scaling, which only large networks reach, against the plain simplex method."""

import numpy as np
import pytest

import hallmatch
from benchmarks.allocation_instances import road, sorted_customers
from hallmatch.allocations.solve.flows import min_cost_flow, network_simplex, sampling, simplex


def requests(random):
    for shape in (400, 9), (9, 400), (70, 70):
        rows, columns = random.random((shape[0], 1)), random.random(shape[1])
        many, few = ("left", "right") if shape[0] >= shape[1] else ("right", "left")
        load = max(shape) // min(shape) + 1
        pairs = {str(k): {"members": [k, k + 1], "max": 3, "max_each": 1} for k in range(0, 8, 2)}
        for costs in (1e6 * rows * columns).round(), abs(rows - columns) - 0.1:
            yield costs, {f"{many}_min": 1, f"{few}_max": load}
            yield costs, {f"{many}_max": 2, f"{few}_min": load, f"{many}_groups": pairs}
            yield costs, {f"{many}_min": 7, f"{few}_min": 7 * load, "pair_max": 5}
            yield costs, {f"{many}_min": 2, f"{few}_max": 2 * load, f"{few}_groups": pairs}


def wild_guess(sample, _):
    count = sample.whole.network.node_count
    return np.append(np.random.default_rng(1).integers(-(10**7), 10**7, count - 1), 0)


@pytest.mark.parametrize("way", ["sampled", "wildly guessed", "out of budget"])
def test_every_way_finds_the_same_total(monkeypatch, way):
    cases = list(requests(np.random.default_rng(1)))
    plain = [hallmatch.allocation(costs, goals="min-weight", **more) for costs, more in cases]
    monkeypatch.setattr(sampling, "_LEAST_EDGES", 200)
    monkeypatch.setattr(sampling, "_LEAST_DEGREE", 8)
    monkeypatch.setattr(network_simplex, "_LEAST_BUDGET", 0)
    monkeypatch.setattr(network_simplex, "_LOPSIDED", 0)
    monkeypatch.setattr(network_simplex, "_WORK_PER_NODE", 0 if way == "out of budget" else 10**9)
    monkeypatch.setattr(network_simplex, "_WORK_PER_ARC", 1)
    if way == "wildly guessed":
        monkeypatch.setattr(sampling.Sample, "guess", wild_guess)
    found = [hallmatch.allocation(costs, goals="min-weight", **more) for costs, more in cases]
    assert [r.total for r in found] == pytest.approx([r.total for r in plain], rel=1e-12)
    used = {result.stats.algorithm for result in found}
    assert ("cost-scaling" in used) == (way == "out of budget")


@pytest.mark.parametrize("family", [sorted_customers, road])
def test_sorted_customers_take_fewer_pivots_than_there_are_customers(monkeypatch, family):
    pivots, pivot = [], simplex.pivot

    def counting(*arguments):
        pivots.append((result := pivot(*arguments))[1])
        return result

    monkeypatch.setattr(simplex, "pivot", counting)
    monkeypatch.delattr(min_cost_flow, "cost_scaling")
    weights, options = family(30_000)
    assert hallmatch.allocation(weights, **options).size == 30_000
    assert 0 < sum(pivots) < 10_000
