"""What a report says."""

import random
import re

import pytest
from msgspec.structs import replace

import hallmatch
from hallmatch.core.errors import HallmatchError, TimeLimitError
from hallmatch.core.limits import Deadline
from hallmatch.core.result import Origin, Pairing
from hallmatch.files.reports.report import Source
from hallmatch.files.reports.views import table_file
from tests.support.files import WEIGHTED
from tests.support.reports import CLUBS, ROTA, csv_rows, reported, sheets_in
from tests.support.rules import random_request
from tests.support.volunteers import (
    DAYS,
    PLACES,
    SESSIONS,
    club_choices,
    club_workbook,
    fortnight,
    fortnight_workbook,
)

TECHNICAL = re.compile(
    r"\b(vertex|vertices|edges?|weights?|left|right|graph|goals?|max|min)\b|[a-z]_\w"
)


def grid(data, **options):
    return csv_rows(reported(data, **options)[1])[:-2]


def summary(data, **options):
    rows = sheets_in(reported(data, "xlsx", **options)[1])["Summary"][1:]
    return [f"{topic}: {said}" for topic, said in rows if topic != "To edit"]


def listed(rows):
    """The word for each owner and partner of a list."""
    cells = ((row[0], *cell.split(": ")) for row in rows[1:] for cell in row[2:] if cell)
    return {(owner, partner): word[0] for owner, partner, *word in cells if word}


def test_a_rota_keeps_its_headings_and_words():
    result, data = reported(fortnight_workbook(), "xlsx", **ROTA | {"goals": "even-left"})
    plan, by_volunteer, by_shift, about = sheets_in(data).values()
    job, pairs = fortnight(), {row[:2] for row in result.allocation}
    assert plan[0][2::2] == list(map(str, DAYS))
    assert plan[1] == ["Volunteer", "↓", *SESSIONS * 14]
    assert plan[2] == ["Planned", "76 pairs in all", *(f"{n} of {n}" for n in job.needed.values())]
    for row, (name, most) in zip(plan[3:-2], job.most.items(), strict=True):
        words = [job.offers[name, s] if (name, s) in pairs else None for s in job.needed]
        assert row == [name, f"{28 - words.count(None)} (up to {most})", *words]
    assert listed(by_volunteer) == {pair: job.offers[pair] for pair in pairs}
    assert listed(by_shift) == {pair[::-1]: job.offers[pair] for pair in pairs}
    maybes = sum(job.offers[pair] == "Maybe" for pair in pairs)
    assert about[0] == ["Summary", "Food bank rota, March"]
    assert ["Maybe", f"{maybes} of 76"] in about


def test_choices_are_shown_and_counted_by_rank():
    sheets = sheets_in(reported(club_workbook(), "xlsx", **CLUBS)[1])
    assert sheets["Plan"][0] == ["Pupil", "Planned", *PLACES]
    assert sheets["By Pupil"][0] == ["Pupil", "Planned", "Club"]
    ranks = {
        (pupil, club): rank
        for pupil, clubs in club_choices().items()
        for club, rank in zip(clubs, ["1st", "2nd", "3rd"], strict=True)
    }
    shown = listed(sheets["By Pupil"])
    assert len(shown) == 90
    assert shown.items() <= ranks.items()
    assert ["1st choice", f"{list(shown.values()).count('1st')} of 90"] in sheets["Summary"]
    assert ["Latin", "0 (up to 10)", "(none)"] in [row[:3] for row in sheets["By Club"]]


def test_a_long_table_with_amounts_and_a_shortage():
    costs = "Plant,Store,Cost\nP,b,2\nP,a,1\nQ,b,1.5\n"
    options = {"left_max": 5, "right_min": 6, "pair_max": 9, "goals": "min-weight"}
    assert grid(costs, **options) == [
        ["Plant", "Planned", "b", "a"],
        ["Planned", "10 units in all", "5 of 6, short 1", "5 of 6, short 1"],
        ["P", "5 (up to 5)", "", "5"],
        ["Q", "5 (up to 5)", "5", ""],
    ]
    assert summary(costs, **options) == [
        "Plan: 10 units are planned. The plan falls short of what is needed by 2 in all.",
        "Total: 12.5",
        "Checked: No limit is exceeded, and it is proved that no plan does better by the aims that "
        "were set.",
        "Short: b and a need 12, but P and Q can each take only 5.",
    ]


def test_the_lists_are_named_by_the_nouns():
    report = reported("Name,Thu,Fri\ndot,x,x\neve,,x\n", "xlsx", nouns="nurse,shift")[1]
    assert list(sheets_in(report)) == ["Plan", "By Nurse", "By Shift", "Summary"]


