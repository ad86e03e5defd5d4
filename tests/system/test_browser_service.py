"""The page at /: its request, its answer, its curl command and its layout. And /docs."""

# ruff: noqa: F401, F811  Fixtures are imported, and then named as arguments.

import graphlib
import json
import os
import re
import subprocess
from itertools import combinations

import pytest
from selenium.webdriver import Keys

from benchmarks.service import Service
from hallmatch.routes import ROUTES
from tests.support.browser import browser
from tests.support.project import ROOT
from tests.support.service_page import ServicePage, page

MARKUP = "<img src=x onerror=alert(1)>"
PHONE, LAPTOP = (360, 640), (1280, 720)
# The next reply arrives whole, but reaches the page only at release(), even if it was cancelled.
HOLD_NEXT_REPLY = """
const usual = fetch;
const released = new Promise((resolve) => { window.release = resolve; });
window.fetch = async (address, options) => {
  window.fetch = usual;
  const reply = await usual(address, { ...options, signal: null });
  const text = await reply.text();
  document.body.dataset.held = "";
  await released;
  return { ok: reply.ok, status: reply.status, headers: reply.headers, text: async () => text };
};
"""
CUT_THE_SEARCH_SHORT = """
const usual = fetch;
window.fetch = async (...call) =>
  Response.json({ ...(await (await usual(...call)).json()), optimal: false });
"""
RELEASE = "release(); return new Promise((resolve) => setTimeout(resolve))"


def shown(page):
    return "".join(page.texts("#summary, #verified, #trouble, #view, #reply"))


def paste_into_a_shell(command, folder=None):
    """An interactive shell completes at a tab, and expands history at a "!"."""
    editing = [] if len(command) < 20_000 else ["--noediting"]  # It is slow on very long lines.
    run = subprocess.run(
        ["bash", "--norc", *editing, "-i"],
        input=f"{command}\n",
        env={"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8", "HISTFILE": "", "TERM": "dumb"},
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
        start_new_session=True,
        timeout=60,
    )
    return run.stdout


def test_every_problem_has_an_example_that_works_in_every_view(page):
    problems = set()
    for example in page.texts("#example optgroup option"):
        page.choose("#example", example)
        problems.add(page.one("#problem").get_property("value"))
        says_verified = any("Verified" in text for text in page.texts("#headline"))
        assert says_verified == page.reply().get("verified", False), example
        for view in page.each_view():
            trouble, content = page.texts("#trouble, #view")
            assert (trouble, bool(content)) == ("", True), (example, view)
            assert not re.search(r"undefined|NaN|\[object|false|null", content), (example, view)
    assert problems == set(ROUTES)


@pytest.mark.parametrize("size", [PHONE, LAPTOP])
def test_the_first_screen_has_the_request_run_and_curl(page, size):
    with page.screen(*size):
        for part in "header p", "[href=plan]", "#body", "#run", "#copy", "#curl":
            assert page.is_in_view(part), part
        page.driver.execute_script("scrollTo(0, document.body.scrollHeight)")
        assert page.is_in_view("#run")


def test_an_edit_takes_the_answer_away_and_ctrl_enter_brings_the_next_into_view(page):
    with page.screen(*PHONE):
        box = page.one("#body")
        box.send_keys(Keys.CONTROL, "a", Keys.NULL, '{"edges": [["new", "one"]]}')
        assert shown(page) == ""
        assert '"new"' in page.text("#curl")
        box.send_keys(Keys.CONTROL, Keys.ENTER)
        page.settle()
        assert page.reply()["matching"] == [["new", "one"]]
        assert page.is_in_view("#verified")


def test_another_problem_keeps_the_users_text_and_a_refusal_leaves_no_answer(page):
    page.run({"edges": [["mine", "too"]]})
    page.choose_problem("weighted-matching")
    page.expect_refusals(422)
    assert "/objective" in page.text("#error")
    assert shown(page) == page.texts("#error")[0]
    page.choose_problem("maximum-matching")
    page.choose("#example", "Room bundles")
    page.choose("#example", "Your request")
    assert page.reply()["matching"] == [["mine", "too"]]
    page.reload()
    assert page.reply()["size"] == 1


