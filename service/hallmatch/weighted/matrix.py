"""The weighted problem's short cut for a whole matrix, and when it applies."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, Literal

import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.core.exact import EXACT_FLOATS, is_float
from hallmatch.core.forms.cautions import similar_on_either_side
from hallmatch.core.forms.entries import Dense
from hallmatch.core.forms.sides import Listed, assemble_graph, check_matrix_shape
from hallmatch.core.graph import Flags, Graph, Label, Outline, Weights
from hallmatch.core.limits import CEILINGS, Budget
from hallmatch.core.result import Answer
from hallmatch.weighted.check.matrix import check_matrix
from hallmatch.weighted.check.stated_matrix import stated_matrix
from hallmatch.weighted.matrix_model import Matrix, MatrixAnswer, MatrixVerdict
from hallmatch.weighted.matrix_result import describe_matrix
from hallmatch.weighted.model import WeightedOptions
from hallmatch.weighted.solve.matrix.exact import exactly
from hallmatch.weighted.solve.matrix.matching import solve_matrix
from hallmatch.weighted.solve.matrix.refining import refined

_CELL_TYPES = {np.dtype(np.float64), np.dtype(np.float32), np.dtype(np.int64)}
_FEW_CELLS, _FEW_SHARE = 2000, 6
"""Nearly tight cells are few up to this many, and one in this many of all besides."""
_SHORTEST_ROW = 64
"""Shorter ones do not fill the vector loops, so the checker too then reads along the long side."""


@dataclass(frozen=True)
class MatrixRequest(WeightedOptions):
    """A request whose edges are listed only if something asks for its graph."""

    dense: Dense
    left: list[Label]
    right: list[Label]
    matrix: Matrix

    def answer(self, deadline: Deadline, lap: Callable[[str], None]) -> Answer | None:
        dense = self.dense
        stated = stated_matrix(self, dense.values, dense.is_edge, self.matrix.weights)
        if not (stated and (proved := proved_answer(self.matrix, stated, deadline, lap))):
            return None
        outline = Outline(self.left, self.right, proved[1].edge_count)
        return describe_matrix(self, outline, stated, *proved)

    @property
    def side_labels(self) -> tuple[list[Label], list[Label]]:
        return self.left, self.right

    @cached_property
    def graph(self) -> Graph:
        paid_for = Budget(CEILINGS)  # The request's budget was charged when the matrix was read.
        return assemble_graph(self.dense.entries(), self.left, self.right, True, paid_for)


def take_short_cut(dense: Dense, loaded: dict[str, Any], budget: Budget) -> MatrixRequest | None:
    """Changes nothing and spends nothing unless the request suits the short cut."""
    left, right = matrix_sides(dense, loaded["left"], loaded["right"])
    sign, threshold = 1.0 if loaded["objective"] == "min" else -1.0, loaded["threshold"]
    is_hopeless = loaded["size"] == "cover-left" and len(left) > len(right)
    if loaded["algorithm"] != "auto" or is_hopeless or not is_float(threshold):
        return None
    values, is_edge = dense.values, dense.is_edge
    if not values.size or values.dtype == object:
        return None
    cells = as_cells(values) if is_edge is None else with_infinities(values, is_edge, sign)
    if cells is None:
        return None
    budget.spend("/matrix", vertices=len(left) + len(right))
    del loaded["left"], loaded["right"]
    warnings = tuple(similar_on_either_side(left, right))
    matrix = Matrix(cells, sign, float(threshold) if loaded["size"] == "any" else None)
    return MatrixRequest(dense, left, right, matrix, **loaded, warnings=warnings)


def as_cells(values: Weights) -> Weights | None:
    """In a type and an order that Matrix allows, if one holds them. Seldom a copy."""
    if values.dtype in _CELL_TYPES and (flags := values.flags).forc and flags.aligned:
        height, width = values.shape
        is_narrow = height != width and min(height, width) < _SHORTEST_ROW
        return np.asarray(values, order=long_way(values)) if is_narrow else values
    if values.dtype.kind not in "fiub" or values.itemsize > 8:
        return None
    if values.dtype.kind == "u" and values.itemsize == 8 and values.max(initial=0) >= 2**63:
        return None
    kind: type = np.float64 if values.dtype.kind == "f" else np.int64
    if np.can_cast(values.dtype, np.float32):
        kind = np.float32
    return values.astype(kind, order=long_way(values))


def proved_answer(
    matrix: Matrix, stated: Matrix, deadline: Deadline, lap: Callable[[str], None]
) -> tuple[MatrixAnswer, MatrixVerdict] | None:
    """`matrix` is the solver's, and `stated` the checker's. `lap` is told whenever a stage ends."""
    first = solve_matrix(matrix, deadline)
    for found in filter(None, chain([first], _more_precise(matrix, first, deadline))):
        lap("solve")
        verdict = check_matrix(stated, found)
        lap("verify")
        if verdict:
            return found, verdict
    return None


def _more_precise(
    matrix: Matrix, first: MatrixAnswer | None, deadline: Deadline
) -> Iterator[MatrixAnswer | None]:
    """Answers with corrections. Listing the nearly tight cells pays only if they are few."""
    if first is None:
        return
    size, has_floats = matrix.weights.size, matrix.weights.dtype.kind == "f"
    if has_floats:
        yield (exact := exactly(matrix, first, _FEW_CELLS + size // _FEW_SHARE, deadline))
    yield refined(matrix, first, deadline)
    if has_floats and exact is None:
        yield exactly(matrix, first, size, deadline)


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
