"""The planner in Chromium. Test modules import the fixture, with `browser`."""

import base64
import json
import re
import subprocess

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select

from tests.support.browser import Page, visit
from tests.support.raw_http import eventually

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


class PlannerPage(Page):
    path = "/plan"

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

    def each_view(self):
        for name in self.attributes("#views button", "id"):
            self.click(f"#{name}")
            yield name.removeprefix("show-")


@pytest.fixture
def page(browser):
    yield from visit(PlannerPage(*browser))
