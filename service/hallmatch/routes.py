"""Every route. The service, the command line and openapi.yaml are made from this table."""

from typing import Any

from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.batch import Batch
from hallmatch.core.problem import Examples, Problem, Route
from hallmatch.core.verify import Verify
from hallmatch.hypergraphs.schema import HYPERGRAPH_GAME, HYPERGRAPH_MATCHING
from hallmatch.paper.schema import DECOMPOSITION, GAME, MAXIMUM_MATCHING, SHIFTS, SOLVE, STAFF
from hallmatch.stable.schema import STABLE_MATCHING
from hallmatch.weighted.schema import WEIGHTED_MATCHING

_ROWS: list[Problem[Any, Any]] = [
    SOLVE,
    MAXIMUM_MATCHING,
    DECOMPOSITION,
    WEIGHTED_MATCHING,
    ALLOCATION,
    STABLE_MATCHING,
    GAME,
    HYPERGRAPH_MATCHING,
    HYPERGRAPH_GAME,
]

_CLAIMS: Examples = {
    "Another solver's certificate": {
        "problem": "solve",
        "request": STAFF,
        "answer": {"hall_certificate": {"left": ["ann", "bo", "cy"]}},
    },
    "A plan of one's own": {
        "problem": "allocation",
        "request": {**STAFF, "left_max": 2, "right_min": 1, "goals": ["even-left"]},
        "answer": {"allocation": [["ann", "mon"], ["bo", "mon"]]},
        "supply_proof": True,
    },
}
_BATCHES: Examples = {
    "Two requests": {
        "requests": [
            {"problem": "solve", "request": SHIFTS},
            {"problem": "maximum-matching", "request": STAFF},
        ]
    }
}

PROBLEMS = {problem.name: problem for problem in _ROWS}
VERIFY = Verify.of(PROBLEMS, _CLAIMS)
BATCH = Batch.of({**PROBLEMS, VERIFY.name: VERIFY}, _BATCHES)
ROUTES: dict[str, Route] = {**BATCH.routes, BATCH.name: BATCH}
EXAMPLES = {name: route.examples for name, route in ROUTES.items()}
