"""The linear relaxation of an allocation under rules."""

import math

import pytest

from benchmarks.rota_instances import rota
from hallmatch.common.deadline import Deadline
from hallmatch.common.limits import Budget, Limits
from hallmatch.problems.allocation.route import ALLOCATION
from hallmatch.problems.allocation.rules.registry import all_rows
from hallmatch.solver.allocation.integer.formulation import Formulation
from hallmatch.solver.allocation.integer.relaxation import relaxation_of
from hallmatch.solver.allocation.integer.system import System


def test_the_blend_of_the_goals_meets_the_minimums_under_large_even_loads():
    request = ALLOCATION.parse(rota(20, 35, seed=1), Budget(Limits()))
    formulation = Formulation(System(request, all_rows(request)))
    with relaxation_of(formulation, Deadline(math.inf)) as relaxation:
        relaxation.warm_up()
        missed = relaxation.last_values[formulation.shortfalls].sum()
        relaxation.pursue(next(iter(relaxation.objectives.values())))
        assert missed == pytest.approx(relaxation.solve(relaxation.lower, relaxation.upper).bound)
