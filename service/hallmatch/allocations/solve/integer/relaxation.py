"""The linear relaxation while a search works on it, with the best allocation found so far."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import Case, ConstraintList, Cut, Prices
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.objectives import objectives_of
from hallmatch.allocations.solve.integer.rounding import RoundingCuts
from hallmatch.allocations.solve.integer.scaling import Objective
from hallmatch.core.exact import EXACT_FLOATS, exact_weights
from hallmatch.core.graph import NONE, Amounts, Ints, Weights
from hallmatch.core.highs.engine import PROGRESS, Floats, Indices
from hallmatch.core.highs.scaled import WarmProgram
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

NO_PRICES = Prices(ConstraintList.of([]), np.zeros(0))
_OUTWEIGHS, _WIDEST_BLEND, _STEEPEST = 30, 1e5, 1000
_TIE_BREAK_WEIGHT = 0.01
_FEW_EDGES = 24
"""A tree settles so few at once, lumpy or not."""
_WHOLE = 1e-6
_MOST_ROUNDS, _IDLE_ROUNDS = 60, 3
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


class _Held(NamedTuple):
    objective: Objective
    value: int
    row: int


class LinearRelaxation:
    """For one objective at a time, with the earlier ones held at their values."""

    def __init__(self, formulation: Formulation, program: WarmProgram) -> None:
        self.formulation, self.program = formulation, program
        self.first_program = program.program()
        """Without the rows that a search adds."""
        self.integers: Ints = np.append(formulation.opens, formulation.amounts)
        self.lower, self.upper = program.lower.copy(), program.upper.copy()
        """The columns' bounds at the root."""
        self._widest = program.lower.copy(), program.upper.copy()
        self.objectives = {
            stage: objective.compressed() for stage, objective in objectives_of(formulation).items()
        }
        self._excess_prices: dict[Objective, Weights] = {}
        """By row, for what narrowing took out of an objective."""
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
        loads, sizes, _ = self.load_terms(formulation.loads)
        is_lumpy = np.isin(formulation.loads, _with_several(loads, sizes))
        is_lumpy &= len(formulation.amounts) > _FEW_EDGES
        self.lumpy_squares: Ints = formulation.squares[is_lumpy]
        """Of loads that add up different sizes. The relaxation evens them as no plan can."""
        if len(formulation.even):
            program.add_rows(*formulation.first_secants())

    def start_over(self) -> None:
        """The basis, the cuts and the pseudo-costs stay, for a problem that differs little."""
        self.lower, self.upper = (ends.copy() for ends in self._widest)
        self.best = None
        self.release()

    def load_terms(self, loads: Ints) -> tuple[Indices, Floats, Indices]:
        """For each term of some squared loads: the load's column, the size, the amount's column."""
        program, columns = self.first_program, self.first_program.columns
        load_of_row = np.full(len(program.row_lower), NONE)
        is_load = np.isin(columns, loads)
        load_of_row[program.rows[is_load]] = columns[is_load]
        at = indices((load_of_row[program.rows] != NONE) & ~is_load)
        return load_of_row[program.rows[at]], program.values[at], columns[at]

    def is_lumpy(self) -> bool:
        """Whether the current objective, or one that is held, has lumpy squares."""
        objectives = self.objective, *(held.objective for held in self.held)
        return any(map(self.has_lumpy_loads, objectives))

    def has_lumpy_loads(self, objective: Objective) -> bool:
        squares = self.lumpy_squares
        return len(squares) > 0 and bool(np.isin(squares, objective.columns).any())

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
        self.program.choose_method_freely()

    def pursue(self, objective: Objective) -> None:
        self.objective, costs = objective, np.zeros(len(self.lower))
        costs[objective.columns] = objective.costs
        self.program.set_costs(costs)

    def hold(self, value: int) -> None:
        """From now on, only what is as good as this on the current objective."""
        objective, first = self.objective, np.zeros(1, np.int32)
        upper = np.array([objective.seen(value)])
        if (row := self._rows.get(objective)) is None:
            row = self.program.add_rows(upper, first, objective.columns, objective.costs)
            self._rows[objective] = row
        else:  # Such rows are dense, and slow every pivot even when they are let go.
            self.program.set_row_upper(row, upper[0])
        self.held.append(_Held(objective, value, row))

    def release(self, kept: int = 0) -> None:
        """Let go of the objectives that are held, but for the first few."""
        while len(self.held) > kept:
            self.program.set_row_upper(self.held.pop().row, np.inf)

    def best_value(self) -> int | None:
        return None if self.best is None else self.objective.value(self._best_columns)

    def best_value_of(self, objective: Objective) -> int:
        return objective.value(self._best_columns)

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

    def solve_root(self) -> Node:
        """The relaxation of the current objective, with rounding cuts."""
        objective = self.objective
        if objective.excess:
            self._excess_prices[objective] = self._price_excess(objective)
            self.pursue(objective)
        return self.solve(self.lower, self.upper, with_cuts=True)

    def solve(self, lower: Floats, upper: Floats, with_cuts: bool = False) -> Node:
        """The relaxation within these bounds, with its safe bound."""
        node = self.estimate(lower, upper, with_cuts)
        if not len(lower):
            return node._replace(safe_bound=0.0)
        if node.duals is None:
            return node
        costs = self.program.costs
        if node.values is not None:
            safe_bound, reduced_costs = self.program.dual_bound(costs, node.duals)
            return node._replace(safe_bound=safe_bound, reduced_costs=reduced_costs)
        violation, _ = self.program.dual_bound(0 * costs, node.duals)
        if violation <= 0:
            return Node(-np.inf, None, None)
        needed = 4 * float(abs(costs) @ self.upper) / violation
        length = max(_RAY_LENGTH, 2.0 ** math.frexp(needed)[1])
        return Node(np.inf, None, node.duals * length, safe_bound=np.inf)

    def estimate(self, lower: Floats, upper: Floats, with_cuts: bool = False) -> Node:
        """The relaxation within these bounds, going by HiGHS."""
        if not len(lower):
            return Node(0.0, lower, None)
        self.program.set_bounds(lower, upper)
        self.solve_count += 1
        may_tail_off, bounds = with_cuts and self.is_lumpy(), []
        for round_ in range(_MOST_ROUNDS):
            status, values, duals, pivots = self.program.solve()
            if values is None:
                return Node(np.inf if status == "infeasible" else -np.inf, None, duals)
            values = values.clip(lower, upper)
            bounds.append(float(self.objective.costs @ values[self.objective.columns]))
            if may_tail_off and self._have_cuts_tailed_off(bounds):
                with_cuts = False
            are_new_rows_lost = round_ > 0 and pivots == 0  # They are within the tolerance.
            if are_new_rows_lost or round_ == _MOST_ROUNDS - 1:
                break
            if not (self.add_secants(values) | (with_cuts and self._add_cuts(values))):
                break
        assert values is not None
        self.last_values = values
        return Node(bounds[-1], values, duals)

    def _have_cuts_tailed_off(self, bounds: list[float]) -> bool:
        gaps = [self.cutoff() - bound for bound in bounds[-_IDLE_ROUNDS - 1 :]]
        return gaps[-1] < 0 or (len(gaps) > _IDLE_ROUNDS and gaps[-1] > PROGRESS * gaps[0])

    def rules_out(self, node: Node) -> bool:
        """Whether a case is sure to hold nothing better than the best so far."""
        return node.safe_bound > self.cutoff()

    def narrowed_bounds(self, node: Node, limit: float) -> tuple[Ints, Ints]:
        """The amounts that must be at their lower bound, and at their upper one, up to `limit`."""
        amounts = self.formulation.amounts
        if node.reduced_costs is None:
            return amounts[:0], amounts[:0]
        reduced, room = node.reduced_costs[amounts], max(limit - node.safe_bound, 0) * (1 + 1e-9)
        return amounts[reduced > room], amounts[reduced < -room]

    def add_secants(self, values: Floats) -> bool:
        if (rows := self.formulation.violated_secants(values)) is not None:
            self.program.add_rows(*rows)
        return rows is not None

    def _add_cuts(self, values: Floats) -> bool:
        rows = list(self._rounding.violated(values))
        for cut, columns, coefficients, maximum in rows:
            row = self.program.add_rows(
                np.array([maximum]), np.zeros(1, np.int32), columns, coefficients
            )
            self._cuts[row] = cut
        return bool(rows)

    def leaf(self, node: Node) -> Case:
        """A node's duals as prices in the caller's units."""
        if node.duals is None:
            return Case(prices=NO_PRICES)
        priced = self.formulation.priced
        constraints = self.formulation.system.rows.constraints
        by_row = self._row_prices(node.duals)
        prices = np.zeros(len(constraints) + 1, by_row.dtype)
        np.add.at(prices, priced + 1, by_row[: len(priced)])
        prices = prices[1:]
        goal_prices = [
            _as_number(Fraction(max(by_row[row], 0)) / earlier.to_caller)
            for earlier, _, row in self.held
        ]
        cuts = [
            cut._replace(price=_as_number(Fraction(by_row[row])))
            for row, cut in self._cuts.items()
            if by_row[row] > 0
        ]
        at = indices(prices != 0)
        values = prices[at]
        if values.dtype == object:
            values = exact_weights(list(map(_as_number, values)))
        return Case(prices=Prices(constraints.take(at), values, cuts), goal_prices=goal_prices)

    def _row_prices(self, duals: Floats) -> Weights:
        """For each row. They are fractions if those of an excess are added, and else floats."""
        duals = -np.where(abs(duals - np.rint(duals)) < 1e-11, np.rint(duals), duals)
        with np.errstate(over="ignore"):
            prices = duals * float(min(self.objective.to_caller, Fraction(_LARGEST_PRICE)))
        prices = self._padded(prices.clip(-_LARGEST_PRICE, _LARGEST_PRICE))
        weights = {
            earlier: Fraction(max(prices[row], 0)) / earlier.to_caller
            for earlier, _, row in self.held
            if earlier.excess
        }
        weights[self.objective] = Fraction(1)
        narrowed = [objective for objective in weights if objective in self._excess_prices]
        if not narrowed:
            return prices
        exact: Weights = np.asarray(_as_fractions(prices))
        for objective in narrowed:
            weight: Weights = np.array([weights[objective]], object)
            exact = exact + weight * self._padded(self._excess_prices[objective])
        return exact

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
    with WarmProgram(formulation.program(), deadline) as program:
        yield LinearRelaxation(formulation, program)


def _with_several(keys: Indices, values: Floats) -> Indices:
    """The keys that occur with more than one value."""
    any_value = np.zeros(keys.max(initial=0) + 1)
    any_value[keys] = values
    return np.unique(keys[values != any_value[keys]])


def _as_number(number: Fraction) -> int | float:
    """The nearest float, or where integers lie closer than floats, the nearest of those."""
    if abs(number) < EXACT_FLOATS:
        return float(number)
    return max(-_LARGEST_PRICE, min(round(number), _LARGEST_PRICE))
