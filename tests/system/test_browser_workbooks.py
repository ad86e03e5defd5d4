"""Planners' own workbooks, unedited, from the drop to the wall."""

# ruff: noqa: F401, F811  Fixtures are imported, and then named as arguments.

import io
from collections import Counter

import numpy as np
import openpyxl
import pytest
from scipy.optimize import linear_sum_assignment, milp
from selenium.webdriver import Keys

from tests.support.browser import browser
from tests.support.planner_page import page
from tests.support.volunteers import (
    DAYS,
    PLACES,
    club_choices,
    club_workbook,
    fortnight,
    fortnight_workbook,
    workbook,
)

JOB = fortnight()
LIKELIEST = "#doubt .choices button"


@pytest.fixture
def rota(page):
    page.drop("foodbank.xlsx", fortnight_workbook())
    assert page.texts(".sheet tbody tr:nth-child(3) .doubted") == ["Max shifts", "First aider"]
    assert page.jargon() == []
    page.click(LIKELIEST)
    page.expect_refusals(422, 422)  # The lines in doubt, and the word Maybe.
    return page


@pytest.fixture
def clubs(page):
    page.drop("clubs.xlsx", club_workbook())
    assert page.jargon() == []
    page.click(LIKELIEST)
    page.expect_refusals(422)
    return page


def assert_keeps_the_sheets_rules(pairs):
    assert {JOB.offers[pair] for pair in pairs} <= {"Yes", "Maybe"}
    assert Counter(shift for _, shift in pairs) == JOB.needed
    assert all(load <= JOB.most[name] for name, load in Counter(n for n, _ in pairs).items())
    assert {shift for name, shift in pairs if name in JOB.first_aiders} == set(JOB.needed)


def in_report(file):
    _, _, _, *rows = openpyxl.load_workbook(file).worksheets[0].values
    return {
        (name, shift): word
        for name, _, *words in rows[: len(JOB.most)]
        for shift, word in zip(JOB.needed, words, strict=True)
        if word
    }


def test_a_workbook_becomes_a_rota_and_its_report_in_four_actions(rota, tmp_path):
    rota.click("[name=daily]")
    report = in_report(rota.download("#download-xlsx", tmp_path))

    assert rota.text("#summary") == "All 76 places are filled."
    assert report == {pair: JOB.offers[pair] for pair in rota.planned()}
    assert_keeps_the_sheets_rules(report)
    assert set(Counter((name, shift[:10]) for name, shift in report).values()) == {1}
    assert rota.text("#facts") == "Yes: 76 · Maybe: 0"
    offered = Counter(word for word in JOB.offers.values() if word in ("Yes", "Maybe"))
    assert Counter(rota.texts(".grid td small")) == offered
    assert rota.all(".warning") == []
    for _ in rota.each_view():
        assert rota.jargon() == []


def test_rest_holds_once_the_sessions_have_times(rota):
    rota.enter("rest", "30")
    assert "not in force yet" in rota.text(".warning")
    times = {"from/Morning": "0800A", "to/Morning": "0100P"}
    for name, keys in (times | {"from/Evening": "0500P", "to/Evening": "0100A"}).items():
        rota.one(f"[name='{name}']").send_keys(keys)
        rota.settle()
    assert rota.all(".warning") == []
    pairs, hours = rota.planned(), {"Morning": (8, 13), "Evening": (17, 25)}
    assert_keeps_the_sheets_rules(pairs)
    for name in JOB.most:
        own = [(int(shift[8:10]) * 24, hours[shift[11:]]) for n, shift in pairs if n == name]
        spans = np.array(sorted((day + start, day + end) for day, (start, end) in own))
        assert all(spans[1:, 0] - spans[:-1, 1] >= 30)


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


def test_a_drop_out_is_covered_and_undo_brings_back_the_very_plan(rota):
    first, gone = rota.planned(), JOB.first_aiders[0]
    rota.click(f"[aria-label='Remove {gone}']")
    second = rota.planned()
    assert_keeps_the_sheets_rules(second)
    assert all(name != gone for name, _ in second)
    assert len(first & second) == most_kept(first, gone)

    unwanted = min(second)
    rota.ask(*unwanted, "forbid")
    assert unwanted not in rota.planned()
    assert_keeps_the_sheets_rules(rota.planned())
    rota.click("#undo")
    assert (rota.planned(), rota.texts("#edits span")) == (second, [f"Removed: {gone}"])
    rota.click("#undo")
    assert (rota.planned(), rota.all("#edits span, #changes")) == (first, [])


