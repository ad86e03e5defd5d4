import pytest

from hallmatch.routes import EXAMPLES
from tests.support.api import ask, refusal
from tests.support.graphs import worst_case

GOOD = {"problem": "solve", "request": {"edges": [["a", "x"], ["b", "y"]]}}


def test_a_batch_gives_what_single_requests_give():
    items = [
        {"problem": route, "request": body}
        for route, examples in EXAMPLES.items()
        for body in examples.values()
        if route != "batch"
    ]
    expected = [{"status": 200, "body": ask(item["problem"], item["request"])} for item in items]
    assert ask("batch", {"requests": items}) == {"results": expected}
    assert ask("batch", {"requests": []}) == {"results": []}


@pytest.mark.parametrize(
    ("item", "place"),
    [
        ("7", ""),
        ('{"problem": "solve"}', "/request"),
        ('{"problem": "solve", "request": 1}', "/request"),
        ('{"problem": "batch", "request": {"requests": []}}', "/problem"),
        ('{"problem": "solve", "request": {"edges": [[1, true]]}}', "/request/edges/0/1"),
        ('{"problem": "solve", "request": {"edges": [], "edges": []}}', "/request/edges"),
    ],
)
def test_a_bad_item_gets_its_own_error(item, place):
    good = '{"problem": "solve", "request": {"edges": []}}'
    results = ask("batch", f'{{"requests": [{good}, {item}, {good}]}}')["results"]
    assert [result["status"] for result in results] == [200, 422, 200]
    assert results[1]["body"]["errors"][0]["pointer"] == f"/requests/1{place}"


@pytest.mark.parametrize("limit", [{"max_edges": 5}, {"max_vertices": 11}, {"max_batch_size": 2}])
def test_limits_apply_to_a_batch_as_a_whole(limit):
    assert len(ask("batch", {"requests": [GOOD] * 2}, **limit)["results"]) == 2
    error = refusal("batch", {"requests": [GOOD] * 3}, **limit)
    assert error.status == 413
    assert f"HALLMATCH_{next(iter(limit)).upper()}" in error.detail


def test_a_batch_shares_its_time_and_its_trace_steps():
    slow = {"problem": "solve", "request": {**worst_case(1200), "algorithm": "game-literal"}}
    results = ask("batch", {"requests": [slow, GOOD]}, time_limit=0.05)["results"]
    assert [result["body"]["code"] for result in results] == ["time_limit_exceeded"] * 2

    traced = {
        "problem": "solve",
        "request": {**worst_case(9), "algorithm": "game-literal", "trace": True},
    }
    results = ask("batch", {"requests": [traced, GOOD, traced]}, max_trace_steps=10)["results"]
    assert [len(result["body"]["trace"]["steps"]) for result in results[::2]] == [5, 5]


@pytest.mark.parametrize(
    ("changes", "place", "cause"),
    [
        ({"problem": "game"}, "/problem", "not an option"),
        ({"request": {"edges": [[1]]}}, "/request/edges/0", "length 1"),
        ({"answer": []}, "/answer", "object"),
        ({"answer": {"matchng": []}}, "/answer/matchng", 'Did you mean "matching"?'),
        ({"answer": {"matching": [["a", "x"], ["b"]]}}, "/answer/matching/1", "[label, label]"),
        ({"answer": {"matching": [["a", 0.5]]}}, "/answer/matching/0/1", "not 0.5"),
        (
            {"answer": {"hall_certificate": {"left": [], "neighbours": []}}},
            "/answer/hall_certificate/neighbours",
            '"neighbors"',
        ),
        ({"answer": {"hall_certificate": {}}}, "/answer/hall_certificate/left", "required"),
        ({"answer": {"assignment": 3}}, "/answer/assignment", "object"),
    ],
)
def test_verify_refuses_what_it_cannot_read(changes, place, cause):
    error = refusal("verify", {**GOOD, "answer": {}, **changes})
    assert (error.status, error.errors[0].pointer) == (422, place)
    assert cause in error.detail


def test_verify_does_not_take_an_answers_word_for_it():
    verdict = ask(
        "verify",
        {**GOOD, "answer": {"matching": [["a", "y"]], "verified": True, "stats": {"ms": 1}}},
    )
    fault = {"condition": "matching_edges", "detail": '["a", "y"] is matched, but is not an edge.'}
    assert (verdict["verified"], verdict["faults"]) == (False, [fault])


