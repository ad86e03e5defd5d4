import json

import numpy as np
import pytest

import hallmatch
from tests.support.api import ask, failed_conditions, refusal

LEFT = {"ann": ["city", "mercy"], "bo": ["city"], "cy": ["mercy", "city"]}
RIGHT = {"city": ["bo", "ann"], "mercy": ["cy", "ann", "bo"]}
BODY = {"left_preferences": LEFT, "right_preferences": RIGHT, "right_max": {"mercy": 2}}
INDIFFERENT = {"right_preferences": None, "seed": 1}


def left(**lists):
    return {"left_preferences": LEFT | lists}


def right(**lists):
    return {"right_preferences": RIGHT | lists}


def test_the_whole_reply(client):
    assert client.post("/v1/stable-matching", json=BODY).json == {
        "size": 3,
        "summary": "The best stable matching for the left side has 3 pairs. Of 3 left vertices, "
        "2 got a first choice and 0 got nothing. The other side did not return 2 choices.",
        "matching": [["ann", "mercy"], ["bo", "city"], ["cy", "mercy"]],
        "unmatched": {"left": [], "right": []},
        "profile": [2, 1],
        "cutoffs": [["city", "bo"], ["mercy", "ann"]],
        "unreturned": 2,
        "verified": True,
        "stats": {"algorithm": "deferred-acceptance", "left": 3, "right": 2, "edges": 4},
        "warnings": [],
    }


@pytest.mark.parametrize(
    ("change", "place", "words"),
    [
        (left(bo=["citty"]), "/left_preferences/bo/0", 'Did you mean "city"?'),
        (right(city=["bo", ["ann", "dee"]]), "/right_preferences/city/1/1", "no list of its own"),
        (right(city=[[], ["dee"]]), "/right_preferences/city/1/0", "no list of its own"),
        (left(bo=["city", "mercy", "city"]), "/left_preferences/bo/2", "twice"),
        (left(bo=["city", ["mercy", "city"]]), "/left_preferences/bo/1/1", "twice"),
        (left(bo=["city", "city"]) | INDIFFERENT, "/left_preferences/bo/1", "twice"),
        (left(cy=[["city", "mercy"]]), "/left_preferences/cy/0", "seed"),
        (right(mercy=["cy", ["ann", "bo"]]), "/right_preferences/mercy/1", "seed"),
        ({"right_preferences": None}, "/seed", 'all who name "city" are tied'),
        (left(bo=[["city", ["mercy"]]]), "/left_preferences/bo/0/1", "not a list"),
        (left(bo=[["city", {"]": [1]}], "x"]), "/left_preferences/bo/0/1", "not an object"),
        (left(bo=["city", None]), "/left_preferences/bo/1", "not null"),
        (left(bo="city"), "/left_preferences/bo", "Expected a list"),
        (left(bo={"city": 1}), "/left_preferences/bo", "Expected a list"),
        (left(bo=[1, "1"]), "/left_preferences/bo/1", "ambiguous"),
        ({"left_preferences": [["city"]]}, "/left_preferences", "is an object"),
        ({"left_preferences": None}, "/left_preferences", "required"),
        ({"right_max": {"citty": 2}}, "/right_max/citty", 'Did you mean "city"?'),
        ({"right_max": {"citty": 2}} | INDIFFERENT, "/right_max/citty", 'Did you mean "city"?'),
        (
            left(bo=["citty"]) | {"right_max": {"city": 1, "mercy": 2}} | INDIFFERENT,
            "/left_preferences/bo/0",
            'Did you mean "city"?',
        ),
        ({"right_max": {"ann": 2}} | INDIFFERENT, "/right_max/ann", "on the left"),
        ({"right_max": {"city": None}}, "/right_max/city", '"unlimited"'),
        ({"right_max": {"city": 1.5}}, "/right_max/city", "whole number"),
        ({"right_max": -1}, "/right_max", "0 or more"),
        ({"right_max": True}, "/right_max", "not true"),
        ({"right_max": [1, 2]}, "/right_max", "not a list"),
        ({"favor": "both"}, "/favor", "left, right"),
        ({"seed": 0.5}, "/seed", "whole number"),
    ],
)
def test_a_mistake_is_pointed_at_in_text_and_in_python_values(change, place, words):
    error = refusal("stable-matching", BODY | change)
    assert (error.status, error.errors[0].pointer) == (422, place)
    assert words in error.detail
    with pytest.raises(hallmatch.InvalidRequestError) as caught:
        hallmatch.stable_matching(**BODY | change)
    assert caught.value.errors == error.errors


