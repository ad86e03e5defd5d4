"""The planner's plans, held against what the sheets truly say."""

# ruff: noqa: F401, F811  Fixtures are imported, and then named as arguments.

import csv
import hashlib
import io
import random
from collections import Counter
from datetime import datetime, timedelta
from itertools import combinations

import numpy as np
import openpyxl
import pytest
from scipy.optimize import linear_sum_assignment, linprog, milp

from tests.support.browser import browser
from tests.support.planner_page import as_text, page
from tests.support.volunteers import (
    PLACES,
    VOLUNTEERS,
    club_choices,
    club_workbook,
    fortnight,
    fortnight_workbook,
    workbook,
)

JOB = fortnight()
HOURS = {"Early": (7, 15), "Late": (14, 22), "Night": (22, 31)}


def ward(heading, days, people):
    """A sheet on which anyone can take any shift, and each heading's true start and end."""
    shifts = []
    for day in (datetime(2027, 3, 1) + timedelta(number) for number in range(days)):
        for session, hours in HOURS.items():
            start, end = (day + timedelta(hours=hour) for hour in hours)
            text = heading.format(day=day, session=session, hours=f"{start:%H:%M}-{end:%H:%M}")
            shifts.append((text, start, end))
    rows = [[name, *"x" * len(shifts)] for name in VOLUNTEERS[:people]]
    return [["Nurse", *(text for text, _, _ in shifts)], *rows], shifts


def worked(page, shifts):
    """Each person's true starts and ends, by the columns of the grid on the screen."""
    script = """return [...document.querySelectorAll('#view .grid tbody tr')].map((row) =>
        [...row.querySelectorAll('td')].map((cell) => Boolean(cell.querySelector('.planned'))))"""
    rows = page.driver.execute_script(script)
    return [[s[1:] for s, is_on in zip(shifts, row, strict=True) if is_on] for row in rows]


@pytest.mark.parametrize(
    ("heading", "days"),
    [
        ("{day:%a} {day.day} {day:%b} {session} {hours}", 3),
        ("{day:%a} {session}", 9),
        ("{session} {day:%a} {day.day} {day:%b}", 3),
    ],
)
def test_rules_about_days_and_rest_hold_by_the_true_hours(page, heading, days):
    rows, shifts = ward(heading, days, people=2)
    page.paste(rows)
    page.agree()
    page.enter("left_max", "unlimited")
    page.tick("daily")
    page.agree()
    for own in worked(page, shifts):
        assert sorted(start.day for start, _ in own) == list(range(1, days + 1))

    page.enter("rest", "17")
    if "hours" not in heading:
        assert "is not on" in page.text(".idle")
        assert "Verified" not in page.text("#verified")
        for session, (start, end) in HOURS.items():
            page.enter(f"hours/{session.lower()}", f"{start:02}:00-{end % 24:02}:00")
    assert page.text("#verified").startswith("✓ Verified: it keeps the rules")
    for own in worked(page, shifts):
        assert len(own) > 1
        assert all(b[0] - a[1] >= timedelta(hours=17) for a, b in combinations(own, 2))

    page.click("#show-times")
    read = [text[-5:] for text in page.texts(".times td:nth-child(n+3)")]
    assert read == [f"{moment:%H:%M}" for _, *span in shifts for moment in span]
    assert list(Counter(page.texts(".times td:nth-child(2)")).values()) == [3] * days

    page.enter("max_per_day", "")
    assert page.text(".idle") == "“The most a day” is not on: it needs its number."
    assert "Verified" not in page.text("#verified")


def test_overlapping_shifts_are_kept_apart_on_either_side(page):
    shifts = ["Sat 9am-1pm", "Sat 11am-3pm", "Sat 3-6pm", "Sun 9:00-13:00"]
    page.paste([["Shift", "Ann", "Bo"], *([shift, "x", "x"] for shift in shifts)])
    page.enter("left_max", "2")
    page.enter("right_max", "4")
    assert len(page.planned()) == 6
    assert page.goals() == ["most", "even-right"]
    page.tick("apart")
    assert len(page.planned()) == 8


