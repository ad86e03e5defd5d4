import re
from collections import Counter
from random import Random

import pytest
from matching.games import HospitalResident

from hallmatch.core.forms.labels import draw_order
from hallmatch.stable import solve
from tests.support.api import ask, refusal
from tests.support.markets import Market, as_tie, random_market


def verdict(body, matching, **envelope):
    claim = {"request": body, "answer": {"matching": list(matching.items())}}
    return ask("verify", {"problem": "stable-matching", **claim, **envelope})


def test_the_answer_is_the_best_stable_matching_for_the_favored_side():
    random, with_several = Random(1), 0
    for _ in range(400):
        body = random_market(random)
        market, answer = Market(body), ask("stable-matching", body)
        found, stable = dict(answer["matching"]), market.stable_matchings()
        assert answer["verified"]
        assert found in stable
        assert all(market.is_as_good(found, other, body["favor"]) for other in stable)
        with_several += len(stable) > 1
    assert with_several > 40


def test_the_figures_follow_their_definitions():
    random = Random(2)
    for _ in range(200):
        body = random_market(random)
        market, answer = Market(body), ask("stable-matching", body)
        found = dict(answer["matching"])
        choices = Counter(market.left[a][h][0] for a, h in found.items())
        assert answer["profile"] == [choices[n] for n in range(max(choices, default=-1) + 1)]
        taken = {h: [a for a in found if found[a] == h] for h in market.right}
        assert dict(answer["cutoffs"]) == {
            h: max(own, key=market.right[h].get)
            for h, own in taken.items()
            if own and len(own) == market.places[h]
        }
        assert answer["unmatched"] == {
            "left": [a for a in market.left if a not in found],
            "right": [h for h in market.right if not taken[h]],
        }
        of_left = {(a, h) for a in market.left for h in market.left[a]}
        of_right = {(a, h) for h in market.right for a in market.right[h]}
        assert answer["unreturned"] == len(of_left ^ of_right)
        assert answer["stats"]["edges"] == len(of_left & of_right)


def test_a_claim_passes_only_if_it_is_stable_and_the_best():
    random, seen = Random(3), Counter()
    for _ in range(300):
        body = random_market(random)
        market, side = Market(body), body["favor"]
        stable = market.stable_matchings()
        for claim in [*stable, *random.choices(list(market.matchings()), k=2)]:
            faults = verdict(body, claim, supply_proof=random.random() < 0.5)["faults"]
            seen.update({fault["condition"] for fault in faults})
            named = [re.findall(r'"(\w+)"', fault["detail"]) for fault in faults]
            if claim not in stable:
                outright = set(market.blocking_pairs(claim, by_draw=False))
                assert {tuple(names[:2]) for names in named} == set(market.blocking_pairs(claim))
                assert {tuple(names[:2]) for names in named[: len(outright)]} == outright
                conditions = ["blocking_pair"] * len(outright)
                conditions += ["lottery"] * (len(faults) - len(outright))
                assert [fault["condition"] for fault in faults] == conditions
            elif all(market.is_as_good(claim, other, side) for other in stable):
                assert not faults
            else:
                assert [fault["condition"] for fault in faults] == ["improving_cycle"]
                movers, origins, goals = (named[0][n::3] for n in range(3))
                assert origins == [claim[a] for a in movers]
                improved = claim | dict(zip(movers, goals, strict=True))
                assert improved != claim
                assert improved in stable
                assert market.is_as_good(improved, claim, side)
    assert min(seen[name] for name in ("blocking_pair", "lottery", "improving_cycle")) > 20


def test_the_order_of_the_input_changes_nothing():
    random = Random(4)

    def shuffled(items):
        return random.sample(list(items), len(items))

    for _ in range(100):
        body = random_market(random)
        if random.random() < 0.3:
            del body["right_preferences"]
        other = dict(body, right_max=dict(shuffled(body["right_max"].items())))
        for field in [name for name in body if name.endswith("_preferences")]:
            other[field] = {
                owner: [shuffled(as_tie(choice)) for choice in choices]
                for owner, choices in shuffled(body[field].items())
            }
        one, another = ask("stable-matching", body), ask("stable-matching", other)
        for field in ("matching", "cutoffs"):
            assert dict(one[field]) == dict(another[field])
        assert one["profile"] == another["profile"]


def test_without_the_right_lists_it_is_serial_dictatorship_in_ticket_order():
    random = Random(5)
    for _ in range(100):
        body = random_market(random)
        people = list(body["left_preferences"])
        market = Market(body | {"right_preferences": {h: [people] for h in body["right_max"]}})
        del body["right_preferences"]
        served, room = {}, dict(market.places)
        for person in sorted(people, key=market.right["h0"].get):
            if free := [h for h in market.left[person] if room[h]]:
                served[person] = min(free, key=market.left[person].get)
                room[served[person]] -= 1
        assert dict(ask("stable-matching", body)["matching"]) == served


@pytest.mark.parametrize(("favor", "optimal"), [("left", "resident"), ("right", "hospital")])
def test_it_agrees_with_the_package_matching(favor, optimal):
    """That package takes strict lists that are all returned, and places of 1 or more."""
    random = Random(6)
    for _ in range(30):
        names = [f"h{n}" for n in range(8)]
        residents = {f"a{n}": random.sample(names, random.randint(3, 8)) for n in range(20)}
        hospitals = {h: [a for a in residents if h in residents[a]] for h in names}
        for applicants in hospitals.values():
            random.shuffle(applicants)
        places = {h: random.randint(2, 3) for h in names}
        game = HospitalResident.create_from_dictionaries(residents, hospitals, places)
        theirs = {a.name: h.name for h, taken in game.solve(optimal).items() for a in taken}
        body = {"left_preferences": residents, "right_preferences": hospitals}
        ours = ask("stable-matching", body | {"right_max": places, "favor": favor})
        assert dict(ours["matching"]) == theirs


def test_a_rotation_through_every_vertex_is_found():
    size = 3000
    body = {
        "left_preferences": {n: [n, (n + 1) % size] for n in range(size)},
        "right_preferences": {n: [(n - 1) % size, n] for n in range(size)},
    }
    for_right = dict(ask("stable-matching", body | {"favor": "right"})["matching"])
    assert for_right == {n: (n + 1) % size for n in range(size)}
    (fault,) = verdict(body, for_right)["faults"]
    assert fault["detail"].endswith("and 2,000 more.")


def test_a_wrong_draw_in_the_solver_is_caught(monkeypatch):
    monkeypatch.setattr(solve, "draw_order", lambda *arguments: draw_order(*arguments)[::-1])
    body = {"left_preferences": {"ann": ["city"], "bo": ["city"]}, "seed": 7}
    assert refusal("stable-matching", body).code == "verification_failed"
