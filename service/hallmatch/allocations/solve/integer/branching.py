"""Branch and bound, depth first. Its tree, with the duals at each leaf, is the proof.

It splits on the column with the best pseudo-costs: how far such splits have raised the bound. The
most promising columns that have none yet are tried first, which is known as reliability branching.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import Case
from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Node
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Ints
from hallmatch.core.highs.engine import Floats

_MOST_TRIED = 6
_SPLITS_TO_JUDGE, _OPTIMISM = 300, 30


class Allowance(NamedTuple):
    splits: int
    prices: int
    solves: float
    deadline: Deadline


def price_count(case: Case) -> int:
    """A cut takes about as much room in a reply as ten prices."""
    return 0 if case.prices is None else len(case.prices.values) + 10 * len(case.prices.cuts)


class _Split(NamedTuple):
    column: int
    value: float
    bound: float
    is_up: bool


class BranchAndBound:
    def __init__(self, relaxation: LinearRelaxation) -> None:
        self._relaxation = relaxation
        self._gains, self._counts = relaxation.pseudo_costs()

    def cases(self, allowance: Allowance) -> list[Case] | None:
        """A whole tree in preorder, or None if it would take more. Offers what it finds."""
        relaxation, cases = self._relaxation, list[Case]()
        last_solve = relaxation.solve_count + allowance.solves
        splits, prices, explored = 0, 0, 0.0
        waiting: list[tuple[_Split, ...]] = [()]
        while waiting:
            node = self._solve(path := waiting.pop())
            if (column := self._column_to_split(path, node)) is None:
                cases.append(leaf := relaxation.leaf(node))
                prices += price_count(leaf)
                explored += 0.5 ** len(path)
                continue
            splits += 1
            # The share of a binary tree that is done gives a rough guess of its size.
            is_hopeless = (
                splits > _SPLITS_TO_JUDGE and splits > explored * _OPTIMISM * allowance.splits
            )
            is_spent = splits > allowance.splits or prices > allowance.prices
            if (
                is_hopeless
                or is_spent
                or relaxation.solve_count > last_solve
                or allowance.deadline.remaining <= 0
            ):
                return None
            assert node.values is not None
            cases.append(self._as_case(column, value := node.values[column]))
            waiting += [(*path, _Split(column, value, node.bound, up)) for up in (True, False)]
        return cases

    def _column_to_split(self, path: tuple[_Split, ...], node: Node) -> int | None:
        if node.values is None or node.bound > self._relaxation.cutoff():
            return None
        if len(columns := self._relaxation.fractional(node.values)):
            return self._choose(path, node, columns)
        self._relaxation.offer(self._relaxation.rounded(node.values))
        return None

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
