import doctest
import sys
import tracemalloc
from fractions import Fraction
from unittest.mock import Mock

import numpy as np
import pytest
import scipy.optimize

import hallmatch
from benchmarks.families import MATRICES, WIDE_RANGING
from hallmatch import linear_sum_assignment
from hallmatch.library import assignment
from hallmatch.weighted import model
from hallmatch.weighted.solve import jonker_volgenant as solver

SHAPES = [(1, 1), (1, 9), (7, 1), (2, 2), (33, 33), (40, 71), (130, 45), (150, 150)]


def assert_as_good_as_scipy(costs, maximize=False):
    rows, columns = linear_sum_assignment(costs, maximize)
    their_rows, their_columns = scipy.optimize.linear_sum_assignment(costs, maximize)
    assert (rows.dtype, columns.dtype) == (their_rows.dtype, their_columns.dtype)
    assert len(set(rows)) == len(set(columns)) == len(rows) == len(their_rows)
    assert (np.diff(rows) > 0).all()
    exact = np.asarray(costs, float)
    best = exact[their_rows, their_columns].sum()
    assert exact[rows, columns].sum() == pytest.approx(best, rel=1e-12)


@pytest.fixture
def no_edge_is_listed(monkeypatch):
    monkeypatch.delattr(model, "assemble_graph")


def test_the_docstring_example_runs():
    assert doctest.testmod(assignment) == (0, 1)


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.usefixtures("no_edge_is_listed")
def test_ordinary_matrices_agree_with_scipy_in_any_shape_and_order(kind):
    for shape in SHAPES:
        costs = MATRICES[kind](np.random.default_rng(shape), shape)
        for layout in costs, np.asfortranarray(costs), costs.repeat(2, axis=1)[::-1, ::2]:
            assert_as_good_as_scipy(layout)
            assert_as_good_as_scipy(-layout, maximize=True)
        if np.isfinite(costs).all():
            assert_as_good_as_scipy(costs, maximize=True)


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("options", [{}, {"threshold": 3}, {"size": "any"}])
def test_weighted_matching_gives_a_matrix_the_answer_and_proof_of_its_edges(kind, options):
    for shape in (30, 30), (12, 40), (40, 12):
        costs = MATRICES[kind](np.random.default_rng(shape), shape) - 1
        edges = [
            (*map(int, at), cost.item()) for at, cost in np.ndenumerate(costs) if cost < np.inf
        ]
        sides = {"left": range(shape[0]), "right": range(shape[1]), "objective": "min", **options}
        dense, listed = (hallmatch.weighted_matching(graph, **sides) for graph in (costs, edges))
        worth = [r.total - options.get("threshold", 0) * len(r.matching) for r in (dense, listed)]
        assert worth[0] == pytest.approx(worth[1], rel=1e-12)
        assert (type(dense.total), dense.stats.edges) == (type(listed.total), len(edges))
        assert hallmatch.verify("weighted-matching", {"edges": edges, **sides}, dense)


@pytest.mark.parametrize("dtype", [*np.typecodes["AllInteger"], "?", "e", "f", ">f8", ">i2"])
@pytest.mark.usefixtures("no_edge_is_listed")
def test_any_real_type_is_taken(dtype):
    costs = np.random.default_rng(1).integers(100, size=(9, 6)).astype(dtype)
    costs.flags.writeable = False
    assert_as_good_as_scipy(costs)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_an_empty_matrix_has_an_empty_answer(shape):
    assert_as_good_as_scipy(np.empty(shape))


@pytest.mark.parametrize(
    "costs",
    [
        [[2**62 + 1, 2**62], [2**62, 2**62]],
        np.array([[2**64 - 1, 2**64 - 2], [2**64 - 2, 2**64 - 2]], np.uint64),
        [[10**30 + 1, 10**30], [0, 0]],
        [[0.9, 1e18], [0.1, 1e18]],
        [[1.7e308, 1.6e308], [1.7e308, 1.7e308]],
        np.array([[0.5, 0.25], [1, 1]], np.longdouble),
    ],
)
def test_costs_that_floats_would_blur_are_solved_exactly(costs):
    assert linear_sum_assignment(costs)[1].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("costs", "maximize", "message"),
    [
        ([[1, np.inf, np.inf], [2, np.inf, np.inf]], False, r"rows 0 and 1 .* 1 column .*\(0\)"),
        ([[1, -np.inf]] * 3, True, "infeasible: column 1 has no finite cost"),
        ([[1, 2], [3, np.nan]], False, "/matrix/1/1: nan is no cost. To forbid a pair, use inf"),
        ([[1, 2, -np.nan]], False, "/matrix/0/2: nan"),
        ([[1, 2], [3, -np.inf]], False, "/matrix/1/1"),
        ([[1, np.inf]], True, "/matrix/0/1"),
        ([1, 2], False, "2 dimensions"),
        ([["a"]], False, "not the string"),
    ],
)
def test_what_has_no_answer_raises_a_value_error_that_says_why(costs, maximize, message):
    with pytest.raises(ValueError, match=message):
        linear_sum_assignment(costs, maximize)


