"""The linear relaxation while a search works on it, with the best allocation found so far."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import Case, ConstraintList, Cut, Prices
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.objectives import Objective, objective_of
from hallmatch.allocations.solve.integer.rounding import RoundingCuts
from hallmatch.core.graph import (
    EXACT_FLOATS,
    NO_VERTICES,
    Amounts,
    Flags,
    Ints,
    Weights,
    exact_weights,
)
from hallmatch.core.highs.engine import Floats
from hallmatch.core.highs.scaled import Rows, WarmProgram
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

NO_PRICES = Prices(ConstraintList.of([]), np.zeros(0))
_OUTWEIGHS, _WIDEST_BLEND, _STEEPEST = 30, 1e5, 1000
_TIE_BREAK_WEIGHT = 0.01
_FEW_EDGES = 24
"""A tree settles so few at once, lumpy or not."""
_MANY_EDGES, _NOISE = 2000, 0.1
"""From so many edges on, ties slow the simplex method, and up to this cost breaks them."""
_MOST_ROUNDS = 60
_LARGEST_PRICE = 1e305
_as_fractions = np.frompyfunc(Fraction, 1, 1)
_RAY_LENGTH = 2.0**60
"""A ray proves that a case is empty: far enough along it, the bound passes any value."""


class Node(NamedTuple):
    """A solved relaxation."""

    bound: float
    """In HiGHS's units. Infinite if it is infeasible, and -inf if HiGHS failed."""
    values: Floats | None
    duals: Floats | None
    safe_bound: float = -math.inf
    """What the duals prove, whatever HiGHS's tolerances let pass. Only this closes a case."""
    reduced_costs: Floats | None = None


class Plan:
    """An allocation that keeps the rules, with its exact values."""

    def __init__(self, formulation: Formulation, amounts: Amounts) -> None:
        self.amounts, self._units = amounts, formulation.units
        self._columns = formulation.exact_columns(amounts)
        self._values: dict[Objective, int] = {}

    def value(self, objective: Objective) -> int:
        if objective not in self._values:
            self._values[objective] = objective.value(self._columns)
        return self._values[objective]

    def as_columns(self) -> Floats:
        return np.asarray(self._columns / self._units, float)