def test_why_not_gives_the_reason_and_the_changes(rota):
    before = rota.planned()
    name, shift = next(pair for pair, word in JOB.offers.items() if word == "Maybe")
    rota.ask(name, shift, "why")
    assert rota.text("#why p").startswith(f"A plan with it would be worse. {name} can ")
    assert rota.text("#why p").endswith("there would be 1 more Maybe.")
    assert rota.jargon() == []
    added, dropped = (
        {tuple(line.partition(" ")[2].split(" – ")) for line in rota.texts(f"#why .{kind}")}
        for kind in ("gained", "gone")
    )
    assert (name, shift) in added
    assert_keeps_the_sheets_rules(before - dropped | added)
    assert rota.planned() == before


def test_an_edited_report_is_judged_and_can_be_mended(rota, tmp_path):
    file, before = rota.download("#download-xlsx", tmp_path), rota.planned()
    rota.upload("#judge", file)
    assert rota.text("#verdict h3").endswith("keeps every rule, and no plan is better.")

    name, shift = next(pair for pair, word in JOB.offers.items() if word == "No")
    book = openpyxl.load_workbook(file)
    row, column = list(JOB.most).index(name), list(JOB.needed).index(shift)
    book.worksheets[0].cell(4 + row, 3 + column, "Yes")
    book.save(file)
    rota.upload("#judge", file)
    assert "breaks the rules." in rota.text("#verdict h3")
    assert f'"{name}" – "{shift}" is planned, but your sheet does not' in rota.text("#verdict")
    assert rota.jargon() == []
    rota.click("#verdict button")
    assert (rota.planned(), rota.texts("#changes p")) == (before, [f"Dropped {name} – {shift}"])


@pytest.mark.parametrize("is_landscape", [False, True])
def test_print_loses_nothing(rota, is_landscape):
    pages = rota.printed(is_landscape)
    assert sum(text.count("✓ Yes") for text in pages) == 76
    for day in DAYS:
        on_that_day = "".join(text for text in pages if f"{day:%a} {day.day} Mar" in text)
        assert all(name in on_that_day for name in JOB.most)


def test_a_click_changes_a_role_and_the_next_file_starts_afresh(rota):
    rota.click("#show-sheet")
    rota.click("[aria-label^='Column C:']")
    assert rota.text("#menu [aria-current]") == "Whether a volunteer is in this group"
    assert rota.jargon() == []
    rota.click("#menu [value=ignore]")
    assert rota.text("#read-as").endswith("Not used: column First aider.")
    assert "First aider" not in rota.text("#sentences")
    rota.click("[name=daily]")

    rota.drop("other.csv", b"Name,Sat am,Sat pm,Sun am,Sun pm,max\nAnn,x,x,,,2\nBo,,,x,x,2\n")
    assert len(rota.planned()) == 4
    assert rota.all("#settled li") == []


def test_a_newer_workbook_keeps_its_roles_though_a_row_has_moved(rota):
    before, book = rota.planned(), openpyxl.load_workbook(io.BytesIO(fortnight_workbook()))
    book.active.insert_rows(35)
    for column, value in enumerate(["Yew Stoat", 2, None, "Maybe"], 1):
        book.active.cell(35, column, value)
    book.save(data := io.BytesIO())
    rota.drop("foodbank (1).xlsx", data.getvalue())
    assert "31 by 28" in rota.text("#read-as")
    assert (rota.planned(), rota.all(".warning")) == (before, [])


def most_first_choices(places):
    """By SciPy, with a column for each place, among the plans that place everyone."""
    seats = [club for club, number in places.items() for _ in range(number)]
    costs = np.array(
        [
            [(club != chosen[0]) + 1000 * (club not in chosen) for club in seats]
            for chosen in club_choices().values()
        ]
    )
    return int((costs[linear_sum_assignment(costs)] == 0).sum())


def test_a_form_with_places_on_a_second_sheet_becomes_club_lists(clubs, tmp_path):
    clubs.click("[name=closing]")
    pairs, choices = clubs.planned(), club_choices()
    sizes, firsts = Counter(club for _, club in pairs), most_first_choices(PLACES)
    assert clubs.text("#summary") == f"{firsts} of 90 get their first choice."
    assert clubs.text("#facts").endswith("Everyone has a place · Not running: Latin")
    assert sum(choices[pupil][0] == club for pupil, club in pairs) == firsts
    assert all(5 <= size <= PLACES[club] for club, size in sizes.items())
    assert sorted(clubs.texts(".list tbody th")) == list(PLACES)
    assert all(pupil in "".join(clubs.printed()) for pupil in list(choices)[::29])

    lists = openpyxl.load_workbook(clubs.download("#download-xlsx", tmp_path)).worksheets[2]
    assert all(pupil in str(list(lists.values)) for pupil in choices)

    clubs.click("#show-left")
    pupil = min(pupil for pupil, club in pairs if choices[pupil][0] != club)
    clubs.ask(pupil, choices[pupil][0], "why")
    assert f"{pupil} can take {choices[pupil][0]} from " in clubs.text("#why p")
    assert clubs.jargon() == []


