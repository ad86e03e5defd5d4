"""The draw is fair, depends on nothing but the seed and the labels, and is proved."""

from random import Random

import numpy as np
import pytest

import hallmatch
from hallmatch.core.errors import InvalidRequestError
from tests.support.allocations import SIDES
from tests.support.api import ask, failed_conditions
from tests.support.rules import by_ticket, plan_of, random_request

RAFFLE = {"adjacency": {name: ["prize"] for name in ("ann", "bo", "cy", "di")}, "seed": "spring"}


def serial_dictatorship(order, choices):
    """Each in turn is a winner if all the winners so far can still be served with them."""
    holders = {}

    def seat(vertex, seen):
        for choice in choices[vertex]:
            if choice not in seen:
                seen.add(choice)
                if choice not in holders or seat(holders[choice], seen):
                    holders[choice] = vertex
                    return True
        return False

    return {vertex for vertex in order if seat(vertex, set())}


def test_the_winners_are_those_of_serial_dictatorship():
    random = Random(1)
    for seed in [*range(40), "spring 2027", "é"]:
        labels = [[f"{side}{n}" for n in range(random.randint(2, 9))] for side in SIDES]
        edges = [[u, v] for u in labels[0] for v in labels[1] if random.random() < 0.3]
        request = {"left": labels[0], "right": labels[1], "edges": edges, "seed": seed}
        answer = ask("allocation", request)
        assert [entry["goal"] for entry in answer["proof"]] == ["minimums", "most", "lottery"]
        for end, side in enumerate(SIDES):
            order = by_ticket(seed, labels[end])
            choices = {v: [edge[1 - end] for edge in edges if edge[end] == v] for v in order}
            assert answer["lottery"][side] == order
            assert {row[end] for row in answer["allocation"]} == serial_dictatorship(order, choices)
            assert [label for label, _ in answer["loads"][side]] == labels[end]
        assert answer["allocation"] == sorted(answer["allocation"])


def reordered(random, value, key=None):
    """With every object and every list shuffled, unless its order has a meaning."""
    if isinstance(value, dict):
        items = random.sample(list(value.items()), len(value))
        shuffled = {name: reordered(random, item, name) for name, item in items}
        if value.get("together") and "penalty" in value:
            first, *others = value["members"]
            shuffled["members"] = [first, *random.sample(others, len(others))]
        return shuffled
    is_a_set = key in (*SIDES, "edges", "members", "pinned", "previous", "forbidden")
    return random.sample(value, len(value)) if is_a_set else value


def test_the_order_of_the_input_changes_nothing():
    random, compared = Random(2), 0
    for seed in range(40):
        request = random_request(random, weights=[1], chance=0.15, most_pairs=16) | {"seed": seed}
        try:
            answer = ask("allocation", request)
        except InvalidRequestError:  # Its pins clash.
            continue
        other = reordered(random, request)
        other["left_max"] = [request["left_max"][label] for label in other["left"]]
        again = ask("allocation", other)
        assert plan_of(again["allocation"]) == plan_of(answer["allocation"])
        for field in "lottery", "proof", "shortages", "summary":
            assert again[field] == answer[field]
        compared += 1
    assert compared > 25


@pytest.mark.parametrize("rules", [{}, {"right_times": {"prize": [0, 1]}}], ids=["flow", "rules"])
def test_swapped_winners_do_not_verify(rules):
    request = RAFFLE | rules
    answer = ask("allocation", request)
    winner, second, *others = answer["lottery"]["left"]
    assert answer["allocation"] == [[winner, "prize", 1]]
    swapped = {"allocation": [[second, "prize", 1]]}
    assert failed_conditions("allocation", request, swapped | {"proof": answer["proof"]})
    claim = {"problem": "allocation", "request": request, "supply_proof": True}
    (fault,) = ask("verify", claim | {"answer": swapped})["faults"]
    assert "for lottery" in fault["detail"]
    assert ask("verify", claim | {"answer": answer})["verified"]

    answer["lottery"]["left"] = [second, winner, *others]
    assert failed_conditions("allocation", request, answer) == {"lottery"}
    assert not ask("verify", claim | {"answer": answer})["verified"]


def test_an_answer_from_before_the_lottery_verifies_with_that_goal_unproved():
    """Its prices on `together` are named after the first member that was listed."""
    request = {
        "edges": [["ann", "x", 1], ["bo", "x", 5], ["ann", "y", 4], ["bo", "y", 1]],
        "left_min": 1,
        "right_max": 2,
        "left_groups": {"friends": {"members": ["ann", "bo"], "together": True}},
        "goals": ["min-weight"],
    }
    answer = ask("allocation", request)
    assert answer["proof"][1]["prices"]["left_together"]
    seed = next(seed for seed in range(99) if by_ticket(seed, ["ann", "bo"])[0] == "bo")
    claim = {"problem": "allocation", "request": request | {"seed": seed}, "answer": answer}
    verdict = ask("verify", claim)
    assert (verdict["verified"], verdict["unproved"]) == (True, ["lottery"])


def test_the_draw_adds_no_pair_that_nothing_asks_for():
    request = RAFFLE | {"right_min": 2, "right_max": 4, "goals": ["minimums"]}
    answer = ask("allocation", request)
    assert {row[0] for row in answer["allocation"]} == set(answer["lottery"]["left"][:2])


def test_the_indices_of_a_result_are_the_callers_rows_and_columns():
    result = hallmatch.allocation(np.eye(6)[[1, 2, 3, 4, 5, 0]], seed=1)
    rows, columns = result.to_indices()
    assert (rows.tolist(), columns.tolist()) == ([0, 1, 2, 3, 4, 5], [1, 2, 3, 4, 5, 0])
