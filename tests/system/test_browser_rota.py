"""From a spreadsheet to a rota, in the playground."""

# ruff: noqa: F401, F811  Fixtures are imported, and then named as arguments.

import csv
from collections import Counter

import openpyxl
import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select

from tests.support.browser import browser
from tests.support.planner_page import page
from tests.support.raw_http import eventually
from tests.support.volunteers import NEEDED, SHIFTS, VOLUNTEERS, availability, rota_rows, workbook


def marked(rows):
    """The pairs of a report's grid that has one row of headings."""
    headings, _, *body = rows
    return {
        (name, shift)
        for name, load, *cells in body
        for shift, mark in zip(headings[2:], cells, strict=True)
        if load and mark and mark != "(dropped)"
    }


@pytest.fixture
def rota(page):
    page.drop("festival.xlsx", workbook(Rota=rota_rows(availability())))
    assert "at most once" in page.text("#defaults")
    page.enter("right_min", str(NEEDED))
    page.enter("left_max", "2")
    return page


def test_from_a_dropped_workbook_through_a_shortage_and_a_replan_to_a_download(rota, tmp_path):
    page, free = rota, availability()
    assert page.text("#read-as").startswith("Read the sheet Rota as a grid, 40 by 12")
    assert page.text("#summary") == "3 of the 60 places cannot be filled."
    assert page.texts("#shortages .chip") == ["Sun late 2 of 5 3 short"]
    assert page.all("#show-drawing, #changes, #defaults") == []
    first = page.planned()
    loads = Counter(name for name, _ in first)
    assert page.texts(".grid tbody .load") == [str(loads[name]) for name in VOLUNTEERS]
    assert set(loads.values()) == {1, 2}

    gone = next(name for name in VOLUNTEERS if loads[name] == 1 and SHIFTS[-1] not in free[name])
    page.click(f"[aria-label='Remove {gone}']")
    second = page.planned()
    ((_, shift),), ((helper, _),) = first - second, second - first
    assert page.texts("#changes p") == [f"Added {helper} – {shift}", f"Dropped {gone} – {shift}"]

    wish = next(
        (n, s) for n in VOLUNTEERS[20:] for s in sorted(free[n]) if (n, s) not in second | first
    )
    page.ask(*wish, "pin")
    third = page.planned()
    assert wish in third
    assert f"Added {wish[0]} – {wish[1]}" in page.texts("#changes p")

    file = page.download("#download-xlsx", tmp_path)
    assert file.name == "festival-plan.xlsx"
    assert marked(openpyxl.load_workbook(file).worksheets[0].values) == third
    assert all(shift in free[name] and name != gone for name, shift in third)
    assert Counter(s for _, s in third) == dict.fromkeys(SHIFTS, NEEDED) | {SHIFTS[-1]: 2}

    before = page.texts("#summary, #notices, #view")
    page.reload()
    assert page.texts("#summary, #notices, #view") == before
    assert page.planned() == third


def test_a_newer_workbook_keeps_the_rules_and_moves_few(rota):
    before, free = rota.planned(), availability()
    for name in VOLUNTEERS[:3]:
        free[name].add(SHIFTS[-1])
    rota.drop("festival.xlsx", workbook(Rota=rota_rows(free)))
    assert rota.text("#summary") == "All 60 places are filled."
    assert rota.all("#shortages") == []
    assert len(before - rota.planned()) <= 3
    assert len(rota.all(".grid td .new")) == len(rota.planned() - before)


def test_the_sheet_can_be_seen_as_it_was_read(rota):
    rota.click("#show-sheet")
    cells = [cell for row in rota_rows(availability())[2:] for cell in row]
    assert rota.texts(".sheet tbody td:not(.unused)") == cells
    assert rota.texts(".sheet th small") == ["names", "not used", "headings"]


def test_a_download_straight_after_typing_is_of_the_new_plan(page, tmp_path):
    page.paste("Name\tMon\tTue\nAnn\tx\tx\nBo\t\t\n")
    page.one("[name=left_max]").send_keys("2")
    text = page.download("#download-csv", tmp_path).read_text("utf-8-sig")
    assert marked(csv.reader(text.splitlines())) == {("Ann", "Mon"), ("Ann", "Tue")}


