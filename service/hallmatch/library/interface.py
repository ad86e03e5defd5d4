"""The names that `hallmatch` offers."""

from hallmatch.allocations.result import AllocationResult
from hallmatch.core.errors import (
    HallmatchError,
    HallmatchWarning,
    InvalidRequestError,
    TimeLimitError,
    VerificationError,
)
from hallmatch.core.verify import Verdict
from hallmatch.files.errors import MalformedFileError
from hallmatch.hypergraphs.game import HypergraphGameResult
from hallmatch.hypergraphs.result import HypergraphMatchingResult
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
    stable_matching,
    verify,
    weighted_matching,
)
from hallmatch.library.writing import write
from hallmatch.paper.game import GameResult
from hallmatch.paper.result import DecompositionResult, MaximumMatchingResult, SolveResult
from hallmatch.stable.result import StableMatchingResult
from hallmatch.weighted.result import WeightedMatchingResult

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
    "StableMatchingResult",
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
    "stable_matching",
    "verify",
    "weighted_matching",
    "write",
]
