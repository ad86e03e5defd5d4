"""Local search: add a pair, drop one, hand one over, or swap the partners of two.

This is simulated annealing on one objective. It evens out loads in hours within a fraction of a
second, which branching is very slow to do. It knows no rule and no goal: it reads from
the linear program what each row costs when it is too low or too high.
"""

from typing import Annotated, NamedTuple

import numpy as np

from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation
from hallmatch.allocations.solve.integer.scaling import Objective
from hallmatch.core.graph import NONE, Adjacency, Amounts, Grid, Ints
from hallmatch.core.highs.engine import Floats
from hallmatch.core.kernels.compiled import inline, kernel
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Deadline

_MOVES_AT_ONCE = 100_000
_DRAWS = 7
"""Random numbers for each move."""
_CARELESS = 16
"""One in so many moves on a plateau may harm a later objective."""
_HEAT, _COOLING = 0.15, 3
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


def search_locally(
    relaxation: LinearRelaxation,
    moves: int,
    most_heat: float,
    random: np.random.Generator,
    deadline: Deadline,
) -> None:
    """Try so many moves from the best allocation, and offer the result.

    At first a move may raise the objective by a part of what a pair costs, up to `most_heat`,
    and at last by nothing.
    """
    if relaxation.best is None or not len(relaxation.best):
        return
    held = relaxation.held
    later = list(relaxation.objectives.values())[len(held) + 1 :]
    objectives = [*(each.objective for each in held), relaxation.objective, *later]
    rows, sums = _rows_of(relaxation, objectives)
    room = np.zeros(len(held) + 2)
    for level, (objective, value, _) in enumerate(held, start=1):
        room[level] = objective.seen(value - relaxation.best_value_of(objective))
    noise = np.array([_BROKEN, *(objective.slack / 2 for objective in objectives)])
    walk, edges = (
        _Walk(relaxation.best.copy(), sums, room, noise),
        _edges_of(relaxation),
    )
    heat = min(most_heat, _HEAT * _usual_cost(rows, sums, level=len(room) - 1))
    for done in range(0, moves, _MOVES_AT_ONCE):
        deadline.stop_if_abandoned()
        if deadline.remaining <= 0:
            break
        numbers = np.arange(done, min(done + _MOVES_AT_ONCE, moves))
        temperatures = heat * (1 - numbers / moves) ** _COOLING
        draws = random.integers(2**31, size=(len(numbers), _DRAWS), dtype=np.int32)
        _wander(rows, edges, walk, draws, temperatures * random.standard_exponential(len(numbers)))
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
    columns = np.tile(np.arange(count, dtype=np.int32), 2)
    at_vertex = Adjacency(*group_by(ends.ravel(), columns, int(ends.max()) + 1))
    lower, upper = (ends[:count].astype(np.int64) for ends in (relaxation.lower, relaxation.upper))
    return _Edges(ends, at_vertex, lower, upper)


def _rows_of(relaxation: LinearRelaxation, objectives: list[Objective]) -> tuple[_Rows, Floats]:
    """Returns the rows with their costs, and their sums for the best allocation."""
    formulation, program = relaxation.formulation, relaxation.first_program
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

    terms = program.values * relaxation.best_as_columns()[columns] * is_integer
    by_column = Adjacency(program.starts.astype(np.uint32), program.rows.astype(np.int32))
    bounds = program.row_lower, program.row_upper
    rows = _Rows(by_column, program.values, *bounds, below, above, of_square, costs)
    return rows, np.bincount(program.rows, terms, row_count).astype(float)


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
        is_taken = _is_harmless(walk, rise, draw[6] % _CARELESS == 0)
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
    start, end = (
        np.int64(edges.at_vertex.starts[given]),
        np.int64(edges.at_vertex.starts[given + 1]),
    )
    move[1] = added = edges.at_vertex.targets[start + draw[4] % (end - start)]
    if added == dropped or amounts[added] == edges.upper[added]:
        return False
    if kind < 5:
        return True
    move[2] = returned = _used_at(edges, amounts, edges.ends[side, added], draw[5])
    if returned == NONE or returned == added:  # noqa: SIM109
        return False
    wanted = edges.ends[1 - side, returned]
    for index in range(edges.at_vertex.starts[giver], edges.at_vertex.starts[giver + 1]):
        edge = edges.at_vertex.targets[index]
        if edges.ends[1 - side, edge] == wanted:
            move[3] = edge
            return bool(amounts[edge] < edges.upper[edge])
    return False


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
