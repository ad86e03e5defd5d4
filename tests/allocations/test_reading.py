"""The solvers and the checker both trust how fields are read, so this holds that against the JSON.

Each request is first made as plain tables by label, and then written in forms drawn at random.
"""

import json
import subprocess
import sys
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from itertools import product
from random import Random
from typing import get_args

import pytest

from hallmatch.allocations.check import goals as checked_goals
from hallmatch.allocations.goals import GOALS
from hallmatch.allocations.route import ALLOCATION
from hallmatch.allocations.rules.table import SIDE_FIELDS
from hallmatch.core.document import read_body
from hallmatch.core.graph import UNLIMITED
from hallmatch.core.limits import Budget, Limits
from hallmatch.library.allocation import AllocationOptions, Goal

SIDES = "left", "right"
TESTED = {"min", "max", "groups", "times", "sizes", "optional", "shares", "history", "priority"}
MIDNIGHT = datetime(2027, 3, 1, tzinfo=timezone(timedelta(hours=0)))


def shuffled(random, items):
    items = list(items)
    random.shuffle(items)
    return items


def in_some_form(random, by_label):
    """As a list in the side's order, as an object in any order, or as one value for all."""
    values = list(by_label.values())
    if values == values[:1] * len(values) and isinstance(values[0], int | float | str):
        return values[0]
    if random.random() < 0.3:
        return values
    return {str(label): value for label, value in shuffled(random, by_label.items())}


def random_side(random, labels, partners, has_sizes, other_has_sizes):
    """Every field of a side, each with every label."""

    def table(choices):
        choices = random.choice([choices, choices, [random.choice(choices)]])
        return {label: random.choice(choices) for label in labels}

    steps = [0, 1, 2, 0.125, 2.5] if other_has_sizes else [0, 1, 2]
    starts = table(range(20))
    side = {
        "min": table(steps),
        "max": table([3, 4, 70, "unlimited"]),
        "history": table(steps),
        "shares": table([1, 0.1, 37.5]),
        "priority": table([1, -2, 0.1]),
        "times": {v: random.choice([None, [t, t + 1.5], [t, t + 8]]) for v, t in starts.items()},
        "optional": random.sample(labels, 2),
        "groups": {},
    }
    if has_sizes:
        side["sizes"] = table([1, 7.5, 12, 0.001])
    for name in random.sample("abcd", 3):
        side["groups"][name] = {
            "members": random.sample(labels, random.randint(1, len(labels))),
            "min": random.choice([None, *steps]),
            "max": random.choice([None, 5, 9, "unlimited"]),
            "min_each": random.choice([0, 1, {str(partners[-1]): 1}]),
            "max_each": random.choice([None, 2, {str(partners[1]): 3, str(partners[0]): 1}]),
            "by_size": has_sizes and random.random() < 0.5,
            "together": random.random() < 0.3,
        }
    return side


def as_date_time(random, hours):
    zone = timezone(timedelta(hours=random.randint(-3, 3)))
    return (MIDNIGHT + timedelta(hours=hours)).astimezone(zone).isoformat()


def random_job(random):
    """What a request means, and its JSON."""
    labels = [shuffled(random, ["ann", "bo", "cy", "di"]), shuffled(random, range(10, 15))]
    has_sizes, has_dates = [random.random() < 0.4 for _ in SIDES], random.random() < 0.5
    sides = [
        random_side(random, labels[n], labels[1 - n], has_sizes[n], has_sizes[1 - n])
        for n in (0, 1)
    ]
    timed = [label for side in sides for label, span in side["times"].items() if span]
    rests = {label: random.choice([0, 0.5, 11]) for label in timed}
    pairs = shuffled(random, product(*labels))[:14]
    body = {
        "left": labels[0],
        "right": labels[1],
        "edges": [[*pair, random.choice([3, -1, 0.25])] for pair in pairs],
        "forbidden": pairs[:2],
        "pinned": [[*pairs[2], 0]],
        "previous": [[*pair, random.randint(1, 3)] for pair in pairs[1:6]],
        "pair_max": 3,
        "rest": {str(label): rest for label, rest in shuffled(random, rests.items())},
        "goals": shuffled(random, ["even-left", "even-right", "left-minimums", "min-weight"]),
    }
    body["goals"] += ["left-priority", "right-priority"]
    for name, side in zip(SIDES, sides, strict=True):
        for suffix, value in side.items():
            if suffix == "times" and has_dates:
                value = {v: s and [as_date_time(random, t) for t in s] for v, s in value.items()}
            is_by_vertex = suffix not in ("groups", "optional")
            body[f"{name}_{suffix}"] = in_some_form(random, value) if is_by_vertex else value
    return sides, rests, body


def exact(value, default=None):
    value = default if value is None else value
    return value if value == "unlimited" else Fraction(str(value))


