"""What a release is asked when it is recorded. Only routes, commands and public names are used."""

import json
import random

from tests.support.damage import REMOVED, damaged
from tests.support.graphs import random_graphs
from tests.support.hypergraphs import random_hypergraphs
from tests.support.project import ROOT

GRAPH_ROUTES = ["solve", "maximum-matching", "decomposition", "game"]
STAFF = {"adjacency": {"ann": ["mon"], "bo": ["mon"], "Zoë": ["mon", "tue"], "cy": []}}
SHIFTS = {"adjacency": {"ann": ["mon", "tue"], "bo": ["mon"], "cy": ["tue", "wed"]}}
COSTS = {"matrix": [[4, 1, 3], [2, 0, 5], [3, 2, None]], "objective": "min"}
BUNDLES = {"hyperedges": {"t": ["talk", "room"], "d": ["demo", "room"]}, "cover": ["talk", "demo"]}
TRIANGLE = {"hyperedges": [[1, 2], [2, 3], [3, 1]]}

ODD_GRAPHS = [
    '{"edges": []}',
    '{"edges": [[1, 1], [1, 1], [3.0, 2, 7]], "left": null}',
    '{"edges": [["x", "a"]], "left": ["a"], "right": ["x"]}',
    '{"adjacency": {"1": {"2": 3}}, "left": [1, 4], "right": [2]}',
    '{"matrix": [[1, 0, true], [false, null, 0.5]], "left": ["a", "b"]}',
    '{"edges": [["\\u00e9", "a\\nb"], ["é", "<b>"]], "time_limit": 5}',
    "",
    "[]",
    "{}",
    '{"edges": [[1, NaN]]}',
    '{"edges": [], "edges": []}',
    '{"edges": [], "matrix": []}',
    '{"edgs": []}',
    '{"edges": {"a": ["b"]}}',
    '{"edges": [[1], 2, [1, 2, 3, 4]]}',
    '{"edges": [[1, null], [1.5, [2]]]}',
    '{"edges": [[1, 2], ["1", 2]]}',
    '{"edges": [[9223372036854775808, 2]]}',
    '{"edges": [[1, 2, "3"]]}',
    '{"edges": [["Ann", "mon"]], "left": ["ann"]}',
    '{"edges": [], "left": ["a", "a"]}',
    '{"edges": [], "time_limit": 0}',
    '{"adjacency": {"a": ["x"], "a": []}}',
    '{"adjacency": {"a": "x"}}',
    '{"matrix": [[1, 2], [3]]}',
    '{"matrix": [[1, 2]], "right": ["x"]}',
    '{"edges": [["' + "a" * 1025 + '", 1]]}',
    '{"edges": ' + "[" * 40 + "]" * 40 + "}",
]
OTHER_BODIES = [
    ("solve", {**STAFF, "algorithm": "gaem"}),
    ("solve", {**STAFF, "trace": 1}),
    ("solve", {"edges": [[vertex, vertex] for vertex in range(2000)]}),
    ("weighted-matching", {"matrix": [[1]]}),
    ("weighted-matching", {"matrix": [["x"]], "objective": "min"}),
    ("weighted-matching", {"edges": [[1, 2]], "objective": "min"}),
    ("weighted-matching", {"edges": [[1, 2, 3], [1, 2, 4]], "objective": "min"}),
    ("weighted-matching", {**STAFF, "objective": "min"}),
    ("game", {**SHIFTS, "play": ["ann", "tue", "cy"]}),
    ("game", {**SHIFTS, "play": ["ann", "wed"]}),
    ("hypergraph-matching", {"hyperedges": [[1, 1]]}),
    ("hypergraph-matching", {"hyperedges": [[1, 2], []]}),
    ("hypergraph-matching", {**TRIANGLE, "cover": [1]}),
    ("hypergraph-game", {**BUNDLES, "play": ["demo", ["demo", "d"]]}),
    ("hypergraph-game", {**BUNDLES, "play": ["room"]}),
    ("hypergraph-game", TRIANGLE),
    ("verify", {"problem": "game", "request": SHIFTS, "answer": {}}),
    ("verify", {"problem": "solve", "request": SHIFTS}),
    ("batch", {"requests": [{"problem": "solve", "request": STAFF}, {"problem": "game"}, 3]}),
    ("batch", {"requests": {}}),
    ("nowhere", {}),
]
PROVED = [
    ("solve", {**STAFF, "trace": True}),
    ("solve", SHIFTS),
    ("maximum-matching", STAFF),
    ("decomposition", SHIFTS),
    ("weighted-matching", COSTS),
    ("hypergraph-matching", BUNDLES),
    ("hypergraph-matching", TRIANGLE),
]
COMMANDS = [
    (["solve", "-"], STAFF),
    (["maximum-matching", "-"], STAFF),
    (["decomposition", "-"], SHIFTS),
    (["weighted-matching", "-"], COSTS),
    (["game", "-"], SHIFTS),
    (["hypergraph-matching", "-"], TRIANGLE),
    (["hypergraph-game", "-"], BUNDLES),
    (["batch", "-"], {"requests": [{"problem": "solve", "request": SHIFTS}]}),
    (["verify", "solve", "shifts.json", "-"], {"matching": [["ann", "mon"]]}),
    (["verify", "solve", "shifts.json", "-"], {"hall_certificate": 1}),
    (["verify", "solve", "-", "-"], {}),
    (["solve", "-"], {"edges": [["ann", None]]}),
    (["solve", "absent.json"], {}),
    (["serve", "--host", "a b", "--port", "1", "--workers", "1"], {}),
    (["serve", "--port", "0"], {}),
]


