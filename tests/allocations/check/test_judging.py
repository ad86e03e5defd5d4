"""Plans without a proof, against brute force."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest

from hallmatch.allocations import plans as allocations
from hallmatch.allocations.solve.integer import branching
from hallmatch.core.errors import TimeLimitError
from tests.support.api import ask, refusal
from tests.support.rules import RULES, RuleBook, random_request, rows_of

ROTA = {
    "adjacency": {"ann": ["early", "late", "night"], "bo": ["early", "late"], "cy": ["night"]},
    "left_max": 2,
    "right_min": 1,
    "right_times": {"early": [6, 14], "late": [13, 22], "night": [22, 30]},
    "forbidden": [["bo", "late"]],
    "pinned": [["cy", "night"]],
    "goals": ["even-left"],
}


def judge(problem, request, rows, **stated):
    answer = {"allocation" if problem == "allocation" else "matching": rows, **stated}
    body = {"problem": problem, "request": request, "answer": answer, "supply_proof": True}
    verdict = ask("verify", body)
    assert verdict["verified"] == (not verdict["faults"])
    return verdict


def conditions(verdict):
    return Counter(fault["condition"] for fault in verdict["faults"])


def values(verdict, name):
    return [entry[name] for entry in verdict["goals"]]


def floats(score):
    return pytest.approx([float(value) for _, value in score], rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("rules", [["forbidden"], RULES], ids=["flows", "rules"])
def test_an_allocation_is_verified_exactly_if_it_is_among_the_best(rules):
    random, seen = Random(5), Counter()
    for _ in range(60):
        book = RuleBook(request := random_request(random, rules, (0.1, 0.2, 0.3, 2, -1)))
        if not (plans := book.plans()):
            continue
        best, every = min(map(book.score, plans)), list(book.every_plan())
        finest = [plan for plan in plans if book.score(plan) == best]
        for plan in finest[0], finest[-1], random.choice(plans), *random.choices(every, k=2):
            verdict = judge("allocation", request, rows_of(plan))
            kind = "best" if plan in finest else "worse" if plan in plans else "broken"
            assert verdict["verified"] == (kind == "best")
            assert (conditions(verdict) == {"gap": 1}) == (kind == "worse")
            assert values(verdict, "value") == floats(book.score(plan))
            assert values(verdict, "best") == floats(best)
            beyond = sum(load > Fraction(str(most)) for _, load, _, most in book.bounds(plan))
            if len(verdict["faults"]) < 20:
                assert conditions(verdict)["maximum"] == beyond
                assert conditions(verdict)["pinned"] == sum(
                    not plan[u, v] for u, v in request["pinned"]
                )
            seen["several" if len(verdict["faults"]) > 1 else kind] += 1
    assert min(seen[kind] for kind in ("best", "worse", "several")) >= 10


def test_every_broken_rule_is_told_and_no_row_hides_another():
    rows = [["ann", "early"], ["ann", "late", 1], ["Ann", "night"], ["bo", "late"], ["cy", "early"]]
    verdict = judge("allocation", ROTA, [*rows, ["ann", "early"], ["bo", "early", 0.5]])
    assert [tuple(fault.values()) for fault in verdict["faults"]] == [
        ("unknown_label", '"Ann" is not a left vertex of the request. Did you mean "ann"?'),
        ("repeated", '["ann", "early"] is listed more than once.'),
        ("amounts", '["bo", "early"] has 0.5, but an amount is whole, from 0 to 2^40.'),
        ("allocation_edges", '["cy", "early"] is allocated, but is not an edge.'),
        ("pinned", '["cy", "night"] carries 0, but is pinned at 1.'),
        ("forbidden", '["bo", "late"] is forbidden.'),
        ("maximum", 'The load of right "early" is 2, which is above its maximum of 1 (right_max).'),
        ("maximum", 'The load of right "late" is 2, which is above its maximum of 1 (right_max).'),
        (
            "times",
            '"ann" has "early" and "late", which overlap or leave too little rest (right_times).',
        ),
    ]
    assert verdict["goals"] == [
        {"goal": "minimums", "value": 1, "best": 0, "detail": "night needs 1, but has none."},
        {"goal": "even-left", "value": 6, "best": 3},
    ]


def test_the_verdict_says_who_is_short():
    request = {"adjacency": {"ann": ["am", "pm"], "bo": ["am", "pm"]}, "right_sizes": 7.5}
    request |= {"left_min": {"ann": 8}, "left_max": 15, "right_min": {"pm": 2}}
    request["left_groups"] = {"aiders": {"members": ["bo"], "min_each": 1}}
    request |= {"right_max": 2, "goals": ["left-minimums"]}
    verdict = judge("allocation", request, [["ann", "pm"], ["bo", "am"]])
    assert verdict["faults"][0]["detail"] == (
        "Every rule holds, but for minimums the value is 2, where 0 is possible: "
        "pm needs 2, but has only 1; pm needs 1 from aiders, but has none."
    )
    assert values(verdict, "detail")[1] == "ann needs 8, but has only 7.5."
    request = {"edges": [[n, n] for n in range(9)], "right_min": 2}
    verdict = judge("allocation", request, request["edges"])
    assert verdict["verified"]
    assert verdict["goals"][0]["detail"].endswith("only 1; and 3 other minimums are missed.")


def test_at_most_twenty_faults_are_listed():
    request = {"edges": [[n, n, n] for n in range(50)], "goals": ["max-weight"]}
    verdict = judge("allocation", request, [[n, n + 1] for n in range(49)])
    assert conditions(verdict) == {"allocation_edges": 20}
    assert verdict["goals"][1] == {"goal": "max-weight", "value": None, "best": -1225}


def test_without_the_flag_the_fault_names_it():
    answer = {"allocation": [["cy", "night"]]}
    verdict = ask("verify", {"problem": "allocation", "request": ROTA, "answer": answer})
    assert conditions(verdict) == {"missing": 1}
    assert "supply_proof" in verdict["faults"][0]["detail"]
    assert "goals" not in verdict


def test_the_proof_of_an_edited_answer_does_not_count():
    request = {"matrix": [[1.5, 1.5], [1.5, 1.5]], "right_min": 1, "goals": ["min-weight"]}
    answer = ask("allocation", request)
    rows = [[left, 1 - right] for left, right, _ in answer.pop("allocation")]
    assert judge("allocation", request, rows, **answer)["verified"]
    assert conditions(judge("allocation", request, rows, total=2)) == {"total": 1}
    body = {"problem": "allocation", "request": request, "supply_proof": True}
    error = refusal("verify", {**body, "answer": {"allocation": [[0]], "totl": 3}})
    assert error.errors[0].pointer == "/answer/totl"


@pytest.mark.parametrize(("dearer", "is_verified"), [(1 + 4e-11, True), (1 + 4e-9, False)])
def test_a_near_tie_passes_only_within_the_promised_tolerance(dearer, is_verified):
    edges = [[n, n, 1.0] for n in range(20)] + [["other", 0, dearer]]
    request = {"edges": edges, "right_min": 1, "goals": ["min-weight"]}
    rows = [["other", 0], *([n, n] for n in range(1, 20))]
    assert judge("allocation", request, rows)["verified"] == is_verified


@pytest.mark.parametrize("goals", [["min-weight"], ["min-weight", "even-left"]])
def test_many_ties_hide_no_loss(goals):
    edges = [[left, n, 1.0] for n in range(100) for left in (f"a{n}", f"b{n}")]
    request = {"edges": [*edges, ["dear", 0, 1 + 2e-8]], "right_min": 1, "goals": goals}
    taken = {left for left, *_ in ask("allocation", request)["allocation"]}
    rows = [edge[:2] for edge in edges if edge[0] not in taken]
    assert judge("allocation", request, rows)["verified"]
    assert conditions(judge("allocation", request, [["dear", 0], *rows[1:]])) == {"gap": 1}


@pytest.mark.parametrize("goals", [["max-weight"], ["max-weight", "even-left"]])
def test_our_answers_with_fractions_pass_as_plans_whatever_their_seed(goals):
    random = Random(4)
    for seed in range(10):
        matrix = [
            [random.choice([0.1, 0.2, 0.3, random.random() / 3]) for _ in range(12)]
            for _ in range(9)
        ]
        request = {"matrix": matrix, "left_max": 2, "goals": goals}
        answer = ask("allocation", request | {"seed": seed})
        rows = answer.pop("allocation")
        assert judge("allocation", request | {"seed": seed}, rows, **answer)["verified"]
        del answer["lottery"]
        assert judge("allocation", request, rows, **answer)["verified"]


@pytest.mark.parametrize(
    ("stated", "condition"),
    [
        ({"status": "complete"}, "status"),
        ({"unmet": 0}, "unmet"),
        ({"size": 3}, "size"),
        ({"loads": {"left": [["a", 1]], "right": [["x", 3]]}}, "loads"),
        ({"loads": {"left": [["b", 1]], "right": [["x", 1]]}}, "unknown_label"),
    ],
)
def test_what_a_plan_says_of_itself_is_checked(stated, condition):
    request = {"adjacency": {"a": ["x"]}, "right_min": 3}
    true = {"status": "short", "unmet": 2, "size": 1}
    true["loads"] = {"left": [["a", 1]], "right": [["x", 1]]}
    assert judge("allocation", request, [["a", "x"]], **true)["verified"]
    assert conditions(judge("allocation", request, [["a", "x"]], **true | stated)) == {condition: 1}


def test_a_misstated_figure_does_not_hide_that_a_plan_is_worse():
    verdict = judge("allocation", {"edges": [["a", "x"]]}, [], size=1)
    assert conditions(verdict) == {"size": 1, "gap": 1}


def test_where_the_bounds_leave_a_gap_it_says_so(monkeypatch):
    groups = {n: {"members": [n, (n + 1) % 5], "max": 1} for n in range(5)}
    request = {"edges": [[n, n] for n in range(5)], "left_groups": groups}
    request["edges"] += [[n + 5, n + 5] for n in range(5)]
    groups |= {n + 5: {"members": [n + 5, (n + 1) % 5 + 5], "max": 1} for n in range(5)}
    rows = [[n, n] for n in (0, 2, 5, 7)]
    assert judge("allocation", request, rows)["verified"]
    monkeypatch.setattr(branching, "PROOF_WORK", 0)  # No tree fits in a proof.
    verdict = judge("allocation", request, rows)
    assert conditions(verdict) == {"not_proved_best": 1}
    assert verdict["goals"][1] == {"goal": "most", "value": -4, "best": -4, "bound": -5}


def test_when_time_runs_out_the_broken_rules_are_still_told(monkeypatch):
    def too_slow(*_):
        raise TimeLimitError("")

    monkeypatch.setattr(allocations, "solve_allocation", too_slow)
    assert conditions(judge("allocation", ROTA, [])) == {"pinned": 1}
    verdict = judge("allocation", ROTA, [["cy", "night"]])
    assert conditions(verdict) == {"not_proved_best": 1}
    assert values(verdict, "best") == [None, None]


def subsets(items, largest):
    return [chosen for size in range(largest + 1) for chosen in combinations(items, size)]


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ("solve", {}),
        ("maximum-matching", {}),
        ("decomposition", {}),
        ("weighted-matching", {"objective": "min"}),
        ("weighted-matching", {"objective": "max", "size": "cover-left"}),
        ("weighted-matching", {"objective": "max", "threshold": 0.2}),
    ],
)
def test_a_matching_is_verified_exactly_if_it_is_among_the_best(problem, options):
    random, seen, sign = Random(6), Counter(), 1 if options.get("objective") == "min" else -1
    pairs, must_cover = list(product("abc", "wxyz")), problem == "solve" or "size" in options
    for _ in range(15):
        weights = {pair: random.choice([0.1, 0.2, 0.3, 2]) for pair in random.sample(pairs, 7)}
        request = {"left": list("abc"), "right": list("wxyz"), **options}
        request["edges"] = [[*pair, weight] for pair, weight in weights.items()]
        scores = {}
        for plan in subsets(sorted(weights), 3):
            if len({v for pair in plan for v in pair}) == 2 * len(plan):
                threshold = Fraction(str(options.get("threshold", 0)))
                total = sign * sum(Fraction(str(weights[pair])) - threshold for pair in plan)
                scores[plan] = [(0, -len(plan))] * (not threshold) + [(0, total)] * bool(options)
        best = min(scores.values())
        finest = [plan for plan, score in scores.items() if score == best]
        for plan in (
            finest[-1],
            *random.sample(list(scores), 2),
            *random.sample(subsets(pairs, 4), 2),
        ):
            verdict = judge(problem, request, plan)
            expected = Counter(
                matching_edges=sum(pair not in weights for pair in plan),
                matching_disjoint=sum(n > 1 for n in Counter(v for p in plan for v in p).values()),
                matching_covers_left=must_cover * (3 - len({left for left, _ in plan})),
            )
            assert conditions(verdict) == (+expected or Counter(gap=plan not in finest))
            assert values(verdict, "best") == floats(best)
            assert plan not in scores or values(verdict, "value") == floats(scores[plan])
            seen[verdict["verified"]] += 1
    assert min(seen[True], seen[False]) >= 5


def test_hyperedges_are_verified_only_if_they_are_a_largest_matching():
    random, seen = Random(7), Counter()
    for _ in range(25):
        hyperedges = [random.sample(range(7), random.randint(2, 3)) for _ in range(6)]
        shared = {
            plan: sum(n > 1 for n in Counter(v for e in plan for v in hyperedges[e]).values())
            for plan in subsets(range(6), 3)
        }
        matchings = [plan for plan in shared if not shared[plan]]
        for plan in matchings[-1], random.choice(matchings), random.choice(list(shared)):
            verdict = judge("hypergraph-matching", {"hyperedges": hyperedges}, plan)
            (goal,) = verdict["goals"]
            assert (goal["value"], goal["best"]) == (-len(plan), -len(matchings[-1]))
            expected = Counter(matching_disjoint=shared[plan])
            expected = +expected or +Counter(gap=len(plan) < len(matchings[-1]))
            assert conditions(verdict) == (expected or Counter(not_proved_best="bound" in goal))
            seen[verdict["verified"]] += 1
    assert min(seen[True], seen[False]) >= 10


def test_two_triangles_have_no_proof_that_two_hyperedges_are_the_most():
    hyperedges = [[start + n, start + (n + 1) % 3] for start in (0, 3) for n in range(3)]
    verdict = judge("hypergraph-matching", {"hyperedges": hyperedges}, [0, 3])
    assert conditions(verdict) == {"not_proved_best": 1}
    verdict = judge("hypergraph-matching", {"hyperedges": hyperedges}, [0, 0, 9, 1])
    assert conditions(verdict) == {"unknown_label": 1, "repeated": 1, "matching_disjoint": 1}


def test_a_certificate_in_place_of_a_plan_is_checked_as_ever():
    request = {"edges": [["ann", "mon"], ["bo", "mon"]]}
    answer = ask("solve", request)
    assert judge("solve", request, answer.pop("matching"), **answer)["verified"]