def test_a_misspelled_choice_is_refused_however_many_labels_come_before_it():
    schools = [f"School {n}" for n in range(60)]
    lists = {f"pupil {n}": [f"Club {n}"] for n in range(40)} | {"zoe": ["School 1", "Shool 59"]}
    body = {"left_preferences": lists, "right_max": dict.fromkeys(schools, 2), "seed": 1}
    lists["yan"] = ["School 59"]
    error = refusal("stable-matching", body)
    assert [mistake.pointer for mistake in error.errors] == ["/left_preferences/zoe/1"]
    assert 'Did you mean "School 59"?' in error.detail


def test_a_repeated_key_is_refused():
    error = refusal("stable-matching", '{"left_preferences": {"ann": ["city"], "ann": []}}')
    assert error.errors[0].pointer == "/left_preferences/ann"


def test_ties_are_read_whatever_their_spacing_and_labels():
    lists = {'a"]': [["[x", "é"], "}"], "b": [[], ["é"]], "c": []}
    expected = hallmatch.stable_matching(lists, seed=3)
    for indent in (None, 1):
        text = json.dumps({"left_preferences": lists, "seed": 3}, indent=indent)
        assert ask("stable-matching", text) == json.loads(json.dumps(expected.to_dict()))


def test_an_escaped_label_is_the_same_label():
    text = r'{"left_preferences": {"é": ["\u0078"]}, "right_preferences": {"x": ["\u00e9"]}}'
    assert ask("stable-matching", text)["matching"] == [["é", "x"]]


def test_a_tie_of_one_needs_no_seed():
    assert ask("stable-matching", BODY | left(bo=[["city"]])) == ask("stable-matching", BODY)


def test_nobody_at_all():
    answer = ask("stable-matching", {"left_preferences": {}})
    assert (answer["matching"], answer["profile"], answer["cutoffs"]) == ([], [], [])


def test_a_right_vertex_that_nobody_chose_stays_empty():
    body = {"left_preferences": {"ann": ["Room A"]}, "right_max": {"Room A": 1, "Room B": 9}}
    assert ask("stable-matching", body)["unmatched"] == {"left": [], "right": ["Room B"]}


def test_keys_stand_for_the_integers_that_the_lists_name():
    body = {
        "left_preferences": {1: [10], 2: [10], 3: []},
        "right_preferences": {10: [2, 1], 20: []},
        "right_max": {10: 2},
    }
    answer = ask("stable-matching", body)
    assert answer["matching"] == [[1, 10], [2, 10]]
    assert answer["unmatched"] == {"left": [3], "right": [20]}
    assert not failed_conditions("stable-matching", body, {"matching": [["1", 10], [2, "10"]]})


def test_similar_labels_are_a_warning_that_strict_refuses():
    body = BODY | left(Ann=[])
    assert [w["code"] for w in ask("stable-matching", body)["warnings"]] == ["similar_labels"]
    assert refusal("stable-matching", body | {"strict": True}).status == 422


@pytest.mark.parametrize(
    ("change", "limit"),
    [
        ({}, {"max_edges": 4}),
        ({}, {"max_vertices": 4}),
        ({}, {"max_label_length": 4}),
        ({"left_preferences": {"ann": [list(range(50))]}} | INDIFFERENT, {"max_edges": 49}),
        (
            {"right_max": dict.fromkeys(["city", "mercy", *"xyz"], 1)} | INDIFFERENT,
            {"max_vertices": 7},
        ),
    ],
)
def test_limits(change, limit):
    assert refusal("stable-matching", BODY | change, **limit).status == 413


def test_the_time_limit():
    assert refusal("stable-matching", BODY | {"time_limit": 1e-9}).code == "time_limit_exceeded"


