"""The pages in Chromium, served by gunicorn. Test modules import the fixtures."""

import os
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from benchmarks.service import Service
from tests.support.raw_http import eventually

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1400,1000"
)
CLIPBOARD = {"permissions": ["clipboardReadWrite"]}
SELECTED = "return [...document.querySelectorAll(arguments[0])]"


class Page:
    """A page that sets `aria-busy` on its #outcome while it waits for the service."""

    path = "/"

    def __init__(self, driver, url):
        self.driver, self.url = driver, url

    def open(self):
        """As on a first visit."""
        if self.driver.current_url.startswith(self.url):
            self.driver.execute_script("sessionStorage.clear()")
        self.driver.get(self.url + self.path)
        self.settle()

    def reload(self):
        self.driver.refresh()
        self.settle()

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return eventually(lambda: self.all(selector))[0]

    def text(self, selector):
        return self.one(selector).text

    def texts(self, selector):
        return self.driver.execute_script(f"{SELECTED}.map((n) => n.textContent)", selector)

    def attributes(self, selector, name):
        script = f"{SELECTED}.map((n) => n.getAttribute(arguments[1]))"
        return self.driver.execute_script(script, selector, name)

    def settle(self):
        self.one("#outcome[aria-busy=false]")

    def click(self, selector):
        node = self.one(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", node)
        node.click()
        self.settle()

    def press(self, *keys):
        for key in keys:
            ActionChains(self.driver).send_keys(key).perform()
            self.settle()

    def choose(self, selector, text):
        Select(self.one(selector)).select_by_visible_text(text)
        self.settle()

    @contextmanager
    def screen(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        try:
            yield
        finally:
            self.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    def copied_command(self):
        """What the button beside the curl command puts on the clipboard."""
        self.driver.execute_cdp_cmd("Browser.grantPermissions", CLIPBOARD)
        self.click("#copy")
        return self.driver.execute_script("return navigator.clipboard.readText()")

    def complaints(self):
        return [
            entry["message"] for entry in self.driver.get_log("browser") if entry["level"] != "INFO"
        ]

    def expect_refusals(self, *statuses):
        """Chromium itself logs every reply that is not a success."""
        for note, status in zip(self.complaints(), statuses, strict=True):
            assert f"status of {status}" in note


def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


@pytest.fixture(scope="module")
def browser():
    with Service() as service, chromium() as driver:
        yield driver, service.url


def visit(page):
    """For a fixture: yield the opened page, which must log nothing and call no other host."""
    page.open()
    yield page
    assert page.complaints() == []
    loaded = page.driver.execute_script(
        "return performance.getEntriesByType('resource').map(r => r.name)"
    )
    assert all(url.startswith(page.url) for url in loaded)