def test_doubts_about_a_chosen_file_are_settled_and_can_be_undone(page, tmp_path):
    file = tmp_path / "form.csv"
    file.write_text(
        "Name,Early,Late\nAnn,Gladly,If need be\nBo,If need be,Gladly\nCy,Never,Never\n"
    )
    page.one("#file").send_keys(str(file))
    assert eventually(lambda: page.texts("#doubt strong")) == ["Gladly", "If need be", "Never"]
    meanings = "Yes", "Yes, as a second choice", "No"
    for select, meaning in zip(page.all("#doubt select"), meanings, strict=True):
        Select(select).select_by_visible_text(meaning)
    page.click("#doubt button")
    assert page.planned() == {("Ann", "Early"), ("Bo", "Late")}
    assert page.text("#facts") == "Gladly: 2 · If need be: 0"
    page.click("#reading summary")
    page.click("#settled button")
    assert page.text("#doubt h2") == "What do these words mean?"
    page.expect_refusals(422, 422)


def test_the_order_of_goals_decides(page):
    page.paste("Name\tOne\tTwo\nAnn\t9\t9\nBo\t2\t3\n")
    page.enter("left_max", "2")
    page.click(".warning button:last-child")
    assert page.planned() == {("Ann", "One"), ("Bo", "Two")}
    page.click("[aria-label^='Move up: Highest total']")
    assert page.planned() == {("Ann", "One"), ("Ann", "Two")}
    page.click("[aria-label^='Drop: Highest total']")
    page.click("#add-goal summary")
    page.click("#other-goals [value=min-weight]")
    assert page.planned() == {("Ann", "Two"), ("Bo", "One")}


def test_a_pin_too_many_is_taken_back(page):
    page.ask("Dee", "Fri pm", "pin")
    before = page.planned()
    page.ask("Dee", "Sat pm", "pin")
    assert 'pins "Dee" – "Fri pm" and "Dee" – "Sat pm" cannot hold' in page.text("#error")
    assert page.text("#error").endswith('"Dee" has 2, where the most is 1.')
    assert page.planned() == before
    assert page.texts("#edits span") == ["Pinned: Dee – Fri pm"]
    page.expect_refusals(422)


def test_removing_someone_keeps_the_tables_limits_and_lifts_their_pins(page):
    page.ask("Cy", "Sun pm", "pin")
    page.click("[aria-label='Remove Cy']")
    assert "Sun pm 0 of 2 2 short" in page.texts("#shortages .chip")
    loads = Counter(name for name, _ in page.planned())
    assert (loads["Cy"], loads["Dee"], loads["Gus"], loads["Fay"]) == (0, 1, 1, 2)
    page.click("[aria-label='Put back Cy']")
    assert page.text("#summary") == "1 of the 11 places cannot be filled."


def test_the_grid_works_by_keyboard(page):
    page.driver.execute_script("document.querySelector('#show-sheet').focus()")
    page.press(Keys.TAB, Keys.DOWN, Keys.RIGHT, Keys.ENTER, Keys.ENTER)
    assert page.texts("#edits span") == ["Pinned: Ann – Sat am"]
    focused = page.driver.switch_to.active_element
    assert focused.accessible_name == "Ann, Sat am: planned, pinned, new"


def test_a_downloaded_plan_can_be_brought_back_to_compare_with(page, tmp_path):
    page.ask("Gus", "Sat pm", "pin")
    saved, file = page.planned(), page.download("#download-csv", tmp_path)
    page.open()
    assert page.planned() != saved
    page.upload("[data-part=previous]", file)
    assert page.text("#changes") == "No pair has changed since the last plan"
    assert page.planned() == saved


def test_several_shortages_are_counted_and_each_is_explained(page):
    page.paste("Name\tMon\tTue\tWed\nAnn\tx\tx\t\nBo\t\t\t\nmin\t1\t1\t2\n")
    assert page.text("#summary") == "3 of the 4 places cannot be filled, in 2 shortages."
    reasons = page.texts("#shortages p")
    assert [reason.split(" need")[0] for reason in reasons] == ["Wed", "Mon and Tue"]
    assert "left_max" not in reasons[1]


def test_a_mistake_in_the_form_is_marked_until_it_is_mended(page):
    page.enter("left_max", "two")
    assert page.text("#error p").startswith("gets at most: Expected a whole number")
    assert page.attributes("[aria-invalid]", "name") == ["left_max"]
    page.enter("left_max", "2")
    assert page.all("#error, [aria-invalid]") == []
    page.expect_refusals(422)


def test_a_question_is_not_asked_again_once_its_answer_has_failed(page):
    page.paste("Name\nAnn\nBo\n")
    page.click("#doubt button")
    assert "only one column" in page.text("#error")
    page.expect_refusals(422, 422)
