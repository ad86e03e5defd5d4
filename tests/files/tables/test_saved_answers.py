"""/v1/verify lets an answer's read_as settle the doubts about its file, and nothing else."""

import json

import pytest

from tests.support.files import WEIGHTED, answer, refused

TOTALS = "Name,Mon,Tue\nAnn,4,1\nZoë,2,6\nTotal,6,7"
FIRST_RELEASE = {
    **{"layout": "wide", "encoding": "windows-1252", "header_row": 1, "skipped_rows": [4]},
    "columns": {"left": "Name", "right": None, "weight": None, "choices": [], "ignored": []},
}


def claim(saved):
    options = {"route": "verify", "problem": "weighted-matching", "objective": "min"}
    return options | {"answer": json.dumps(saved).encode()}


def test_an_answer_settles_the_doubts_about_its_file_and_the_verdict_says_so():
    saved = answer(TOTALS, **WEIGHTED, ignore_rows="4")
    verdict = answer(TOTALS, **claim(saved))
    assert (verdict["verified"], verdict["unproved"]) == (True, ["read_as"])
    assert answer(TOTALS, **claim(saved), ignore_rows="4")["unproved"] == []


def test_so_does_one_of_the_first_release_beside_an_option_that_is_gone():
    saved = answer(TOTALS, **WEIGHTED, ignore_rows="4") | {"read_as": FIRST_RELEASE}
    assert answer(TOTALS.encode("windows-1252"), **claim(saved), totals="ignore")["verified"]


def test_an_answer_has_no_say_over_a_plain_table_or_over_the_caller():
    plain = TOTALS.replace("Total,6,7", "Cy,1,3")
    assert not answer(plain, **claim(answer(plain, **WEIGHTED, ignore_rows="4")))["verified"]
    saved = answer(TOTALS, **WEIGHTED, ignore_rows="3,4")
    assert not answer(TOTALS, **claim(saved), row_roles={"3": "edges"})["verified"]


@pytest.mark.parametrize(
    "read_as",
    [{}, {"columns": 1, "header_row": "a"}, {"options": {"row_roles": 7}}, {"options": []}],
)
def test_a_read_as_that_states_nothing_useful_gets_a_refusal(read_as):
    saved = answer(TOTALS, **WEIGHTED, ignore_rows="4") | {"read_as": read_as}
    assert refused(TOTALS, **claim(saved)).status == 422


@pytest.mark.parametrize(
    ("table", "sent", "assumed"),
    [
        ("Name,Mon,Tue\nAnn,D,N\nBo,D,D", {"values": {"D": 1}}, {"values": {"D": 1, "n": None}}),
        ("Name,Choice 1,Choice 1\nAnn,Art,Law\nBo,Art,", {}, {"choice_ranks": "columns"}),
    ],
)
def test_what_a_release_took_for_granted_still_holds_for_its_answers(table, sent, assumed):
    assert refused(table, **WEIGHTED, **sent).doubts
    saved = answer(table, **WEIGHTED, **assumed)
    options = saved["read_as"]["options"]
    saved["read_as"]["options"] = {n: v for n, v in options.items() if n not in assumed} | sent
    assert answer(table, **claim(saved), **sent)["verified"]
