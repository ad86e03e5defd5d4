"""Arrays of other packages, and markers for no edge in an array's own type."""

import sys

import numpy as np
import pandas
import pytest
import scipy.sparse

import hallmatch


class Tensor:
    """It offers NumPy's protocol, and nothing else."""

    def __init__(self, values):
        self._values = np.array(values)

    def __array__(self, dtype=None, copy=None):
        return self._values


class IterableTensor(Tensor):
    def __iter__(self):
        return map(type(self), self._values)


@pytest.mark.parametrize("kind", [Tensor, IterableTensor])
def test_anything_that_converts_to_an_array_is_one(kind):
    costs = kind([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    assert hallmatch.weighted_matching(costs, objective="min", no_edge=kind([5])).total == 5
    assert hallmatch.linear_sum_assignment(costs)[1].tolist() == [1, 0, 2]
    assert hallmatch.maximum_matching([(7, 1)], left=kind([7, 8])).stats.left == 2
    plan = hallmatch.allocation(
        kind([[1, 1], [1, 1]]),
        left_max=kind([2, 0]),
        previous=kind([[0, 1]]),
        goals=["keep", "most"],
    )
    assert plan.allocation == [(0, 0, 1), (0, 1, 1)]


def test_an_index_of_pairs_stays_a_list_of_edges():
    pairs = [("ann", "mon"), ("bo", "tue")]
    assert hallmatch.maximum_matching(pandas.MultiIndex.from_tuples(pairs)).matching == pairs


def as_records(costs):
    rows = [(row, column, cost) for (row, column), cost in np.ndenumerate(costs)]
    return np.array(rows, [("left", int), ("right", int), ("weight", costs.dtype)])


@pytest.mark.parametrize("form", [np.asarray, Tensor, scipy.sparse.csr_array, as_records])
@pytest.mark.parametrize(
    ("kind", "marker"),
    [(np.float32, 1e30), (np.float32, -0.1), (np.float32, sys.maxsize), (np.float64, sys.maxsize)],
)
def test_a_marker_is_matched_as_the_array_stores_it(form, kind, marker):
    costs = form(np.array([[1, marker], [2, marker]], kind))
    result = hallmatch.weighted_matching(costs, objective="min", no_edge=[marker])
    assert result.matching == [(0, 0, 1)]
    assert hallmatch.maximum_matching(costs, no_edge=[marker]).stats.edges == 2


def test_a_marker_that_the_array_cannot_hold_forbids_nothing():
    for kind, markers in (np.float32, [1e-60, 10**400]), (np.int8, [0.5, 256]):
        result = hallmatch.weighted_matching(
            np.zeros((2, 2), kind), objective="min", no_edge=markers
        )
        assert result.stats.edges == 4