@pytest.mark.parametrize("slow", ["answer", "refusal", "view"])
def test_a_slow_reply_never_replaces_what_came_after_it(page, slow):
    if slow != "view":
        page.write({"edges": [["slow", "one" if slow == "answer" else True]]})
    page.driver.execute_script(HOLD_NEXT_REPLY)
    page.one("#show-trace" if slow == "view" else "#run").click()
    page.one("[data-held]")
    page.run({"edges": [["quick", "one"]]})
    before = shown(page)
    page.driver.execute_script(RELEASE)
    assert shown(page) == before
    assert "quick" in before
    page.expect_refusals(*([422] if slow == "refusal" else []))


def test_a_slow_reply_is_dropped_after_an_edit(page):
    page.driver.execute_script(HOLD_NEXT_REPLY)
    page.one("#run").click()
    page.one("[data-held]")
    page.write("{}")
    page.driver.execute_script(RELEASE)
    assert shown(page) == ""


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ('{"edges": [["a", true]]}', 422, "/edges/0/1 A label is a string or an integer"),
        ('{"edges": [],}', 400, "line 1, column 14"),
    ],
)
def test_an_error_shows_its_message_and_its_place(page, body, status, message):
    page.run(body)
    assert message in page.text("#error")
    page.expect_refusals(status)


def test_a_plan_that_is_not_proved_the_best_says_so(page):
    page.driver.execute_script(CUT_THE_SEARCH_SHORT)
    page.choose("#example", "Depots and shops")
    assert page.text("#verified") == "✓ Verified, but not proved to be the best."


def test_markup_stays_text_and_large_integers_stay_exact(page):
    weight = 2**53 + 1
    page.run({"objective": "max", "edges": [[MARKUP, 2**63 - 1, weight]]}, "weighted-matching")
    for view in page.each_view():
        assert {MARKUP, str(2**63 - 1)} <= set(page.texts("#view bdi"))
        assert page.all("img") == []
        assert view in ("trace", "game") or str(weight) in page.text("#view")


@pytest.mark.parametrize("size", [PHONE, LAPTOP])
def test_no_weight_hides_another(page, size):
    matrix = [[1_000_000 * row + column + 0.5 for column in range(7)] for row in range(6)]
    with page.screen(*size):
        page.choose("#example", "Students rank projects")
        students = page.boxes(".port")
        page.run({"objective": "min", "matrix": matrix}, "weighted-matching")
        complete = page.boxes(".port")
    assert (len(students), len(complete)) == (10, 42)
    for boxes in students, complete:
        for (_, _, _, bottom), (_, top, _, _) in combinations(boxes, 2):
            assert bottom <= top


def test_a_weight_is_where_its_edge_starts(page):
    page.choose("#example", "The cheapest assignment")
    top = page.driver.execute_script(
        "return document.querySelector('.between').getBoundingClientRect().top"
    )
    starts = page.driver.execute_script(
        "return [...document.querySelectorAll('.graph line.chosen')].map((n) => n.y1.baseVal.value)"
    )
    middles = [(box[1] + box[3]) / 2 - top for box in page.boxes(".port.chosen")]
    assert starts == pytest.approx(middles, abs=2)
    assert page.texts(".port.chosen") == [str(row[2]) for row in page.reply()["matching"]]


def test_a_graph_too_large_to_draw_says_so_and_shows_the_proof_as_a_table(page):
    ring = [[f"p{n}", f"s{m % 29}", n + m + 2] for n in range(30) for m in (n, n + 1)]
    page.run({"edges": ring})
    assert "too large to draw" in page.text("#view")
    assert [row[:2] for row in page.rows()] == [
        ["The group S", "30"],
        ["All of its neighbors N(S)", "29"],
    ]
    page.choose_problem("maximum-matching")
    assert page.rows()[0][:2] == ["Right", "29"]  # The vertex cover.
    page.run({"edges": ring, "objective": "min"}, "weighted-matching")
    offset = page.reply()["potentials"]["offset"]
    terms = [[int(cell) for cell in row[2:]] for row in page.rows()[:29]]
    assert all(weight == p + q + offset for weight, p, q in terms)
    page.expect_refusals(422)  # Between the change of problem and the objective.


