import doctest
import json
import pickle
import subprocess
import sys

import networkx
import numpy as np
import pytest
from scipy import sparse

import hallmatch
from benchmarks import families
from hallmatch.library import functions
from tests.support.api import ask

COSTS = np.array([[4, 1, 3], [2, 1, 5]])


def test_the_docstring_examples_run():
    failed, attempted = doctest.testmod(functions)
    assert (failed, attempted > 7) == (0, True)


def test_importing_needs_no_flask_scipy_or_networkx():
    script = (
        "import sys; sys.modules.update(flask=None, scipy=None, networkx=None, pandas=None);"
        "import hallmatch; hallmatch.solve"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("size", [10, 5000])  # Long lists take another way to JSON.
@pytest.mark.parametrize("family", ["grid", "deficient"])
def test_results_hold_what_the_routes_return(family, size):
    edges = [[f'"é\\{u}', v, (u * v) % 7 + 1] for u, v in families.unweighted(family, size).edges()]
    for route, result, options in [
        ("solve", hallmatch.solve(edges), {}),
        ("decomposition", hallmatch.decomposition(edges), {}),
        ("game", hallmatch.game(edges), {}),
        (
            "weighted-matching",
            hallmatch.weighted_matching(edges, objective="max"),
            {"objective": "max"},
        ),
    ]:
        request = {"edges": edges, **options}
        assert json.loads(json.dumps(result.to_dict())) == ask(route, request)
        assert pickle.loads(pickle.dumps(result)) == result
        assert route == "game" or hallmatch.verify(route, request, result).verified


@pytest.mark.parametrize(
    "graph",
    [
        [(0, 1), (1, 0)],
        iter([[0, 1], [1, 0]]),
        zip(np.arange(2), np.array([1.0, 0.0]), strict=True),
        {0: {1}, 1: iter([0])},
        networkx.DiGraph([(0, 1), (1, 0)]).edges,
        np.array([[0, 7], [1, 0]], np.uint8),
        np.array([[False, True], [True, False]]),
        np.array([[None, 2**70], [0.5, 0]], object),
        np.ma.masked_equal([[9, 1], [1, 9]], 9),
        sparse.csc_matrix([[0, 0.5], [1, 0]]),
        sparse.coo_array(([1, 1, 0, 1, -1], ([0, 1, 0, 1, 1], [1, 0, 0, 1, 1]))),
    ],
)
def test_every_kind_of_graph_is_read(graph):
    result = hallmatch.solve(graph)
    assert (repr(result.matching), result.stats.edges) == ("[(0, 1), (1, 0)]", 2)


def test_a_stored_zero_is_a_weight_and_an_unstored_cell_is_no_edge():
    matrix = sparse.csr_array(([0.0, 5.0], ([0, 1], [0, 1])))
    assert hallmatch.weighted_matching(matrix, objective="min").matching == [(0, 0, 0), (1, 1, 5)]


def test_the_padding_of_a_block_matrix_is_no_edge():
    matrix = sparse.bsr_array([[5, 0], [1, 5]], blocksize=(2, 2))
    assert hallmatch.weighted_matching(matrix, objective="min").total == 10


def test_a_verdict_is_true_only_if_verified():
    request = {"matrix": np.eye(2)}
    assert hallmatch.verify("solve", request, {"matching": zip(*np.diag_indices(2), strict=True)})
    assert not hallmatch.verify("solve", request, {"matching": {(0, 1), (1, 0)}})


def test_the_callers_own_use_of_highs_is_undisturbed():
    script = """
import hallmatch, highspy
for _ in range(2):
    assert hallmatch.hypergraph_matching([["a", "b"]]).verified
    highs = highspy.Highs()
    highs.setOptionValue("threads", 2)
    highs.addVariable()
    assert highs.run() == highspy.HighsStatus.kOk
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_rows_and_columns_can_be_named():
    result = hallmatch.weighted_matching(
        COSTS / 2, objective="min", left=("a", "b"), right=np.array(["x", "y", "z"])
    )
    assert result.matching == [("a", "y", 0.5), ("b", "x", 1.0)]


def test_large_integers_in_an_array_stay_exact():
    assert hallmatch.weighted_matching(COSTS + 2**54, objective="max").total == 2**55 + 9


def test_networkx_nodes_come_back_as_they_are():
    grid = networkx.grid_2d_graph(60, 80)
    left = {node for node in grid if sum(node) % 2}
    matching = hallmatch.solve(grid, left=left).matching
    assert networkx.is_perfect_matching(grid, set(matching))
    assert {u for u, _ in matching} == left

    graph = networkx.Graph([("x", "a", {"cost": 3}), ("a", "y", {"cost": 2})])
    graph.add_node("idle")
    result = hallmatch.weighted_matching(graph, objective="min", left=["a"], weight="cost")
    assert (result.matching, result.unmatched.right) == ([("a", "y", 2)], ["x", "idle"])


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        ("edges.json", {}, "/edges: edges is a list"),
        (None, {}, "exactly one of"),
        ([("a", ["x"], 1)], {}, "/edges/0/1: A label is"),
        ({10**5000: {"x": 1}}, {}, "outside signed 64 bits"),
        (networkx.path_graph(2), {"left": [[0]]}, "/left/0: a list is not a node"),
        (networkx.path_graph(2), {"left": [0], "weight": None}, "/weight"),
        (np.arange(3), {}, "2 dimensions"),
        (np.array([[1, -np.inf]]), {}, "/matrix/0/1: NaN and infinity"),
        (np.array([[1j]]), {}, "/matrix/0/0: A weight is an int or a float"),
        ([("a", "x", 10**400)], {}, "/edges/0/2: This weight is beyond the largest float"),
        (COSTS, {"size": "maximum", "threshold": 2}, "/size: With a threshold"),
        (COSTS, {"left": ["a"]}, "/left: left has length 1"),
        (COSTS, {"size": "all"}, '/size: "all" is not an option'),
        (networkx.path_graph(2), {}, "pass its left nodes"),
        (networkx.path_graph(2), {"left": [0]}, '/edges/0/1: This edge has no "weight"'),
        (networkx.path_graph(2), {"left": [0, 1]}, "does not join left and right"),
        (networkx.path_graph(2), {"left": [5]}, "/left/0: 5 is not a node"),
        (
            networkx.MultiGraph([(0, 1, {"weight": 1}), (0, 1, {"weight": 2})]),
            {"left": [0]},
            "another weight",
        ),
    ],
)
def test_bad_input_raises_a_value_error_with_its_place(graph, options, message):
    with pytest.raises(hallmatch.InvalidRequestError, match=message) as caught:
        hallmatch.weighted_matching(graph, objective="min", **options)
    assert isinstance(caught.value, ValueError)
