"""The promise on fractions, against brute force in exact arithmetic."""

import random
import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import hallmatch
from hallmatch.weighted.solve import choosing, passes
from hallmatch.weighted.solve import matching as solver
from tests.support import brute_force
from tests.support.api import ask, refusal
from tests.support.graphs import random_graphs

ROUTE = "weighted-matching"
FLOAT32_MAX = 3.4028234663852886e38


def tiers(ordinary, *huge):
    """So many are huge that some of them are often forced."""

    def draw(chance):
        if chance.random() < 0.55:
            return ordinary(chance)
        return chance.choice(huge) * chance.choice([1, 1, -1])

    return draw


WEIGHTS = {
    "whole and small": lambda chance: chance.randint(-3, 5),
    "ordinary": lambda chance: chance.uniform(-1, 3),
    "1e12": tiers(random.Random.random, 1e12),
    "three tiers": tiers(lambda c: c.uniform(-1, 1), 1e18, FLOAT32_MAX, 1e300, 1e9 + 0.1),
    "maxsize beside fractions": tiers(random.Random.random, sys.maxsize, sys.maxsize - 1, 10**30),
    "whole": tiers(lambda c: c.randint(-5, 9), sys.maxsize, 2**62 + 1, 2**58 + 1),
    "whole floats": tiers(lambda c: c.randint(-5, 9), 1e18, FLOAT32_MAX, 2e307),
    "whole objects": tiers(lambda c: c.randint(-5, 9), 2**64 + 1, 10**40 + 1, 1e300),
    "tiny": tiers(lambda c: c.choice([5e-324, 1e-310, 3e-300, 1e-17]), 0.1, 0.3, 2e307),
    "last bits": tiers(lambda c: 1 + c.randint(0, 3) * 2**-52, 2.0**60, 2.0**60 + 256, 1e-20),
}
MODES = [{"size": "maximum"}, {"size": "cover-left"}, {"size": "any"}, {"threshold": None}]


def requests(kind, count, most):
    chance = random.Random(kind)
    for index, graph in enumerate(random_graphs(count, most, kind, WEIGHTS[kind])):
        request = {**graph, **MODES[index % 4], "objective": chance.choice(["min", "max"])}
        if "threshold" in request:
            request["threshold"] = chance.choice([0.5, 3, WEIGHTS[kind](chance)])
        yield request


def ranking(request):
    """The admissible matchings, a function for their exact distance from the best, and ε."""
    is_any = request.get("size", "any") == "any"
    rivals = brute_force.matchings(request) if is_any else brute_force.maximum_matchings(request)
    sign, threshold = 1 if request["objective"] == "max" else -1, request.get("threshold", 0)

    def worth(matching):
        return sign * sum(Fraction(edge[2]) - Fraction(threshold) for edge in matching)

    best = max(map(worth, rivals))
    sizes = [abs(Fraction(edge[2])) for edge in request["edges"] if edge[2]]
    is_whole = all(size.denominator == 1 for size in sizes)
    step = 0 if is_whole else min(min(sizes) / 10**6, max(sizes) / 10**9)
    return rivals, lambda matching: best - worth(matching), step


def verdict(request, answer):
    return ask("verify", {"problem": ROUTE, "request": request, "answer": answer})


def assert_promise_kept(request, as_matrix=False):
    body = request
    if as_matrix:
        cells = {(left, right): weight for left, right, weight in request["edges"]}
        rows = [[cells.get((u, v)) for v in request["right"]] for u in request["left"]]
        body = {**request, "edges": None, "matrix": rows}
    answer = ask(ROUTE, body)
    rivals, distance, step = ranking(request)
    if answer["status"] == "hall_violation":
        assert len(rivals[0]) < len(request["left"])
        return
    assert sorted(map(tuple, answer["matching"])) in map(sorted, rivals)
    assert distance(answer["matching"]) <= answer["gap"] <= len(answer["matching"]) * step
    total = sum(Fraction(edge[2]) for edge in answer["matching"])
    assert answer["total"] == (float(total) if step else total)
    assert distance(answer["matching"]) <= verdict(request, answer)["gap"] <= answer["gap"]
    assert verdict(request, {**answer, "corrections": []})["verified"]


@pytest.mark.parametrize("algorithm", ["auto", "hungarian-game"])
@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_solver_keeps_the_promise(kind, algorithm):
    for request in requests(kind, 100, 5):
        assert_promise_kept({**request, "algorithm": algorithm})