def test_places_can_be_typed_in(page):
    page.paste("Pupil\t1st choice\t2nd choice\nAnn\tArt\tLaw\nBo\tArt\tLaw\nCy\tArt\tGym\n")
    assert "only one place" in page.text("#defaults")
    assert page.text("#summary") == "1 of 3 get their first choice."
    page.click("#right-bounds summary")
    page.one("[name='right_max/Art']").send_keys("2", Keys.TAB)
    page.settle()
    assert (page.text("#summary"), page.all("#defaults")) == ("2 of 3 get their first choice.", [])


def test_ticked_boxes_in_one_cell_are_not_taken_for_ranks(page):
    page.paste("Name\tWhen can you help?\nAnn\tSat, Sun, Mon\nBo\tSun, Mon\nCy\tSat, Sun\n")
    page.click(LIKELIEST)
    page.expect_refusals(422)
    assert page.text("#summary") == "3 places are filled."
    page.click(".warning button")
    assert page.text("#summary") == "2 of 3 get their first choice."


def test_the_last_plan_can_be_had_back_after_a_mistake(page):
    before = page.planned()
    page.enter("left_max", "two")
    page.click("#back")
    assert (page.planned(), page.all("#error")) == (before, [])
    assert page.one("[name=left_max]").get_property("value") == ""
    page.expect_refusals(422)


def test_shifts_whose_names_overlap_are_kept_apart_without_asking(page):
    page.paste(
        "Name\tSat 9am-1pm\tSat 11-3pm\tSat 3-6pm\tSun 9:00-13:00\tmax\nAnn\tx\tx\tx\tx\t4\n"
    )
    shifts = {shift for _, shift in page.planned()}
    assert (len(shifts), shifts >= {"Sat 3-6pm", "Sun 9:00-13:00"}) == (3, True)
    page.click("[name=apart]")
    assert len(page.planned()) == 4


def test_a_mark_can_mean_no(page):
    page.paste("Teacher\tMon\tTue\tWed\nAnn\tX\tX\t\nBo\t\tX\tX\nCy\tX\t\tX\n")
    page.click("#turn-marks")
    assert page.planned() == {("Ann", "Wed"), ("Bo", "Mon"), ("Cy", "Tue")}


def test_an_edited_rota_without_a_first_aider_is_not_said_to_keep_the_rules(rota, tmp_path):
    shift, file = next(iter(JOB.needed)), tmp_path / "edited.csv"
    kept = [p for p in rota.planned() if p[1] != shift or p[0] not in JOB.first_aiders]
    file.write_text("\n".join(map(",".join, [("left", "right"), *kept])))
    rota.upload("#judge", file)
    assert rota.text("#verdict h3") == "edited.csv falls short of what is needed."
    assert f"{shift} needs 1 from First aider" in rota.text("#verdict")


def test_a_look_at_the_paper_does_not_lose_the_rota(rota):
    before = rota.planned()
    rota.click("#doors [value=game]")
    rota.click("#to-planner")
    assert rota.planned() == before


def test_shifts_down_the_side_get_the_same_rules(page):
    rows = [[f"{day} {hours}", "x", "x"] for day in ("Sat", "Sun") for hours in ("9:00", "14:00")]
    page.drop("turned.xlsx", workbook(Rota=[["Shift", "Ann", "Bo"], *rows]))
    page.enter("right_max", "4")
    page.click("[name=daily]")
    assert len({(shift[:3], name) for shift, name in page.planned()}) == 4
    assert "Even loads for each person" in page.text("#goals")


def test_labels_that_are_jargon_are_not_rewritten(page):
    page.paste("Name\tleft edge\tweight room\nAnn\t\tx\nBo\t\t\nmin\t1\t2\n")
    reasons = sorted(page.texts("#shortages p"))
    assert [reason.split(" need")[0] for reason in reasons] == ["left edge", "weight room"]


def test_a_plan_that_is_not_proved_best_says_so(page):
    chance = np.random.default_rng(1)
    request = {
        "matrix": np.ones((3, 24), int).tolist(),
        "right_sizes": (chance.integers(10**6, 10**7, 24) / 1000).tolist(),
        "right_min": 1,
        "left_max": "unlimited",
        "goals": ["even-left"],
        "time_limit": 2,
    }
    page.paste(request)
    assert "It is not proved to be the best" in page.text("#verified")
