"""Objects that look like a list of edges, and are none."""

import networkx
import numpy as np
import pandas
import pytest

import hallmatch

ROWS = pandas.DataFrame({"who": ["ann", "ann", "bo", "bo"], "day": ["mon", "tue", "mon", "wed"]})
COSTS = pandas.DataFrame([[4, 1], [2, None]], index=["ann", "bo"], columns=["mon", "tue"])
EDGES = [("ann", "mon", 4), ("ann", "tue", 1), ("bo", "mon", 2)]
MULTIGRAPH = networkx.MultiDiGraph([(u, v, {"weight": weight}) for u, v, weight in EDGES])


def refused(advice, function, *arguments, **options):
    with pytest.raises(hallmatch.InvalidRequestError, match=advice):
        function(*arguments, **options)


@pytest.mark.parametrize("kind", [list, set, np.array])
def test_a_series_of_neighbors_is_adjacency(kind):
    series = pandas.Series({who: kind(list(days)) for who, days in ROWS.groupby("who")["day"]})
    result = hallmatch.solve(series)
    assert ([who for who, _ in result.matching], result.stats.edges) == (["ann", "bo"], 4)


def test_a_series_of_edges_stays_one_and_is_refused_if_it_may_be_adjacency():
    pairs = ROWS.apply(tuple, axis=1)
    assert hallmatch.solve(pairs).stats.edges == 4
    refused("a list of tuples", hallmatch.solve, pairs.map(list))
    refused("to_dict", hallmatch.solve, ROWS.groupby("who")["day"].agg(tuple))


@pytest.mark.parametrize(
    "graph",
    [
        COSTS.stack(),
        dict(COSTS.iterrows()),
        MULTIGRAPH.edges,
        MULTIGRAPH.edges(keys=True),
        MULTIGRAPH.edges(keys=True, data=True),
        MULTIGRAPH.edges(keys=True, data="weight"),
        MULTIGRAPH.edges(data="weight"),
        networkx.DiGraph(MULTIGRAPH).edges(data=True),
        np.array(EDGES, [("who", "U3"), ("day", "U3"), ("cost", int)]),
        np.array([e[::-1] for e in EDGES], [("weight", int), ("right", "U3"), ("left", "U3")]),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_weights_are_read_as_meant(graph):
    assert hallmatch.weighted_matching(graph, objective="min").matching == EDGES[1:]
    assert hallmatch.solve(graph).stats.edges == 3


@pytest.mark.parametrize(
    ("graph", "advice"),
    [
        (networkx.MultiGraph([(0, 1)]).edges, r"\[left, right, weight\]"),
        ("costs.csv", "hallmatch.read"),
        (COSTS["mon"], "A Series is a graph if"),
        (np.zeros((2, 2), [("cost", float)]), r"array\['cost'\]"),
        ([[1, 2, 3, 4]] * 4, r"numpy.array\(rows\)"),
        ([[0.5, 0.1, 0.2]] * 5, r"numpy.array\(rows\)"),
    ],
)
def test_an_error_says_what_to_pass(graph, advice):
    with pytest.raises(hallmatch.InvalidRequestError, match=advice):
        hallmatch.weighted_matching(graph, objective="min")


def test_a_square_list_of_lists_is_refused():
    rows = [[4, 1, 3], [2, 0, 5], [3, 2, 2]]
    refused("numpy.array", hallmatch.weighted_matching, rows, objective="min")
    assert hallmatch.weighted_matching(list(map(tuple, rows)), objective="min").total == 10
    assert hallmatch.weighted_matching(np.array(rows), objective="min").total == 5


def test_numbers_beside_a_side_are_not_dropped_in_silence():
    refused("right_max", hallmatch.solve, {"a": ["mon"]}, right={"mon": 2})
    refused("list.cover", hallmatch.hypergraph_matching, [["a"]], {"a": 2})
    assert hallmatch.solve({"a": ["mon"]}, right=dict.fromkeys(["mon"])).warnings == []


def test_none_and_false_on_a_networkx_edge_forbid_it_and_a_missing_attribute_does_not():
    graph = networkx.Graph([(0, 1, {"weight": None}), (0, 2, {"weight": False}), (0, 3)])
    graph.add_edge(0, 4, weight="high")
    assert hallmatch.maximum_matching(graph, left=[0]).stats.edges == 2
    assert hallmatch.solve(graph.subgraph([0, 4]).edges).stats.edges == 1
    assert hallmatch.solve(graph.subgraph([0, 4]).edges, no_edge=["high"]).stats.edges == 0
    assert hallmatch.solve(networkx.path_graph(2).edges(data="weight")).stats.edges == 1


@pytest.mark.parametrize(("objective", "sign"), [("min", 1), ("max", -1)])
def test_an_infinite_cost_forbids_its_pair(objective, sign):
    costs = sign * np.array([[1, np.inf], [2, np.inf]])
    assert hallmatch.weighted_matching(costs, objective=objective).matching == [(0, 0, sign)]


def test_nan_is_no_edge_only_when_listed():
    costs = np.array([[1, np.nan]])
    assert hallmatch.solve(costs, no_edge=[np.nan]).stats.edges == 1
    with pytest.raises(hallmatch.InvalidRequestError, match="/matrix/0/1: NaN"):
        hallmatch.solve(costs)


def test_a_proof_that_is_left_out_is_none():
    result = hallmatch.maximum_matching(EDGES, proof=False)
    assert (result.vertex_cover, result.to_dict()["vertex_cover"]) == (None, None)


def test_a_warning_points_at_the_caller_and_strict_makes_it_an_error():
    edges = [("Ann", "mon"), ("ann", "tue")]
    with pytest.warns(hallmatch.HallmatchWarning) as caught:
        (warning,) = hallmatch.solve(edges).warnings
    assert [(str(w.message), w.filename) for w in caught] == [(warning.detail, __file__)]
    refused("similar_labels", hallmatch.solve, edges, strict=True)
