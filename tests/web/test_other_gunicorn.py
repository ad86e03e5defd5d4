"""On a gunicorn that our worker has not been tested with."""

import re
import sys

from benchmarks.service import Service
from hallmatch.web.server import TESTED_GUNICORN
from tests.support.project import ROOT
from tests.support.raw_http import connect, head, read_reply

# Our worker cannot even be imported with some versions.
SERVE = """
import sys, gunicorn
gunicorn.__version__, sys.modules["hallmatch.web.worker"] = "99.0", None
from hallmatch.cli.main import main
main(["serve"])
"""


def test_the_stock_worker_serves_and_the_log_says_so():
    with Service([sys.executable, "-c", SERVE], client_timeout=0.3) as service:
        assert service.post("solve", {"edges": [[1, 2]]}).json()["verified"]
        assert "not been tested with gunicorn 99.0" in service.log()
        with connect(service) as stalled:
            stalled.sendall(head(Content_Length=100) + b"{")
            assert read_reply(stalled)[0] == 408


def test_the_image_gets_the_tested_version():
    pinned = re.search(r"^gunicorn==(.*)", (ROOT / "constraints.txt").read_text(), re.M)
    assert pinned[1] == TESTED_GUNICORN
