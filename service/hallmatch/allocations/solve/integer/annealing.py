"""Local search: add a pair, drop one, hand one over, or swap the partners of two.

This is simulated annealing on one objective. It evens out loads in hours within a fraction of a
second, which branching is very slow to do. It knows no rule and no goal: it reads from
the linear program what each row costs when it is too low or too high.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.objectives import Objective
from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Plan
from hallmatch.core.graph import NONE, Adjacency, Amounts, Grid, Ints
from hallmatch.core.highs.engine import Floats
from hallmatch.core.kernels.compiled import inline, kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

_MOVES_PER_EDGE, _USUAL_MOVES = (200, 1000), 600_000
"""A walk has the usual number of moves, within these limits for each edge."""
_MOVES_AT_ONCE = 100_000
_DRAWS = 7
"""Random numbers for each move."""
_CARELESS = 2**31 // 16
_HEAT, _COOLING = 0.4, 3
_BROKEN = 1e-6
_ByLevel = Annotated[Floats, "2-D"]


class _Rows(NamedTuple):
    """The program's rows over the amounts. Costs have a column for each level.

    Level 0 counts by how much rules are broken. The objectives follow in their order.
    """

    by_column: Adjacency
    coefficients: Floats
    lower: Floats
    upper: Floats
    cost_below: _ByLevel
    cost_above: _ByLevel
    cost_of_square: _ByLevel
    cost_of_column: _ByLevel


class _Edges(NamedTuple):
    """`ends` has a row for each side."""

    ends: Grid
    at_vertex: Adjacency
    """In the order of their other ends."""
    lower: Amounts
    upper: Amounts


class _Walk(NamedTuple):
    amounts: Amounts
    sums: Floats
    """Of each row."""
    room: Floats
    """How much each level up to the current one may still rise."""
    noise: Floats
    """For each level, a change that counts as none."""
    careless: int
    """A move on a plateau may harm a later level if its random number is below this."""


class Annealer:
    """Each walk offers the allocation at which it ends to the relaxation."""

    def __init__(self, relaxation: LinearRelaxation) -> None:
        self._relaxation, self.random = relaxation, np.random.default_rng(0)
        fewest, most = (n * len(relaxation.formulation.amounts) for n in _MOVES_PER_EDGE)
        self.moves = min(max(_USUAL_MOVES, fewest), most)
        """Of one walk."""
        self.is_slow = self.moves > _USUAL_MOVES

    def walk(
        self, deadline: Deadline, most_heat: float = math.inf, start: Amounts | None = None
    ) -> None:
        """Pursue the current stage, by default from the best allocation.

        At first a move may raise the objective by a part of what a pair costs, up to `most_heat`,
        and at last by nothing.
        """
        start = self._relaxation.best.amounts if start is None else start
        self._walk(start, len(self._relaxation.held) + 1, most_heat, _CARELESS, deadline)

    def descend_in_turn(self, deadline: Deadline) -> None:
        """While nothing is held, give each stage a share of the time. No move does any harm."""
        objectives = self._relaxation.open_objectives()
        for index, objective in enumerate(objectives):
            best, share = self._relaxation.best, deadline.remaining / (len(objectives) - index)
            if share > 0 and not objective.is_least(best.value(objective)):
                self._walk(best.amounts, index + 1, 0, 0, deadline.lowered_to(share))

    def _walk(
        self, start: Amounts, level: int, most_heat: float, careless: int, deadline: Deadline
    ) -> None:
        relaxation, formulation = self._relaxation, self._relaxation.formulation
        if not len(start):
            return
        objectives = [*relaxation.held, *relaxation.open_objectives()]
        rows, edges = _rows_of(formulation, objectives), _edges_of(relaxation)
        columns = Plan(formulation, start).as_columns() * formulation.is_integer
        terms = rows.coefficients * columns[formulation.program.columns]
        sums = np.bincount(rows.by_column.targets, terms, len(rows.lower)).astype(float)
        noise = np.array([_BROKEN, *(objective.slack / 2 for objective in objectives)])
        walk = _Walk(start.copy(), sums, np.zeros(level + 1), noise, careless)
        heat = min(most_heat, _HEAT * _usual_cost(rows, sums, level))
        for done in range(0, self.moves, _MOVES_AT_ONCE):
            deadline.stop_if_abandoned()
            if deadline.remaining <= 0:
                break
            numbers = np.arange(done, min(done + _MOVES_AT_ONCE, self.moves))
            temperatures = heat * (1 - numbers / self.moves) ** _COOLING
            draws = self.random.integers(2**31, size=(len(numbers), _DRAWS), dtype=np.int32)
            allowed = temperatures * self.random.standard_exponential(len(numbers))
            _wander(rows, edges, walk, draws, allowed)
        relaxation.offer(walk.amounts)


def _usual_cost(rows: _Rows, sums: Floats, level: int) -> float:
    """The median of what a unit of a column can change on a level."""
    slopes = np.maximum(rows.cost_below, rows.cost_above)[:, level]
    slopes += 2 * abs(sums) * rows.cost_of_square[:, level]
    terms = abs(rows.coefficients) * slopes[rows.by_column.targets]
    own = abs(rows.cost_of_column[:, level])
    costs = own + np.bincount(rows.by_column.owners(), terms, len(own))
    return float(np.median(costs[costs > 0])) if costs.any() else 0.0


def _edges_of(relaxation: LinearRelaxation) -> _Edges:
    formulation, count = relaxation.formulation, len(relaxation.formulation.amounts)
    ends = np.array(formulation.system.ends(), np.int32)
    order = np.lexsort((ends[::-1].ravel(), ends.ravel()))
    starts = np.append(0, np.bincount(ends.ravel()).cumsum())
    at_vertex = Adjacency(starts.astype(np.uint32), (order % count).astype(np.int32))
    lower, upper = (ends[:count].astype(np.int64) for ends in (relaxation.lower, relaxation.upper))
    return _Edges(ends, at_vertex, lower, upper)


def _rows_of(formulation: Formulation, objectives: list[Objective]) -> _Rows:
    program = formulation.program
    costs = np.zeros((len(program.costs), 1 + len(objectives)))
    for level, objective in enumerate(objectives, start=1):
        costs[objective.columns, level] = objective.costs
    square_costs = np.zeros_like(costs)
    square_costs[formulation.loads] = costs[formulation.squares]

    # A row may leave its range only if a continuous column, such as a shortfall, makes up for it.
    columns, row_count = program.columns, len(program.row_lower)
    below, above, of_square = np.zeros((3, row_count, costs.shape[1]))
    below[:, 0] = above[:, 0] = 1
    is_integer = formulation.is_integer[columns]
    for table, sign in (below, 1), (above, -1):
        at = indices(~is_integer & (sign * program.values > 0))
        table[program.rows[at]] = costs[columns[at]] / abs(program.values[at, None])
    at = indices(np.isin(columns, formulation.loads) & (program.values < 0))
    of_square[program.rows[at]] = square_costs[columns[at]]

    by_column = Adjacency(program.starts.astype(np.uint32), program.rows.astype(np.int32))
    bounds = program.row_lower, program.row_upper
    return _Rows(by_column, program.values, *bounds, below, above, of_square, costs)


@kernel(long=True)
def _wander(rows: _Rows, edges: _Edges, walk: _Walk, draws: Grid, allowed: Floats) -> None:
    """A move takes a unit from its columns 0 and 2, and adds one to its columns 1 and 3."""
    move, rise = np.empty(4, np.int64), np.empty(len(walk.noise))
    sums_before = np.empty(len(walk.sums))
    sums_before[:] = walk.sums
    for number in range(len(draws)):
        draw = draws[number]
        if not _propose(edges, walk.amounts, draw, move):
            continue
        rise[:] = 0
        for place in range(4):
            if move[place] != NONE:
                _shift(rows, walk.sums, move[place], 1 if place % 2 else -1, rise)
        walk.room[-1] = allowed[number]
        is_taken = _is_harmless(walk, rise, draw[6] < walk.careless)
        for place in range(4):
            if move[place] != NONE:
                if is_taken:
                    walk.amounts[move[place]] += 1 if place % 2 else -1
                    _copy_sums(rows, move[place], walk.sums, sums_before)
                else:
                    _copy_sums(rows, move[place], sums_before, walk.sums)
        if is_taken:
            for level in range(len(walk.room)):
                walk.room[level] -= rise[level]


@inline
def _is_harmless(walk: _Walk, rise: Floats, is_careless: bool) -> bool:
    current = len(walk.room) - 1
    for level in range(current + 1):
        if rise[level] > walk.room[level] + walk.noise[level]:
            return False
    if abs(rise[current]) > walk.noise[current]:
        return True
    for level in range(current + 1, len(rise)):
        if abs(rise[level]) > walk.noise[level]:
            return bool(rise[level] < 0 or is_careless)
    return True


@inline
def _propose(edges: _Edges, amounts: Amounts, draw: Ints, move: Amounts) -> bool:
    """Fill in a random move. Returns whether the amounts have room for it."""
    kind, side = draw[0] % 16, draw[1] % 2
    move[0] = move[1] = move[2] = move[3] = NONE
    first = draw[2] % len(amounts)
    if kind == 0:
        move[1] = first
        return bool(amounts[first] < edges.upper[first])
    move[0] = dropped = _used_at(edges, amounts, edges.ends[side, first], draw[3])
    if kind == 1 or dropped == NONE:
        return bool(dropped != NONE)
    giver, given = edges.ends[side, dropped], edges.ends[1 - side, dropped]
    start = np.int64(edges.at_vertex.starts[given])
    count = edges.at_vertex.starts[given + 1] - start
    move[1] = added = edges.at_vertex.targets[start + draw[4] % count]
    if added == dropped or amounts[added] == edges.upper[added]:
        return False
    if kind < 5:
        return True
    move[2] = returned = _used_at(edges, amounts, edges.ends[side, added], draw[5])
    if returned == NONE or returned == added:  # noqa: SIM109
        return False
    wanted = edges.ends[1 - side, returned]
    low = np.int64(edges.at_vertex.starts[giver])
    high = np.int64(edges.at_vertex.starts[giver + 1]) - 1
    while low < high:
        middle = (low + high) // 2
        if edges.ends[1 - side, edges.at_vertex.targets[middle]] < wanted:
            low = middle + 1
        else:
            high = middle
    move[3] = edge = edges.at_vertex.targets[low]
    return bool(edges.ends[1 - side, edge] == wanted and amounts[edge] < edges.upper[edge])


@inline
def _used_at(edges: _Edges, amounts: Amounts, vertex: int, draw: int) -> int:
    """From a random place on, the first of a vertex's edges that can give up a unit, or NONE."""
    start = np.int64(edges.at_vertex.starts[vertex])
    count = edges.at_vertex.starts[vertex + 1] - start
    place = draw % count
    for _ in range(count):
        edge = edges.at_vertex.targets[start + place]
        if amounts[edge] > edges.lower[edge]:
            return int(edge)
        place = place + 1 if place + 1 < count else 0
    return NONE


@inline
def _shift(rows: _Rows, sums: Floats, column: int, change: int, rise: Floats) -> None:
    """Change a column in the rows' sums, and add to `rise` what that costs on each level."""
    for level in range(len(rise)):
        rise[level] += change * rows.cost_of_column[column, level]
    for term in range(rows.by_column.starts[column], rows.by_column.starts[column + 1]):
        row = rows.by_column.targets[term]
        old = sums[row]
        sums[row] = new = old + change * rows.coefficients[term]
        below = max(rows.lower[row] - new, 0.0) - max(rows.lower[row] - old, 0.0)
        above = max(new - rows.upper[row], 0.0) - max(old - rows.upper[row], 0.0)
        if below != 0 or above != 0:
            for level in range(len(rise)):
                rise[level] += (
                    below * rows.cost_below[row, level]
                    + above * rows.cost_above[row, level]
                    + (new - old) * (new + old) * rows.cost_of_square[row, level]
                )


@inline
def _copy_sums(rows: _Rows, column: int, source: Floats, target: Floats) -> None:
    for term in range(rows.by_column.starts[column], rows.by_column.starts[column + 1]):
        target[rows.by_column.targets[term]] = source[rows.by_column.targets[term]]
