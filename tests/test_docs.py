import dataclasses
import doctest
import re
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from hallmatch.core.limits import Limits
from hallmatch.settings import Settings
from tests.support.project import COMMANDS, ROOT, code_blocks, run_console_examples
from tests.support.raw_http import eventually
from tests.support.slow_service import LONG, long_solve, slow_service, taking
from tests.support.volunteers import fortnight_workbook

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if code_blocks(p, language)], ids=lambda p: p.name
    )


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
@pages_with("console")
def test_commands_print_what_the_page_shows(page, service, tmp_path):
    assert run_console_examples(page, service, COMMANDS, tmp_path) == page.read_text().count("\n$ ")


@pages_with("pycon")
def test_python_sessions_print_what_the_page_shows(page):
    session = doctest.DocTestParser().get_doctest(
        "".join(code_blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner().run(session).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings]


def test_every_setting_is_documented():
    names = {field.name for kind in (Settings, Limits) for field in dataclasses.fields(kind)} - {
        "limits"
    }
    documented = re.findall(
        r"^\| `HALLMATCH_(\w+)`", (ROOT / "docs" / "operations.md").read_text(), re.MULTILINE
    )
    assert set(documented) == set(map(str.upper, names))


@pytest.fixture
def example_client():
    namespace = {}
    exec("\n".join(code_blocks(ROOT / "docs" / "calling.md", "python")), namespace)
    return namespace


def test_the_example_client_returns_answers_and_raises_problems(example_client, service):
    call = example_client["Hallmatch"](service.url).call
    assert call("solve", {"edges": [["ann", "mon"]]})["matching"] == [["ann", "mon"]]
    assert call("batch", {"requests": []}) == {"results": []}
    with pytest.raises(example_client["HallmatchError"]) as caught:
        call("solve", {"edges": [["ann", None]]})
    assert (caught.value.code, caught.value.errors[0]["pointer"]) == (
        "invalid_request",
        "/edges/0/1",
    )


def test_the_example_upload_settles_doubts_and_gives_options_that_ask_nothing(
    example_client, service, tmp_path
):
    client, file = example_client["Hallmatch"](service.url), tmp_path / "rota.xlsx"
    file.write_bytes(fortnight_workbook())
    rules = {"values": {"Yes": 1, "Maybe": 2}, "goals": ["min-weight"]}
    answer, options = example_client["plan_with_owner"](client, file, lambda all_: all_[0], **rules)
    assert (answer["size"], answer["warnings"]) == (76, [])
    assert client.upload("allocation", file, strict=True, **rules | options) == answer


def test_the_example_client_waits_out_an_overload(example_client):
    with slow_service(max_long_solves=1, queue_timeout=0.1) as busy, ThreadPoolExecutor() as pool:
        with long_solve(busy):
            call = pool.submit(example_client["Hallmatch"](busy.url).call, "solve", taking(LONG))
            eventually(lambda: '"code":"overloaded"' in busy.log())
        assert call.result()["verified"]


def test_the_example_client_retries_a_lost_connection_and_a_503(example_client):
    statuses = [None, 503, 200]

    class Flaky(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            if status := statuses.pop(0):
                self.send_response(status)
                self.end_headers()
                self.wfile.write(b'{"verified": true}')

    with HTTPServer(("127.0.0.1", 0), Flaky) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            client = example_client["Hallmatch"](f"http://127.0.0.1:{server.server_port}")
            assert client.call("solve", {"edges": []}) == {"verified": True}
        finally:
            server.shutdown()
    assert statuses == []
