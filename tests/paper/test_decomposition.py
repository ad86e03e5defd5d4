import networkx

from tests.support import brute_force
from tests.support.api import ask
from tests.support.graphs import all_graphs, graph, neighbors, random_graphs


def test_small_graphs_agree_with_brute_force():
    for request in [*all_graphs(3, 3), *random_graphs(600, 6, seed=1)]:
        answer = ask("decomposition", request)
        best = [set(matching) for matching in brute_force.maximum_matchings(request)]
        edges, usable = {tuple(edge) for edge in request["edges"]}, set.union(*best)
        assert {tuple(edge) for edge in answer["forced_edges"]} == set.intersection(*best)
        assert {tuple(edge) for edge in answer["impossible_edges"]} == edges - usable

        crowded = {u for u in request["left"] if any(u not in dict(m) for m in best)}
        spare = {v for v in request["right"] if any(v not in dict(m).values() for m in best)}
        assert answer["crowded"] == {
            "left": sorted(crowded),
            "right": sorted(neighbors(request, crowded)),
        }
        assert answer["spare"] == {
            "left": sorted({u for u, v in edges if v in spare}),
            "right": sorted(spare),
        }

        core = networkx.Graph((u, ~v) for u, v in usable if u not in crowded and v not in spare)
        blocks = [{*block["left"], *(~v for v in block["right"])} for block in answer["blocks"]]
        assert sorted(map(sorted, blocks)) == sorted(
            map(sorted, networkx.connected_components(core))
        )

        seen = set()
        for part in answer["crowded"], *answer["blocks"], answer["spare"]:
            seen.update(part["right"])
            assert neighbors(request, part["left"]) <= seen


def test_a_long_chain_of_blocks_needs_no_recursion():
    n = 50_000
    edges = [(i, i) for i in range(n)] + [(i, i + 1) for i in range(n - 1)]
    answer = ask("decomposition", graph(n, n, edges))
    assert answer["blocks"] == [{"left": [i], "right": [i]} for i in reversed(range(n))]
