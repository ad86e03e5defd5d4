"""The playground and /docs in Chromium, served from an installed wheel."""

import json
import os
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from benchmarks.service import Service
from tests.support.raw_http import eventually

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1200,900"
)


class Page:
    def __init__(self, driver, url):
        self.driver, self.url = driver, url

    def open(self):
        self.driver.get(self.url)
        eventually(lambda: self.all("#outcome[aria-busy=false]"))

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return eventually(lambda: self.all(selector))[0]

    def texts(self, selector):
        return [node.text for node in self.all(selector)]

    def settle(self):
        self.one("#outcome[aria-busy=false]")

    def click(self, selector):
        self.one(selector).click()
        self.settle()

    def choose(self, selector, text):
        Select(self.one(selector)).select_by_visible_text(text)
        self.settle()

    def solve(self, body):
        text = body if isinstance(body, str) else json.dumps(body)
        self.driver.execute_script("arguments[0].value = arguments[1]", self.one("#body"), text)
        self.click("#solve")

    def complaints(self):
        return [
            entry["message"] for entry in self.driver.get_log("browser") if entry["level"] != "INFO"
        ]


@pytest.fixture(scope="module")
def serve(from_wheel, plain_environment):
    return lambda **settings: Service(
        [from_wheel / "hallmatch", "serve"], plain_environment, from_wheel, **settings
    )


@pytest.fixture(scope="module")
def browser(serve):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver_service = webdriver.ChromeService(shutil.which("chromedriver"))
    with serve() as service, webdriver.Chrome(options, driver_service) as driver:
        yield driver, service.url


@pytest.fixture
def page(browser):
    page = Page(*browser)
    page.open()
    yield page
    assert page.complaints() == []
    loaded = page.driver.execute_script(
        "return performance.getEntriesByType('resource').map(r => r.name)"
    )
    assert all(url.startswith(page.url) for url in loaded)


def test_a_bottleneck_is_highlighted(page):
    assert "ann, bo and cy have only 2 neighbors" in page.one("#summary").text
    assert "Verified" in page.one("#verified").text
    assert page.texts(".vertex.flagged span") == ["ann", "bo", "cy", "mon", "tue"]


@pytest.mark.parametrize(
    ("example", "summary", "lines"),
    [
        ("Staffing that works", "5 pairs covers the left side", 5),
        ("The cheapest assignment", "a total of 70", 3),
        ("Room bundles", "covers every vertex", 5),
    ],
)
def test_a_matching_is_highlighted(page, example, summary, lines):
    page.choose("#example", example)
    assert summary in page.one("#summary").text
    assert len(page.all("line.chosen")) == lines


def test_a_trace_can_be_stepped_through(page):
    page.choose("#example", "The paper's worst case")
    page.click("#show-trace")
    page.click("#trace-next")
    page.click("#trace-next")
    assert page.one("#trace-status").text == "Step 2 of 26. Go on to v2.\nPath: v0 → v1 → w1 → v2"
    page.click("#trace-back")
    assert page.texts(".vertex.flagged span") == ["w1"]
    page.one("#trace-position").send_keys(Keys.END)
    assert page.one("#trace-status").text.endswith("Done.\nPath: v0")


def test_a_game_can_be_lost_by_mouse_and_won_by_keyboard(page):
    page.choose("#example", "Staffing that works")
    page.click("#show-game")
    while page.all("button.vertex"):
        page.click("button.vertex")
    assert page.one("#game-status").text.startswith("The service wins")

    page.solve({"adjacency": {"ann": ["mon"], "bo": ["mon"]}, "trace": True})
    page.click("#show-game")
    for key in Keys.TAB, Keys.TAB, Keys.TAB, Keys.ENTER, Keys.ENTER:
        page.driver.switch_to.active_element.send_keys(key)
        page.settle()
    assert (
        page.one("#game-status").text
        == "You win: the service has no move.\nPath: v0 → v1 → ann → mon → bo"
    )


def test_large_integer_labels_stay_exact_in_a_game(page):
    page.solve({"edges": [[2**63 - 1, 2**53 + 1]]})
    page.click("#show-game")
    page.click("button.vertex")
    assert page.one("#game-status").text.endswith(f"{2**63 - 1} → {2**53 + 1}")


@pytest.mark.parametrize(
    ("body", "status", "shown"),
    [
        (
            '{"edges": [["a", true]]}',
            422,
            "/edges/0/1 A label is a string or an integer, not true.",
        ),
        ('{"edges": [],}', 400, "trailing comma in object at line 1, column 14"),
    ],
)
def test_an_error_shows_its_message_and_its_place(page, body, status, shown):
    page.solve(body)
    assert shown in page.one("#error").text
    assert not page.one("#result").is_displayed()
    (note,) = page.complaints()  # Chromium itself logs every reply that is not a success.
    assert f"status of {status}" in note


def test_markup_in_a_label_stays_text(page):
    label = "<img src=x onerror=alert(1)>"
    page.solve({"adjacency": {label: []}})
    for view in "#show-answer", "#show-trace", "#show-game":
        page.click(view)
        assert page.one(".vertex span").get_property("textContent") == label
    assert label in page.one("#summary").text
    assert page.all("img") == []


def test_a_large_graph_gets_a_table(page):
    page.solve({"edges": [[f"<b>{n}", n] for n in range(600)]})
    assert "first 500 of 600" in page.one("caption").text
    assert page.texts("tbody tr:first-child td") == ["<b>0", "0"]


def test_the_curl_command_gives_the_same_reply(page):
    page.solve({"edges": [["o'neil $HOME `id`", "é"]]})
    run = subprocess.run(
        ["bash", "-c", page.one("#curl").text], capture_output=True, text=True, check=True
    )
    assert run.stdout == page.one("#reply").get_property("textContent")


def test_nothing_overflows_a_phone(page):
    metrics = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False}
    page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    page.solve({"adjacency": {"a very long name " * 9: ["x" * 200]}})
    page.click("#show-game")
    width = page.driver.execute_script("return document.documentElement.scrollWidth")
    page.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width <= 360


def test_the_api_key_is_sent_but_not_shown(browser, serve):
    with serve(api_keys="sesame") as service:
        page = Page(browser[0], service.url)
        page.open()
        assert "Unauthorized" in page.one("#error").text
        page.complaints()
        page.one("#key").send_keys("sesame")
        page.click("#solve")
        assert "Verified" in page.one("#verified").text
        assert "sesame" not in page.one("#curl").text


def test_docs_runs_a_request(page):
    page.driver.get(f"{page.url}/docs")
    page.one("#operations-problems-solve .opblock-summary-control").click()
    page.one("button.execute").click()
    assert (
        "ann and bo have only 1 neighbor" in page.one(".live-responses-table .highlight-code").text
    )