@pytest.mark.parametrize(
    ("route", "template"),
    [
        ("batch", '{"requests": [{"problem": "solve", "request": {"edges": %s}}]}'),
        ("verify", '{"problem": "solve", "request": {"edges": %s}, "answer": {}}'),
    ],
)
def test_nesting_near_pythons_own_limit_is_refused_like_any_other(client, route, template):
    for depth in range(850, 1010):
        reply = client.post(f"/v1/{route}", data=template % ("[" * depth + "]" * depth)).json
        assert reply.get("results", [reply])[0]["status"] == 413


def test_a_small_request_cannot_ask_for_a_huge_reply():
    labels = [f"{number:01000}" for number in range(800)]
    triangle = [[int(column <= row) for column in range(800)] for row in range(800)]
    error = refusal("decomposition", {"matrix": triangle, "left": labels, "right": labels})
    assert (error.status, "the reply could take" in error.detail) == (413, True)


def test_an_id_comes_back_whatever_becomes_of_its_request():
    solve = {"problem": "solve", "request": {"edges": []}}
    items = [{**solve, "id": "a"}, {"id": 7, "problem": "x"}, solve, {**solve, "id": [1]}]
    late = {"problem": "solve", "request": {"edges": [], "time_limit": 1e-12}, "id": 0}
    results = ask("batch", {"requests": [*items, late]})["results"]
    assert [(result.get("id"), result["status"]) for result in results] == [
        ("a", 200),
        (7, 422),
        (None, 200),
        (None, 422),
        (0, 422),
    ]


@pytest.mark.parametrize(
    ("route", "left_out"),
    [
        ("solve", {"assignment"}),
        ("maximum-matching", {"vertex_cover"}),
        ("decomposition", {"vertex_cover"}),
        ("weighted-matching", {"potentials", "corrections", "vertex_cover"}),
        ("hypergraph-matching", {"assignment", "fractional_transversal"}),
        ("game", set()),
    ],
)
def test_a_reply_without_its_proof_is_otherwise_the_same(route, left_out):
    for body in EXAMPLES[route].values():
        whole = ask(route, body)
        assert whole["warnings"] == []
        assert left_out <= whole.keys()
        short = {field: value for field, value in whole.items() if field not in left_out}
        assert ask(route, {**body, "proof": False}) == short


@pytest.mark.parametrize(
    ("answer", "place", "cause"),
    [
        (lambda n: {"matching": [[0, 0]] * n + [[0, None]]}, "/matching/{}/1", "not null"),
        (lambda n: {"matching": [[0, 0]] * n + [[[0] * n]]}, "/matching/{}", "[label, label]"),
        (lambda n: {"spare": {"left": [0] * n + [[0] * n], "right": []}}, "/spare/left/{}", "list"),
        (lambda n: {"blocks": [{"left": [], "right": []}] * n + [3]}, "/blocks/{}", "objects"),
        (lambda n: {"blocks": [{"left": [], "right": []}] * n + [{}]}, "/blocks/{}/left", "left"),
        (lambda n: {"blocks": [{"left": [0] * n + [0.5]}]}, "/blocks/0/left/{}", "not 0.5"),
    ],
)
@pytest.mark.parametrize("length", [2, 70_000])  # A long list is read a part at a time.
def test_a_fault_at_the_end_of_an_answer_has_its_place(answer, place, cause, length):
    body = {"problem": "decomposition", "request": {"edges": []}, "answer": answer(length)}
    mistake = refusal("verify", body).errors[0]
    assert mistake.pointer == "/answer" + place.format(length)
    assert cause in mistake.detail


@pytest.mark.parametrize("item_id", [2**63, "a" * 2000])
def test_a_batch_items_id_is_a_label(item_id):
    item = {"problem": "solve", "request": {"edges": []}, "id": item_id}
    (result,) = ask("batch", {"requests": [item]})["results"]
    assert ("id" in result, result["body"]["errors"][0]["pointer"]) == (False, "/requests/0/id")


def test_loading_an_answer_keeps_to_the_time_limit():
    blocks = [{"left": [], "right": []}] * 3 + [{}]
    request = {"edges": [], "time_limit": 1e-9}
    body = {"problem": "decomposition", "request": request, "answer": {"blocks": blocks}}
    assert refusal("verify", body).code == "time_limit_exceeded"  # Before it finds the mistake.


def test_a_null_inside_an_answer_counts_as_left_out():
    request = {"edges": [["a", "x"], ["b", "x"]]}
    answer = {"hall_certificate": {"left": ["a", "b"], "neighbors": None}}
    assert ask("verify", {"problem": "solve", "request": request, "answer": answer})["verified"]