def test_nights_are_shared_fairly_a_soft_rule_bends_and_the_draw_is_shown(page):
    rows, _ = ward("{day:%a} {session}", 6, people=3)
    page.paste(rows)
    page.enter("left_max", "6")
    page.add_group("Nights", "night")
    page.tick("group/right/Nights/fair")
    nights = Counter(name for name, shift in page.planned() if "Night" in shift)
    assert list(nights.values()) == [2, 2, 2]
    assert "even-left:Nights" in page.goals()

    page.tick("group/right/Nights/limit")
    assert len(page.planned()) == 15
    page.enter("group/right/Nights/penalty", "4")
    assert len(page.planned()) == 18
    assert sorted(page.texts("#broken p")) == [f"Nights, for {n}: by 1" for n in sorted(nights)]
    assert "bends only rules that may bend" in page.text("#verified")

    names = VOLUNTEERS[:5]
    rows = [["Name", "Tea", "Gate"], *([name, "x", "x"] for name in names)]
    page.drop("draw.csv", as_text(rows).encode(), then="afresh")
    page.enter("seed", "spring")
    order = sorted(names, key=lambda name: hashlib.sha256(f"spring:{name}".encode()).digest())
    assert {name for name, _ in page.planned()} == set(order[:2])
    assert page.goals()[-1] == "lottery"


def test_lower_is_better_gives_the_cheapest_transport_and_its_total(page):
    costs = np.array([[4, 6, 9, 5], [7, 3, 5, 14], [19, 18, 12, 17]])
    supply, demand = [150, 180, 160], [80, 110, 90, 70]
    rows = [
        [depot, *(f"£{cost}" for cost in row), most]
        for depot, row, most in zip(["York", "Hull", "Bath"], costs, supply, strict=True)
    ]
    page.paste([["Depot", "Ayr", "Ely", "Rye", "Wem", "max"], *rows, ["min", *demand, ""]])
    page.agree()
    page.click("#purpose [value=min-weight]")
    page.agree()
    sends, gets = np.kron(np.eye(3), np.ones(4)), np.kron(np.ones(3), np.eye(4))
    least = linprog(costs.ravel(), sends, supply, gets, demand).fun
    assert page.goals() == ["most", "min-weight"]
    assert page.text("#facts") == f"Total: £{round(least):,}"


def test_clubs_run_with_five_or_not_at_all_and_keep_their_own_places(page):
    page.drop("clubs.xlsx", club_workbook())
    page.agree()
    page.tick("closing")
    choices, seats = club_choices(), [club for club, n in PLACES.items() for _ in range(n)]
    costs = np.array(
        [[(c != own[0]) + 1000 * (c not in own) for c in seats] for own in choices.values()]
    )
    firsts = (costs[linear_sum_assignment(costs)] == 0).sum()
    assert page.text("#summary") == f"{firsts} of 90 get their first choice."
    assert page.text("#facts").endswith("Everyone has a place · Not running: Latin")
    assert all(5 <= n <= PLACES[club] for club, n in Counter(c for _, c in page.planned()).items())

    assert not page.one("[name=right_max]").is_enabled()
    page.enter("right_min", "11")
    assert "Gardening" in page.text(".error")
    assert page.planned() == set()

    rows = [["Pupil", "1st choice", "2nd choice"], *([n, "Art", "Law"] for n in VOLUNTEERS[:8])]
    page.drop("few.csv", as_text(rows).encode(), then="afresh")
    page.tick("closing")
    assert page.text("#summary") == "8 of 8 get their first choice."
    page.click("#right-bounds summary")
    page.enter("right_max/Art", "6")
    assert page.text("#summary") == "0 of 8 get their first choice."


