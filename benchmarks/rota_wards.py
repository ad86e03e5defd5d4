"""Rotas that cannot be proved: how good the plan is, also against CP-SAT in twice the time."""

import json
import math
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array

from benchmarks.measuring import Options, Report
from benchmarks.plain_model import PlainModel
from benchmarks.rota_instances import ward
from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.document import read_body
from hallmatch.core.limits import Limits
from hallmatch.core.result import encode
from hallmatch.warm_up import warm_up

REQUESTS = Path(__file__).with_name("rota_requests")
_FIRST_SEED = 101
"""The solver was tuned on seeds below this."""
_SIZES = (30, 4), (45, 2), (60, 4), (100, 4), (40, 1)
"""People and weeks."""


def _model(request: dict) -> PlainModel:
    """A ward's rules with its weekly caps in hours. Its goals are the minimums and the wishes."""
    model = PlainModel(request | {"goals": ["min-weight"], "right_groups": {}})
    for week in request["right_groups"].values():
        hours = defaultdict(dict)
        for edge, (person, shift, _) in enumerate(request["edges"]):
            if shift in week["members"]:
                hours[person][edge] = request["right_sizes"][shift]
        model.rows += [(terms, 0, week["max_each"]) for terms in hours.values()]
    return model


def least_wishes(request: dict, answer: dict) -> float:
    """Returns a lower bound on the wishes of any plan with the answer's counts of each length."""
    model, sizes = _model(request), request["right_sizes"]
    counts = Counter((person, sizes[shift]) for person, shift, _ in answer["allocation"])
    classes = defaultdict(dict)
    for edge, (person, shift, _) in enumerate(request["edges"]):
        classes[person, sizes[shift]][edge] = 1
    rows = model.rows + [(edges, counts[key], counts[key]) for key, edges in classes.items()]
    sums, lower, upper = zip(*rows, (model.goals[0], 0, answer["unmet"]), strict=True)
    entries = [(row, *term) for row, terms in enumerate(sums) for term in terms.items()]
    at_rows, at_columns, values = zip(*entries, strict=True)
    matrix = coo_array((values, (at_rows, at_columns)), (len(sums), len(model.upper)))
    costs = np.array([model.goals[1].get(column, 0) for column in range(len(model.upper))])
    within = LinearConstraint(matrix, lower, upper)
    return milp(costs, constraints=within, bounds=(0, model.upper)).fun


def with_cp_sat(request: dict, seconds: float) -> list[float]:
    """Returns each goal's value in CP-SAT's plan."""
    from ortools.sat.python import cp_model

    model, program = _model(request), cp_model.CpModel()
    variables = [program.new_int_var(0, upper, "") for upper in model.upper]

    def doubled(terms: dict) -> cp_model.LinearExpr:  # Hours come in halves.
        factors = [round(2 * factor) for factor in terms.values()]
        return cp_model.LinearExpr.weighted_sum([variables[n] for n in terms], factors)

    for terms, least, most in model.rows:
        program.add_linear_constraint(
            doubled(terms), int(max(2 * least, -1e9)), int(min(2 * most, 1e9))
        )
    hours = defaultdict(dict)
    for edge, (person, shift, _) in enumerate(request["edges"]):
        hours[person][edge] = request["right_sizes"][shift]
    shares = {p: Fraction(str(request.get("left_shares", {}).get(p, 1))) for p in hours}
    unit, even = math.lcm(*(share.numerator for share in shares.values())), 0
    for person, terms in hours.items():
        most = int(2 * request["left_max"][person])
        load, square = program.new_int_var(0, most, ""), program.new_int_var(0, most**2, "")
        program.add(load == doubled(terms))
        program.add_multiplication_equality(square, load, load)
        even += int(unit / shares[person]) * square

    goals = (doubled(model.goals[0]), 2), (even, 4 * unit), (doubled(model.goals[1]), 2)
    return minimize_in_turn(program, variables, goals, seconds)


def minimize_in_turn(
    program, variables: list, goals: Sequence[tuple], seconds: float
) -> list[float]:
    """The values of (expression, scale) goals. Each has one thread and half the time left."""
    from ortools.sat.python import cp_model

    values, end = [math.inf] * len(goals), time.monotonic() + seconds
    for index, (goal, _) in enumerate(goals):
        solver, share = cp_model.CpSolver(), 1 if index == len(goals) - 1 else 0.5
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = max(share * (end - time.monotonic()), 0.0)
        program.minimize(goal)
        if solver.solve(program) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            continue
        values = [solver.value(each) / scale for each, scale in goals]
        program.add(goal <= solver.value(goal))
        program.clear_hints()
        for variable in variables:
            program.add_hint(variable, solver.value(variable))
    return values


def instances() -> dict[str, dict]:
    found = {
        "30 people, 28 days, tuned on": json.loads(
            (REQUESTS / "hours-then-wishes.json").read_text()
        )
    }
    for number, (people, weeks) in enumerate(_SIZES):
        name, seed = f"{people} people, {7 * weeks} days", _FIRST_SEED + number
        found[name] = ward(people, weeks, seed)
        found[f"{name}, shares"] = ward(people, weeks, seed, with_shares=True)
    return found


def measure(request: dict) -> tuple[float, dict, float, float]:
    """Returns the seconds, the answer, and how far its loads and wishes exceed their bounds."""
    body, started = json.dumps(request).encode(), time.perf_counter()
    answer = json.loads(encode(ALLOCATION.run(read_body(body), Limits())))
    seconds, even = time.perf_counter() - started, answer["proof"][1]
    return (
        seconds,
        answer,
        even["value"] / even["bound"] - 1,
        answer["total"] / least_wishes(request, answer) - 1,
    )


def wards(_: Options) -> Report:
    warm_up()
    report = Report(
        [
            "Rota in hours",
            "Seconds",
            "Loads above bound",
            "Wishes above bound",
            "Our goals",
            "CP-SAT's goals",
        ]
    )
    on_target, as_good = [], []
    for name, request in instances().items():
        seconds, answer, loads, wishes = measure(request)
        ours, theirs = (
            [entry["value"] for entry in answer["proof"]],
            with_cp_sat(request, 2 * seconds),
        )
        shown = (" / ".join(f"{value:,.0f}" for value in values) for values in (ours, theirs))
        report.add(name, f"{seconds:.1f}", f"{loads:.3%}", f"{wishes:.1%}", *shown)
        on_target.append(seconds <= 10 and loads <= 0.002 and wishes <= 0.05)
        as_good.append(ours <= theirs)
    report.publish(
        "Share within 10 s, 0.2% on loads and 5% on wishes", float(np.mean(on_target)), at_least=1
    )
    report.publish("Share at least as good as CP-SAT", float(np.mean(as_good)), at_least=1)
    return report
