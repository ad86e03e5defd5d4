"""Short cuts: fast paths that solve and check a dense matrix without listing its edges."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.common.exact import EXACT_FLOATS
from hallmatch.common.limits import CEILINGS, Budget
from hallmatch.model.arrays import Flags, Weights
from hallmatch.model.graph import Graph, Label
from hallmatch.model.request import Request
from hallmatch.reading.graph.entries import Dense
from hallmatch.reading.graph.sides import Listed, assemble_graph, check_matrix_shape
from hallmatch.results.parts import Answer


@dataclass(frozen=True)
class ShortCut(ABC):
    """What a schema returns in place of a request, if the request suits a short cut."""

    options: Request
    dense: Dense
    left: list[Label]
    right: list[Label]

    @abstractmethod
    def answer(self, deadline: Deadline, lap: Callable[[str], None]) -> Answer | None:
        """A verified result, or None to fall back. Calls `lap` at the end of each stage."""

    @abstractmethod
    def in_full(self) -> Any:
        """The ordinary request: for the general solver if `answer` gave None, and for verify."""

    def listed_graph(self) -> Graph:
        paid_for = Budget(CEILINGS)  # The request's budget was charged when the matrix was read.
        return assemble_graph(self.dense.entries(), self.left, self.right, True, paid_for)


def in_full(request: Any) -> Any:
    return request.in_full() if isinstance(request, ShortCut) else request


def matrix_sides(dense: Dense, left: Listed, right: Listed) -> tuple[list[Label], list[Label]]:
    check_matrix_shape(len(dense.rows), len(dense.columns), left, right)
    return dense.rows if left is None else left, dense.columns if right is None else right


def with_infinities(values: Weights, is_edge: Flags, sign: float) -> Weights | None:
    """Float cells with an infinite cost for each non-edge, or None if that would round a weight."""
    if values.dtype.kind != "f" and max(int(values.max()), -int(values.min())) > EXACT_FLOATS:
        return None
    kind = np.float32 if np.can_cast(values.dtype, np.float32) else np.float64
    cells = values.astype(kind, order=long_way(values))
    np.copyto(cells, sign * np.inf, where=~is_edge)
    return cells


def long_way(values: Weights) -> Literal["C", "F"]:
    """The memory order that makes the longer axis contiguous, which spares the solver a copy."""
    return "F" if len(values) > values.shape[1] else "C"
