"""Allocations against brute force, linear programs and the other routes."""

import sys
from fractions import Fraction
from random import Random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import milp
from scipy.sparse import csr_array

import hallmatch
from hallmatch.allocations.route import ALLOCATION
from hallmatch.allocations.solve.flows import min_cost_flow
from tests.support.allocations import GOALS, SIDES, books
from tests.support.api import ask, failed_conditions, refusal

TIERS = [0.1, 0.2, 0.3, 0.7, 1e-9, 1e18, -1e18, sys.maxsize, 1e300, -1e300, 5e-324]


@pytest.fixture(params=["primal-dual", "network-simplex", "cost-scaling"])
def method(request, monkeypatch):
    """Small requests have too few distinct costs to reach the other methods by themselves."""
    monkeypatch.setattr(min_cost_flow, "_FEW_COSTS", 1000 if request.param == "primal-dual" else 0)
    if request.param == "cost-scaling":
        monkeypatch.setattr(min_cost_flow, "simplex_from_samples", lambda *_: None)


def test_every_field_agrees_with_brute_force(method):
    for book in books(Random(1), 250):
        answer = ask("allocation", book.request)
        plan, best = book.plan(answer["allocation"]), book.best_plans()
        assert plan in best
        assert [entry["value"] for entry in answer["proof"]] == [v for _, v in book.scores(plan)]
        assert book.keeps_the_rule(answer)
        assert (answer["size"], answer["unmet"]) == (sum(plan), book.score("minimums", plan)[1])
        assert answer["status"] == ("short" if answer["unmet"] else "complete")
        assert answer["total"] in (None, book.score("min-weight", plan)[1])
        for side in SIDES:
            loads = [[v, book.load((side, v), plan)] for v in book.request[side]]
            assert answer["loads"][side] == loads
        growth = np.subtract(plan, book.previous)
        added, removed = book.rows(growth.clip(0)), book.rows((-growth).clip(0))
        if "keep" in book.goals:
            assert sorted(answer["changes"]["added"]) == sorted(added)
            assert sorted(answer["changes"]["removed"]) == sorted([*removed, ["gone", "r0", 1]])
        assert failed_conditions("allocation", book.request, answer) == set()


def test_shortages_are_hall_certificates_for_every_short_vertex():
    for book in books(Random(2), 300, size=7, density=0.35, goals=["most"]):
        answer = ask("allocation", book.request)
        shortages, plan = answer["shortages"], book.plan(answer["allocation"])
        for shortage in shortages:
            assert book.needs_and_available(shortage) == (shortage["needs"], shortage["available"])
            assert shortage["available"] < shortage["needs"]
        short = {v for (_, v), least in book.minimums.items() if book.load((_, v), plan) < least}
        assert short <= {v for shortage in shortages for side in SIDES for v in shortage[side]}
        if "left_groups" in book.request or "right_groups" in book.request:
            continue
        assert sum(s["needs"] - s["available"] for s in shortages) == answer["unmet"]
        for shortage in shortages:
            assert not (shortage["left"] and shortage["right"])
            members = [v for side in SIDES for v in shortage[side] + shortage["held_by"][side]]
            graph = nx.Graph(book.pairs)
            graph.add_nodes_from(members)
            assert nx.is_connected(graph.subgraph(members))


def test_a_limit_is_not_blamed_where_pair_max_holds_as_tightly():
    answer = ask("allocation", ALLOCATION.examples["A rota that falls short"])
    assert answer["shortages"][0]["held_by"]["right_groups"] == [["monday", "ann"]]


def test_larger_requests_agree_with_a_linear_program(method):
    random = Random(3)
    for _ in range(15):
        goals = random.sample(GOALS[:6], 3)
        (book,) = books(random, 1, size=14, most=7, weights=range(-20, 80), goals=goals)
        values = [entry["value"] for entry in ask("allocation", book.request)["proof"]]
        assert values == book.linear_optima(most=7 * 14)


