"""Small bodies that expand, against real gunicorn with a cap on its worker's memory."""

import gzip
import json
import resource
import sys
import time
from pathlib import Path

import pytest
from urllib3 import encode_multipart_formdata

from benchmarks.service import Service, memory
from hallmatch.files.reports.views import CSV, XLSX
from tests.support.files import as_xlsx, ods_of, rezipped
from tests.support.raw_http import connect, head, logged

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

BODY_LIMIT = 8 << 20
BOUND = 300e6
"""What docs/operations.md gives for a request, at a sixteenth of the default limits."""
PAIRS = b"person,shift\nAnn,Mon\n"
LONG_LABELS = [[f"{side}{n}".ljust(1000, "x") for n in range(200)] for side in "ab"]


@pytest.fixture(scope="module")
def capped():
    limits = {"max_body_bytes": BODY_LIMIT, "max_edges": 625_000, "max_vertices": 625_000}
    with Service(**limits, queue_timeout=0.5) as service:
        (worker,) = service.workers()
        cap = memory(worker, "VmData") + 2 * int(BOUND)  # It counts what is reserved and unused.
        resource.prlimit(worker, resource.RLIMIT_DATA, (cap, cap))
        yield service, worker, memory(worker)


def declared(rows, columns):
    return b"%%%%MatrixMarket matrix coordinate real general\n%d %d 1\n1 1 1\n" % (rows, columns)


def form(**files):
    body, kind = encode_multipart_formdata({name: (name, data) for name, data in files.items()})
    return {"body": body, "headers": {"Content-Type": kind}}


def padded(text, share=0.6):
    """It unpacks to this share of the limit."""
    return gzip.compress(text + b" " * int(share * BODY_LIMIT))


def padded_workbook(rows):
    padding = b" " * int(0.6 * BODY_LIMIT)
    return rezipped(as_xlsx(rows), "xl/worksheets/sheet1.xml", lambda xml: xml + padding)


def repeated_cells(rows):
    cell = 'table:number-columns-repeated="1000" office:value-type="float" office:value="1"'
    row = f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell {cell}/>'
    return ods_of(f"{row}</table:table-row>")


def complete(rows, columns, **fields):
    request = {"matrix": [[1] * columns] * rows, "left_max": 9, "right_max": 9, "time_limit": 1}
    body = gzip.compress(json.dumps(request | fields).encode())
    return {"body": body, "headers": {"Content-Encoding": "gzip"}}


def grouped(left):
    groups = {f"{a} {b}": {"members": [a, b], "max_each": 1} for a in range(40) for b in range(a)}
    return complete(left, 40, right_groups=groups)


def timed(left):
    return complete(left, 100, right_times=[[start, start + 40] for start in range(100)])


def long_reply(each=50, **fields):
    sides = {"left": LONG_LABELS[0], "right": LONG_LABELS[1], "left_max": each, "right_max": each}
    return complete(200, 200, **sides, **fields)


def as_table(body, kind):
    return {"body": body, "headers": {"Accept": kind}}


CASES = {
    "one packed part": (200, lambda: form(graph=PAIRS, pinned=padded(b"[]"))),
    "packed parts": (413, lambda: form(graph=PAIRS, pinned=padded(b"[]"), previous=padded(b"[]"))),
    "workbooks": (
        413,
        lambda: form(
            graph=padded_workbook([["person", "shift"], ["Ann", "Mon"]]),
            left=padded_workbook([["person"], ["Ann"]]),
        ),
    ),
    "repeated cells": (413, lambda: form(graph=repeated_cells(3000))),
    "a declared size": (200, lambda: {"body": declared(250_000, 250_000)}),
    "a larger declared size": (413, lambda: {"body": declared(300_000, 300_000)}),
    "shortages": (200, lambda: {"body": declared(10_000, 1), "params": {"left_min": 1}}),
    "more shortages": (413, lambda: {"body": declared(400_000, 1), "params": {"left_min": 1}}),
    "groups": (200, lambda: grouped(38)),
    "more groups": (413, lambda: grouped(10_000)),
    "times": (200, lambda: timed(17)),
    "more times": (413, lambda: timed(6000)),
    "long labels": (
        413,
        lambda: long_reply(each=200),
    ),
    "a long reply": (200, long_reply),
    "its explanations": (
        413,
        lambda: long_reply(explain=[[LONG_LABELS[0][0], LONG_LABELS[1][0]]] * 2),
    ),
    "a CSV answer": (200, lambda: as_table(declared(50_000, 50_000), CSV)),
    "an xlsx answer": (200, lambda: as_table(declared(50_000, 50_000), XLSX)),
}


@pytest.mark.parametrize("name", CASES)
def test_a_small_body_is_answered_or_refused_within_the_bound(capped, name):
    (service, worker, idle), (status, make) = capped, CASES[name]
    request = make()
    assert len(request["body"]) < 64 << 10
    Path(f"/proc/{worker}/clear_refs").write_text("5")  # Resets the peak.
    reply = service.post("allocation", **request)
    assert reply.status_code == status, reply.text[:500]
    assert memory(worker, "VmHWM") - idle < BOUND
    assert service.workers() == [worker]


@pytest.mark.parametrize("size", [(4_000_000, 4_000_000), (1_100_000, 1)])
def test_more_rows_than_a_sheet_holds_are_refused_before_they_are_built(service, size):
    (worker,) = service.workers()
    Path(f"/proc/{worker}/clear_refs").write_text("5")
    before = memory(worker)
    reply = service.post("maximum-matching", **as_table(declared(*size), XLSX))
    assert (reply.status_code, "Ask for CSV" in reply.json()["detail"]) == (413, True)
    assert memory(worker, "VmHWM") - before < 150e6


def test_what_a_small_body_unpacks_waits_for_room(capped):
    service, request = capped[0], form(graph=PAIRS, pinned=padded(b"[]"))
    with connect(service) as one, connect(service) as other:
        for connection in one, other:  # Together they overdraw the worker's memory, and stall.
            connection.sendall(head(Content_Length=BODY_LIMIT) + b" " * (BODY_LIMIT * 3 // 5))
            time.sleep(0.2)
        assert service.post("allocation", **request).json()["code"] == "overloaded"
    assert service.post("allocation", **request).ok


def test_writing_a_workbook_heeds_the_time_limit(service):
    request = as_table(declared(1_000_000, 1), XLSX)
    reply = service.post("maximum-matching", **request, params={"time_limit": 0.5})
    assert reply.json()["code"] == "time_limit_exceeded"


def test_writing_a_workbook_ends_when_its_client_leaves(service):
    body = declared(1_000_000, 1)
    headers = {"Content_Length": len(body), "Accept": XLSX, "X_Request_ID": "left-its-workbook"}
    with connect(service) as connection:
        connection.sendall(head("maximum-matching", **headers) + body)
        time.sleep(0.7)  # It has been solved by now.
    assert logged(service, "left-its-workbook")["code"] == "client_left"
