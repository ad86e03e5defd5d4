"""Monthly rotas with fair nights and whole weekends, against CP-SAT in twice the time."""

import json
import time
from collections import defaultdict

import numpy as np

from benchmarks.measuring import Options, Report
from benchmarks.plain_model import PlainModel
from benchmarks.rota_instances import ward
from benchmarks.rota_wards import minimize_in_turn
from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.document import read_body
from hallmatch.core.limits import Limits
from hallmatch.core.result import encode
from hallmatch.warm_up import warm_up

_PEOPLE = 20, 30, 50
_ORDERS = {
    "nights first": ["even-left:nights", "penalties", "min-weight"],
    "weekends first": ["penalties", "even-left", "even-left:nights", "min-weight"],
}


def month(people: int, goals: list[str], seed: int) -> dict:
    """Four weeks in counts of shifts. Who works a Saturday should have that shift on Sunday too."""
    request = ward(people, 4, seed)
    del request["right_sizes"]
    request["left_max"] = {name: int(hours / 7.5) for name, hours in request["left_max"].items()}
    groups = request["right_groups"]
    for week in groups.values():
        del week["by_size"]
    groups["nights"] = {"members": [f"{day} night" for day in range(28)]}
    for day in range(5, 28, 7):
        for kind in "early", "late", "night":
            members = [f"{day} {kind}", f"{day + 1} {kind}"]
            groups[f"weekend {members[0]}"] = {"members": members, "together": True, "penalty": 1}
    return request | {"goals": goals}


def with_cp_sat(request: dict, seconds: float) -> list[float]:
    """Returns each goal's value in CP-SAT's plan. A square is a sum of ever dearer unit steps."""
    from ortools.sat.python import cp_model

    groups = request["right_groups"]
    weeks = {name: group for name, group in groups.items() if "max_each" in group}
    model = PlainModel(request | {"goals": ["min-weight"], "right_groups": weeks})
    program = cp_model.CpModel()
    variables = [program.new_int_var(0, upper, "") for upper in model.upper]

    def summed(terms: dict) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum([variables[n] for n in terms], list(terms.values()))

    def new_flag() -> cp_model.IntVar:
        variables.append(program.new_bool_var(""))
        return variables[-1]

    for terms, least, most in model.rows:
        program.add_linear_constraint(summed(terms), int(max(least, -1e9)), int(min(most, 1e9)))
    works = defaultdict(dict)
    for edge, (person, shift, _) in enumerate(request["edges"]):
        works[person][shift] = variables[edge]

    def squares(shifts: list[str]) -> cp_model.LinearExpr:
        total = 0
        for person, own in works.items():
            steps = [new_flag() for _ in range(request["left_max"][person])]
            program.add(sum(steps) == sum(own.get(shift, 0) for shift in shifts))
            total += sum((2 * number + 1) * step for number, step in enumerate(steps))
        return total

    def splits() -> cp_model.LinearExpr:
        flags = []
        for group in (group for group in groups.values() if "penalty" in group):
            for own in works.values():
                saturday, sunday = (own.get(shift, 0) for shift in group["members"])
                flags.append(new_flag())
                program.add(flags[-1] >= saturday - sunday)
                program.add(flags[-1] >= sunday - saturday)
        return sum(flags)

    costs = {
        "minimums": lambda: summed(model.goals[0]),
        "min-weight": lambda: summed(model.goals[1]),
        "even-left": lambda: squares(request["right"]),
        "even-left:nights": lambda: squares(groups["nights"]["members"]),
        "penalties": splits,
    }
    goals = [(costs[goal](), 1) for goal in ["minimums", *request["goals"]]]
    return minimize_in_turn(program, variables, goals, seconds)


def nights(options: Options) -> Report:
    warm_up()
    report = Report(["Monthly rota", "Seconds", "Proved", "Our goals", "CP-SAT's goals"])
    as_good = []
    for people in _PEOPLE:
        for name, goals in _ORDERS.items():
            request = month(people, goals, options.seed + people)
            body, started = json.dumps(request).encode(), time.perf_counter()
            answer = json.loads(encode(ALLOCATION.run(read_body(body), Limits())))
            seconds = time.perf_counter() - started
            ours = [entry["value"] for entry in answer["proof"]]
            theirs = with_cp_sat(request, 2 * seconds)
            shown = (" / ".join(f"{value:,.0f}" for value in values) for values in (ours, theirs))
            proved = "yes" if answer["optimal"] else "no"
            report.add(f"{people} people, {name}", f"{seconds:.1f}", proved, *shown)
            as_good.append(ours <= theirs)
    report.publish("Share at least as good as CP-SAT", float(np.mean(as_good)), at_least=1)
    return report
