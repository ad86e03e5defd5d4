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
from hallmatch.results.allocation import AllocationResult
from hallmatch.results.envelopes import Verdict
from hallmatch.results.game import GameResult, HypergraphGameResult
from hallmatch.results.hypergraph_matching import HypergraphMatchingResult
from hallmatch.results.maximum_matching import DecompositionResult, MaximumMatchingResult
from hallmatch.results.solve import SolveResult
from hallmatch.results.weighted_matching import WeightedMatchingResult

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
]
