"""Every route. The service, the command line and openapi.yaml are made from this table."""

from typing import Any

from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.batch import Batch
from hallmatch.core.problem import Problem, Route
from hallmatch.core.verify import Verify
from hallmatch.hypergraphs.schema import HYPERGRAPH_GAME, HYPERGRAPH_MATCHING
from hallmatch.paper.schema import DECOMPOSITION, GAME, MAXIMUM_MATCHING, SOLVE
from hallmatch.weighted.schema import WEIGHTED_MATCHING

_ROWS: list[Problem[Any, Any]] = [
    SOLVE,
    MAXIMUM_MATCHING,
    DECOMPOSITION,
    WEIGHTED_MATCHING,
    ALLOCATION,
    GAME,
    HYPERGRAPH_MATCHING,
    HYPERGRAPH_GAME,
]

PROBLEMS = {problem.name: problem for problem in _ROWS}
VERIFY = Verify.of(PROBLEMS)
BATCH = Batch.of({**PROBLEMS, VERIFY.name: VERIFY})
ROUTES: dict[str, Route] = {**BATCH.routes, BATCH.name: BATCH}
EXAMPLES = {name: route.examples for name, route in ROUTES.items()}
