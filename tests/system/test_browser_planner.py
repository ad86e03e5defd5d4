"""The planner as a page: its questions, its mistakes, the keyboard, a phone, and the key."""

# ruff: noqa: F401, F811  Fixtures are imported, and then named as arguments.

import re
import subprocess

from selenium.webdriver import Keys

from benchmarks.service import Service
from tests.support.browser import browser
from tests.support.planner_page import PlannerPage, as_text, page
from tests.support.raw_http import eventually
from tests.support.volunteers import VOLUNTEERS

OUT_OF_VIEW = """
const room = document.querySelector('#doubts .scroller').getBoundingClientRect();
return [...document.querySelectorAll('#doubts thead .doubted')].map((cell) => {
  const box = cell.getBoundingClientRect();
  return box.left < room.left || box.right > room.right;
});
"""
HOLD_REPLIES = """
window.fetch = (_, { signal }) => new Promise((_, reject) => { signal.onabort = reject; });
"""


def test_every_example_works_in_every_view_and_on_a_phone(page):
    with page.screen(360, 740):
        for title in page.texts("#example option")[:0:-1]:
            page.choose("#example", title)
            assert page.text("#verified").startswith("✓ Verified")
            for view in page.each_view():
                width = page.driver.execute_script("return document.documentElement.scrollWidth")
                assert width <= 360, view


def test_all_questions_show_at_once_with_their_columns_in_view(page):
    shifts = [f"Shift {number}" for number in range(30)]
    rows = [
        [name, 2 + n % 3, *("x" * ((n + m) % 3 > 0) for m in range(30)), f"07700 90{n}1{n}"]
        for n, name in enumerate(VOLUNTEERS[:8])
    ]
    page.paste([["Name", "Turns", *shifts, "Reach"], *rows])
    assert len(page.all("#doubts .question")) == 2
    assert page.driver.execute_script(OUT_OF_VIEW) == [False, False]
    with page.screen(360, 740):
        for number, select in enumerate(page.all("#doubts select")):
            page.driver.execute_script("arguments[0].focus()", select)
            assert not page.driver.execute_script(OUT_OF_VIEW)[number]
    page.click("#doubts .primary")  # No answer is taken that the user has not chosen.
    assert (len(page.all("#doubts .question")), page.planned()) == (2, set())
    page.answer("The maximum of each name", "Nothing that is needed")
    assert len(page.planned()) == sum(row[1] for row in rows)
    page.click("#reading summary")
    page.click("#settled button")
    assert len(page.all("#doubts .question")) == 1


def test_cells_are_asked_about_and_the_order_of_goals_decides(page):
    page.paste([["Name", "One", "Two"], ["Ann", 9, 9], ["Bo", 0, 3]])
    assert page.planned() == set()
    page.click("#purpose [value=max-weight]")
    page.enter("left_max", "2")
    assert page.planned() == {("Ann", "One"), ("Ann", "Two")}
    page.click("#add-goal summary")
    page.click("#other-goals [value=even-left]")
    page.click("[aria-label^='Move up: Even loads']")
    assert page.planned() == {("Ann", "One"), ("Bo", "Two")}
    page.ask("Bo", "One", "pin")
    assert page.planned() == {("Bo", "One"), ("Bo", "Two")}  # To keep comes before even loads.

    rows = [
        ["Name", "When can you help?"],
        ["Ann", "Sat, Sun, Mon"],
        ["Bo", "Sun, Mon"],
        ["Cy", "Sat, Sun"],
    ]
    page.drop("boxes.csv", as_text(rows).encode(), then="afresh")
    page.agree()
    page.click("#purpose [value=none]")
    assert page.text("#summary") == "3 places are filled."

    rows = [["Teacher", "Mon", "Tue"], ["Ann", "X", ""], ["Bo", "", "X"]]
    page.drop("away.csv", as_text(rows).encode(), then="afresh")
    page.click("#turn-marks")
    assert page.planned() == {("Ann", "Tue"), ("Bo", "Mon")}


def test_mistakes_and_long_waits_lead_back_to_the_last_plan(page):
    page.driver.execute_script("document.querySelector('#view .pair').focus()")
    page.press(Keys.DOWN, Keys.DOWN, Keys.ENTER, Keys.ENTER)
    assert page.texts("#edits span") == ["Pinned: Dee – Fri 17:00-22:00"]
    before = page.planned()
    page.ask("Dee", "Sat 13:00-18:00", "pin")
    assert "taken back" in page.text(".error")
    assert (page.planned(), len(page.all("#edits li"))) == (before, 1)

    page.enter("right_max", "two")
    assert page.attributes("[aria-invalid]", "name") == ["right_max"]
    assert page.planned() == set()
    page.click("#back")
    assert (page.planned(), page.all(".error")) == (before, [])

    page.driver.execute_script(HOLD_REPLIES)
    page.one("[name=daily]").click()
    eventually(lambda: page.one("#cancel").is_displayed())
    assert re.fullmatch(r"Planning… \d+ s", page.text("#progress-text"))
    page.click("#cancel")
    assert (page.planned(), page.one("[name=daily]").is_selected()) == (before, False)


def test_markup_stays_text_and_the_curl_command_gives_the_same_reply(page):
    name, shift = "<img src=x onerror=alert(1)>", "<b>o'neil $HOME</b> left edge"
    page.paste([["Name", shift, "Tue"], [name, "x", ""], ["Bo", "x", "x"], ["min", 3, 1]])
    for _ in page.each_view():
        assert page.all("main img") == []
    assert shift in page.text("#shortages")
    page.click("#show-grid")
    assert (name, shift) in page.planned()
    page.click("#developers summary")
    run = subprocess.run(["bash", "-c", page.copied_command()], capture_output=True, check=True)
    assert [run.stdout.decode()] == page.texts("#reply")


def test_the_api_key_is_asked_for_and_never_stored(browser):
    with Service(api_keys="sesame") as service:
        page = PlannerPage(browser[0], service.url)
        page.open()
        page.expect_refusals(401)
        page.press("sesame", Keys.ENTER)
        assert "Verified" in page.text("#verified")
        assert "sesame" not in page.driver.execute_script("return JSON.stringify(sessionStorage)")