@pytest.fixture
def rota(page):
    page.drop("foodbank.xlsx", fortnight_workbook())
    page.agree()
    page.answer("Yes, as a second choice")
    page.agree()
    return page


def assert_keeps_the_sheets_rules(pairs):
    assert {JOB.offers[pair] for pair in pairs} <= {"Yes", "Maybe"}
    assert Counter(shift for _, shift in pairs) == JOB.needed
    assert all(load <= JOB.most[name] for name, load in Counter(n for n, _ in pairs).items())
    assert {shift for name, shift in pairs if name in JOB.first_aiders} == set(JOB.needed)


def in_report(file):
    _, _, _, *rows = openpyxl.load_workbook(file).worksheets[0].values
    return {
        (name, shift)
        for name, _, *words in rows[: len(JOB.most)]
        for shift, word in zip(JOB.needed, words, strict=True)
        if word and word != "(dropped)"
    }


def most_kept(pairs, gone):
    """By SciPy, among the rotas that keep the sheet's rules without one volunteer."""
    offers = [p for p, word in JOB.offers.items() if word in ("Yes", "Maybe") and p[0] != gone]
    names, shifts = np.array(offers).T
    rules = [(names == name, 0, most) for name, most in JOB.most.items()]
    for shift, needed in JOB.needed.items():
        rules.append((shifts == shift, needed, needed))
        rules.append(((shifts == shift) & np.isin(names, JOB.first_aiders), 1, needed))
    costs = [-(pair in pairs) for pair in offers]
    return round(-milp(costs, integrality=1, bounds=(0, 1), constraints=rules).fun)


def changes_in(report):
    rows = list(openpyxl.load_workbook(report)["Summary"].values)
    return [{tuple(r[1].split(": ")) for r in rows if r[0] == word} for word in ("New", "Dropped")]


def test_a_drop_out_is_covered_reported_judged_and_put_back(rota, tmp_path):
    first, gone = rota.planned(), JOB.first_aiders[0]
    assert_keeps_the_sheets_rules(first)
    assert rota.texts("#summary, #facts") == ["76 places are filled.", "Yes: 76"]
    name, shift = next(pair for pair, word in JOB.offers.items() if word == "Maybe")
    rota.ask(name, shift, "why")
    rota.one("#why .gained")
    added, dropped = rota.changes("#why")
    assert (name, shift) in added
    assert_keeps_the_sheets_rules(first - dropped | added)

    rota.click(f"[aria-label='Remove {gone}']")
    second = rota.planned()
    assert_keeps_the_sheets_rules(second)
    assert len(first & second) == most_kept(first, gone)
    assert rota.changes() == [second - first, first - second]
    report = rota.download("xlsx", tmp_path)
    assert in_report(report) == second
    assert "and no plan is better." in rota.judge(report)

    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 and no more")
    verdict = rota.judge(tmp_path / "broken.xlsx")
    assert "could not be checked" in verdict
    assert rota.all("#verdict .good") == []
    rota.expect_refusals(400)

    rota.click(f"[aria-label='Put back {gone}']")
    third = rota.planned()
    assert {pair for pair in third if pair[0] == gone} == {p for p in first if p[0] == gone}
    assert rota.changes() == [third - second, second - third]
    report.unlink()
    assert changes_in(rota.download("xlsx", tmp_path)) == rota.changes()
    rota.click("#undo")
    assert rota.planned() == second
    rota.reload()
    assert rota.planned() == second


def test_after_mending_an_edited_rota_changes_count_from_the_screen(rota, tmp_path):
    shift, file = next(iter(JOB.needed)), tmp_path / "edited.csv"
    kept = {p for p in rota.planned() if p[1] != shift or p[0] not in JOB.first_aiders}
    file.write_text("\n".join(map(",".join, [("left", "right"), *kept])))
    assert "edited.csv falls short of what is needed." in rota.judge(file)
    rota.click("#verdict button")
    mended = rota.planned()
    assert_keeps_the_sheets_rules(mended)
    assert rota.changes() == [mended - kept, kept - mended]

    rota.ask(*min(mended - kept), "forbid")
    after = rota.planned()
    assert rota.changes() == [after - mended, mended - after]
    assert min(mended - kept) in mended - after