def requests(post):
    """Routes and bodies. `post` gets the answers that are then damaged and sent to /v1/verify."""
    for path in sorted((ROOT / "tests" / "cases").glob("*.json")):
        case = json.loads(path.read_text())
        yield from ((c["problem"], {**case["graph"], **c["options"]}) for c in case["checks"])
    for index, body in enumerate(ODD_GRAPHS):
        yield from ((route, body) for route in GRAPH_ROUTES[: 4 if index < 6 else 1])
    yield from OTHER_BODIES
    yield from _random_requests()
    for problem, request in PROVED:
        for answer in _damaged_answers(post(problem, request)):
            yield "verify", {"problem": problem, "request": request, "answer": answer}


def _random_requests():
    for graph in random_graphs(8, 5, "released"):
        yield from ((route, graph) for route in GRAPH_ROUTES)
        for algorithm in "game", "game-literal", "push-relabel":
            yield "solve", {**graph, "algorithm": algorithm, "trace": len(graph["edges"]) < 5}
    for weight in (lambda chance: chance.randint(-99, 999)), random.Random.random:
        for index, graph in enumerate(random_graphs(12, 5, "released", weight)):
            for size in "maximum", "cover-left", "any":
                objective = "min" if index % 2 else "max"
                algorithm = "auto" if index % 3 else "hungarian-game"
                options = {"objective": objective, "size": size, "algorithm": algorithm}
                yield "weighted-matching", {**graph, **options}
    for rows, columns in (60, 60), (50, 70):  # Hard enough for the auction.
        table = [[(u + 1) * (v + 1) for v in range(columns)] for u in range(rows)]
        yield "weighted-matching", {"matrix": table, "objective": "min"}
    for with_cover in False, True:
        for request in random_hypergraphs(12, "released", with_cover):
            yield "hypergraph-matching", request
            if with_cover:
                yield "hypergraph-game", request


def _damaged_answers(answer):
    yield answer
    yield {**answer, "other": 1}
    for field, value in answer.items():
        parts = value if isinstance(value, dict) else ()
        for index, path in enumerate([field, *(f"{field}.{part}" for part in parts)]):
            wrong = [None, "x", [], ["nobody"], [["ann", "nobody"]], -1]
            for change in REMOVED, wrong[(index + len(field)) % len(wrong)]:
                yield damaged(answer, {path: change})