@pytest.mark.parametrize("shape", [(150, 90), (12, 600), (400, 30)])
@pytest.mark.parametrize("kind", ["uniform", "products", "distances", "grades"])
def test_thousands_of_edges_agree_with_a_linear_program(shape, kind):
    """Enough for the simplex method to need several rounds of candidates."""
    random = np.random.default_rng(9)
    rows, columns = random.integers(1, 60, (shape[0], 1)), random.integers(1, 60, shape[1])
    weights = {
        "uniform": random.random(shape) - 0.2,
        "products": rows * columns,
        "distances": abs(rows - columns) ** 1.5,
        "grades": random.integers(1, 6, shape),
    }[kind]
    is_edge = random.random(shape) < 0.6
    plan = is_edge * random.integers(0, 3, shape) * (random.random(shape) < 0.1)
    loads = np.concatenate([plan.sum(axis=1), plan.sum(axis=0)])
    least, most = (
        loads - random.integers(0, 2, len(loads)),
        loads + (random.random(len(loads)) < 0.3),
    )
    least, split = least.clip(0), shape[0]
    bounds = {"left_min": least[:split], "right_min": least[split:], "pair_max": 2}
    bounds |= {"left_max": most[:split], "right_max": most[split:]}
    ends = np.concatenate(is_edge.nonzero() + np.array([[0], [split]]))
    holds = csr_array((np.ones(len(ends)), (ends, np.tile(np.arange(is_edge.sum()), 2))))
    for goal, sign in ("min-weight", 1), ("max-weight", -1):
        best = milp(sign * weights[is_edge], bounds=(0, 2), constraints=(holds, least, most))
        listed = csr_array((weights[is_edge], is_edge.nonzero()), shape)
        for graph in np.ma.array(weights, mask=~is_edge), listed:
            ours = hallmatch.allocation(graph, **bounds, goals=goal)
            assert sign * ours.total == pytest.approx(best.fun, rel=1e-9)


@pytest.mark.parametrize(
    "weights", [[2**63 - 1, 1, 2, -(2**63) + 1, 0], [10**30 + 1, 10**30, 3, -7]]
)
def test_whole_weights_of_any_size_are_exact(method, weights):
    for book in books(Random(4), 40, weights=weights):
        answer = ask("allocation", book.request)
        assert book.plan(answer["allocation"]) in book.best_plans()
        assert answer["gap"] == 0


@pytest.mark.parametrize(
    "weights", [TIERS[:4], TIERS[:8], TIERS, [1 + n * 3e-10 for n in range(6)]]
)
def test_fractions_keep_the_promise_whatever_stands_beside_them(method, weights):
    random = Random(5)
    for _ in range(40):
        goals = [random.choice(["min-weight", "max-weight"]), *random.sample(GOALS[3:], 2)]
        goals = (["most"] * random.randint(0, 1) + goals)[: random.randint(2, 4)]
        (book,) = books(random, 1, weights=weights, goals=goals)
        answer = ask("allocation", book.request)
        plan, sizes = book.plan(answer["allocation"]), list(map(abs, book.weights)) or [0]
        promise = sum(plan) * min(Fraction(min(sizes), 10**6), Fraction(max(sizes), 10**9))
        ours, best = book.scores(plan), book.scores(book.best_plans()[0])
        total = 2 if goals[0] == "most" else 1
        assert ours[:total] == best[:total]
        assert ours[total][1] - best[total][1] <= Fraction(answer["gap"]) <= promise
        assert ours[total + 1 :] <= best[total + 1 :]
        assert book.keeps_the_rule(answer)
        assert failed_conditions("allocation", book.request, answer) == set()


def test_decimals_that_add_up_alike_are_a_tie_for_the_next_goal():
    request = {"matrix": [[0.1, 0.3], [0, 0.2]], "goals": ["most", "min-weight", "keep"]}
    for previous in [[0, 0, 1], [1, 1, 1]], [[0, 1, 1], [1, 0, 1]]:
        assert ask("allocation", {**request, "previous": previous})["allocation"] == previous


