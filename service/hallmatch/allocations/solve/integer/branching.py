"""Branch and bound, depth first. Its tree, with the duals at each leaf, is the proof.

It splits on the column with the best pseudo-costs: how far such splits have raised the bound. The
most promising columns that have none yet are tried first, which is known as reliability branching.

Only a safe bound closes a case. Where HiGHS fails, or its solution looks whole and yet proves
nothing, the case is split blindly until one allocation is left, which is judged in integers.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import PROOF_WORK, Case
from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Node, fractional
from hallmatch.core.graph import Ints
from hallmatch.core.highs.engine import Floats
from hallmatch.core.limits import Deadline

_MOST_SPLITS, _MOST_PRICES = 10_000, 400_000
"""For all stages together. They keep a reply within about 20 MB."""
_MOST_TRIED = 6
_SPLITS_TO_JUDGE, _OPTIMISM = 300, 30


class Allowance(NamedTuple):
    splits: int
    prices: int
    solves: float
    deadline: Deadline


def allowance_beside(others: Sequence[Case], proof_size: int, deadline: Deadline) -> Allowance:
    """What a tree may take, in a proof that has these other cases and so many terms at a leaf."""
    splits = min(PROOF_WORK // proof_size, _MOST_SPLITS) - len(others) // 2
    return Allowance(splits, _MOST_PRICES - sum(map(_price_count, others)), math.inf, deadline)


def _price_count(case: Case) -> int:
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
        self._gains, self._counts = np.zeros((2, 2, len(relaxation.lower)))
        """Of each column's splits, down and up."""
        self.is_blind = False
        """Whether most splits of the last tree were blind."""

    def cases(self, allowance: Allowance) -> list[Case] | None:
        """Returns a whole tree in preorder, or None if it would take more than the allowance."""
        relaxation, cases = self._relaxation, list[Case]()
        last_solve = relaxation.solve_count + allowance.solves
        splits, blind_splits, prices, explored = 0, 0, 0, 0.0
        waiting: list[tuple[_Split, ...]] = [()]
        while waiting:
            node = self._solve(path := waiting.pop(), relaxation.solve)
            split = self._guided_split(path, node)
            if split is None and not relaxation.rules_out(node):
                split = self._blind_split(path, node)
                blind_splits += 1
            if split is None:
                cases.append(leaf := relaxation.leaf(node))
                prices += _price_count(leaf)
                explored += 0.5 ** len(path)
                continue
            splits += 1
            self.is_blind = 2 * blind_splits > splits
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
            cases.append(self._as_case(split.column, split.value))
            waiting += [(*path, split._replace(is_up=True)), (*path, split)]
        return cases

    def _guided_split(self, path: tuple[_Split, ...], node: Node) -> _Split | None:
        """On a fractional column, if the case is open and has one. A whole solution is offered."""
        if node.values is None or self._relaxation.rules_out(node):
            return None
        formulation = self._relaxation.formulation
        columns = fractional(node.values, formulation.opens, formulation.amounts)
        if not len(columns):
            self._relaxation.offer(formulation.rounded(node.values))
            return None
        column = self._choose(path, node, columns)
        return _Split(column, node.values[column], node.bound, is_up=False)

    def _blind_split(self, path: tuple[_Split, ...], node: Node) -> _Split | None:
        """On an amount that is still in doubt. Without one, the allocation left is offered."""
        relaxation, (lower, upper) = self._relaxation, self._bounds(path)
        relaxation.tighten(node, relaxation.cutoff(), lower, upper)
        amounts = relaxation.formulation.amounts
        free = amounts[lower[amounts] < upper[amounts]]
        if not len(free):
            relaxation.offer(relaxation.formulation.rounded(lower))
            return None
        values = (lower + upper) / 2 if node.values is None else node.values
        column = int(free[(values - lower)[free].argmax()])
        at_most = np.clip(np.rint(values[column]), lower[column], upper[column] - 1)
        return _Split(column, at_most + 0.5, -np.inf, is_up=False)

    def _bounds(self, path: tuple[_Split, ...]) -> tuple[Floats, Floats]:
        lower, upper = self._relaxation.lower.copy(), self._relaxation.upper.copy()
        for column, value, _, is_up in path:
            if is_up:
                lower[column] = np.floor(value) + 1
            else:
                upper[column] = np.floor(value)
        return lower, upper

    def _solve(self, path: tuple[_Split, ...], solve: Callable[[Floats, Floats], Node]) -> Node:
        node = solve(*self._bounds(path))
        if path and node.values is not None and path[-1].bound > -np.inf:
            column, value, bound, is_up = path[-1]
            self._gains[int(is_up), column] += (node.bound - bound) / abs(is_up - value % 1)
            self._counts[int(is_up), column] += 1
        return node

    def _choose(self, path: tuple[_Split, ...], node: Node, columns: Ints) -> int:
        assert node.values is not None
        cutoff = self._relaxation.cutoff()
        promising = columns[(-self._scores(node.values, columns)).argsort(kind="stable")]
        for column in promising[(self._counts[:, promising] == 0).any(axis=0)][:_MOST_TRIED]:
            splits = (_Split(column, node.values[column], node.bound, up) for up in (False, True))
            nodes = (self._solve((*path, split), self._relaxation.estimate) for split in splits)
            if any(tried.bound > cutoff for tried in nodes):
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
        if column < len(formulation.amounts):
            return Case(edge=int(column), at_most=int(np.floor(value)))
        vertex = formulation.optional[column - len(formulation.amounts)]
        return Case(vertex=formulation.system.rows.constraints[vertex])