def test_a_phone_shows_whole_names_and_never_scrolls_sideways(page):
    names = "Alexandra Smith", "Alexandra Jones", "a very long name " * 9 + "indeed"
    with page.screen(*PHONE):
        page.run({"adjacency": {name: ["x" * 200] for name in names}}, "decomposition")
        for view in page.each_view():
            assert page.driver.execute_script("return document.body.scrollWidth") <= PHONE[0]
            assert all(right <= PHONE[0] for _, _, right, _ in page.boxes("#view bdi")), view


AWKWARD = "o'neil $HOME `id` !! \\t %s é"
MANY = [[f"{AWKWARD} {n}", n] for n in range(4000)]  # More than the 128 KiB of an argument.


@pytest.mark.parametrize(
    "body",
    [
        json.dumps({"edges": [[AWKWARD, 1]]}, ensure_ascii=False, indent=2),
        json.dumps({"edges": [[AWKWARD, 1]]}, indent="\t"),
        f"@Name\tMon\tTue;type=x\n{AWKWARD}\tx\tx\né\tx\t",
        json.dumps({"edges": MANY, "proof": False}, separators=(",\t", ":")),
        "Name\tShift\n" + "".join(f"{left}\ts{right}\n" for left, right in MANY),
    ],
    ids=["quotes", "tabs", "cells", "large", "many cells"],
)
def test_the_copied_command_gives_the_same_reply(page, body):
    page.run(body)
    printed = paste_into_a_shell(page.copied_command())
    assert json.loads(printed)["status"] == "matched"
    assert "o'neil $HOME `id` !! \\\\t %s" in printed
    assert printed.startswith(page.texts("#reply pre")[0][:20_000])


def test_the_command_for_a_form_sends_its_file_and_its_long_options(page, tmp_path):
    name = 'it\'s a "plan", v2;.json'
    (tmp_path / name).write_text(json.dumps({"edges": MANY}))
    options = {"right": [right for _, right in MANY], "left": [left for left, _ in MANY[::-1]]}
    call = {"problem": "solve", "parts": {"graph": {"name": name}}, "options": options}
    script = "return import('/static/shared/curl.js').then((m) => m.showCommand(arguments[0]))"
    page.driver.execute_script(script, call)
    printed = paste_into_a_shell(page.copied_command(), tmp_path)
    assert json.loads(printed)["matching"] == MANY[::-1]


def test_a_401_leads_to_the_key_which_is_sent_and_copied_but_not_stored(browser):
    key = "se'$ame!"
    with Service(api_keys=key) as service:
        page = ServicePage(browser[0], service.url)
        with page.screen(*PHONE):
            page.open()
            assert page.is_in_view("#key:focus")
            page.press("wrong", Keys.ENTER)
            assert page.is_in_view("#key:focus")
            page.expect_refusals(401, 401)
            page.press(key, Keys.ENTER)
        assert "Verified" in page.text("#verified")
        assert paste_into_a_shell(page.copied_command()) == page.texts("#reply pre")[0]
        assert page.one("#curl .secret").value_of_css_property("color") == "rgba(0, 0, 0, 0)"
        page.write("{}")
        stored = page.driver.execute_script("return JSON.stringify([sessionStorage, localStorage])")
        assert "ame!" not in stored


def test_the_scripts_import_in_no_circle():
    static = ROOT / "service" / "hallmatch" / "web" / "static"
    imports = {
        script: [
            (script.parent / name).resolve()
            for name in re.findall(r'^import .* from "(.+)";$', script.read_text(), re.M)
        ]
        for folder in ("shared", "service", "planner")
        for script in (static / folder).glob("*.js")
    }
    assert set(graphlib.TopologicalSorter(imports).static_order()) == set(imports)


def test_docs_runs_a_request(page):
    page.driver.get(f"{page.url}/docs")
    page.one("#operations-problems-solve .opblock-summary-control").click()
    page.one("button.execute").click()
    assert "ann and bo have only 1" in page.one(".live-responses-table .highlight-code").text
