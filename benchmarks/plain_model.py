"""The integer program that a user would write for a rota or electives, for HiGHS and CP-SAT.

It has a variable for each edge, a clique for each start time, and unit steps for even loads. Each
goal's optimum is a constraint on the next.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable

import numpy as np

_Sum = dict[int, float]


class PlainModel:
    """For requests of rota_instances.py. All variables are whole, from 0 up."""

    def __init__(self, request: dict) -> None:
        self.request, self.upper = request, [1] * len(request["edges"])
        self.rows: list[tuple[_Sum, float, float]] = []
        self._of = {"left": defaultdict(dict), "right": defaultdict(dict)}
        for edge, (left, right, _) in enumerate(request["edges"]):
            self._of["left"][left][right] = self._of["right"][right][left] = edge
        self.goals: list[_Sum] = [{}]
        self._add_bounds()
        self._add_groups()
        self._add_cliques()
        for goal in request["goals"]:
            weights = {edge: row[2] for edge, row in enumerate(request["edges"])}
            self.goals.append(self._even() if goal == "even-left" else weights)

    def _variable(self, upper: int) -> int:
        self.upper.append(upper)
        return len(self.upper) - 1

    def _term(self, field: str, vertex: str, default: int) -> int:
        given = self.request.get(field, default)
        return given.get(vertex, default) if isinstance(given, dict) else given

    def _add_row(self, load: _Sum, least: int, most: float) -> None:
        if least:
            self.goals[0][short := self._variable(least)] = 1
            self.rows.append((load | {short: 1}, least, most))
        elif sum(load.values()) > most:
            self.rows.append((load, -math.inf, most))

    def _add_bounds(self) -> None:
        for side, other in ("left", "right"), ("right", "left"):
            for vertex in self.request[side]:
                own = self._of[side][vertex]
                load = {edge: self._term(f"{other}_sizes", v, 1) for v, edge in own.items()}
                least = self._term(f"{side}_min", vertex, 0)
                most = self._term(f"{side}_max", vertex, max(least, 1))
                if not self.request.get(f"{side}_optional"):
                    self._add_row(load, least, most)
                    continue
                is_open = self._variable(1)
                self.rows.append((load | {is_open: -least}, 0, math.inf))
                self.rows.append((load | {is_open: -most}, -math.inf, 0))
                self.rows += [({edge: 1, is_open: -1}, -math.inf, 0) for edge in load]

    def _add_groups(self) -> None:
        for side, other in ("left", "right"), ("right", "left"):
            for group in self.request.get(f"{side}_groups", {}).values():
                for own in self._of[other].values():
                    edges = [own[member] for member in group["members"] if member in own]
                    if not group.get("together"):
                        bounds = group.get("min_each", 0), group.get("max_each", math.inf)
                        self._add_row(dict.fromkeys(edges, 1), *bounds)
                    elif edges:
                        self.rows.append((dict(zip(edges, (1, -1), strict=False)), 0, 0))

    def _add_cliques(self) -> None:
        times, rest = self.request.get("right_times", {}), self.request.get("rest", 0)
        for moment in {start for start, _ in times.values()}:
            lasting = [v for v, (start, end) in times.items() if start <= moment < end + rest]
            for own in self._of["left"].values():
                self._add_row({own[v]: 1 for v in lasting if v in own}, 0, 1)

    def _even(self) -> _Sum:
        costs: _Sum = {}
        for vertex, own in self._of["left"].items():
            steps = [self._variable(1) for _ in range(self._term("left_max", vertex, 1))]
            self.rows.append((dict.fromkeys(own.values(), 1) | dict.fromkeys(steps, -1), 0, 0))
            costs |= {step: 2 * number + 1 for number, step in enumerate(steps)}
        return costs


def with_highs(model: PlainModel, seconds: float) -> Callable[[], list[int] | None]:
    """The call gives each goal's optimum, or None if time ran out."""
    import highspy

    count, columns = len(model.upper), np.arange(len(model.upper), dtype=np.int32)
    sums, lower, upper = zip(*model.rows, strict=True)
    starts = np.cumsum([0, *map(len, sums)], dtype=np.int32)[:-1]
    indices = np.array([column for row in sums for column in row], np.int32)
    values = np.array([value for row in sums for value in row.values()], float)
    goals = [
        np.array([goal.get(column, 0) for column in range(count)], float) for goal in model.goals
    ]

    def solve() -> list[int] | None:
        highs, optima, end = highspy.Highs(), [], time.monotonic() + seconds
        for option in ("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0):
            highs.setOptionValue(*option)
        highs.addVars(count, np.zeros(count), np.array(model.upper, float))
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        highs.addRows(len(sums), lower, upper, len(values), starts, indices, values)
        for costs in goals:
            highs.changeColsCost(count, columns, costs)
            highs.setOptionValue("time_limit", max(end - time.monotonic(), 0.0))
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None
            optima.append(round(highs.getObjectiveValue()))
            used = columns[costs != 0]
            highs.addRow(-math.inf, optima[-1], len(used), used, costs[used])
        return optima

    return solve


def with_cp_sat(model: PlainModel, seconds: float) -> Callable[[], list[int] | None]:
    from ortools.sat.python import cp_model

    program = cp_model.CpModel()
    variables = [program.new_int_var(0, upper, "") for upper in model.upper]

    def summed(terms: _Sum) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum([variables[n] for n in terms], list(terms.values()))

    for terms, least, most in model.rows:
        program.add_linear_constraint(summed(terms), int(max(least, -1e9)), int(min(most, 1e9)))

    def solve() -> list[int] | None:
        own, optima, end = program.clone(), [], time.monotonic() + seconds
        for goal in model.goals:
            solver = cp_model.CpSolver()
            solver.parameters.max_time_in_seconds = max(end - time.monotonic(), 0.0)
            own.minimize(summed(goal))
            if solver.solve(own) != cp_model.OPTIMAL:
                return None
            optima.append(round(solver.objective_value))
            own.add(summed(goal) <= optima[-1])
        return optima

    return solve
