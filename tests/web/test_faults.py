"""Slow clients, long solves and dying processes, against real gunicorn with a single worker."""

import json
import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from benchmarks import families
from benchmarks.service import Service
from tests.support.graphs import worst_case
from tests.support.hypergraphs import hard_hypergraph
from tests.support.raw_http import connect, eventually, head, read_reply

BODY = b'{"edges": [["a", "x"]]}'
STALLS = [
    b"",
    b"POST /v1/so",
    head(Content_Length=99) + b"{",
    head(Transfer_Encoding="chunked") + b"9\r\n{",
]


@pytest.fixture(scope="module")
def impatient():
    with Service(client_timeout=1) as running:
        yield running


def assert_serves(service):
    assert service.get("/healthz", timeout=5).ok
    assert service.get("/readyz", timeout=5).ok
    assert service.post("solve", BODY, timeout=5).ok


def test_stalled_clients_hold_up_nobody(service):
    with ExitStack() as stack:
        for sent in STALLS * 50 + [b"GET /healthz HTTP/1.0\r\n\r\n"] * 20:  # The last never close.
            stack.enter_context(connect(service)).sendall(sent)
        assert_serves(service)


@pytest.mark.parametrize("sent", STALLS[1:])
def test_a_stalled_client_gets_a_408(impatient, sent):
    with connect(impatient) as connection:
        connection.sendall(sent)
        status, problem = read_reply(connection)
    assert (status, problem["code"]) == (408, "request_timeout")


def test_a_trickle_does_not_count_as_progress(impatient):
    with connect(impatient) as connection:
        connection.sendall(head(Content_Length=len(BODY)))
        for byte in BODY[:10]:
            connection.sendall(bytes([byte]))
            time.sleep(0.2)
        connection.sendall(BODY[10:])
        assert read_reply(connection)[0] == 408


def test_a_slow_but_steady_upload_is_served(impatient):
    with connect(impatient) as connection:
        connection.sendall(head(Content_Length=len(BODY) + 100_000) + BODY)
        for _ in range(10):
            time.sleep(0.2)
            connection.sendall(b" " * 10_000)
        assert read_reply(connection)[0] == 200


def test_a_client_that_stops_reading_is_dropped(impatient):
    body = json.dumps({"edges": [[f"{i:01000}", i] for i in range(20_000)]}).encode()
    with connect(impatient) as connection:
        connection.sendall(head(Content_Length=len(body)) + body)
        connection.recv(1)
        time.sleep(2.5)
        received = sum(map(len, iter(lambda: connection.recv(1 << 20), b"")))
    assert received < len(body)  # The whole reply holds each label three times.


@pytest.mark.parametrize(
    ("route", "make", "outcome"),
    [
        ("solve", lambda: {**worst_case(2500), "algorithm": "game-literal"}, "time_limit_exceeded"),
        # Its relaxation is quick, so the limit falls in the integer search on a slow machine too.
        ("hypergraph-matching", lambda: {"hyperedges": hard_hypergraph(210)}, "not_balanced"),
    ],
)
def test_a_request_that_runs_to_its_time_limit_holds_up_nobody(service, route, make, outcome):
    body = json.dumps({**make(), "time_limit": 3}).encode()
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(service.post, route, body, timeout=15)
        rounds = 0
        while not slow.done():
            assert_serves(service)
            rounds += 1
    reply = slow.result().json()
    assert reply.get("code", reply["status"]) == outcome
    assert rounds > 10
    assert_serves(service)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_killed_worker_is_replaced_and_its_metrics_go_on(tmp_path):
    with Service(environment={**os.environ, "TMPDIR": str(tmp_path)}) as service:
        for _ in range(3):
            assert service.post("solve", BODY).ok
            (worker,) = service.workers()
            os.kill(worker, signal.SIGKILL)
            eventually(lambda: service.workers() not in ([], [worker]))  # noqa: B023
        assert 'route="/v1/solve",status="200"} 3.0' in service.get("/metrics").text
        assert len(list(tmp_path.glob("*/*.db"))) == 2
    assert list(tmp_path.iterdir()) == []


def test_sigterm_finishes_the_requests_in_flight():
    body = families.unweighted("grid", 20_000).body()
    with Service() as service, connect(service) as connection:
        connection.sendall(head(Content_Length=len(body)) + body[:1000])
        assert_serves(service)  # By now the first connection has been accepted.
        service.process.terminate()
        eventually(lambda: "Handling signal: term" in service.log())
        time.sleep(0.5)
        connection.sendall(body[1000:])
        status, answer = read_reply(connection)
        assert (status, answer["verified"]) == (200, True)
        connection.close()
        assert service.process.wait(30) == 0


def test_slow_uploads_cannot_keep_the_room_that_others_wait_for():
    size, piece = 8 << 20, b" " * (1 << 17)
    with Service(max_body_bytes=size, client_timeout=1) as service, ExitStack() as stack:
        slow = [stack.enter_context(connect(service)) for _ in range(2)]
        for connection in slow:
            connection.sendall(head(Content_Length=size) + b" " * (4 << 20) + piece * 4)
        time.sleep(0.3)
        waiting = stack.enter_context(ThreadPoolExecutor()).submit(
            service.post, "solve", BODY + piece
        )
        for _ in range(20):  # Steady enough not to count as stalled, and far from finished.
            time.sleep(0.3)
            if waiting.done():
                break
            for connection in slow:
                connection.sendall(piece)
        assert waiting.done()
        assert waiting.result().ok