def load(body):
    return ALLOCATION.load(read_body(json.dumps(body).encode()), Budget(Limits()))


def stated(request, steps):
    return "unlimited" if steps == UNLIMITED else Fraction(int(steps), request.scale)


def assert_groups_are_read(request, number, meant):
    groups, labels = request.sides[number].groups, request.labels(number)
    assert groups.names == list(meant)
    for row, group in enumerate(meant.values()):
        assert [labels[vertex] for vertex in groups.members.of(row)] == group["members"]
        assert stated(request, groups.minimums[row]) == exact(group["min"], 0)
        assert stated(request, groups.maximums[row]) == exact(group["max"], "unlimited")
        assert (groups.by_size[row], groups.together[row]) == (group["by_size"], group["together"])
        for column, partner in enumerate(request.labels(1 - number)):
            for term, default in ("min_each", 0), ("max_each", "unlimited"):
                value = group[term].get(str(partner)) if type(group[term]) is dict else group[term]
                assert stated(request, getattr(groups, term)[row, column]) == exact(value, default)


def assert_times_are_read(request, number, meant, rests):
    """They may be in any unit, and from any origin."""
    times, labels = request.sides[number].times, request.labels(number)
    read = {labels[vertex]: span for vertex, *span in zip(*times, strict=True)}
    assert read.keys() == {label for label, span in meant.items() if span}
    for one, other in product(read, repeat=2):
        hour = (read[one][1] - read[one][0]) / exact(meant[one][1] - meant[one][0])
        start, end, rest = read[other]
        assert (start - read[one][0]) / hour == exact(meant[other][0] - meant[one][0])
        assert (end - start) / hour == exact(meant[other][1] - meant[other][0])
        assert rest / hour == exact(rests[other])


@pytest.mark.parametrize("seed", range(40))
def test_every_field_is_read_as_it_was_sent(seed):
    sides, rests, body = random_job(Random(seed))
    request = load(body)
    for number, (side, meant) in enumerate(zip(request.sides, sides, strict=True)):
        labels = request.labels(number)
        assert labels == body[SIDES[number]]
        quantities = {"min": side.minimums, "max": side.maximums, "history": side.history}
        for suffix, steps in (quantities | {"sizes": side.sizes}).items():
            read = None if steps is None else [stated(request, each) for each in steps]
            assert read == (list(map(exact, meant[suffix].values())) if suffix in meant else None)
        assert side.shares == list(map(exact, meant["shares"].values()))
        numerators, denominator = side.priority
        priorities = [Fraction(int(numerator), denominator) for numerator in numerators]
        assert priorities == list(map(exact, meant["priority"].values()))
        assert side.optional.tolist() == [label in meant["optional"] for label in labels]
        assert_groups_are_read(request, number, meant["groups"])
        assert_times_are_read(request, number, meant["times"], rests)

    left, right = request.side_labels
    pairs = [(left[u], right[v]) for u, v in zip(*request.edges, strict=True)]
    weights = {(u, v): weight for u, v, weight in body["edges"] if (u, v) not in body["forbidden"]}
    assert dict(zip(pairs, request.weights.tolist(), strict=True)) == weights
    previous = {(u, v): amount for u, v, amount in body["previous"]}
    assert request.previous.amounts.tolist() == [previous.get(pair, 0) for pair in pairs]
    assert request.previous.gone == [tuple(body["previous"][0])]
    assert (request.pair_max, request.goals) == (3, ("minimums", *body["goals"], "keep"))


def test_pins_and_default_bounds_are_read_as_documented():
    edges = [["bo", "y"], ["ann", "x"], ["ann", "y"]]
    fields = {"pinned": [["ann", "y", 2], ["bo", "y"]], "pair_max": 2, "right_min": {"y": 3}}
    request = load({"edges": edges, "left_max": {"ann": 5}, **fields})
    assert request.pinned.tolist() == [1, 0, 2]
    assert [side.minimums.tolist() for side in request.sides] == [[0, 0], [3, 0]]
    assert [side.maximums.tolist() for side in request.sides] == [[1, 5], [3, 1]]


def test_this_file_covers_every_field():
    assert {field.suffix for field in SIDE_FIELDS} == TESTED


def test_the_checker_and_the_library_know_every_goal_and_field():
    assert set(checked_goals.GOALS) == set(GOALS) == set(get_args(Goal))
    keywords = {f"{side}_{field.suffix}" for side in SIDES for field in SIDE_FIELDS}
    assert keywords <= AllocationOptions.__optional_keys__


def test_the_checker_imports_only_the_model_and_the_result_from_its_problem():
    program = "import sys, hallmatch.allocations.check.answer; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    parts = {name.split(".")[2] for name in modules if name.startswith("hallmatch.allocations.")}
    assert parts == {"check", "model", "result"}
