"""Every route. The service, the command line and openapi.yaml are made from this table."""

from typing import Any

from hallmatch.problems.allocation.route import ALLOCATION
from hallmatch.problems.batch import Batch
from hallmatch.problems.game.route import GAME
from hallmatch.problems.hypergraph_game.route import HYPERGRAPH_GAME
from hallmatch.problems.hypergraph_matching.route import HYPERGRAPH_MATCHING
from hallmatch.problems.maximum_matching.route import DECOMPOSITION, MAXIMUM_MATCHING
from hallmatch.problems.problem import Problem, Route
from hallmatch.problems.solve.route import SOLVE
from hallmatch.problems.verify import Verify
from hallmatch.problems.weighted_matching.route import WEIGHTED_MATCHING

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