class LinearRelaxation:
    """For one objective at a time, with the earlier ones held at their values."""

    objective: Objective
    best: Plan

    def __init__(self, formulation: Formulation, program: WarmProgram) -> None:
        self.formulation, self.program = formulation, program
        self.objectives = [objective_of(formulation, cost) for cost in formulation.costs]
        """Of each stage."""
        self.held: dict[Objective, int] = {}
        self.last_values: Floats | None = None
        self.solve_count = 0
        self._rows: dict[Objective, int] = {}
        """Of each objective that has been held."""
        self._rounding = RoundingCuts(formulation)
        self._cuts: dict[int, Cut] = {}
        """By row."""
        self._excess_prices: dict[Objective, Weights] = {}
        """By row, for what narrowing took out of an objective."""
        is_lumpy = formulation.system.is_lumpy[formulation.even]
        self.is_lumpy_square: Flags = is_lumpy & (len(formulation.amounts) > _FEW_EDGES)
        """Whether its load adds up different sizes. The relaxation evens such as no plan can."""

    def start_from(self, amounts: Amounts, lower: Floats, upper: Floats) -> None:
        """Begin a search within these bounds of the amounts. The basis and the cuts stay."""
        first, own = self.formulation.program, self.formulation.amounts
        self.lower, self.upper = first.lower.copy(), first.upper.copy()
        self.lower[own], self.upper[own] = lower[own], upper[own]
        self.best = Plan(self.formulation, amounts)
        self.program.set_bounds(self.lower, self.upper)
        self.rewind()

    def rewind(self) -> None:
        """Go back to the first stage."""
        self.release()
        self.pursue(next(filter(None, self.objectives)))

    def pursue(self, objective: Objective) -> None:
        self.objective, costs = objective, np.zeros(len(self.lower))
        costs[objective.columns] = objective.costs
        self.program.set_costs(costs)

    def hold(self, value: int) -> None:
        """From now on, only what is as good as this on the current objective."""
        objective, upper = self.objective, self.objective.seen(value)
        if objective in self._rows:  # Such rows are dense, and slow every pivot even when let go.
            self.program.set_row_upper(self._rows[objective], upper)
        else:
            row = Rows.single(upper, objective.columns, objective.costs)
            self._rows[objective] = self.program.add_rows(row)
        self.held[objective] = value

    def release(self, kept: int = 0) -> None:
        """Let go of the objectives that are held, but for the first few."""
        while len(self.held) > kept:
            objective, _ = self.held.popitem()
            self.program.set_row_upper(self._rows[objective], np.inf)

    def open_objectives(self) -> list[Objective]:
        """The current one, and the later ones up to the first that is not yet known."""
        later = takewhile(bool, self.objectives[len(self.held) + 1 :])
        return [self.objective, *filter(None, later)]

    def squares_in_play(self) -> Flags:
        """For each square, whether the current objective or one that is held counts it."""
        flags: Flags = np.any([each.has_square for each in (*self.held, self.objective)], axis=0)
        return flags

    def is_lumpy(self, *objectives: Objective) -> bool:
        """Whether any of these has a lumpy square."""
        return any((each.has_square & self.is_lumpy_square).any() for each in objectives)

    def offer(self, amounts: Amounts | None) -> None:
        """Keep an allocation if it is valid, as good on what is held, and better. All is exact."""
        if amounts is None or not self.formulation.system.allows(amounts):
            return
        own = self.formulation.amounts
        if ((amounts < self.lower[own]) | (amounts > self.upper[own])).any():
            return
        plan, order = Plan(self.formulation, amounts), self.open_objectives()
        if not self._meets_held(plan):
            return
        is_better = list(map(plan.value, order)) < list(map(self.best.value, order))
        if is_better or not self._meets_held(self.best):
            self.best = plan
            for objective in self.held:  # It may be better on those too, which must not be lost.
                self.held[objective] = value = plan.value(objective)
                self.program.set_row_upper(self._rows[objective], objective.seen(value))

    def _meets_held(self, plan: Plan) -> bool:
        return all(plan.value(objective) <= value for objective, value in self.held.items())

    def best_value(self) -> int:
        return self.best.value(self.objective)

    def cutoff(self) -> float:
        """A case whose bound is above this holds nothing better than the best so far."""
        if not self._meets_held(self.best):
            return sys.float_info.max
        return self.objective.seen(self.best_value()) - self.objective.slack

    def rules_out(self, node: Node) -> bool:
        """Whether a case is sure to hold nothing better than the best so far."""
        return node.safe_bound > self.cutoff()

    def tighten(self, node: Node, limit: float, lower: Floats, upper: Floats) -> None:
        """Fix each amount whose reduced cost would take the node's bound above `limit`."""
        if node.reduced_costs is not None:
            amounts, room = self.formulation.amounts, max(limit - node.safe_bound, 0) * (1 + 1e-9)
            at_lower = amounts[node.reduced_costs[amounts] > room]
            at_upper = amounts[node.reduced_costs[amounts] < -room]
            upper[at_lower], lower[at_upper] = lower[at_lower], upper[at_upper]

    def warm_up(self, tie_break: Objective | None = None) -> None:
        """Solve once for a blend of the objectives in which each outweighs the next.

        Its basis is nearly optimal for each of them in turn. An early goal alone, such as even
        loads, has so many optima that the simplex method takes ten times as long to find one.
        """
        objectives = list(filter(None, self.objectives))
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
        amounts = self.formulation.amounts
        if len(amounts) > _MANY_EDGES and blend.any() and np.ptp(blend[amounts]) == 0:
            blend[amounts] += np.random.default_rng(0).random(len(amounts)) * _NOISE
        if blend.any():
            self.program.set_costs(blend)
            self.last_values = self.program.solve().values

    def solve_root(self) -> Node:
        """The relaxation of the current objective, with rounding cuts, but for lumpy squares."""
        objective = self.objective
        if objective.excess:
            self._excess_prices[objective] = self._price_excess(objective)
            self.pursue(objective)
        return self.solve(self.lower, self.upper, not self.is_lumpy(objective, *self.held))

    def solve(self, lower: Floats, upper: Floats, with_cuts: bool = False) -> Node:
        """The relaxation within these bounds, with its safe bound."""
        if not len(lower):
            return Node(0.0, lower, None, safe_bound=0.0)
        node, costs = self.estimate(lower, upper, with_cuts), self.program.costs
        if node.duals is None:
            return node
        if node.values is not None:
            return Node(*node[:3], *self.program.dual_bound(costs, node.duals))
        violation, _ = self.program.dual_bound(0 * costs, node.duals)
        if violation <= 0:
            return Node(-np.inf, None, None)
        needed = 4 * float(abs(costs) @ self.upper) / violation
        length = max(_RAY_LENGTH, 2.0 ** math.frexp(needed)[1])
        return Node(np.inf, None, node.duals * length, safe_bound=np.inf)

    def estimate(self, lower: Floats, upper: Floats, with_cuts: bool = False) -> Node:
        """The relaxation within these bounds, going by HiGHS."""
        self.program.set_bounds(lower, upper)
        self.solve_count += 1
        rounds = 0
        while True:
            status, values, duals, pivots = self.program.solve()
            if values is None:
                return Node(np.inf if status == "infeasible" else -np.inf, None, duals)
            values = self.last_values = values.clip(lower, upper)
            rounds += 1
            # Rows that took no pivot are within the tolerance, as further ones would be.
            is_last = rounds == _MOST_ROUNDS or (rounds > 1 and pivots == 0)
            if is_last or not (self.add_secants(values) | (with_cuts and self._add_cuts(values))):
                bound = self.objective.costs @ values[self.objective.columns]
                return Node(float(bound), values, duals)

    def add_secants(self, values: Floats) -> bool:
        """Returns whether these values lay below any."""
        rows = self.formulation.violated_secants(values, self.squares_in_play())
        if len(rows.upper):
            self.program.add_rows(rows)
        return len(rows.upper) > 0

    def _add_cuts(self, values: Floats) -> bool:
        cuts = list(self._rounding.violated(values))
        for cut, row in cuts:
            self._cuts[self.program.add_rows(row)] = cut
        return bool(cuts)

    def leaf(self, node: Node) -> Case:
        """A node's duals as prices in the caller's units."""
        if node.duals is None:
            return Case(prices=NO_PRICES)
        priced, constraints = self.formulation.priced, self.formulation.system.rows.constraints
        by_row = self._row_prices(node.duals)
        prices = np.zeros(len(constraints) + 1, by_row.dtype)  # The last takes those of NONE.
        np.add.at(prices, priced, by_row[: len(priced)])
        at = indices(prices[:-1] != 0)
        values = prices[at]
        if values.dtype == object:
            values = exact_weights(list(map(_as_number, values)))
        cuts = [
            cut._replace(price=_as_number(Fraction(by_row[row])))
            for row, cut in self._cuts.items()
            if by_row[row] > 0
        ]
        goal_prices = [_as_number(self._goal_price(by_row, earlier)) for earlier in self.held]
        return Case(prices=Prices(constraints.take(at), values, cuts), goal_prices=goal_prices)

    def _goal_price(self, by_row: Weights, earlier: Objective) -> Fraction:
        return Fraction(max(by_row[self._rows[earlier]], 0)) / earlier.to_caller

    def _row_prices(self, duals: Floats) -> Weights:
        """For each row. They are fractions if those of an excess are added, and else floats."""
        duals = -np.where(abs(duals - np.rint(duals)) < 1e-11, np.rint(duals), duals)
        with np.errstate(over="ignore"):
            floats = duals * float(min(self.objective.to_caller, Fraction(_LARGEST_PRICE)))
        prices = floats = self._padded(floats.clip(-_LARGEST_PRICE, _LARGEST_PRICE))
        for objective, excess in self._excess_prices.items():
            if objective is self.objective:
                prices = _as_fractions(prices) + self._padded(excess)
            elif objective in self.held:
                weight = self._goal_price(floats, objective)
                prices = _as_fractions(prices) + weight * self._padded(excess)
        return prices

    def _price_excess(self, objective: Objective) -> Weights:
        """Prices for a sum of costs are the sum of prices for each."""
        prices = np.zeros(0, object)
        for multiple, part in objective.excess:
            self.pursue(part)
            node = self.solve(self.lower, self.upper, with_cuts=True)
            is_unused = node.bound < 1e-9 and (part.costs > 0).all()
            if node.values is not None and node.duals is not None and not is_unused:
                own = _as_fractions(self._row_prices(node.duals))
                prices = self._padded(prices) + multiple * own
        return prices

    def _padded(self, by_row: Weights) -> Weights:
        """With a 0 for each row that was added since."""
        return np.append(by_row, np.zeros(self.program.row_count - len(by_row), by_row.dtype))


@contextmanager
def relaxation_of(formulation: Formulation, deadline: Deadline) -> Iterator[LinearRelaxation]:
    with WarmProgram(formulation.program, deadline) as program:
        yield LinearRelaxation(formulation, program)


def fractional(values: Floats, *kinds: Ints) -> Ints:
    """Returns the columns that are not whole, of the first kind that has any."""
    for columns in kinds:
        is_fractional = abs(values[columns] - np.rint(values[columns])) > 1e-6
        if is_fractional.any():
            return columns[is_fractional]
    return NO_VERTICES


def _as_number(number: Fraction) -> int | float:
    """The nearest float, or where integers lie closer than floats, the nearest of those."""
    if abs(number) < EXACT_FLOATS:
        return float(number)
    return max(-_LARGEST_PRICE, min(round(number), _LARGEST_PRICE))
