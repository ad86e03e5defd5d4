"""Branch and bound, depth first. Its tree, with the duals at each leaf, is the proof.

It splits on the column with the best pseudo-costs: how far such splits have raised the bound. The
most promising columns that have none yet are tried first, which is known as reliability branching.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.model.allocation import Case
from hallmatch.model.arrays import Ints
from hallmatch.solver.allocation.integer.relaxation import LinearRelaxation, Node
from hallmatch.solver.highs.engine import Floats

_MOST_TRIED = 6


class _Split(NamedTuple):
    column: int
    value: float
    bound: float
    is_up: bool


class BranchAndBound:
    def __init__(self, relaxation: LinearRelaxation) -> None:
        self._relaxation = relaxation
        self._gains, self._counts = np.zeros((2, 2, len(relaxation.lower)))

    def cases(self, most_splits: int, most_prices: int) -> list[Case] | None:
        """A whole tree in preorder, or None if it would be larger. Offers what it finds."""
        relaxation, cases = self._relaxation, list[Case]()
        waiting: list[tuple[_Split, ...]] = [()]
        while waiting:
            path = waiting.pop()
            node = self._solve(path)
            columns = (
                relaxation.fractional(node.values)
                if node.values is not None
                else np.zeros(0, np.int32)
            )
            if node.values is not None and not len(columns):
                relaxation.offer(relaxation.rounded(node.values))
            if node.values is None or not len(columns) or node.bound > relaxation.cutoff():
                cases.append(leaf := relaxation.leaf(node))
                most_prices -= len(leaf.prices.values) if leaf.prices else 0
                continue
            if (most_splits := most_splits - 1) < 0 or most_prices < 0:
                return None
            column = self._choose(path, node, columns)
            cases.append(self._as_case(column, value := node.values[column]))
            waiting += [
                (*path, _Split(column, value, node.bound, is_up)) for is_up in (True, False)
            ]
        return cases

    def _solve(self, path: tuple[_Split, ...]) -> Node:
        lower, upper = self._relaxation.lower.copy(), self._relaxation.upper.copy()
        for column, value, _, is_up in path:
            (lower if is_up else upper)[column] = np.floor(value) + is_up
        node = self._relaxation.solve(lower, upper)
        if path and node.values is not None:
            column, value, bound, is_up = path[-1]
            self._gains[int(is_up), column] += (node.bound - bound) / abs(is_up - value % 1)
            self._counts[int(is_up), column] += 1
        return node

    def _choose(self, path: tuple[_Split, ...], node: Node, columns: Ints) -> int:
        assert node.values is not None
        opens = columns[np.isin(columns, self._relaxation.formulation.opens)]
        columns, cutoff = opens if len(opens) else columns, self._relaxation.cutoff()
        promising = columns[(-self._scores(node.values, columns)).argsort(kind="stable")]
        for column in promising[(self._counts[:, promising] == 0).any(axis=0)][:_MOST_TRIED]:
            splits = (_Split(column, node.values[column], node.bound, up) for up in (False, True))
            if any(self._solve((*path, split)).bound > cutoff for split in splits):
                return int(column)
        return int(columns[self._scores(node.values, columns).argmax()])

    def _scores(self, values: Floats, columns: Ints) -> Floats:
        usual = (self._gains.sum(axis=1) + 1e-6) / (self._counts.sum(axis=1) + 1e-6)
        gains = (self._gains[:, columns] + usual[:, None] / 10) / (self._counts[:, columns] + 0.1)
        rises = gains * [values[columns] % 1, 1 - values[columns] % 1]
        scores: Floats = np.maximum(rises, usual.min() / 100).prod(axis=0)
        return scores

    def _as_case(self, column: int, value: float) -> Case:
        formulation = self._relaxation.formulation
        if column < len(formulation.edges):
            return Case(edge=int(formulation.edges[column]), at_most=int(np.floor(value)))
        vertex = formulation.optional[column - len(formulation.edges)]
        return Case(vertex=int(formulation.system.rows.ids[vertex]))