def test_a_table_with_the_right_side_down_stays_that_way():
    assert grid("Shift,dot,eve\nThu,,x\nFri,x,\n", layout="wide", column_roles={"Shift": "right"})[
        2:
    ] == [
        ["Thu", "1 (up to 1)", "", "x"],
        ["Fri", "1 (up to 1)", "x", ""],
    ]


def test_marks_that_differ_only_in_case_are_one_word():
    assert [row[2:] for row in grid("Who,a,b\nP,x,\nQ,,X\n")[2:]] == [["x", ""], ["", "x"]]


def test_changes_are_marked():
    body = {"edges": [["a", "x"], ["a", "y"], ["b", "x"]], "previous": [["a", "x"], ["gone", "y"]]}
    assert [row[2:] for row in grid(body)[2:]] == [["(dropped)", "x (new)"], ["x (new)", ""]]
    assert summary(body)[-4:] == ["New: a: y", "New: b: x", "Dropped: a: x", "Dropped: gone: y"]
    body = {"edges": [["a", "x"]], "previous": [["a", "x", 2]], "pair_max": 3}
    assert grid(body | {"left_max": 3, "right_max": 3})[2][2] == "3 (was 2)"


def test_a_matching_shows_its_costs_and_who_has_no_partner():
    costs, options = "Who,a,b\nP,0,4\nQ,3,1.25\nR,5,6\n", WEIGHTED | {"size": "maximum"}
    assert grid(costs, **options)[2:] == [
        ["P", "1", "Yes (0)", ""],
        ["Q", "1", "", "1.25"],
        ["R", "0", "", ""],
    ]
    assert {"Total: 1.25", "Not planned: R"} <= set(summary(costs, **options))


def test_a_hall_group_is_said_in_plain_words():
    said = summary("Name,Mon,Tue\nann,x,\nbo,x,\n", route="solve")
    assert said[0].endswith("ann and bo have only 1 possible partner between them.")
    assert said[2:] == ["Short: ann", "Short: bo", "In demand: Mon"]


def test_no_rule_or_warning_is_told_in_technical_words():
    chance, said = random.Random(4), []
    for _ in range(150):
        try:
            said += summary(random_request(chance))
        except HallmatchError:  # Its pins clash.
            continue
    said += summary("Who,1,2\n7,x,\n8,,\n", layout="wide", left_min=2, left_max=2)
    assert sum(line.startswith("Short") for line in said) > 50
    assert [line for line in said if TECHNICAL.search(line)] == []


def test_a_label_keeps_words_that_would_be_technical():
    body = {"edges": [["a (left_max)", "left 1"]], "right_min": 2}
    assert 'left 1 needs 2, but only "a (left_max)"' in summary(body | {"left_max": 2})[-1]


@pytest.mark.parametrize("table_format", ["csv", "xlsx"])
def test_writing_stops_at_the_deadline(table_format):
    result, _ = reported({"edges": [["a", "x"]]})
    for source in None, Source():
        with pytest.raises(TimeLimitError):
            table_file(result, table_format, source, Deadline(0))


def test_only_what_is_proved_is_called_proved():
    def checked(result):
        about = sheets_in(table_file(result, "xlsx", Source()))["Summary"]
        return dict(about)["Checked"]

    costs = {("a", "x"): 1, ("a", "y"): 5}
    edges = [(*pair, cost) for pair, cost in costs.items()]
    plan = hallmatch.allocation(edges, goals=["most"])
    assert "No preferences or costs" in checked(plan)
    assert "not proved" in checked(replace(plan, optimal=False))
    assert "proved" not in checked(replace(plan, verified=False))
    assert "no plan has more pairs" in checked(hallmatch.maximum_matching(list(costs)))
    assert "a better total" in checked(hallmatch.weighted_matching(edges, objective="min"))


def test_a_new_kind_of_pairing_gets_rows_and_a_report():
    class Placement(Pairing, frozen=True):
        summary: str
        matching: list
        verified: bool

    origin = Origin(["a", "b", "c"], ["x"])
    result = Placement("Two are placed.", [("a", "x"), ("b", "x")], True, origin=origin)
    assert csv_rows(table_file(result, "csv", None))[-1] == ["c", "", "unmatched", ""]
    sheets = sheets_in(table_file(result, "xlsx", Source()))
    assert sheets["Plan"][1] == ["Planned", "2 pairs in all", "2"]
    assert ["Checked", "The plan has passed its check."] in sheets["Summary"]
