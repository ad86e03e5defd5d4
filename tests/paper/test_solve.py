from itertools import combinations

import networkx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

import hallmatch
from benchmarks import families
from hallmatch.core.graph import Adjacency
from hallmatch.core.kernels.grouping import transpose
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.problem import judgement_of
from hallmatch.paper.check.covering import check_solve
from hallmatch.paper.schema import SOLVE
from hallmatch.paper.solve.compute_assignment import ComputeAssignment
from hallmatch.paper.solve.covering import finish
from tests.support import brute_force
from tests.support.api import ask, failed_conditions, refusal
from tests.support.graphs import all_graphs, neighbors, random_graphs, worst_case

ALGORITHMS = ["auto", "game", "game-literal", "push-relabel"]


def networkx_size(request):
    graph = networkx.Graph((("left", u), ("right", v)) for u, v in request["edges"])
    top = [node for node in graph if node[0] == "left"]
    return len(networkx.bipartite.hopcroft_karp_matching(graph, top)) // 2


def flow_size(instance):
    left_count, right_count = instance.shape
    source, sink = left_count + right_count, left_count + right_count + 1
    rights = left_count + np.arange(right_count)
    tails = np.concatenate([np.full(left_count, source), instance.left, rights])
    heads = np.concatenate(
        [np.arange(left_count), left_count + instance.right, np.full(right_count, sink)]
    )
    network = csr_array((np.ones(len(tails), np.int32), (tails, heads)), shape=(sink + 1, sink + 1))
    return maximum_flow(network, source, sink).flow_value


@pytest.mark.parametrize(
    "algorithm", ["auto", "game-literal", "push-relabel"]
)  # Here auto is game.
def test_every_small_graph_agrees_with_brute_force(algorithm):
    for request in [*all_graphs(3, 4), *all_graphs(4, 3)]:
        answer = ask("solve", {**request, "algorithm": algorithm})
        covering = [m for m in brute_force.matchings(request) if len(m) == len(request["left"])]
        assert answer["verified"]
        if covering:
            assert answer["status"] == "matched"
            assert tuple(map(tuple, answer["matching"])) in covering
            assert answer["hall_certificate"] is None
        else:
            assert (answer["status"], answer["matching"]) == ("hall_violation", None)
            group = answer["hall_certificate"]["left"]
            assert set(answer["hall_certificate"]["neighbors"]) == neighbors(request, group)
            assert len(neighbors(request, group)) < len(group)
            for size in range(len(group)):
                assert all(
                    len(neighbors(request, part)) >= size for part in combinations(group, size)
                )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_random_graphs_agree_with_networkx(algorithm):
    for request in random_graphs(150, 60, seed=3):
        answer = ask("solve", {**request, "algorithm": algorithm})
        assert (answer["status"] == "matched") == (networkx_size(request) == len(request["left"]))
        assert failed_conditions("solve", request, answer) == set()


@pytest.mark.parametrize(
    ("crowded", "status", "algorithm"),
    [
        ([], "matched", "push-relabel"),
        ([1], "hall_violation", "game"),
        ([90_000], "hall_violation", "push-relabel"),
    ],
)
def test_a_large_sparse_graph_gets_a_short_game_on_its_first_vertices(crowded, status, algorithm):
    rows = np.arange(100_000).repeat(3)
    columns = rows + np.tile([0, 1, 2], 100_000)
    for row in crowded:
        columns[(rows == row) | (rows == row + 1)] = row
    result = hallmatch.solve(csr_array((np.ones(len(rows)), (rows, columns))))
    assert (result.status, result.stats.algorithm) == (status, algorithm)
    assert result.stats.iterations > 0


@pytest.mark.parametrize("played", [1, 5, 30])
@pytest.mark.parametrize("budget", [7, 30, 100])
def test_push_relabel_can_take_over_at_any_point(played, budget):
    finishers = set()
    for body in random_graphs(80, 30, seed=4):
        request = SOLVE.load(body, Budget(Limits()))
        graph, (starts, targets) = request.graph, request.graph.adjacency
        first = Adjacency(starts[: played + 1], targets[: starts[: played + 1][-1]])
        game = ComputeAssignment(
            first, transpose(first, len(graph.right)), left_count=len(graph.left)
        )
        game.run(Deadline(), budget)
        answer = finish(game, graph.adjacency, Deadline())
        finishers.add(answer.algorithm)
        assert (answer.status == "matched") == (networkx_size(body) == len(body["left"]))
        assert judgement_of(check_solve(request, answer)).verified
    assert finishers == {"game", "push-relabel"}


def test_a_trace_of_push_relabel_is_refused_but_its_saved_answer_verifies():
    request = {"edges": [["a", "x"]], "algorithm": "push-relabel", "trace": True}
    assert refusal("solve", request).errors[0].pointer == "/trace"
    assert failed_conditions("solve", request, {"matching": [["a", "x"]]}) == set()


@pytest.mark.parametrize("family", families.UNWEIGHTED)
def test_the_families_agree_with_scipy(family):
    instance = families.unweighted(family, 20_000)
    size = flow_size(instance)
    assert ask("maximum-matching", instance.body())["size"] == size
    request = {"edges": instance.edges(strings=True)}
    answer = ask("solve", request)
    assert (answer["status"] == "matched") == (size == instance.shape[0])
    assert failed_conditions("solve", request, answer) == set()


def test_maximum_matchings_agree_with_networkx():
    for request in random_graphs(400, 40, seed=5):
        answer = ask("maximum-matching", request)
        assert answer["size"] == len(answer["matching"]) == networkx_size(request)
        assert answer["matching"] == sorted(answer["matching"])


def test_the_time_limit_interrupts_a_kernel():
    request = {**worst_case(1200), "algorithm": "game-literal"}
    assert refusal("solve", {**request, "time_limit": 0.001}).code == "time_limit_exceeded"
    assert (
        "0.001 seconds" in refusal("solve", {**request, "time_limit": 99}, time_limit=0.001).detail
    )


def test_summaries_name_the_cause_and_cut_long_lists():
    def summary(adjacency):
        return ask("solve", {"adjacency": adjacency})["summary"]

    start = "No matching covers the left side: "
    assert summary({"ann": []}) == start + "ann has no neighbors."
    assert summary({"a,b": ["x\n"], "": ["x\n"]}).endswith('between them ("x\\n").')
    assert summary({f"p{i}": list(range(8)) for i in range(9)}) == (
        start + "p0, p1, p2, p3 and 5 others have only 8 neighbors between them "
        "(0, 1, 2, 3 and 4 others)."
    )
