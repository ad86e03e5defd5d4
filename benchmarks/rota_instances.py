"""Rotas and electives as requests: generated from a seed, or read from the folder of public data.

That folder holds two collections of J. E. Beasley's OR-Library: generalized assignment problems as
capacities/NAME.txt, and personnel task scheduling problems as tasks/NAME.dat.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import public_data

_SHIFTS = {"early": (6, 14), "day": (9, 16.5), "late": (14, 22), "night": (22, 32)}


def rota(people: int, days: int, seed: int, in_hours: bool = False) -> dict:
    """Four shifts a day, 11 hours' rest, 5 shifts in any 6 days, and a leader on every shift.

    Each person can do half of the shifts, and grades them from 1 to 5. Loads are to be even, and
    then the grades best. `in_hours` has contracts in hours and no even loads instead.
    """
    random, staff = np.random.default_rng(seed), [f"p{n}" for n in range(people)]
    times = {
        f"{day} {name}": [24 * day + start, 24 * day + end]
        for day in range(days)
        for name, (start, end) in _SHIFTS.items()
    }
    shifts = list(times)
    request = {
        "left": staff,
        "right": shifts,
        "edges": [
            [person, shift, int(random.integers(1, 6))]
            for person in staff
            for shift in shifts
            if random.random() < 0.5
        ],
        "left_max": days * 5 // 7,
        "right_min": {s: max(round(people * random.uniform(0.1, 0.19)), 1) for s in shifts},
        "right_times": times,
        "rest": 11,
        "right_groups": {
            f"from day {day}": {"members": shifts[4 * day : 4 * day + 24], "max_each": 5}
            for day in range(days - 5)
        },
        "left_groups": {"leaders": {"members": staff[: people // 3], "min_each": 1}},
        "goals": ["even-left", "min-weight"],
    }
    if in_hours:
        request["right_sizes"] = {shift: 8 if "night" not in shift else 12 for shift in shifts}
        request["left_max"] = {p: int(random.choice([32, 40, 48])) * days // 7 for p in staff}
        request["goals"] = ["min-weight"]
    return request


def electives(pupils: int, seed: int) -> dict:
    """Each ranks four courses of uneven appeal. One in five goes with a friend."""
    random, count = np.random.default_rng(seed), pupils * 3 // 50
    appeal, edges = np.arange(1, count + 1) ** -0.7, []
    for pupil in range(pupils):
        if pupil >= pupils // 5 or pupil % 2 == 0:  # Friends name the same four, in any order.
            named = random.choice(count, 4, replace=False, p=appeal / appeal.sum())
        ranks = random.permutation(4) + 1
        edges += [[f"p{pupil}", f"c{c}", int(rank)] for c, rank in zip(named, ranks, strict=True)]
    return {
        "left": [f"p{n}" for n in range(pupils)],
        "right": [f"c{n}" for n in range(count)],
        "edges": edges,
        "left_min": 1,
        "right_min": 10,
        "right_max": 24,
        "right_optional": True,
        "left_groups": {
            f"friends {n}": {"members": [f"p{n}", f"p{n + 1}"], "together": True}
            for n in range(0, pupils // 5, 2)
        },
        "goals": ["min-weight"],
    }


GENERATED: dict[str, Callable[[int], dict]] = {
    "Rota, 25 people, 1 week": partial(rota, 25, 7),
    "Rota, 40 people, 2 weeks": partial(rota, 40, 14),
    "Rota, 60 people, 3 weeks": partial(rota, 60, 21),
    "Rota, 80 people, 4 weeks": partial(rota, 80, 28),
    "Rota in hours, 30 people, 1 week": partial(rota, 30, 7, in_hours=True),
    "Rota in hours, 50 people, 2 weeks": partial(rota, 50, 14, in_hours=True),
    "Electives, 200 pupils": partial(electives, 200),
    "Electives, 350 pupils": partial(electives, 350),
    "Electives, 500 pupils": partial(electives, 500),
}
"""Each takes a seed."""
HARDER: dict[str, Callable[[int], dict]] = {
    "Even loads in hours, 30 people, 1 week": lambda seed: (
        rota(30, 7, seed, in_hours=True) | {"goals": ["even-left", "min-weight"]}
    ),
    "Rota, 800 people, 4 weeks": partial(rota, 800, 28),
    "Electives, 5,000 pupils": partial(electives, 5000),
}
"""A tight packing, and ten times the size."""


def published(folder: Path) -> dict[str, tuple[dict, int]]:
    """Each public instance with its best total."""
    answers, found = public_data.answers(folder), {}
    for name, cost in answers["capacities"].items():
        found[name] = _generalized_assignment((folder / "capacities" / name).read_text()), cost
    for name, fewest in answers["tasks"].items():
        request = _task_scheduling((folder / "tasks" / name).read_text())
        found[name] = request, len(request["left"]) - fewest
    return found


def _generalized_assignment(text: str) -> dict:
    """A size depends on the pair, so a job is a group with a right vertex for each agent."""
    agents, jobs, *numbers = map(int, text.split())
    costs, sizes = np.reshape(numbers[: 2 * agents * jobs], (2, agents, jobs)).tolist()
    pairs = [(agent, job) for agent in range(agents) for job in range(jobs)]
    return {
        "left": list(range(agents)),
        "edges": [[a, f"{j} by {a}", costs[a][j]] for a, j in pairs],
        "left_max": numbers[2 * agents * jobs :],
        "right_sizes": {f"{j} by {a}": sizes[a][j] for a, j in pairs},
        "right_groups": {
            f"job {j}": {"members": [f"{j} by {a}" for a in range(agents)], "min": 1, "max": 1}
            for j in range(jobs)
        },
        "goals": ["min-weight"],
    }


def _task_scheduling(text: str) -> dict:
    """The total counts the workers who are left free for a task that lasts all day."""
    lines = [line.split() for line in text.splitlines() if line.strip() and "#" not in line]
    times = [list(map(int, line)) for line in lines if len(line) == 2 and ":" not in line[0]]
    skills = [line[1:] for line in lines if line[0].endswith(":")]
    tasks = list(map(str, range(len(times))))
    return {
        "left": list(range(len(skills))),
        "right": [*tasks, "free"],
        "edges": [
            [worker, task, int(task == "free")]
            for worker, own in enumerate(skills)
            for task in [*own, "free"]
        ],
        "left_max": "unlimited",
        "right_min": dict.fromkeys(tasks, 1),
        "right_max": {"free": "unlimited"},
        "right_times": [*times, [0, max(end for _, end in times) + 1]],
        "goals": ["max-weight"],
    }


_WARD_SHIFTS = {"early": (6, 13.5, 0.2), "late": (14, 22, 0.16), "night": (22, 32, 0.1)}
"""The start, the end, and the share of the staff that it needs."""


def ward(people: int, weeks: int, seed: int, with_shares: bool = False) -> dict:
    """Shifts of 7.5, 8 and 10 hours under contracts in hours: even loads, and then wishes.

    With shares, loads are to be in proportion to the contracts.
    """
    random, staff = np.random.default_rng(seed), [f"p{n}" for n in range(people)]
    times, needs = {}, {}
    for day in range(7 * weeks):
        for name, (start, end, share) in _WARD_SHIFTS.items():
            times[f"{day} {name}"] = [24 * day + start, 24 * day + end]
            needs[f"{day} {name}"] = round(people * share * random.uniform(0.85, 1.05))
    shifts, contracts = list(times), random.choice([1, 1, 1, 0.8, 0.8, 0.6, 0.5], people).tolist()
    request = {
        "left": staff,
        "right": shifts,
        "edges": [
            [person, shift, int(random.integers(1, 4))]
            for person in staff
            for shift in shifts
            if random.random() < 0.7
        ],
        "left_max": {p: 37.5 * weeks * part for p, part in zip(staff, contracts, strict=True)},
        "right_min": needs,
        "right_sizes": {shift: end - start for shift, (start, end) in times.items()},
        "right_times": times,
        "rest": 11,
        "right_groups": {
            f"week {n}": {"members": shifts[21 * n : 21 * n + 21], "max_each": 48, "by_size": True}
            for n in range(weeks)
        },
        "left_groups": {"seniors": {"members": staff[::3], "min_each": 1}},
        "goals": ["even-left", "min-weight"],
    }
    if with_shares:
        request["left_shares"] = dict(zip(staff, contracts, strict=True))
    return request
