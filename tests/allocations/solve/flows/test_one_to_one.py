"""Allocations that are assignment problems, against brute force and SciPy."""

from random import Random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import hallmatch
from tests.support.allocations import Book
from tests.support.api import ask

FLOW_METHODS = {"primal-dual", "network-simplex", "cost-scaling"}
LATER_GOALS = [[], ["keep"], ["min-largest"], ["max-weight"], ["even-right"]]


def test_any_bounds_of_0_or_1_and_any_later_goal_agree_with_brute_force():
    random, methods = Random(1), []
    for _ in range(200):
        sides = {"left": "abcd"[: random.randint(2, 4)], "right": "wxyz"[: random.randint(2, 4)]}
        pairs = [[left, right] for left in sides["left"] for right in sides["right"]]
        pairs = random.sample(pairs, min(len(pairs), 8))
        first = random.choice([["most", "min-weight"], ["most", "max-weight"]])
        later = [goal for goal in random.choice(LATER_GOALS) if goal not in first]
        request = {
            "edges": [[*pair, random.randint(-2, 3)] for pair in pairs],
            "goals": first + later,
            "pair_max": 1,
            "pinned": [],
            "previous": [[*pairs[0], 1]] if later == ["keep"] else None,
        }
        for side, labels in sides.items():
            share = random.choice([0, 0, 0.5, 1])
            most = [int(random.random() < 0.9) for _ in labels]
            least = {
                label: top * (random.random() < share)
                for label, top in zip(labels, most, strict=True)
            }
            request |= {side: list(labels), f"{side}_max": most, f"{side}_min": least}
        answer, book = ask("allocation", request), Book(request)
        assert book.plan(answer["allocation"]) in book.best_plans()
        methods.append(answer["stats"]["algorithm"])
    assert sum(method not in FLOW_METHODS for method in methods) > 20


@pytest.mark.parametrize("shape", [(60, 60), (40, 70), (70, 40)])
@pytest.mark.parametrize("density", [1, 0.04])
@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize("first", ["most", "left_min", "right_min"])
def test_the_matching_solver_finds_scipys_size_and_total(shape, density, unit, first):
    random = np.random.default_rng(1)
    scores = unit * random.integers(-50, 1000, shape)
    is_edge = random.random(shape) < density
    rows, columns = linear_sum_assignment(np.where(is_edge, scores, -1e6), maximize=True)
    best = scores[rows, columns][is_edge[rows, columns]]
    options = {"goals": ["most", "max-weight"]}
    if first != "most":
        options = {"goals": ["max-weight"], first: 1}
    result = hallmatch.allocation(np.where(is_edge, scores, -np.inf), **options)
    assert (result.size, result.total) == (len(best), pytest.approx(best.sum()))
    assert result.stats.algorithm not in FLOW_METHODS


@pytest.mark.parametrize("unit", [2**70 + 1, 1e-300, 1e290])
def test_weights_of_any_size_keep_their_order(unit):
    costs = np.random.default_rng(1).integers(1, 1000, (12, 15))
    result = hallmatch.allocation(costs.astype(object) * unit, left_min=1, goals="min-weight")
    assert costs[result.to_indices()[:2]].sum() == costs[linear_sum_assignment(costs)].sum()
