"""JSON requests for allocations, and for the fields that were released with them."""

import random

from tests.support.allocations import GOALS, books
from tests.support.damage import REMOVED, damaged

STAFF = {"ann": ["mon am", "mon pm", "tue"], "bo": ["mon am", "tue"], "Zoë": ["mon pm", "tue"]}
MONDAY = {"members": ["mon am", "mon pm"]}
ROTA = {"adjacency": STAFF, "left_max": 2, "right_min": {"mon am": 2, "mon pm": 2, "tue": 1}}
SHORT = {**ROTA, "right_groups": {"monday": {**MONDAY, "max_each": 1}}}
SCORES = {"matrix": [[9, 8, 2], [8, 6, 5], [1, 7, 7], [2, 2, 3]], "left_max": 2, "right_min": 2}
DEPOTS = {
    "matrix": [[4, 6, 9], [7, 3, 5]],
    "left_max": [40000, 45000],
    "right_min": [20000, 25000, 30000],
    "pair_max": "unlimited",
    "goals": ["min-weight"],
}
COSTS = {"matrix": [[4, 1, 30], [2, 0, 5], [9, 7, 999]], "objective": "min"}
OBJECTS = [{"who": "ann", "day": "mon", "cost": 4}, {"who": "ann", "day": "tue", "cost": 1}]
COLUMNS = {"left_column": "who", "right_column": "day"}

ROTA_TERMS = [
    {},
    {"goals": []},
    {"left_max": {"ann": 3}},
    {"left_max": [3, 0, 1], "left": list(STAFF)},
    {"left_max": "unlimited", "right_max": "unlimited"},
    {"left_max": {"ann": "unlimited", "bo": 0}, "right_max": {"tue": 3}},
    {"left_min": 2, "right_min": None},
    {"left_min": {"di": 1}},
    {"left_min": [1, 2, 0], "right_max": [2, 2, 3]},
    {"right_min": 4},
    {"pair_max": 2},
    {"pair_max": "unlimited", "left_max": 2**40, "right_min": 2**39},
    {"right_groups": {"monday": {**MONDAY, "max": 3}}},
    {"right_groups": {"monday": {**MONDAY, "max": 2, "max_each": 1}}},
    {"left_groups": {"new": {"members": ["ann", "bo"], "max": 2}}},
    {"left_groups": {"new": {"members": ["ann", "bo"], "max_each": 1}}},
    {"pinned": [["ann", "tue"]]},
    {"pinned": [["ann", "tue", 2]], "pair_max": 2, "right_max": 2},
    {"previous": [["ann", "tue"], ["gone", "tue", 1]], "goals": ["keep"]},
    {"previous": [["bo", "tue", 2]], "goals": ["keep", "even-left"]},
    {"proof": False},
    {"time_limit": 30},
    # Refused.
    {"goals": ["evn-left"]},
    {"goals": "most"},
    {"goals": ["min-weight"]},
    {"goals": ["keep"]},
    {"left_min": 3},
    {"left_max": -1},
    {"left_max": 1.5},
    {"left_max": 2**40 + 1},
    {"left_max": [1, 2]},
    {"left_min": "unlimited"},
    {"left_min": {"di": 1}, "left": list(STAFF)},
    {"left_max": "unlimited", "right_max": "unlimited", "pair_max": "unlimited"},
    {"pinned": [["bo", "mon pm"]]},
    {"pinned": [["ann", "tue", 2]]},
    {"pinned": [["ann", "tue"], ["bo", "tue"]]},
    {"previous": [["ann"]]},
    {"right_groups": {"monday": MONDAY}},
    {"right_groups": {"g": {"members": ["sun"], "max": 1}}},
    {"right_groups": {name: {**MONDAY, "max": 1} for name in "gh"}},
    {"seed": "x"},
    {"left_maximum": 1},
]
OTHER_BODIES = [
    ("allocation", {"edges": []}),
    ("allocation", {"edges": [[1, 2, 3]]}),
    ("allocation", {**DEPOTS, "left_max": 30000}),
    ("allocation", {**DEPOTS, "no_edge": [3]}),
    ("allocation", {**SCORES, "goals": ["keep", "max-weight"], "previous": [[0, 0, 9], [2, 1, 7]]}),
    ("allocation", {"matrix": [[0.1, 0.3], [0.0, 0.2]], "left_min": 1, "goals": ["min-weight"]}),
    ("allocation", {"matrix": [[1e18, 0.1], [1e18, 0.25]], "left_min": 1, "goals": ["min-weight"]}),
    ("allocation", {"matrix": [[2**70, 1], [2**70 + 1, 5]], "goals": ["max-weight"]}),
    ("allocation", {"edges": OBJECTS, **COLUMNS, "weight_column": "cost", "goals": ["max-weight"]}),
    ("weighted-matching", {**COSTS, "threshold": 6}),
    ("weighted-matching", {**COSTS, "threshold": 2.5}),
    ("weighted-matching", {**COSTS, "threshold": 6, "objective": "max"}),
    ("weighted-matching", {**COSTS, "threshold": 6, "size": "cover-left"}),
    ("weighted-matching", {**COSTS, "no_edge": [0, 999]}),
    ("weighted-matching", {**COSTS, "no_edge": [30, 5, 999], "size": "cover-left"}),
    ("weighted-matching", {**COSTS, "proof": False}),
    ("weighted-matching", {**COSTS, "matrix": [["x", 1], [2, False]], "no_edge": ["x"]}),
    ("weighted-matching", {**COSTS, "matrix": [[1e18, 0.1], [1e18, 0.25]]}),
    ("weighted-matching", {"edges": [{"left": 1, "right": 2, "weight": 3}], "objective": "max"}),
    ("solve", {"edges": [["ann", "mon"]], "proof": False}),
    ("solve", {"edges": [["ann", "mon", 0]]}),
    ("solve", {"edges": [["ann", "mon"], ["Ann ", "tue"]]}),
    ("solve", {"edges": [["ann", "mon", 1], ["ann", "mon", None]]}),
    ("solve", {"edges": OBJECTS}),
    ("solve", {"edges": OBJECTS, **COLUMNS, "ignore_columns": ["cost"]}),
    ("maximum-matching", {"matrix": [[1, 9], [9, 1]], "no_edge": [9], "proof": False}),
    ("decomposition", {"matrix": [[1, 1], [0, 1]], "proof": False}),
    ("hypergraph-matching", {"hyperedges": [[1, 2], [3]], "proof": False}),
    ("batch", {"requests": [{"id": "week 1", "problem": "allocation", "request": ROTA}]}),
    ("batch", {"requests": [{"id": 7, "problem": "allocation", "request": {}}, {"id": [1]}]}),
]
PROVED = {**SHORT, "goals": ["keep"], "previous": [["ann", "tue"], ["gone", "tue"]]}, DEPOTS
NO_PRICES = {"left": [], "right": [], "left_groups": [], "right_groups": []}


