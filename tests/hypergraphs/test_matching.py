import random
from collections import Counter

import numpy as np
import pytest

from benchmarks import families
from hallmatch.core.highs import engine, running
from hallmatch.hypergraphs.solve import matching
from tests.support import brute_force
from tests.support.api import ask, failed_conditions
from tests.support.graphs import random_graphs
from tests.support.hypergraphs import hard_hypergraph, is_balanced, random_hypergraphs

ROUTE = "hypergraph-matching"


@pytest.mark.parametrize("with_cover", [False, True])
def test_small_hypergraphs_agree_with_brute_force(with_cover):
    statuses = Counter()
    for request in random_hypergraphs(2000, 1, with_cover):
        hyperedges = request["hyperedges"]
        answer = ask(ROUTE, request)
        size = brute_force.packing_number(hyperedges)
        if with_cover and size == len(request["cover"]):
            expected = "matched"
        elif size == brute_force.transversal_number(hyperedges):
            expected = "no_cover" if with_cover else "maximum"
        else:
            expected = "not_balanced"
            assert answer["odd_cycle"]
            assert not is_balanced(hyperedges)
        assert (answer["status"], len(answer["matching"])) == (expected, size)
        assert (answer["assignment"] is not None) == (expected in ("matched", "no_cover"))
        assert failed_conditions(ROUTE, request, answer) == set()
        statuses[expected] += 1
    assert len(statuses) == 2 + with_cover
    assert min(statuses.values()) > 50


def tree_paths(seed):
    chance = random.Random(seed)
    parent = [0] + [chance.randrange(max(node - 5, 0), node) for node in range(1, 300)]
    paths = [[chance.randrange(300)] for _ in range(400)]
    for path in paths:
        while path[-1] and chance.random() < 0.8:
            path.append(parent[path[-1]])
    return paths


def balanced_but_not_unimodular(seed):
    """Copies of a star with one hyperedge that holds all its leaves, of determinant 2 or more."""
    leaves = range(1, 4 + seed)
    star = [[0, leaf] for leaf in leaves] + [[0, *leaves]]
    matrix = [[vertex in members for vertex in [0, *leaves]] for members in star]
    assert is_balanced(star)
    assert round(abs(np.linalg.det(matrix))) > 1
    return [[100 * copy + vertex for vertex in members] for copy in range(20) for members in star]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "family", [lambda seed: families.intervals(2000, seed), tree_paths, balanced_but_not_unimodular]
)
def test_balanced_families_are_settled_by_the_linear_program(family, seed):
    answer = ask(ROUTE, {"hyperedges": family(seed)})
    assert (answer["status"], answer["stats"]["algorithm"]) == ("maximum", "lp")


def test_bipartite_graphs_get_the_size_of_their_maximum_matching():
    for graph in random_graphs(100, 25, seed=2):
        hyperedges = [[u, f"right {v}"] for u, v in graph["edges"]]
        size = ask("maximum-matching", graph)["size"]
        answer = ask(ROUTE, {"hyperedges": hyperedges})
        assert (answer["status"], len(answer["matching"])) == ("maximum", size)
        answer = ask(ROUTE, {"hyperedges": hyperedges, "cover": graph["left"]})
        assert answer["status"] == ("matched" if size == len(graph["left"]) else "no_cover")


