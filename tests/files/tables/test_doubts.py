"""The shape of doubts, and what their answers change."""

import pytest

from tests.support.files import answer, edges_in, refused

ALLOCATE = {"route": "allocation", "echo": True}
ROTA = "Name,Team,Sat,Sun,Turns\nAnn,Red,x,x,2\nBo,Blue,x,,1\nCy,Red,,x,2\nTarve,,2,1,"


def test_all_open_questions_come_at_once_and_their_answers_merge():
    doubts = refused(ROTA, **ALLOCATE).doubts
    assert [(d.option, d.lines) for d in doubts] == [
        ("column_roles", ["B"]),
        ("column_roles", ["E"]),
        ("row_roles", ["5"]),
    ]
    assert doubts[1].question == 'What does column E ("Turns") hold?'
    merged = {}
    for doubt, role in zip(doubts, ["ignore", "left_max", "right_min"], strict=True):
        chosen = {doubt.lines[0]: role}
        assert {doubt.option: chosen} in [candidate.options for candidate in doubt.candidates]
        merged[doubt.option] = merged.get(doubt.option, {}) | chosen
    graph = answer(ROTA, **ALLOCATE, **merged)["read_as"]["graph"]
    assert (graph["left_max"], graph["right_min"]) == ([2, 1, 2], [2, 1])


def test_a_candidate_repeats_what_the_caller_had_set():
    doubt = refused(ROTA, **ALLOCATE, column_roles={"Turns": "left_max"}).doubt
    assert all(c.options["column_roles"]["Turns"] == "left_max" for c in doubt.candidates)


def test_sentences_take_the_nouns_and_leave_options_to_the_advice():
    error = refused(ROTA, **ALLOCATE, nouns="person,shift")
    assert error.doubts[1].candidates[0].meaning == "The maximum of each person"
    assert "column_roles" in error.advice
    assert "column_roles" not in error.detail
    summary = answer("Name,Sat,Sun\nAnn,x,", nouns="person,shift")["read_as"]["summary"]
    assert summary.startswith("Each row is one person")


def test_a_problem_without_bounds_is_offered_none():
    roles = {
        r for d in refused(ROTA).doubts for c in d.candidates for r in c.options[d.option].values()
    }
    assert roles == {"left", "heading", "edges", "ignore"}


@pytest.mark.parametrize("gap", range(1, 6))
@pytest.mark.parametrize("title", ["", "Rota for March\n", "Rota\n\n"])
def test_marks_pass_whatever_their_title_and_empty_rows(title, gap):
    rows = ["Name,Gate,Bar,Till", "Max,x,,x", "Min,,x,", "April,x,x,", "Sun,,,", "Al,,,x"]
    rows.insert(gap, "")
    table = title + "\n".join(rows)
    if gap == 4:  # A label alone, after an empty row, could be the title of a section.
        assert refused(table).doubt.question.startswith("What does row")
    else:
        assert len(edges_in(table)) == 6


def test_labels_that_differ_in_a_full_stop_are_asked_about():
    table = "worker,shift\nAnn,Mon\nAnn.,Tue"
    assert refused(table).doubt.option == "labels"
    assert set(edges_in(table, labels="merge")) == {("Ann", "Mon"), ("Ann", "Tue")}


def test_a_cell_that_does_not_fit_its_role_is_named():
    table = "Name,Sat,Sun,max\nAnn,x,x,2\nBo,x,,lots"
    error = refused(table, **ALLOCATE)
    assert (error.doubts, error.errors[0].pointer) == ([], "/graph/D3")