def test_a_batch_shares_its_limits():
    batch = {"requests": [{"problem": "stable-matching", "request": BODY}] * 2}
    bodies = [reply["body"] for reply in ask("batch", batch, max_edges=10)["results"]]
    assert bodies == [ask("stable-matching", BODY | {"proof": False})] * 2
    assert refusal("batch", batch, max_edges=9).status == 413


@pytest.mark.parametrize("supply_proof", [False, True])
@pytest.mark.parametrize(
    ("change", "condition", "words"),
    [
        ({}, None, ""),
        ({"profile": [2, 1, 0]}, None, ""),
        ({"matching": None}, "missing", "no matching"),
        ({"matching": [["dee", "city"]]}, "unknown_label", '"dee"'),
        ({"matching": [["bo", "mercy"]]}, "matching_edges", '"bo" does not list "mercy"'),
        ({"matching": [["cy", "city"]]}, "matching_edges", '"city" does not list "cy"'),
        ({"matching": [["ann", "city"], ["ann", "mercy"]]}, "matching_disjoint", '"ann"'),
        ({"matching": [["ann", "city"], ["bo", "city"]]}, "right_max", "room for 1"),
        ({"matching": []}, "blocking_pair", '"ann" is unmatched, and "city" has a free place'),
        ({"size": 2}, "size", "is 3"),
        ({"unreturned": 0}, "unreturned", "is 2"),
        ({"profile": [3]}, "profile", "not 3"),
        ({"unmatched": {"left": ["bo"], "right": []}}, "unmatched", '"bo"'),
        ({"cutoffs": [["city", "bo"], ["mercy", "cy"]]}, "cutoffs", 'it is "ann"'),
        ({"cutoffs": []}, "cutoffs", 'it is "bo"'),
    ],
)
def test_whatever_a_claim_states_is_checked(change, condition, words, supply_proof):
    claim = {"request": BODY, "answer": ask("stable-matching", BODY) | change}
    verdict = ask("verify", {"problem": "stable-matching", "supply_proof": supply_proof, **claim})
    assert verdict["verified"] == (condition is None)
    if condition:
        assert verdict["faults"][0]["condition"] == condition
        assert words in verdict["faults"][0]["detail"]


def test_swapped_winners_of_a_draw_are_rejected():
    body = {"left_preferences": {"ann": ["city"], "bo": ["city"]}, "seed": 7}
    (loser,) = ask("stable-matching", body)["unmatched"]["left"]
    swapped = {"matching": [[loser, "city"]]}
    assert failed_conditions("stable-matching", body, swapped) == {"lottery"}


def test_the_library_takes_other_containers_and_labels():
    monday = ("mon", 9)
    result = hallmatch.stable_matching(
        {"ann": iter([monday]), "bo": (monday, 5), "cy": np.array([5])},
        {monday: ["ann", "bo"], 5: [{"bo", "cy"}]},
        right_max={5: np.inf, monday: np.int64(1)},
        seed=np.int64(1),
    )
    assert result.matching == [("ann", monday), ("bo", 5), ("cy", 5)]
    assert result.cutoffs == [(monday, "ann")]
    assert result.to_frame()["left"].tolist() == ["ann", "bo", "cy"]
    assert hallmatch.verify("stable-matching", BODY, hallmatch.stable_matching(**BODY))


@pytest.mark.parametrize(
    ("lists", "words"),
    [({"ann": {"city", "mercy"}}, "best first"), ({"ann": [("city", "mercy")]}, "pass a list")],
)
@pytest.mark.parametrize("others", [None, {"city": ["ann"], "mercy": ["ann"]}])
def test_the_library_does_not_guess_an_order_or_a_tie(lists, others, words):
    with pytest.raises(hallmatch.InvalidRequestError, match=words):
        hallmatch.stable_matching(lists, others, seed=1)


def test_a_misspelled_choice_is_refused_even_if_right_max_names_few():
    lists = {"ann": ["Chemistry", "Lab A"], "bo": ["Chemsitry", "Lab B", "Art"]}
    body = {"left_preferences": lists, "right_max": {"Chemistry": 2, "Lab A": 2}, "seed": 1}
    error = refusal("stable-matching", body)
    assert [mistake.pointer for mistake in error.errors] == ["/left_preferences/bo/0"]