def test_hours_and_priorities_bring_their_goals(page):
    rows = [["Ann", "x", "x", "x", 8, 8], ["Bo", "x", "x", "x", 4, ""]]
    below = [["Hours", 8, 4, 8, "", ""], ["Urgency", 1, 5, 9, "", ""], ["min", "", 1, "", "", ""]]
    page.paste([["Name", "Mon", "Tue", "Wed", "max", "min"], *rows, *below])
    page.answer("The size of each slot", "The priority of each slot: the highest first")
    assert page.goals() == ["left-minimums", "right-priority", "most", "even-left"]
    assert page.planned() == {("Ann", "Wed"), ("Bo", "Tue")}


def test_a_shift_without_its_first_aider_is_marked(page):
    page.paste(
        [
            ["Name", "First aider", "Mon", "Tue", "Wed", "max"],
            ["Ann", "Yes", "x", "", "x", 2],
            ["Bo", "No", "x", "x", "", 2],
            ["Cy", "No", "", "x", "x", 2],
            ["Di", "Yes", "x", "", "", 1],
            ["min", "", 2, 2, 2, ""],
        ]
    )
    page.agree()
    assert page.texts("#view thead .short :is(div > bdi, b)") == ["Tue", "lacks First aider"]
    page.tick("group/left/First aider/limit")
    assert page.all("#view .short, #shortages") == []


def test_a_plan_that_is_not_proved_is_reported_as_it_is_on_the_screen(page, tmp_path):
    chance = random.Random(1)
    sizes = [chance.randrange(10**6, 10**7) / 1000 for _ in range(24)]
    rows = [[name, *"x" * 24] for name in VOLUNTEERS[:3]]
    page.paste([["Name", *(f"Task {n}" for n in range(24))], *rows, ["Hours", *sizes]])
    page.click("[aria-label^='Row 5:']")
    page.click("#menu [value=right_sizes]")
    page.click("#more summary")
    page.enter("time_limit", "1")
    page.enter("left_max", "unlimited")
    assert "It is not proved to be the best" in page.text("#verified")
    book = openpyxl.load_workbook(page.download("xlsx", tmp_path))
    assert "is not proved to be the best" in str(list(book["Summary"].values))
    headings, _, *body = csv.reader(
        page.download("csv", tmp_path).read_text("utf-8-sig").splitlines()
    )
    marked = {
        (row[0], task)
        for row in body[:3]
        for task, mark in zip(headings[2:], row[2:], strict=True)
        if mark
    }
    assert marked == page.planned()


def test_the_next_file_is_asked_about_and_what_no_longer_applies_is_named(page):
    def week(*dates, extra=()):
        rows = [[name, *"x" * len(dates)] for name in ("Ann", "Bo", "Cy")]
        return workbook(
            Rota=[["Name", *(f"2027-03-{day:02}" for day in dates)], *rows], **dict(extra)
        )

    page.drop("export.xlsx", week(1, 2, 3, 4))
    page.enter("left_max", "2")
    page.ask("Ann", "2027-03-01", "pin")
    page.click("#show-sheet")
    page.click("[aria-label^='Column E:']")
    page.click("#menu [value=ignore]")
    page.click("#show-grid")
    before = page.planned()

    page.paste([["a stray", "paste"], ["of two", "lines"]])
    page.click("#next-file[open] [value=cancel]")
    page.drop("scan.pdf", b"%PDF-1.7")
    assert "A spreadsheet is needed" in page.text("#refused")
    assert (page.planned(), page.texts("#files span")) == (before, ["export.xlsx"])

    page.drop("next week.xlsx", week(8, 9, 10, 11, 12, 13), then="keep")
    assert len(page.planned()) == 6
    assert sorted(page.texts("#dropped li")) == [
        "Column 2027-03-04: Not used",
        "The pin of Ann – 2027-03-01",
    ]

    limits = {"Limits": [["Name", "max"], ["Ann", 1], ["Bo", 1], ["Cy", 3]]}
    page.drop("next week.xlsx", week(8, 9, 10, 11, 12, 13, extra=limits), then="keep")
    page.answer()
    assert Counter(name for name, _ in page.planned()) == {"Ann": 1, "Bo": 1, "Cy": 3}
    assert "since the sheet gives its own" in page.text("#dropped")

    page.drop("next week (1).xlsx", week(1, 2, 3, 4), then="afresh")
    assert (len(page.planned()), page.all("#settled li, #dropped li")) == (3, [])