def requests(post):
    yield from (("allocation", {**ROTA, **terms}) for terms in ROTA_TERMS)
    yield from OTHER_BODIES
    for goal in GOALS:
        yield "allocation", {**SCORES, "goals": [goal], "previous": [[3, 0], [2, 2]]}
    for seed in range(4):
        yield "allocation", {**SHORT, "goals": ["even-left"], "seed": seed}
    chance = random.Random("released")
    for weights in range(-3, 6), [0.1, 0.2, 0.3, -1.5, 2.25]:
        yield from (("allocation", book.request) for book in books(chance, 12, weights=weights))
    table = [[chance.randrange(99) for _ in range(50)] for _ in range(45)]  # Prices are guessed.
    yield "allocation", {"matrix": table, "left_max": 3, "right_min": 2, "goals": ["min-weight"]}
    for request in PROVED:
        for answer in _damaged_answers(post("allocation", request)):
            yield "verify", {"problem": "allocation", "request": request, "answer": answer}


def _damaged_answers(answer):
    (first, *rows), (*entries, last) = answer["allocation"], answer["proof"]
    yield {"allocation": answer["allocation"], "proof": answer["proof"]}
    for path, value in [
        ("allocation", REMOVED),
        ("allocation", rows),
        ("allocation", [first, first, *rows]),
        ("allocation", [[*first[:2], 10**6], *rows]),
        ("allocation", [["nobody", *first[1:]], *rows]),
        ("allocation", "x"),
        ("proof", REMOVED),
        ("proof", entries),
        ("proof", [*entries, {**last, "value": -1}]),
        ("proof", [{**entry, "prices": NO_PRICES} for entry in answer["proof"]]),
        ("status", "complete" if answer["unmet"] else "short"),
        ("size", 1),
        ("total", 1),
        ("unmet", 9),
        ("loads.left", [[first[0], 99]]),
        ("shortages", [{"right": [first[1]], "needs": 9, "available": 0, "held_by": {}}]),
        ("changes", {"added": [], "removed": []}),
        ("other", 1),
    ]:
        yield damaged(answer, {path: value})
