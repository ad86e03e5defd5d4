"""The linear relaxation of an allocation under rules."""

import math

import pytest

from benchmarks.rota_instances import rota
from hallmatch.allocations.route import ALLOCATION
from hallmatch.allocations.rules.table import all_rows
from hallmatch.allocations.solve.integer.diving import dive
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.neighborhood import search_between
from hallmatch.allocations.solve.integer.relaxation import relaxation_of
from hallmatch.allocations.solve.integer.system import System
from hallmatch.core.deadline import Deadline
from hallmatch.core.limits import Budget, Limits

NO_DEADLINE = Deadline(math.inf)


def relaxed(body):
    request = ALLOCATION.load(body, Budget(Limits()))
    return relaxation_of(Formulation(System(request, all_rows(request))), NO_DEADLINE)


def root_of(relaxation):
    return relaxation.solve(relaxation.lower, relaxation.upper)


def test_the_blend_of_the_goals_meets_the_minimums_under_large_even_loads():
    with relaxed(rota(20, 35, seed=1)) as relaxation:
        relaxation.warm_up()
        missed = relaxation.last_values[relaxation.formulation.shortfalls].sum()
        relaxation.pursue(next(iter(relaxation.objectives.values())))
        assert missed == pytest.approx(root_of(relaxation).bound)


def test_a_search_near_the_relaxation_improves_on_a_dive():
    gains = []
    for seed in range(1, 5):
        with relaxed(rota(30, 7, seed, in_hours=True)) as relaxation:
            minimums, total = relaxation.objectives.values()
            relaxation.pursue(minimums)
            relaxation.hold(minimums.least_value(root_of(relaxation).bound))
            relaxation.pursue(total)
            dive(relaxation, root := root_of(relaxation))
            if (before := relaxation.best_value()) is not None:
                search_between(relaxation, root, NO_DEADLINE)
                gains.append(before - relaxation.best_value())
    assert min(gains) >= 0
    assert max(gains) > 0
