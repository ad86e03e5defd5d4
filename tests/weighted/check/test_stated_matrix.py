"""A fault in making the solver's matrix must not reach the checker."""

from dataclasses import replace

import numpy as np
import pytest

import hallmatch
from hallmatch.library import assignment
from hallmatch.weighted import matrix as short_cut
from hallmatch.weighted import schema
from hallmatch.weighted.check.matrix import stated_matrix
from hallmatch.weighted.model import WeightedOptions

MINIMIZE = WeightedOptions(objective="min")
FAULTS = {
    "rows reversed": lambda cells: cells[::-1].copy(),
    "negated": lambda cells: -cells,
    "rounded": lambda cells: cells // 500 * 500,
    "a row lost": lambda cells: cells[1:].copy(),
    "edges lost": lambda cells: np.where(cells < 200, np.inf, cells),
}


def costs_of(shape, dtype=np.float64):
    return np.random.default_rng(1).integers(1, 1000, shape).astype(dtype)


def corrupt(monkeypatch, module, name, fault):
    sound = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: fault(sound(*arguments)))


@pytest.fixture
def verdicts(monkeypatch):
    """What the short cut returns: None is a refusal, after which the general solver answers."""
    seen = []
    corrupt(monkeypatch, schema, "answer_in_place", lambda it: seen.append(it) or it)
    return seen


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("dtype", [np.float64, np.int64, np.int16])
@pytest.mark.parametrize("shape", [(9, 9), (30, 8), (260, 270)])
def test_wrongly_converted_cells_are_refused(monkeypatch, verdicts, fault, dtype, shape):
    costs = costs_of(shape, dtype)
    best = hallmatch.weighted_matching(costs, objective="min").total
    assert verdicts.pop()
    corrupt(monkeypatch, short_cut, "as_cells", FAULTS[fault])
    corrupt(monkeypatch, assignment, "as_cells", FAULTS[fault])
    assert hallmatch.weighted_matching(costs, objective="min").total == best
    assert verdicts == [None]
    assert costs[hallmatch.linear_sum_assignment(costs)].sum() == best


@pytest.mark.parametrize("fault", [*FAULTS.values(), lambda cells: np.nan_to_num(cells, posinf=0)])
def test_wrongly_marked_edges_are_refused(monkeypatch, verdicts, fault):
    costs = np.ma.masked_greater(costs_of((9, 12)), 800)
    best = hallmatch.weighted_matching(costs, objective="min").total
    assert verdicts.pop()
    with np.errstate(invalid="ignore"):
        corrupt(monkeypatch, short_cut, "with_infinities", fault)
        assert hallmatch.weighted_matching(costs, objective="min").total == best
    assert verdicts == [None]


@pytest.mark.parametrize("change", [{"sign": -1.0}, {"threshold": 90.0}, {"threshold": None}])
def test_a_wrong_objective_or_threshold_is_refused(monkeypatch, verdicts, change):
    request = {"graph": costs_of((9, 9)), "objective": "min", "threshold": 150}
    best = hallmatch.weighted_matching(**request).total
    assert verdicts.pop()
    corrupt(monkeypatch, short_cut, "Matrix", lambda matrix: matrix._replace(**change))
    assert hallmatch.weighted_matching(**request).total == best
    assert verdicts == [None]


def test_a_wrong_answer_is_replaced_by_the_general_solvers(monkeypatch, verdicts):
    def swapped(answer):
        return answer._replace(columns=answer.columns[::-1].copy())

    corrupt(monkeypatch, short_cut, "solve_matrix", swapped)
    monkeypatch.setattr(short_cut, "refined", lambda *_: None)
    monkeypatch.setattr(short_cut, "exactly", lambda *_: None)
    assert hallmatch.weighted_matching(np.array([[1, 5], [5, 1]]), objective="min").total == 2
    assert verdicts == [None]


def test_what_a_float_would_round_is_refused():
    values = np.array([[2**53 + 1, 1]])
    assert stated_matrix(MINIMIZE, values, None, values)
    assert stated_matrix(MINIMIZE, values, None, values.astype(float)) is None
    assert stated_matrix(MINIMIZE, values.astype(float), None, values) is None
    options = replace(MINIMIZE, size="any", threshold=2**53 + 1)
    assert stated_matrix(options, values, None, values) is None


def test_cells_that_are_not_aligned_are_read():
    costs = np.zeros(33, np.uint8)[1:].view(float).reshape(2, 2)
    costs[:] = [[2, 1], [1, 2]]
    assert hallmatch.linear_sum_assignment(costs)[1].tolist() == [1, 0]