@pytest.mark.parametrize("n", [3, 5, 7, 101, 2001])
def test_an_odd_cycle_is_its_own_witness(n):
    answer = ask(ROUTE, {"hyperedges": [[i, (i + 1) % n] for i in range(n)]})
    assert (answer["status"], len(answer["matching"])) == ("not_balanced", n // 2)
    assert sorted(answer["odd_cycle"]["vertices"]) == list(range(n))
    assert answer["fractional_transversal"] == [[i, 0.5] for i in range(n)]


@pytest.mark.parametrize(("n", "length"), [(100, 3), (301, 4), (502, 7)])
def test_arcs_around_a_ring_yield_a_cycle_and_a_bound_that_holds_exactly(n, length):
    answer = ask(ROUTE, {"hyperedges": [[(i + k) % n for k in range(length)] for i in range(n)]})
    assert len(answer["odd_cycle"]["vertices"]) % 2 == 1
    assert sum(weight for _, weight in answer["fractional_transversal"]) == pytest.approx(
        n / length
    )


def test_a_hard_instance_gets_the_best_found_and_claims_no_more():
    answer = ask(ROUTE, {"hyperedges": hard_hypergraph(150), "time_limit": 2})
    assert answer["status"] == "not_balanced"
    assert "the best matching found" in answer["summary"]
    assert answer["odd_cycle"]


def test_the_integer_solver_gives_the_same_in_a_process_of_its_own(monkeypatch):
    chance = random.Random(1)
    request = {"hyperedges": [chance.sample(range(30), 4) for _ in range(50)]}
    expected = ask(ROUTE, request)
    assert expected["stats"]["algorithm"] == "mip"
    monkeypatch.setattr(running, "_LARGEST_IN_PROCESS", 0)
    assert ask(ROUTE, request) == expected


def test_an_integer_solver_that_overruns_is_ended(monkeypatch, tmp_path):
    (tmp_path / "stuck.py").write_text("import time; time.sleep(600)")
    monkeypatch.setattr(engine, "__file__", str(tmp_path / "stuck.py"))
    answer = ask(ROUTE, {"hyperedges": hard_hypergraph(210), "time_limit": 3})
    assert (answer["status"], answer["verified"]) == ("not_balanced", True)


def test_the_summary_says_when_the_cycle_search_ran_out_of_time(monkeypatch):
    monkeypatch.setattr(matching, "find_odd_cycle", lambda *_: None)
    answer = ask(ROUTE, {"hyperedges": [[1, 2], [2, 3], [3, 1]], "time_limit": 0.5})
    assert (answer["status"], answer["odd_cycle"]) == ("not_balanced", None)
    assert "ran out of time" in answer["summary"]


def test_equal_hyperedges_single_vertices_and_an_idle_cover_vertex_are_valid():
    answer = ask(ROUTE, {"hyperedges": {"a": ["A"], "b": ["A"]}, "cover": ["A", "B"]})
    assert (answer["status"], answer["transversal"]) == ("no_cover", ["A"])
    assert answer["assignment"]["sigma"]["v1"] == "B"


def test_an_overbooked_plan_is_told_so_first_and_without_an_integer_search(monkeypatch):
    monkeypatch.delattr(matching, "best_matching")
    request = families.overbooked_plan(60)
    answer = ask(ROUTE, request)
    assert (answer["cover_possible"], answer["stats"]["algorithm"]) == (False, "lp")
    assert answer["summary"].startswith("No matching covers the 60 cover vertices")
    assert len(answer["matching"]) >= 0.95 * sum(w for _, w in answer["fractional_transversal"])
    assert ask(ROUTE, request) == answer


@pytest.mark.parametrize("with_cover", [False, True])
def test_the_short_cuts_for_large_input_agree_with_brute_force(with_cover):
    algorithms = set()
    for request in random_hypergraphs(200, 5, with_cover):
        if not request["hyperedges"]:
            continue
        most = brute_force.packing_number(request["hyperedges"])
        copies = 401 // len(request["hyperedges"]) + 1  # They make it large, and change nothing.
        answer = ask(ROUTE, {**request, "hyperedges": request["hyperedges"] * copies})
        algorithms.add(answer["stats"]["algorithm"])
        assert answer["status"] != "not_balanced" or answer["odd_cycle"]
        assert answer["status"] == "not_balanced" or len(answer["matching"]) == most
        assert not with_cover or (answer["status"] == "matched") == (most == len(request["cover"]))
    assert {"push-relabel", "lp"} <= algorithms


def test_a_hidden_cover_is_found_by_the_integer_search():
    chance = random.Random(1)
    hyperedges = [[f"job {j}", 3 * j, 3 * j + 1, 3 * j + 2] for j in range(14)]
    hyperedges += [[f"job {j % 14}", *chance.sample(range(42), 3)] for j in range(130)]
    answer = ask(ROUTE, {"hyperedges": hyperedges, "cover": [f"job {j}" for j in range(14)]})
    assert (answer["status"], answer["stats"]["algorithm"]) == ("matched", "mip")


def test_a_large_bipartite_graph_goes_to_the_graph_solver():
    edges = families.unweighted("deficient", 3000).edges(strings=True)
    answer = ask(ROUTE, {"hyperedges": [*edges, *edges[:9], ["alone"]]})
    assert (answer["status"], answer["stats"]["algorithm"]) == ("maximum", "push-relabel")
    assert len(answer["matching"]) == ask("maximum-matching", {"edges": edges})["size"] + 1