@pytest.mark.parametrize("odd", [1e9, 1e18, -1e12, 3.4028234663852886e38, 1e-17])
@pytest.mark.parametrize("shape", [(40, 40), (25, 50), (50, 25)])
@pytest.mark.parametrize("options", [{}, {"threshold": 0.25}])
@pytest.mark.parametrize("whole", [False, True])
def test_a_forced_huge_cost_or_a_tiny_one_needs_no_list(monkeypatch, odd, shape, options, whole):
    random = np.random.default_rng(1)
    costs = random.integers(1, 99, shape) if whole else 0.01 + random.random(shape)
    costs = np.where(random.random(shape) < 0.02, odd, costs)
    costs[3] = costs[:, 5] = odd
    edges = [(*map(int, at), cost.item()) for at, cost in np.ndenumerate(costs)]
    listed = hallmatch.weighted_matching(edges, objective="min", **options)
    monkeypatch.delattr(model, "assemble_graph")
    for layout in costs, np.asfortranarray(costs):
        dense = hallmatch.weighted_matching(layout, objective="min", **options)
        assert sorted(pair[2] for pair in dense.matching) == sorted(p[2] for p in listed.matching)
        request = {"edges": edges, "objective": "min", **options}
        assert hallmatch.verify("weighted-matching", request, dense)


@pytest.mark.parametrize("huge", [sys.maxsize, 10**18 + 7, 2**53 + 1, 1 - sys.maxsize])
@pytest.mark.parametrize("shape", [(40, 40), (25, 70), (70, 66), (50, 25)])
@pytest.mark.parametrize("options", [{}, {"threshold": 50}])
@pytest.mark.parametrize("objective", ["min", "max"])
def test_forced_integers_beyond_floats_need_no_list(monkeypatch, huge, shape, options, objective):
    random, options = np.random.default_rng(1), {**options, "objective": objective}
    costs = random.integers(1, 99, shape)
    costs[3] = costs[:, 5] = costs[random.random(shape) < 0.2] = huge
    costs[3] -= np.sign(huge) * random.integers(9, size=shape[1])  # No float tells these apart.
    edges = [(*map(int, at), cost.item()) for at, cost in np.ndenumerate(costs)]
    listed = hallmatch.weighted_matching(edges, **options)
    monkeypatch.delattr(model, "assemble_graph")
    for layout in costs, np.asfortranarray(costs):
        dense = hallmatch.weighted_matching(layout, **options)
        worth = [r.total - options.get("threshold", 0) * len(r.matching) for r in (dense, listed)]
        assert worth[0] == worth[1]
        assert hallmatch.verify("weighted-matching", {"edges": edges, **options}, dense)


def exact_worth(costs, pairs, threshold=0):
    return sum(Fraction(float(costs[pair[:2]])) - Fraction(threshold) for pair in pairs)


@pytest.mark.parametrize("kind", WIDE_RANGING)
@pytest.mark.parametrize("options", [{}, {"threshold": -0.1}, {"size": "any"}])
def test_costs_of_any_range_need_no_list_and_keep_the_promise(monkeypatch, kind, options):
    for shape, sign in ((30, 30), 1), ((25, 25), -1), ((12, 40), -1), ((40, 12), 1):
        costs = sign * WIDE_RANGING[kind](np.random.default_rng(shape), shape)
        edges = [(*map(int, at), cost.item()) for at, cost in np.ndenumerate(costs)]
        request = {"objective": "min", **options}
        listed = hallmatch.weighted_matching(edges, **request)
        with monkeypatch.context() as patch:
            patch.delattr(model, "assemble_graph")
            dense = hallmatch.weighted_matching(costs, **request)
        ours, theirs = (
            exact_worth(costs, r.matching, options.get("threshold", 0)) for r in (dense, listed)
        )
        assert ours - theirs <= Fraction(dense.gap)
        if not options:
            pairs = list(zip(*linear_sum_assignment(costs), strict=True))
            assert len(pairs) == len({column for _, column in pairs}) == min(shape)
            assert exact_worth(costs, pairs) - ours <= Fraction(dense.gap)
        assert hallmatch.verify("weighted-matching", {"edges": edges, **request}, dense)


