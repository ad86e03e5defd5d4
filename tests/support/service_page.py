"""The page at / in Chromium. Test modules import the fixture, with `browser`."""

import json

import pytest
from selenium.webdriver.support.ui import Select

from tests.support.browser import Page, visit

WRITE = """
const box = document.querySelector("#body");
box.value = arguments[0];
box.dispatchEvent(new Event("input"));
"""


class ServicePage(Page):
    def write(self, body):
        """Put a request into the box, as a paste does."""
        self.driver.execute_script(WRITE, body if isinstance(body, str) else json.dumps(body))

    def run(self, body, problem=None):
        if problem:
            self.choose_problem(problem)
        self.write(body)
        self.click("#run")

    def choose_problem(self, name):
        Select(self.one("#problem")).select_by_value(name)
        self.settle()

    def reply(self):
        return json.loads(self.texts("#reply pre")[0])

    def rows(self):
        """The cells of every table in the view."""
        script = (
            "return [...document.querySelectorAll('#view tbody tr')]"
            ".map((row) => [...row.cells].map((cell) => cell.innerText.replace(/\\s+/g, ' ')))"
        )
        return self.driver.execute_script(script)

    def boxes(self, selector):
        """Where each node's text is in the window, as (left, top, right, bottom)."""
        script = """return [...document.querySelectorAll(arguments[0])].map((node) => {
          const range = new Range();
          range.selectNodeContents(node);
          const { left, top, right, bottom } = range.getBoundingClientRect();
          return [left, top, right, bottom];
        })"""
        return self.driver.execute_script(script, selector)

    def is_in_view(self, selector):
        """Whether all of a node is in the window, with nothing on top of its middle."""
        script = """const node = document.querySelector(arguments[0]);
        const { left, top, right, bottom } = node.getBoundingClientRect();
        return left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight &&
          node.contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2))"""
        return self.driver.execute_script(script, selector)

    def each_view(self):
        for name in self.attributes("#views button", "id"):
            self.driver.execute_script("document.getElementById(arguments[0]).click()", name)
            self.settle()
            yield name.removeprefix("show-")


@pytest.fixture
def page(browser):
    yield from visit(ServicePage(*browser))
