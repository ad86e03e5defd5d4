"""The playground as a page: its input, its errors and its layout. And /docs."""

# ruff: noqa: F401, F811  Fixtures are imported, and then named as arguments.

import json
import subprocess

import pytest
from selenium.webdriver import Keys

from benchmarks.service import Service
from tests.support.browser import browser
from tests.support.planner_page import PlannerPage, page
from tests.support.volunteers import availability, rota_rows, workbook

MARKUP = "<img src=x onerror=alert(1)>"
CUT_OFF = """return [...document.querySelectorAll("#view bdi")].filter((name) => {
  const [own, box] = [name, name.closest(".vertex, th, td, p, dd, button, .chip")]
    .map((node) => node.getBoundingClientRect());
  return own.right > box.right + 1 || own.bottom > box.bottom + 1;
}).map((name) => name.textContent)"""


def test_every_example_works_in_every_view_of_every_problem_on_offer(page):
    seen = set()
    for example in page.texts("#example option:enabled"):
        page.choose("#example", example)
        for problem in page.attributes("#problem option", "value"):
            page.choose_problem(problem)
            for view in page.each_view():
                trouble, verdict, shown = page.texts("#trouble, #verified, #view")
                assert (trouble, verdict[:10]) == ("", "✓ Verified"), (example, problem, view)
                assert shown
                assert not any(word in shown for word in ("undefined", "NaN", "[object", "false"))
                seen.add((problem, view))
    assert len({problem for problem, _ in seen}) == 6
    assert {("solve", "trace"), ("hypergraph-matching", "game"), ("allocation", "grid")} <= seen


def test_a_reload_keeps_what_was_typed(page):
    page.choose("#example", "Staffing that works")
    page.one("#body").send_keys(Keys.CONTROL, "a", Keys.NULL, '{"edges": [["kept", "too"]]}')
    page.reload()
    assert page.texts(".vertex bdi") == ["kept", "too"]
    assert page.one("#problem").get_property("value") == "solve"


def test_an_empty_page_says_what_to_do(page):
    page.one("#body").send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE)
    page.click("#solve")
    assert page.text("#outcome").startswith("Drop a spreadsheet")


@pytest.mark.parametrize(
    ("body", "status", "shown"),
    [
        ('{"edges": [["a", true]]}', 422, "/edges/0/1 A label is a string or an integer"),
        ('{"edges": [],}', 400, "trailing comma in object at line 1, column 14"),
        ("Name,Mon,Tue,max\nAnn,x,x,lots\nBo,x,,1", 422, '"lots" in D2'),
    ],
)
def test_an_error_shows_its_message_and_its_place(page, body, status, shown):
    page.paste(body)
    assert shown in page.text("#error")
    assert not page.one("#result").is_displayed()
    page.expect_refusals(status)


def test_markup_in_a_label_stays_text(page):
    page.paste({"adjacency": {MARKUP: []}})
    for _ in page.each_view():
        assert MARKUP in page.texts("#view bdi")
        assert page.all("img") == []
    assert MARKUP in page.text("#summary")


def test_markup_in_a_file_stays_text(page):
    rows = [["Name", f"{MARKUP} am", "pm"], [MARKUP, "x", "x"], ["__proto__", "x", "<img>"]]
    page.drop(f"{MARKUP}.xlsx", workbook(**{"<img>": rows, "Other": rows}))
    assert page.texts("#doubt strong") == ["<img>", "Other"]
    page.click("#doubt button")
    assert page.texts("#doubt strong") == ["x", "<img>"]
    page.choose("#doubt label:first-child select", "Yes")
    page.choose("#doubt label:last-child select", "No")
    page.click("#doubt button")
    page.expect_refusals(422, 422)
    page.click("[aria-label='Remove __proto__']")
    page.click(".grid td .pair")
    page.click("#menu [value=why]")
    assert MARKUP in page.text("#why")
    page.click("#menu [value=pin]")
    assert page.texts("#edits span") == [f"Pinned: {MARKUP} – {MARKUP} am", "Removed: __proto__"]
    for _ in page.each_view():
        assert MARKUP in page.texts("#view bdi")
        assert page.all("img") == []
    assert page.texts("#files strong") == [f"{MARKUP}.xlsx"]


def test_a_large_graph_gets_a_table(page):
    page.paste({"edges": [[f"<b>{n}", n] for n in range(600)]})
    assert page.texts("#views button") == ["Table", "As read"]
    assert page.texts("tbody tr:first-child td") == ["<b>0", "0"]
    assert "first 500 of 600" in page.text(".more")
    page.click(".more button")
    assert len(page.texts("tbody tr")) == 600


def test_a_large_hall_group_is_two_sets_and_no_pairs(page):
    page.paste({"edges": [[f"p{n}", f"s{m % 29}"] for n in range(30) for m in (n, n + 1)]})
    assert page.all("#view table") == []
    assert page.texts("#view h3") == [
        "The group that is short (30)",
        "All that they can be matched to (29)",
    ]


@pytest.mark.parametrize(
    "body",
    [
        json.dumps({"edges": [["o'neil $HOME `id`", "é"]]}),
        "@Name\tMon\tTue;type=x\no'neil $HOME `id`\tx\tx\né\tx\t",
    ],
)
def test_the_curl_command_gives_the_same_reply(page, body):
    page.paste(body)
    command, reply = page.texts("#curl, #reply")
    run = subprocess.run(["bash", "-c", command], capture_output=True, text=True, check=True)
    assert run.stdout == reply


def test_a_phone_shows_whole_names_and_never_scrolls_sideways(page):
    names = "Alexandra Smith", "Alexandra Jones", "a very long name " * 9 + "indeed"
    with page.screen(360, 740):
        for problem in "solve", "decomposition", "allocation":
            page.paste({"adjacency": {name: ["x" * 200] for name in names}})
            page.choose_problem(problem)
            for view in page.each_view():
                width = page.driver.execute_script("return document.documentElement.scrollWidth")
                assert width <= 360, view
                assert page.driver.execute_script(CUT_OFF) == [], view


def test_a_phone_gets_a_rota_as_a_list_with_the_short_shift_first(page):
    with page.screen(360, 740):
        page.drop("festival.xlsx", workbook(Rota=rota_rows(availability())))
        page.enter("left_max", "2")
        page.enter("right_min", "5")
        assert page.texts(".list tbody tr:first-child :is(th, .load)") == [
            "Sun late",
            "2 of 5 3 short",
        ]


def test_the_api_key_is_sent_but_neither_shown_nor_stored(browser):
    with Service(api_keys="sesame") as service:
        page = PlannerPage(browser[0], service.url)
        page.open()
        assert "Unauthorized" in page.text("#error")
        page.expect_refusals(401)
        page.one("#key").send_keys("sesame", Keys.ENTER)
        page.settle()
        assert "Verified" in page.text("#verified")
        assert "$API_KEY" in page.text("#curl")
        stored = page.driver.execute_script("return JSON.stringify([sessionStorage, localStorage])")
        assert "sesame" not in page.text("#curl") + stored


def test_docs_runs_a_request(page):
    page.driver.get(f"{page.url}/docs")
    page.one("#operations-problems-solve .opblock-summary-control").click()
    page.one("button.execute").click()
    assert (
        "ann and bo have only 1 neighbor" in page.one(".live-responses-table .highlight-code").text
    )