@pytest.mark.parametrize("kind", WEIGHTS)
def test_it_keeps_it_on_a_matrix(kind):
    for request in requests(kind, 100, 4):
        assert_promise_kept(request, as_matrix=True)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_it_keeps_it_when_every_pass_is_an_auction(monkeypatch, kind):
    def by_auction(problem, deadline, perfect):
        method = choosing.by_auction if problem.row_count else choosing.fastest
        return method(problem, deadline)

    monkeypatch.setattr(solver, "fastest", by_auction)
    monkeypatch.setattr(passes, "with_corrected_prices", lambda _, state, __: (state, False))
    for request in requests(kind, 48, 5):
        assert_promise_kept(request)


def proofs_for(matching, request, ours):
    """Ours, and those that a cheat would try: the widest tolerance, and sums that cancel."""
    weights = [edge[2] for edge in request["edges"]]
    is_whole = all(weight % 1 == 0 for weight in weights)
    widest = 0 if is_whole else 1e-9 * max(map(abs, weights))
    offset = request.get("threshold", 0)
    tight = [[left, weight - offset] for left, _, weight in matching]
    yield {field: ours[field] for field in ("potentials", "corrections", "tolerance")}
    yield {"potentials": ours["potentials"], "tolerance": widest}
    yield {"potentials": {"left": [], "right": [], "offset": offset}, "tolerance": widest}
    yield {"potentials": {"left": tight, "right": [], "offset": offset}, "tolerance": widest}
    huge = 1e305 if request["objective"] == "max" else -1e305
    lifted = [[left, huge] for left, _, _ in matching]
    yield {
        "potentials": {"left": lifted, "right": [], "offset": -huge},
        "tolerance": 2**-49 * 1e305,
    }


@pytest.mark.parametrize("kind", WEIGHTS)
def test_verify_passes_no_worse_matching_whatever_its_proof(kind):
    rejected_for_gap = 0
    for request in requests(kind, 36, 3):
        ours = ask(ROUTE, request)
        rivals, distance, step = ranking(request)
        for matching in rivals if ours["matching"] is not None else ():
            for proof in proofs_for(matching, request, ours):
                claim = {"matching": matching, "vertex_cover": ours["vertex_cover"], **proof}
                found = verdict(request, claim)
                if found["verified"]:
                    assert distance(matching) <= found["gap"]
                    assert distance(matching) <= len(matching) * step
                elif [fault["condition"] for fault in found["faults"]] == ["gap"]:
                    assert distance(matching) > len(matching) * step
                    rejected_for_gap += 1
    assert rejected_for_gap or kind.startswith(("whole", "ordinary"))


@pytest.mark.parametrize("kind", WEIGHTS)
def test_pairs_alone_pass_exactly_when_they_keep_the_promise_and_their_stated_gap(kind):
    for request in requests(kind, 16, 3):
        rivals, distance, step = ranking(request)
        if request.get("size") == "cover-left" and len(rivals[0]) < len(request["left"]):
            continue
        for matching in rivals:
            for gap, allowed in (None, len(matching) * step), (0, 0):
                answer = {"matching": matching, "gap": gap}
                body = {"problem": ROUTE, "request": request, "answer": answer}
                found = ask("verify", {**body, "supply_proof": True})
                assert found["verified"] == (distance(matching) <= allowed)
                assert not found["verified"] or distance(matching) <= found["gap"]


@pytest.mark.parametrize("huge", [1e15, -1e15, FLOAT32_MAX])
def test_one_huge_row_leaves_the_other_pairs_as_a_row_of_zeros_does(huge):
    costs = np.random.default_rng(1).random((1000, 1000))
    costs[17] = 0
    rows, columns = linear_sum_assignment(costs)
    costs[17] = huge
    matching = hallmatch.weighted_matching(costs, objective="min").matching
    assert [pair[:2] for pair in matching] == list(zip(rows, columns, strict=True))


def test_the_largest_float_is_a_weight_unless_the_total_overflows():
    most = sys.float_info.max
    request = {"matrix": [[most, 0.5, most], [most, 0.25, most]], "objective": "min"}
    answer = ask(ROUTE, request)
    assert (answer["matching"][1], answer["total"]) == ([1, 1, 0.25], most)
    assert "total is beyond" in refusal(ROUTE, {**request, "objective": "max"}).detail


def test_potentials_beyond_the_largest_float_are_written_as_integers():
    most = sys.float_info.max
    edges = [[i, i, 0.5] for i in range(4)] + [[i, i + 1, -most] for i in range(3)]
    assert_promise_kept({"edges": edges, "objective": "min", "size": "maximum"})


def test_a_pair_that_only_equals_the_threshold_is_left_out():
    answer = ask(ROUTE, {"matrix": [[3, None], [None, 4]], "objective": "max", "threshold": 3})
    assert (answer["matching"], answer["potentials"]["offset"]) == ([[1, 1, 4]], 3)
