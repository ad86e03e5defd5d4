"""The names that `hallmatch` offers."""

from hallmatch.common.errors import (
    HallmatchError,
    HallmatchWarning,
    InvalidRequestError,
    TimeLimitError,
    VerificationError,
)
from hallmatch.common.file_errors import MalformedFileError
from hallmatch.library.allocation import allocation
from hallmatch.library.assignment import linear_sum_assignment
from hallmatch.library.files import GraphFile, read
from hallmatch.library.functions import (
    decomposition,
    game,
    hypergraph_game,
    hypergraph_matching,
    maximum_matching,
    solve,
    verify,
    weighted_matching,
)
from hallmatch.library.writing import write
from hallmatch.problems.allocation.result import AllocationResult
from hallmatch.problems.game.result import GameResult
from hallmatch.problems.hypergraph_game.result import HypergraphGameResult
from hallmatch.problems.hypergraph_matching.result import HypergraphMatchingResult
from hallmatch.problems.maximum_matching.result import DecompositionResult, MaximumMatchingResult
from hallmatch.problems.solve.result import SolveResult
from hallmatch.problems.weighted_matching.result import WeightedMatchingResult
from hallmatch.results.envelopes import Verdict

__all__ = [
    "AllocationResult",
    "DecompositionResult",
    "GameResult",
    "GraphFile",
    "HallmatchError",
    "HallmatchWarning",
    "HypergraphGameResult",
    "HypergraphMatchingResult",
    "InvalidRequestError",
    "MalformedFileError",
    "MaximumMatchingResult",
    "SolveResult",
    "TimeLimitError",
    "Verdict",
    "VerificationError",
    "WeightedMatchingResult",
    "allocation",
    "decomposition",
    "game",
    "hypergraph_game",
    "hypergraph_matching",
    "linear_sum_assignment",
    "maximum_matching",
    "read",
    "solve",
    "verify",
    "weighted_matching",
    "write",
]
