"""The planner in Chromium. Test modules import the fixture, with `browser`."""

import base64
import json
import subprocess

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select

from tests.support.browser import Page, visit
from tests.support.raw_http import eventually

DROP = """
const [name, base64] = arguments, dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
"""
PASTE = """
const clipboardData = new DataTransfer();
clipboardData.setData("text/plain", arguments[0]);
document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
"""


def as_text(rows):
    return "\n".join("\t".join(map(str, row)) for row in rows)


class PlannerPage(Page):
    path = "/plan"

    def enter(self, name, text):
        field = self.one(f"[name='{name}']")
        field.send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE, text, Keys.TAB)
        self.settle()

    def tick(self, name):
        self.click(f"[name='{name}']")

    def paste(self, rows):
        self.driver.execute_script(PASTE, as_text(rows))
        self.settle()

    def drop(self, name, data, then=None):
        """`then` answers the question whether it replaces the sheet."""
        self.driver.execute_script(DROP, name, base64.b64encode(data).decode())
        if then:
            self.click(f"#next-file[open] [value={then}]")
        else:
            eventually(lambda: name in "".join(self.texts("#files, #refused")))
            self.settle()

    def answer(self, *meanings):
        """Settle the open questions: the first as given, and the others as is likeliest."""
        for select in self.all("#doubts select.candidates"):
            Select(select).select_by_index(1)
        for select, meaning in zip(self.all("#doubts select"), meanings, strict=False):
            Select(select).select_by_visible_text(meaning)
        self.click("#doubts .primary")

    def agree(self):
        """Take the likeliest answers, up to a question about words, which has none."""
        for _ in range(5):
            if not self.all("#doubts:not(:has(select:not(.candidates)))"):
                return
            self.answer()
        pytest.fail("The questions do not end.")

    def add_group(self, name, part):
        self.click("#add-group")
        self.one("#group-name").send_keys(name)
        self.one("#group-filter").send_keys(part)
        self.click("#group [value=save]")

    def download(self, ending, folder):
        behavior = {"behavior": "allow", "downloadPath": str(folder)}
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behavior)
        before = set(folder.iterdir())
        self.click(f"#download-{ending}")
        saved = eventually(
            lambda: {f for f in folder.glob(f"*.{ending}") if f.stat().st_size} - before
        )
        return saved.pop()

    def judge(self, file):
        """The verdict on an edited rota."""
        self.driver.execute_script("document.querySelector('#verdict').replaceChildren()")
        self.one("#judge").send_keys(str(file))
        self.one("#verdict section")
        self.settle()
        return self.text("#verdict")

    def planned(self):
        keys = self.attributes("#result:not([hidden]) #view .planned[data-key]", "data-key")
        return {tuple(json.loads(key)) for key in keys}

    def changes(self, place="#changes"):
        """The pairs that are listed as added, and as dropped."""
        lines = (self.texts(f"{place} .{kind}") for kind in ("gained", "gone"))
        return [{tuple(line.partition(" ")[2].split(" – ")) for line in own} for own in lines]

    def goals(self):
        return self.attributes("#goals li", "data-goal")

    def ask(self, left, right, wish):
        """Open a pair's menu, and pin it, forbid it or ask why."""
        self.click(f"#view [aria-label^='{left}, {right}:']")
        self.click(f"#menu [value={wish}]")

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

    def complaints(self):
        """Chromium logs every refusal, and the service asks its questions with a 422."""
        return [note for note in super().complaints() if "status of 422" not in note]


@pytest.fixture
def page(browser):
    yield from visit(PlannerPage(*browser))
