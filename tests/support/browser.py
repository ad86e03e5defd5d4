"""The playground in Chromium, served from an installed wheel. Test modules import the fixtures."""

import base64
import json
import os
import re
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from benchmarks.service import Service
from tests.support.raw_http import eventually

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1400,1000"
)
DROP = """
const [name, base64] = arguments, dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
document.querySelector("#outcome").ariaBusy = "true";  // The page reads the file before it says so.
document.querySelector("#drop").dispatchEvent(event);
"""
PASTE = """
const clipboardData = new DataTransfer();
clipboardData.setData("text/plain", arguments[0]);
document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
"""
JARGON = re.compile(r"\b(?:vert(?:ex|ices)|edges?|weights?|left|right|graph|[a-z]+_[a-z]+)\b", re.I)
SELECTED = "return [...document.querySelectorAll(arguments[0])]"


class Page:
    def __init__(self, driver, url):
        self.driver, self.url = driver, url

    def open(self):
        """As on a first visit."""
        if self.driver.current_url.startswith(self.url):
            self.driver.execute_script("sessionStorage.clear()")
        self.driver.get(self.url)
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

    def choose_problem(self, name):
        Select(self.one("#problem")).select_by_value(name)
        self.settle()

    def enter(self, name, text):
        self.one(f"[name={name}]").send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.TAB)
        self.settle()

    def paste(self, body):
        self.driver.execute_script(PASTE, body if isinstance(body, str) else json.dumps(body))
        self.settle()

    def drop(self, name, data):
        self.driver.execute_script(DROP, name, base64.b64encode(data).decode())
        self.settle()

    def download(self, selector, folder):
        behavior = {"behavior": "allow", "downloadPath": str(folder)}
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behavior)
        self.click(selector)
        ending = selector.removeprefix("#download-")
        return eventually(lambda: [f for f in folder.glob(f"*.{ending}") if f.stat().st_size])[0]

    def upload(self, selector, file):
        self.driver.execute_script("document.querySelector('#outcome').ariaBusy = 'true'")
        self.one(selector).send_keys(str(file))
        self.settle()

    def planned(self):
        keys = self.attributes("#view .pair.planned[data-key]", "data-key")
        return {tuple(label[1:] for label in json.loads(key)) for key in keys}

    def ask(self, left, right, wish):
        """Open a pair's menu, and pin it, forbid it or ask why."""
        self.click(f"#view [aria-label^='{left}, {right}:']")
        self.click(f"#menu [value={wish}]")

    def jargon(self):
        shown = " ".join(self.text(part) for part in ("#source", "#rules", "#outcome"))
        return JARGON.findall(" ".join([shown, *self.texts("#menu:popover-open")]))

    def printed(self, is_landscape=False):
        """The text of each A4 page."""
        paper = {"paperWidth": 8.27, "paperHeight": 11.69, "landscape": is_landscape}
        pdf = base64.b64decode(self.driver.execute_cdp_cmd("Page.printToPDF", paper)["data"])
        command = ["pdftotext", "-layout", "-", "-"]
        text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
        return text.decode().split("\f")[:-1]

    @contextmanager
    def screen(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        try:
            yield
        finally:
            self.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    def each_view(self):
        for name in self.attributes("#views button", "id"):
            self.click(f"#{name}")
            yield name.removeprefix("show-")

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
def serve(from_wheel, plain_environment):
    return lambda **settings: Service(
        [from_wheel / "hallmatch", "serve"], plain_environment, from_wheel, **settings
    )


@pytest.fixture(scope="module")
def browser(serve):
    with serve() as service, chromium() as driver:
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
