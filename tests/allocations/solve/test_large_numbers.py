"""Sizes up to 10⁹ and costs up to 10¹⁸ under rules: the best allocation, or an error."""

from collections import Counter
from itertools import product
from random import Random

import pytest

from benchmarks.rota_instances import rota
from benchmarks.rota_wards import REQUESTS
from hallmatch.core.errors import InvalidRequestError
from tests.support.api import ask, failed_conditions, refusal
from tests.support.rules import RuleBook, plan_of


def large_numbers(random, digits):
    """Returns a source of numbers: small, spread over all magnitudes, or close to a large one."""
    large = random.choice(
        [10 ** random.randint(digits // 2, digits), random.randint(9, 10**digits)]
    )
    kinds = [
        lambda: random.randint(1, 9),
        lambda: random.randint(1, 10 ** random.randint(1, digits)),
        lambda: random.randint(1, large),
        lambda: large - random.randint(0, 3),
        lambda: large // random.randint(1, 3),
    ]
    chosen = random.sample(kinds, random.randint(1, 3))
    return lambda: random.choice(chosen)()


def large_request(random):
    left = [f"p{n}" for n in range(random.randint(2, 3))]
    right = [f"s{n}" for n in range(random.randint(2, 4))]
    pair_max = random.choice([1, 1, 1, 2])
    pairs = list(product(left, right))
    pairs = random.sample(pairs, min(len(pairs), 9 if pair_max == 1 else 5))
    cost, size = large_numbers(random, 18), large_numbers(random, 9)
    sizes = {shift: size() for shift in right}

    def near_a_sum():
        some = random.sample(list(sizes.values()), random.randint(1, len(sizes)))
        return sum(some) + random.choice([-1, 0, 0, 1])

    others = ["most", "even-left", "even-right", "min-largest", "keep"]
    goals = [random.choice(["min-weight", "max-weight"]), *random.sample(others, 2)]
    random.shuffle(goals)
    request = {
        "left": left,
        "right": right,
        "edges": [[*pair, cost() * random.choice([1, 1, 1, 1, -1])] for pair in pairs],
        "pair_max": pair_max,
        "pinned": [],
        "goals": goals[: random.randint(1, 3)],
        "right_sizes": sizes,
        "left_min": dict.fromkeys(left, 0),
        "left_max": {person: near_a_sum() for person in left},
        "right_min": {shift: random.randint(0, 1) for shift in right},
        "right_max": {shift: random.randint(1, 2) for shift in right},
        "left_groups": {},
        "right_groups": {},
    }
    if random.random() < 0.4:
        request["left_min"] = {p: min(near_a_sum(), request["left_max"][p]) for p in left}
        request["goals"].insert(random.randint(0, 1), "left-minimums")
        if random.random() < 0.3:
            request["left_optional"] = [left[0]]
    if random.random() < 0.4:
        starts = {shift: random.randint(0, 6) for shift in right}
        request["right_times"] = {shift: [start, start + 2] for shift, start in starts.items()}
    if random.random() < 0.3:
        group = {"members": right[:2], "max_each": near_a_sum(), "by_size": True}
        request["right_groups"]["week"] = group
    if "even-left" in request["goals"] and random.random() < 0.4:
        request["left_shares"] = {person: random.choice([1, 2, 3, 0.8]) for person in left}
    if "keep" in request["goals"]:
        request["previous"] = [[*pair, 1] for pair in pairs[:3]]
    return request


def outcome(request):
    """Fails unless the answer is the best of all, or the numbers are refused as such."""
    try:
        answer = ask("allocation", request)
    except InvalidRequestError as error:
        if "cannot tell plans apart" not in error.detail:
            raise
        return "refused"
    book = RuleBook(request)
    assert book.keeps_the_rules(plan := plan_of(answer["allocation"]))
    assert book.score(plan) == min(map(book.score, book.plans()))
    return "proved" if answer["optimal"] else "best"


def test_small_requests_get_the_optimum_or_rarely_an_error():
    outcomes = Counter(outcome(large_request(Random(seed))) for seed in range(80))
    assert outcomes["refused"] <= 1
    assert outcomes["proved"] >= 60


def with_weights(request, weight):
    edges = [
        [left, right, weight(n, right, w)] for n, (left, right, w) in enumerate(request["edges"])
    ]
    return request | {"edges": edges}


ROTA = rota(16, 7, seed=1) | {"goals": ["min-weight", "even-left"]}


@pytest.mark.parametrize(
    "huge",
    [lambda n: 10**18, lambda n: 10**12 + n**6, lambda n: 1e300],
    ids=["one", "many", "float"],
)
def test_huge_costs_that_are_not_needed_hide_no_others(huge):
    roomy = ROTA | {"right_min": 1, "left_groups": {}}
    request = with_weights(roomy, lambda n, _, wish: wish if n % 9 else huge(n))
    expected = ask("allocation", roomy | {"edges": [e for e in request["edges"] if e[2] < 9]})
    answer = ask("allocation", request)
    assert (answer["total"], answer["unmet"]) == (expected["total"], expected["unmet"])
    assert answer["optimal"]


@pytest.mark.parametrize("sign", [1, -1])
def test_huge_costs_that_are_needed_hide_no_others(sign):
    def with_nights_at(cost):
        return with_weights(ROTA, lambda _, shift, wish: wish + cost * ("night" in shift))

    request = with_nights_at(sign * 10**18) | {"goals": ["min-weight"]}
    answer, expected = ask("allocation", request), ask("allocation", with_nights_at(sign * 10**4))
    assert answer["total"] % 10**18 == expected["total"] % 10**4
    assert answer["total"] // 10**18 == expected["total"] // 10**4
    assert answer["optimal"]
    assert failed_conditions("allocation", request, answer) == set()


def test_numbers_that_cannot_be_told_apart_are_named():
    request = {
        "adjacency": {"a": ["x"], "b": ["x"], "c": ["x"]},
        "pair_max": "unlimited",
        "left_max": 12 * 10**10,
        "right_min": 12 * 10**10,
        "left_shares": {"a": 1, "b": 2, "c": 3},
        "goals": ["even-left"],
    }
    error = refusal("allocation", request)
    assert (error.status, error.errors[0].pointer) == (422, "/pair_max")
    assert "120,000,000,000" in error.detail


def test_a_fortnight_with_costs_of_ten_to_the_eighteenth_is_proved():
    answer = ask("allocation", (REQUESTS / "huge-costs.json").read_text())
    assert (answer["total"], answer["optimal"]) == (228, True)
