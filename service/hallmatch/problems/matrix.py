"""The weighted problem's short cut for a whole matrix, and when it applies."""

from collections.abc import Callable
from functools import cache
from typing import Any, Literal

import numpy as np

from hallmatch.checker.matrix import check_matrix
from hallmatch.common.deadline import Deadline
from hallmatch.common.exact import EXACT_FLOATS, is_float
from hallmatch.common.limits import Budget
from hallmatch.model.arrays import Flags, Weights
from hallmatch.model.graph import Graph, Label
from hallmatch.model.matrix import Matrix, MatrixAnswer, MatrixVerdict, NamedMatrix
from hallmatch.reading.graph.cautions import similar_on_either_side
from hallmatch.reading.graph.entries import Dense
from hallmatch.reading.graph.sides import Listed, assemble_graph, check_matrix_shape
from hallmatch.schemas.base import BUDGET
from hallmatch.solver.matrix.matching import solve_matrix
from hallmatch.solver.matrix.refining import refined

_CELL_TYPES = {np.dtype(np.float64), np.dtype(np.float32), np.dtype(np.int64)}
_SHORTEST_ROW = 64
"""Shorter ones do not fill the vector loops, so the checker too then reads along the long side."""


def take_matrix(
    dense: Dense, loaded: dict[str, Any]
) -> tuple[Callable[[], Graph], NamedMatrix | None]:
    """As take_graph, but the edges are listed only on demand."""
    left, right = matrix_sides(dense, loaded.pop("left"), loaded.pop("right"))
    budget = BUDGET.get()
    budget.spend("/matrix", vertices=len(left) + len(right))
    loaded["warnings"] = (*loaded.get("warnings", ()), *similar_on_either_side(left, right))

    @cache
    def listed() -> Graph:
        return assemble_graph(dense.listed(), left, right, True, Budget(budget.limits))

    sign, threshold = 1.0 if loaded["objective"] == "min" else -1.0, loaded["threshold"]
    is_hopeless = loaded["size"] == "cover-left" and len(left) > len(right)
    if loaded["algorithm"] != "auto" or is_hopeless or not is_float(threshold):
        return listed, None
    values, is_edge = dense.values, dense.is_edge
    if not values.size or values.dtype == object:
        return listed, None
    cells = as_cells(values) if is_edge is None else with_infinities(values, is_edge, sign)
    if cells is None:
        return listed, None
    matrix = Matrix(cells, sign, float(threshold) if loaded["size"] == "any" else None)
    return listed, NamedMatrix(left, right, matrix)


def matrix_sides(dense: Dense, left: Listed, right: Listed) -> tuple[list[Label], list[Label]]:
    check_matrix_shape(len(dense.rows), len(dense.columns), left, right)
    return dense.rows if left is None else left, dense.columns if right is None else right


def with_infinities(values: Weights, is_edge: Flags, sign: float) -> Weights | None:
    """An infinite cost where there is no edge, or None if floats would change a weight."""
    if values.dtype.kind != "f" and max(int(values.max()), -int(values.min())) > EXACT_FLOATS:
        return None
    kind = np.float32 if np.can_cast(values.dtype, np.float32) else np.float64
    cells = values.astype(kind, order=_long_way(values))
    np.copyto(cells, sign * np.inf, where=~is_edge)
    return cells


def as_cells(values: Weights) -> Weights | None:
    """In a type and an order that Matrix allows, if one holds them. Seldom a copy."""
    if values.dtype in _CELL_TYPES and (flags := values.flags).forc and flags.aligned:
        height, width = values.shape
        is_narrow = height != width and min(height, width) < _SHORTEST_ROW
        return np.asarray(values, order=_long_way(values)) if is_narrow else values
    if values.dtype.kind not in "fiub" or values.itemsize > 8:
        return None
    if values.dtype.kind == "u" and values.itemsize == 8 and values.max(initial=0) >= 2**63:
        return None
    kind: type = np.float64 if values.dtype.kind == "f" else np.int64
    if np.can_cast(values.dtype, np.float32):
        kind = np.float32
    return values.astype(kind, order=_long_way(values))


def _long_way(values: Weights) -> Literal["C", "F"]:
    """The order in which the solver needs no copy of its own."""
    return "F" if len(values) > values.shape[1] else "C"


def proved_answer(
    matrix: Matrix, deadline: Deadline, lap: Callable[[str], None] = lambda _: None
) -> tuple[MatrixAnswer, MatrixVerdict] | None:
    """`lap` is told whenever a stage ends."""
    found = solve_matrix(matrix, deadline)
    while found:
        lap("solve")
        verdict = check_matrix(matrix, found)
        lap("verify")
        if verdict:
            return found, verdict
        found = None if found.correction else refined(matrix, found, deadline)
    return None
