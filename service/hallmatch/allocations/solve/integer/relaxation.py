"""The linear relaxation while a search works on it, with the best allocation found so far."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import Case, Cut, Prices
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.objectives import objectives_of
from hallmatch.allocations.solve.integer.rounding import RoundingCuts
from hallmatch.allocations.solve.integer.scaling import Objective
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Amounts, Ints, Weights
from hallmatch.core.highs.engine import Floats
from hallmatch.core.highs.running import WarmProgram
from hallmatch.core.kernels.grouping import indices

NO_PRICES = Prices(np.zeros(0, np.int64), np.zeros(0))
_OUTWEIGHS, _WIDEST_BLEND, _STEEPEST = 30, 1e5, 1000
_TIE_BREAK_WEIGHT = 0.01
_WHOLE = 1e-6
_MOST_ROUNDS = 60
_RAY_LENGTH = 2.0**60
"""A ray proves that a case is empty: far enough along it, the bound passes any value."""


class Node(NamedTuple):
    """A solved relaxation."""

    bound: float
    """In HiGHS's units. Infinite if it is infeasible, and -inf if HiGHS failed."""
    values: Floats | None
    duals: Floats | None


class _Held(NamedTuple):
    objective: Objective
    value: int
    row: int


class LinearRelaxation:
    """For one objective at a time, with the earlier ones held at their values."""

    def __init__(self, formulation: Formulation, program: WarmProgram) -> None:
        self.formulation, self.program = formulation, program
        self.integers: Ints = np.append(formulation.opens, formulation.amounts)
        self.lower, self.upper = program.lower.copy(), program.upper.copy()
        """The columns' bounds at the root."""
        self._widest = program.lower.copy(), program.upper.copy()
        self.objectives = objectives_of(formulation)
        self._pseudo_costs: dict[Objective, Floats] = {}
        self.held: list[_Held] = []
        self.best: Amounts | None = None
        self.last_values: Floats | None = None
        self.solve_count = 0
        self._best_columns = np.zeros(0, object)
        self._rows: dict[Objective, int] = {}
        self._rounding = RoundingCuts(formulation)
        self._cuts: dict[int, Cut] = {}
        """By row."""
        program.set_option("presolve", "off")  # It takes longer than it saves, and loses the rays.
        if len(formulation.even):
            program.add_rows(*formulation.first_secants())

    def start_over(self) -> None:
        """The basis, the cuts and the pseudo-costs stay, for a problem that differs little."""
        self.lower, self.upper = (ends.copy() for ends in self._widest)
        self.best = None
        self.release()

    def pseudo_costs(self) -> Floats:
        """The gains and the counts of each column's splits, down and up, on this objective."""
        fresh = np.zeros((2, 2, len(self.lower)))
        if self.objective not in self.objectives.values():
            return fresh
        return self._pseudo_costs.setdefault(self.objective, fresh)

    def warm_up(self, tie_break: Objective | None = None) -> None:
        """Solve once for a blend of the objectives in which each outweighs the next.

        Its basis is nearly optimal for each of them in turn. An early goal alone, such as even
        loads, has so many optima that the simplex method takes ten times as long to find one.
        """
        objectives = list(self.objectives.values())
        ratio = min(_OUTWEIGHS, _WIDEST_BLEND ** (1 / len(objectives)))
        blend = np.zeros(len(self.lower))
        # A square grows by twice the load for each unit, and what comes before must outweigh that.
        slopes, squares = np.ones(len(blend)), self.formulation.squares
        slopes[squares] = np.clip(2 * np.sqrt(self.upper[squares]), 1, _STEEPEST)
        for objective in reversed(objectives):
            if len(objective.costs):
                weight = ratio * abs(blend * slopes).max() / abs(objective.costs).max()
                blend[objective.columns] += max(weight, 1) * objective.costs
        if tie_break is not None:
            blend[tie_break.columns] += _TIE_BREAK_WEIGHT * tie_break.costs
        if blend.any():
            self.program.set_costs(blend)
            self.last_values = self.program.solve().values
        self.program.set_option("simplex_strategy", 0)  # Primal, wherever only the costs changed.

    def pursue(self, objective: Objective) -> None:
        self.objective, costs = objective, np.zeros(len(self.lower))
        costs[objective.columns] = objective.costs
        self.program.set_costs(costs)

    def hold(self, value: int) -> None:
        """From now on, only what is as good as this on the current objective."""
        objective, first = self.objective, np.zeros(1)
        upper = np.array([objective.seen(value)])
        if (row := self._rows.get(objective)) is None:
            row = self.program.add_rows(upper, first, objective.columns, objective.costs)
            self._rows[objective] = row
        else:  # Such rows are dense, and slow every pivot even when they are let go.
            self.program.set_row_upper(row, upper[0])
        self.held.append(_Held(objective, value, row))

    def release(self) -> None:
        """Let go of every objective that is held."""
        while self.held:
            self.program.set_row_upper(self.held.pop().row, np.inf)

    def best_value(self) -> int | None:
        return None if self.best is None else self.objective.value(self._best_columns)

    def cutoff(self) -> float:
        """A case whose bound is above this holds nothing better than the best so far."""
        if self.best is None or not self._meets_held(self._best_columns):
            return sys.float_info.max
        return self.objective.seen(self.objective.value(self._best_columns)) - self.objective.slack

    def offer(self, amounts: Amounts | None) -> None:
        """Keep an allocation if it is valid, as good on what is held, and better. All is exact."""
        if amounts is None or not self.formulation.system.allows(amounts):
            return
        own = self.formulation.amounts
        if ((amounts < self.lower[own]) | (amounts > self.upper[own])).any():
            return
        columns = self.formulation.exact_columns(amounts)
        if not self._meets_held(columns):
            return
        if (
            self.best is not None
            and self._meets_held(self._best_columns)
            and self.objective.value(columns) >= self.objective.value(self._best_columns)
        ):
            return
        self.best, self._best_columns = amounts, columns

    def _meets_held(self, columns: Weights) -> bool:
        return all(objective.value(columns) <= value for objective, value, _ in self.held)

    def best_as_columns(self) -> Floats:
        return (self._best_columns / self.formulation.units).astype(float)

    def rounded(self, values: Floats) -> Amounts:
        return np.rint(values[self.formulation.amounts]).astype(np.int64)

    def fractional(self, values: Floats) -> Ints:
        own = values[self.integers]
        return self.integers[abs(own - np.rint(own)) > _WHOLE]

    def solve(self, lower: Floats, upper: Floats, with_cuts: bool = False) -> Node:
        if not len(lower):
            return Node(0.0, lower, None)
        self.program.set_bounds(lower, upper)
        self.solve_count += 1
        for _ in range(_MOST_ROUNDS):
            status, values, duals = self.program.solve()
            if values is None:
                return Node(np.inf if status == "infeasible" else -np.inf, None, duals)
            if not (self.add_secants(values) | (with_cuts and self._add_cuts(values))):
                break
        assert values is not None
        self.last_values = values
        return Node(float(self.objective.costs @ values[self.objective.columns]), values, duals)

    def add_secants(self, values: Floats) -> bool:
        if (rows := self.formulation.violated_secants(values)) is not None:
            self.program.add_rows(*rows)
        return rows is not None

    def _add_cuts(self, values: Floats) -> bool:
        rows = list(self._rounding.violated(values))
        for cut, columns, coefficients, maximum in rows:
            row = self.program.add_rows(np.array([maximum]), np.zeros(1), columns, coefficients)
            self._cuts[row] = cut
        return bool(rows)

    def leaf(self, node: Node) -> Case:
        """A node's duals as prices in the caller's units."""
        if node.duals is None:
            return Case(prices=NO_PRICES)
        priced = self.formulation.priced
        ids = self.formulation.system.rows.ids
        unit = self.objective.to_caller
        duals = np.where(
            abs(node.duals - np.rint(node.duals)) < 1e-11, np.rint(node.duals), node.duals
        )
        duals = -duals * (_RAY_LENGTH if node.values is None else 1.0)
        prices = np.bincount(priced + 1, duals[: len(priced)], len(ids) + 1)[1:]
        with np.errstate(over="ignore"):
            prices = np.nan_to_num(prices * _as_float(unit))
        goal_prices = [
            _as_float(Fraction(max(duals[row], 0.0)) * unit / earlier.to_caller)
            for earlier, _, row in self.held
        ]
        cuts = [
            cut._replace(price=_as_float(Fraction(duals[row]) * unit))
            for row, cut in self._cuts.items()
            if row < len(duals) and duals[row] > 0
        ]
        at = indices(prices != 0)
        return Case(prices=Prices(ids[at], prices[at], cuts), goal_prices=goal_prices)


@contextmanager
def relaxation_of(formulation: Formulation, deadline: Deadline) -> Iterator[LinearRelaxation]:
    with WarmProgram(formulation.program(), deadline) as program:
        yield LinearRelaxation(formulation, program)


def _as_float(number: Fraction) -> float:
    return float(min(number, Fraction(10**300)))
