"""A fault in what is built for a solver must never give a wrong answer that is verified."""

import numpy as np
import pytest

from hallmatch.core.errors import VerificationError
from hallmatch.core.forms import sides
from hallmatch.core.graph import Adjacency
from hallmatch.hypergraphs.model import HypergraphAnswer
from tests.support.api import ask

EDGES = [["a", "x", 1], ["a", "y", 5], ["b", "x", 5], ["b", "y", 1], ["c", "z", 1], ["d", "z", 2]]
ORDERS = pytest.mark.parametrize("edges", [EDGES, EDGES[::2] + EDGES[1::2]], ids=["sorted", "not"])


def corrupt_graphs(monkeypatch, corrupt):
    build_graph = sides.build_graph

    def build(*arguments):
        graph = build_graph(*arguments)
        corrupt(graph)
        return graph

    monkeypatch.setattr(sides, "build_graph", build)


@ORDERS
@pytest.mark.parametrize("route", ["solve", "maximum-matching", "decomposition"])
def test_an_edge_redirected_in_the_adjacency_is_caught(monkeypatch, route, edges):
    def redirect(graph):
        graph.adjacency.of(graph.left.index("d"))[0] = graph.right.index("spare")

    corrupt_graphs(monkeypatch, redirect)
    with pytest.raises(VerificationError, match="matching_edges"):
        ask(route, {"edges": edges, "right": ["x", "y", "z", "spare"]})


@ORDERS
def test_weights_negated_in_the_adjacency_are_caught(monkeypatch, edges):
    corrupt_graphs(monkeypatch, lambda g: np.negative(g.adjacency_weights, g.adjacency_weights))
    with pytest.raises(VerificationError):
        ask("weighted-matching", {"edges": edges, "objective": "min"})


def test_wrong_incidences_in_the_hypergraph_solver_are_caught(monkeypatch):
    """The faulty owners move "disk" out of hyperedge 1, which then seems disjoint from 2."""
    answer = HypergraphAnswer("matched", np.array([1, 2], np.int32))
    monkeypatch.setattr("hallmatch.hypergraphs.solve.matching.settle", lambda *_: (answer, None))
    request = {"hyperedges": [["A", "gpu"], ["A", "disk"], ["B", "disk"]], "cover": ["A", "B"]}
    monkeypatch.setattr(Adjacency, "owners", lambda _: np.array([0, 0, 1, 0, 2, 2], np.int32))
    with pytest.raises(VerificationError, match="matching_disjoint"):
        ask("hypergraph-matching", request)
