"""More work than a worker can do, and clients that leave, against real gunicorn."""

import json
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from uuid import uuid4

import pytest

from benchmarks.service import stage_seconds
from hallmatch.routes import EXAMPLES, PROBLEMS
from tests.support.graphs import worst_case
from tests.support.raw_http import connect, eventually, head, logged, read_reply, send
from tests.support.slow_service import LONG, long_solve, slow_service, taking

QUICK = {"edges": [["a", "x"]]}
MEGABYTE = 1 << 20


@pytest.fixture(scope="module")
def narrow():
    with slow_service(max_long_solves=1, queue_timeout=1, max_body_bytes=MEGABYTE) as running:
        yield running


def test_without_a_free_slot_quick_requests_run_and_a_long_one_is_refused(narrow):
    with long_solve(narrow):
        assert narrow.post("solve", QUICK).ok
        assert narrow.post("solve", b"person,shift\nAnn,Mon\nBo,Tue\n").ok
        reply = narrow.post("solve", taking(LONG), headers={"X-Request-ID": "refused"})
    assert (reply.status_code, reply.json()["code"]) == (503, "overloaded")
    assert reply.headers["Retry-After"] == "1"
    line = logged(narrow, "refused")
    assert (line["level"], line["waited_ms"] >= 1000) == ("warning", True)
    metrics = narrow.get("/metrics").text
    assert re.search(r'code="overloaded",route="/v1/solve",status="503"} [1-9]', metrics)
    assert re.search(r'waited_seconds_total{route="/v1/solve"} [1-9]', metrics)
    assert narrow.post("solve", taking(LONG)).ok


def test_a_small_request_gets_no_trial_in_highs(narrow):
    """Its work is in another thread, so a flood of them would run all at once."""
    intervals = {"hyperedges": [list(range(start, start + 4)) for start in range(40)]}
    with long_solve(narrow):
        assert narrow.post("hypergraph-matching", intervals).status_code == 503
    assert narrow.post("hypergraph-matching", intervals).ok


def test_by_default_a_large_request_runs_beside_three_long_solves():
    with slow_service() as usual, long_solve(usual), long_solve(usual), long_solve(usual):
        assert usual.post("solve", json.dumps(QUICK).ljust(500_000)).ok


def test_an_overloaded_worker_refuses_a_large_body_before_its_upload(narrow):
    with long_solve(narrow), ExitStack() as stack:
        assert narrow.post("solve", taking(LONG)).status_code == 503

        def is_refused_unsent():
            stack.enter_context(send(narrow, "solve", taking(LONG)))
            with connect(narrow) as connection:
                connection.sendall(head(Content_Length=MEGABYTE, Expect="100-continue"))
                return connection.recv(12) == b"HTTP/1.1 503"

        eventually(is_refused_unsent)
    eventually(lambda: narrow.post("solve", json.dumps(QUICK).ljust(500_000)).ok)


def test_in_a_flood_all_get_an_answer_or_a_503_and_quick_requests_never_wait(narrow):
    with ThreadPoolExecutor(20) as pool:
        request = taking(LONG, 0.3, time_limit=5)  # Together they would take longer.
        flood = [pool.submit(narrow.post, "solve", request) for _ in range(20)]
        while not all(call.done() for call in flood):
            name = uuid4().hex
            assert narrow.get("/readyz").ok
            assert narrow.post("solve", QUICK, headers={"X-Request-ID": name}).ok
            assert logged(narrow, name)["waited_ms"] == 0
    assert {call.result().status_code for call in flood} == {200, 503}


def test_a_burst_of_modest_requests_queues_and_succeeds(service):
    body = json.dumps(QUICK).ljust(300_000)
    with ThreadPoolExecutor(100) as pool:
        replies = pool.map(lambda _: service.post("solve", body), range(100))
    assert {reply.status_code for reply in replies} == {200}


def test_waiting_changes_neither_the_answer_nor_the_time_limit_nor_a_stage():
    items = [
        {"problem": name, "request": one} for name in PROBLEMS for one in EXAMPLES[name].values()
    ]
    batch = {"requests": [*items, *[{"problem": "solve", "request": taking(LONG)}] * 2]}
    with slow_service(max_long_solves=1, queue_timeout=30) as patient, ThreadPoolExecutor() as pool:
        with long_solve(patient):
            restarted = pool.submit(patient.post, "batch", batch)
            call = pool.submit(patient.post, "solve", taking(LONG, time_limit=2))
            time.sleep(3)
        assert call.result().ok
        assert stage_seconds(call.result().headers)["solve"] < 2
        assert restarted.result().content == patient.post("batch", batch).content


def test_a_batch_without_room_is_refused_whole(narrow):
    items = [{"problem": "solve", "request": taking(0.1)}] * 5
    with long_solve(narrow):
        assert narrow.post("batch", {"requests": items}).status_code == 503


def test_a_body_that_waits_for_memory_is_refused_in_time(narrow):
    with ExitStack() as stack:
        for _ in range(2):  # Uploads that fill the memory, and go over.
            upload = stack.enter_context(connect(narrow))
            upload.sendall(head(Content_Length=MEGABYTE) + b" " * (MEGABYTE - 1))
        time.sleep(0.5)
        problem = narrow.post("solve", json.dumps(QUICK).ljust(500_000), timeout=10).json()
    assert (problem["code"], "memory" in problem["detail"]) == ("overloaded", True)


@pytest.mark.parametrize(
    ("route", "make"),
    [
        ("solve", lambda: taking(0, 60)),
        ("batch", lambda: {"requests": [{"problem": "solve", "request": taking(0, 60)}] * 2}),
        ("solve", lambda: {**worst_case(1000), "algorithm": "game-literal"}),
    ],
)
def test_a_client_that_leaves_ends_its_solve(narrow, service, route, make):
    request, name = make(), uuid4().hex
    server = service if "algorithm" in request else narrow
    send(server, route, request, name).close()
    line = logged(server, name, seconds=10)
    assert (line["status"], line["code"], line["level"]) == (499, "client_left", "info")


def test_a_client_that_leaves_the_line_gives_up_its_turn(narrow):
    with long_solve(narrow):
        with send(narrow, "solve", taking(LONG), "impatient"):
            time.sleep(LONG + 0.2)
        assert logged(narrow, "impatient")["code"] == "client_left"
    assert narrow.post("solve", taking(LONG)).ok


def test_a_client_that_has_only_stopped_sending_gets_its_whole_reply(narrow):
    with send(narrow, "solve", taking(0, 1.5)) as connection:
        connection.shutdown(socket.SHUT_WR)
        assert connection.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 100"
        status, answer = read_reply(connection)
    assert (status, answer["verified"]) == (200, True)


def test_a_client_that_stops_sending_and_later_leaves_ends_its_solve(narrow):
    with send(narrow, "solve", taking(0, 60), "in-two-steps") as connection:
        connection.shutdown(socket.SHUT_WR)
        assert connection.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
    assert logged(narrow, "in-two-steps", seconds=10)["code"] == "client_left"