@pytest.mark.parametrize("shape", [(40, 40), (300, 7), (25, 200)])
def test_the_defaults_agree_with_the_matching_routes(shape):
    random = np.random.default_rng(6)
    for density in 0.05, 0.3, 1:
        for weights in random.integers(-50, 1000, shape), random.random(shape):
            matrix = np.ma.array(weights, mask=random.random(shape) > density)
            size = hallmatch.maximum_matching(~matrix.mask).size
            assert hallmatch.allocation(~matrix.mask).size == size
            for objective in "min", "max":
                for first, scope in (["most"], "maximum"), ([], "any"):
                    goals = [*first, f"{objective}-weight"]
                    ours = hallmatch.allocation(matrix, goals=goals, left_min=0)
                    theirs = hallmatch.weighted_matching(matrix, objective=objective, size=scope)
                    assert ours.total == pytest.approx(theirs.total, rel=1e-12)


@pytest.mark.parametrize("goal", GOALS)
def test_amounts_may_add_up_to_two_to_the_fortieth(goal):
    """Scaling the amounts scales a linear optimum, and even loads stay within 1 of each other."""
    matrix = np.random.default_rng(7).integers(1, 1000, (6, 8))

    def solved(unit):
        bounds = {"left_max": 2 * unit, "right_min": unit, "pair_max": "unlimited"}
        goals = [goal, "max-weight" if goal == "min-weight" else "min-weight"]
        previous = [(0, 0, unit)] if goal == "keep" else None
        return hallmatch.allocation(matrix, **bounds, goals=goals, previous=previous)

    small, large = solved(3), solved(3 * 2**35 + 2**35)
    assert large.size == 2**40
    if goal == "even-left":
        assert np.ptp([load for _, load in large.loads.left]) == 1
    else:
        assert Fraction(large.total, 2**37) == Fraction(small.total, 3)


def test_a_seed_picks_among_the_best_repeatably():
    request = {"adjacency": {name: {"mon": 1, "tue": 1} for name in "abc"}}
    for goals in ["most"], ["max-weight", "even-right"]:
        picks = [
            [
                str(ask("allocation", {**request, "goals": goals, "seed": n})["allocation"])
                for n in range(50)
            ]
            for _ in range(2)
        ]
        assert picks[0] == picks[1]
        assert len(set(picks[0])) == 6


def test_a_long_chain_of_moves_is_found():
    count = 20_000
    edges = [(n, n + step) for n in range(count) for step in (1, 0) if n + step < count]
    previous = [(n, n + 1) for n in range(count - 1)]
    answer = hallmatch.allocation(edges, goals=["most", "keep"], previous=previous, time_limit=20)
    assert (answer.size, len(answer.changes.removed)) == (count, count - 1)


def test_the_time_limit_holds():
    matrix = np.random.default_rng(8).integers(0, 10**6, (300, 300)).tolist()
    request = {"matrix": matrix, "goals": ["most", "min-largest", "min-weight"], "time_limit": 1e-3}
    assert refusal("allocation", request).code == "time_limit_exceeded"


def test_a_band_needs_many_rounds_and_agrees_with_a_linear_program():
    count, width = 3000, 4
    rows = np.arange(count).repeat(width)
    columns = rows + np.tile(np.arange(width), count)
    weights = np.random.default_rng(10).integers(1, 1000, len(rows))
    ours = hallmatch.allocation(
        csr_array((weights, (rows, columns))), left_min=2, right_max=2, goals="min-weight"
    )
    holds = [csr_array((np.ones(len(rows)), (ends, range(len(rows))))) for ends in (rows, columns)]
    best = milp(weights, bounds=(0, 1), constraints=[(holds[0], 2, 2), (holds[1], 0, 2)])
    assert ours.total == round(best.fun)
