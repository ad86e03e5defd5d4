"""Every route. The service, the command line and openapi.yaml are made from this table."""

from importlib import import_module

from hallmatch.core.batch import Batch
from hallmatch.core.problem import Examples, Problem, Route
from hallmatch.core.verify import Verify

_MODULES = [
    "hallmatch.paper.schema",
    "hallmatch.paper.game",
    "hallmatch.weighted.schema",
    "hallmatch.allocations.route",
    "hallmatch.stable.schema",
    "hallmatch.hypergraphs.schema",
    "hallmatch.hypergraphs.game",
]
"""Each Problem that one of these defines is served."""

_STAFF = {"edges": [["ann", "mon"], ["bo", "mon"], ["cy", "tue"]]}
_CLAIMS: Examples = {
    "Another solver's certificate": {
        "problem": "solve",
        "request": _STAFF,
        "answer": {"hall_certificate": {"left": ["ann", "bo", "cy"]}},
    },
    "A plan of one's own": {
        "problem": "allocation",
        "request": {**_STAFF, "left_max": 2, "right_min": 1, "goals": ["even-left"]},
        "answer": {"allocation": [["ann", "mon"], ["bo", "mon"]]},
        "supply_proof": True,
    },
}
_BATCHES: Examples = {
    "Two requests": {
        "requests": [
            {"problem": "solve", "request": {"adjacency": {"ann": ["mon", "tue"], "bo": ["mon"]}}},
            {"problem": "maximum-matching", "request": _STAFF},
        ]
    }
}

PROBLEMS = {
    value.name: value
    for module in map(import_module, _MODULES)
    for value in vars(module).values()
    if isinstance(value, Problem)
}
VERIFY = Verify.of(PROBLEMS, _CLAIMS)
BATCH = Batch.of({**PROBLEMS, VERIFY.name: VERIFY}, _BATCHES)
ROUTES: dict[str, Route] = {**BATCH.routes, BATCH.name: BATCH}
EXAMPLES = {name: route.examples for name, route in ROUTES.items()}
