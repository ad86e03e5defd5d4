"""Uploads in /docs, with every field as Swagger UI has filled it."""

import pytest
from selenium.webdriver.support.ui import Select

from tests.support.browser import Page, chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


@pytest.mark.parametrize(
    ("operation", "files", "choices"),
    [
        ("problems-solve", ["graph"], {}),
        ("problems-allocation", ["graph"], {}),
        ("problems-verify", ["graph", "answer"], {"problem": "solve"}),
    ],
)
def test_an_upload_needs_only_its_files(browser, service, tmp_path, operation, files, choices):
    (tmp_path / "graph").write_text("person,shift\nAnn,Mon\nBo,Tue\n")
    (tmp_path / "answer").write_text('{"matching": [["Ann", "Mon"], ["Bo", "Tue"]]}')
    page = Page(browser, service.url)
    browser.get(f"{service.url}/docs")
    page.one(f"#operations-{operation} .opblock-summary-control").click()
    Select(page.one(".body-param-content-type select")).select_by_value("multipart/form-data")
    for name in files:
        page.one(f"[data-property-name={name}] input[type=file]").send_keys(str(tmp_path / name))
    for name, value in choices.items():
        Select(page.one(f"[data-property-name={name}] select")).select_by_value(value)
    page.one("button.execute").click()
    assert '"verified": true' in page.text(".live-responses-table .highlight-code")
