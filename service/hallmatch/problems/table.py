"""One row for each problem: its schemas, solver, checker and result."""

from typing import Any

from hallmatch.checker.decomposition import check_decomposition
from hallmatch.checker.hypergraph import check_hypergraph_matching
from hallmatch.checker.potentials import check_weighted_matching
from hallmatch.checker.solve import check_solve
from hallmatch.checker.vertex_cover import check_maximum_matching
from hallmatch.problems.batch import Batch
from hallmatch.problems.problem import Problem, Route
from hallmatch.problems.verify import Verify
from hallmatch.results.game import describe_game, describe_hypergraph_game
from hallmatch.results.hypergraph_matching import describe_hypergraph_matching
from hallmatch.results.maximum_matching import describe_decomposition, describe_maximum_matching
from hallmatch.results.solve import describe_solve
from hallmatch.results.weighted_matching import describe_weighted
from hallmatch.schemas.game import GameAnswerSchema, GameRequestSchema
from hallmatch.schemas.hypergraph_game import (
    HypergraphGameAnswerSchema,
    HypergraphGameRequestSchema,
)
from hallmatch.schemas.hypergraph_matching import HypergraphAnswerSchema, HypergraphRequestSchema
from hallmatch.schemas.maximum_matching import (
    DecompositionAnswerSchema,
    DecompositionRequestSchema,
    GraphRequestSchema,
    MaximumMatchingAnswerSchema,
)
from hallmatch.schemas.solve import SolveAnswerSchema, SolveRequestSchema
from hallmatch.schemas.weighted_matching import WeightedAnswerSchema, WeightedRequestSchema
from hallmatch.solver.decomposition import decompose
from hallmatch.solver.game import play_game
from hallmatch.solver.hypergraph.game import play_hypergraph_game
from hallmatch.solver.hypergraph.matching import match_hypergraph
from hallmatch.solver.maximum_matching import solve_maximum_matching
from hallmatch.solver.solve import solve
from hallmatch.solver.weighted.matching import solve_weighted

_ROWS: list[Problem[Any, Any]] = [
    Problem(
        "solve",
        "Match every left vertex, or find the group that makes it impossible",
        SolveRequestSchema(),
        SolveAnswerSchema(),
        solve,
        check_solve,
        describe_solve,
    ),
    Problem(
        "maximum-matching",
        "Match as many as possible, with König's vertex cover as proof",
        GraphRequestSchema(),
        MaximumMatchingAnswerSchema(),
        solve_maximum_matching,
        check_maximum_matching,
        describe_maximum_matching,
    ),
    Problem(
        "decomposition",
        "Find all bottlenecks, and the forced and impossible edges (Dulmage-Mendelsohn)",
        DecompositionRequestSchema(),
        DecompositionAnswerSchema(),
        decompose,
        check_decomposition,
        describe_decomposition,
    ),
    Problem(
        "weighted-matching",
        "Find the cheapest or heaviest matching, with Egerváry's potentials as proof",
        WeightedRequestSchema(),
        WeightedAnswerSchema(),
        solve_weighted,
        check_weighted_matching,
        describe_weighted,
    ),
    Problem(
        "game",
        "Say who wins the paper's game from a position, and how",
        GameRequestSchema(),
        GameAnswerSchema(),
        play_game,
        None,
        describe_game,
    ),
    Problem(
        "hypergraph-matching",
        "Give every job one of its bundles, sharing no resource",
        HypergraphRequestSchema(),
        HypergraphAnswerSchema(),
        match_hypergraph,
        check_hypergraph_matching,
        describe_hypergraph_matching,
    ),
    Problem(
        "hypergraph-game",
        "Play the paper's game on a hypergraph",
        HypergraphGameRequestSchema(),
        HypergraphGameAnswerSchema(),
        play_hypergraph_game,
        None,
        describe_hypergraph_game,
    ),
]

PROBLEMS = {problem.name: problem for problem in _ROWS}
VERIFY = Verify.of(PROBLEMS)
BATCH = Batch.of({**PROBLEMS, VERIFY.name: VERIFY})
ROUTES: dict[str, Route] = {**BATCH.routes, BATCH.name: BATCH}