@pytest.mark.parametrize("filler", [1e9, 1e18, 1e300, sys.float_info.max, 10**17 + 1, sys.maxsize])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_size_of_a_forced_filler_changes_nothing(monkeypatch, filler, sign):
    monkeypatch.delattr(assignment, "weighted_matching")
    random = np.random.default_rng(1)
    for shape in (40, 40), (70, 30), (25, 40):
        real = (
            random.integers(-999, 999, shape) if type(filler) is int else random.normal(size=shape)
        )
        is_real = random.random(shape) < 0.03
        costs, modest = np.where(is_real, real, filler), np.where(is_real, real, 10**5)
        ours = linear_sum_assignment(sign * costs, maximize=sign < 0)
        best = modest[scipy.optimize.linear_sum_assignment(modest)].sum()
        assert modest[ours].sum() == pytest.approx(best, abs=1e-7)


def test_scipys_own_tests_pass(monkeypatch):
    theirs = pytest.importorskip("scipy.optimize.tests.test_linear_assignment")
    monkeypatch.setattr(theirs, "linear_sum_assignment", linear_sum_assignment)
    tests = [test for name, test in vars(theirs).items() if name.startswith("test_")]
    assert len(tests) >= 11
    for test in tests:
        marks = getattr(test, "pytestmark", [])
        for arguments in marks[0].args[1] if marks else [()]:
            test(*arguments)


@pytest.mark.parametrize("other", [2, 2.5, 10**30])
def test_false_costs_nothing(other):
    assert linear_sum_assignment([[other, False], [True, other]])[1].tolist() == [1, 0]


def test_a_search_can_be_paused_after_any_row(monkeypatch):
    monkeypatch.setattr(solver, "_SLICE", 1)
    costs, deadline = MATRICES["distances in the plane"](np.random.default_rng(1), (90, 90)), Mock()
    columns, _ = solver.jonker_volgenant(costs, 1.0, deadline)
    assert deadline.check.call_count > 1
    assert columns.tolist() == scipy.optimize.linear_sum_assignment(costs)[1].tolist()


def test_masked_cells_are_refused_with_both_things_that_they_may_mean():
    costs = np.ma.masked_equal([[1, 5], [5, 2]], 1)
    with pytest.raises(ValueError, match=r"filled\(np.inf\).*cost_matrix.data"):
        linear_sum_assignment(costs)
    assert linear_sum_assignment(costs.astype(float).filled(np.inf))[1].tolist() == [1, 0]
    assert linear_sum_assignment(np.ma.array(costs.data))[1].tolist() == [0, 1]


def test_ties_among_tiny_costs_are_solved():
    random = np.random.default_rng(1)
    levels = np.rint((random.random(330) + random.random((300, 330)) / 10) / 0.55).astype(int)
    costs = np.choose(levels, [-1.21163907e-25, -1.11438316e-29, -3.72007598e-44])
    best = costs[scipy.optimize.linear_sum_assignment(costs)].sum()
    assert costs[linear_sum_assignment(costs)].sum() == pytest.approx(best, rel=1e-12, abs=0)


def test_a_very_wide_matrix_is_solved():
    assert_as_good_as_scipy(np.random.default_rng(1).random(70_000) * [[1], [2], [3]])


def peak_in_copies(call, costs):
    call(costs)
    tracemalloc.start()
    call(costs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / costs.nbytes


@pytest.mark.parametrize(("shape", "copies"), [((600, 600), 0), ((300, 1200), 0), ((1200, 300), 1)])
def test_at_most_one_copy_is_made(shape, copies):
    costs = np.random.default_rng(1).random(shape)
    assert peak_in_copies(linear_sum_assignment, costs) < copies + 0.05
    costs[3] = costs[:, 5] = 1e18
    assert peak_in_copies(linear_sum_assignment, costs) < 1.05


def test_a_tall_matrix_with_a_mask_is_copied_once():
    costs = np.ma.masked_greater(np.random.default_rng(1).random((1200, 300)), 0.9)
    peak = peak_in_copies(lambda costs: hallmatch.weighted_matching(costs, objective="min"), costs)
    assert peak < 1.3  # A byte for each cell says which are edges, and one which are not.