def test_a_fortnight_for_eighteen_prints_on_few_pages(page):
    rows, shifts = ward("{day:%a} {day.day} {day:%b} {session} {hours}", 14, people=18)
    page.paste(rows)
    page.enter("left_max", "7")
    page.enter("right_min", "3")
    for is_landscape, most in (False, 2), (True, 4):
        pages = page.printed(is_landscape)
        assert len(pages) <= most
        assert "".join(pages).count("✓") == 3 * len(shifts) + 1  # One is the verdict's.
        assert all(name in "".join(pages) for name in VOLUNTEERS[:18])


def test_answers_and_groups_follow_their_names_to_the_next_file(page):
    def week(first_day, *more):
        days = range(first_day, first_day + 3)
        shifts = [f"2027-03-{day:02} {kind}" for day in days for kind in ("Day", "Night")]
        rows = [[name, *"y" * len(more), 2, *"x" * 6] for name in ("Ann", "Bo", "Cy")]
        return workbook(
            Rota=[
                ["Name", *more, "Turns", *shifts],
                *rows,
                ["Needed", *[None] * (len(more) + 1), *[1] * 6],
            ]
        )

    page.drop("first.xlsx", week(1))
    page.agree()
    page.add_group("Nights", "night")
    page.tick("group/right/Nights/fair")
    page.drop("second.xlsx", week(8, "Notes"), then="keep")
    assert ["Notes" in text for text in page.texts("#doubts legend")] == [True]
    page.answer("Nothing that is needed")
    assert Counter(name for name, _ in page.planned()) == {"Ann": 2, "Bo": 2, "Cy": 2}
    assert sorted(name for name, shift in page.planned() if "Night" in shift) == ["Ann", "Bo", "Cy"]
    assert "even-left:Nights" in page.goals()
    assert page.all("#dropped li") == []


def test_a_day_that_needs_nobody_gets_nobody(page):
    page.paste(
        [["Name", "Mon", "Tue"], *([name, "x", "x"] for name in VOLUNTEERS[:3]), ["Needed", 2, 0]]
    )
    page.answer("Exactly how many each slot gets: one with 0 gets none")
    assert [day for _, day in page.planned()] == ["Mon", "Mon"]


def test_a_missing_first_aider_is_no_missing_place(page):
    rows = [["Name", "First aider", "Sat", "Sun"], ["Ann", "Yes", "x", ""], ["Bo", "", "", "x"]]
    page.paste([*rows, ["Cy", "", "x", "x"], ["min", "", 1, 1]])
    page.answer("Whether each name is in this group")
    page.answer("Each slot gets at least one of them")
    assert page.text("#summary") == "2 places are filled, but not every minimum is met."


def test_a_weekly_maximum_holds_in_each_true_week(page):
    (headings, *rows), shifts = ward("{day:%a} {day.day} {day:%b} {session}", 14, people=2)
    page.paste([[*headings, "Max per week"], *([*row, 3] for row in rows)])
    page.agree()
    weeks = [Counter(start.isocalendar().week for start, _ in own) for own in worked(page, shifts)]
    assert weeks == [{9: 3, 10: 3}] * 2
    assert "Verified" in page.text("#verified")
