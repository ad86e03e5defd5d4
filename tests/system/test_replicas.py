"""Two replicas behind real nginx, with the configuration from deploy/."""

import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from uuid import uuid4

import pytest
import requests

from benchmarks import families
from benchmarks.service import Service
from tests.support.nginx import nginx_before, replica_addresses
from tests.support.raw_http import connect, eventually, head, logged, read_reply, send
from tests.support.slow_service import DAWDLING, LONG, long_solve, slow_service, taking


@pytest.fixture
def cluster(tmp_path):
    one, other = replica_addresses(2)
    with (
        Service(workers=2, **one) as first,
        Service(workers=2, **other) as second,
        nginx_before([first, second], tmp_path) as nginx,
    ):
        yield nginx.url, first, second


@pytest.fixture
def narrow_cluster(tmp_path):
    settings = {"max_long_solves": 1, "queue_timeout": 0.3}
    one, other = replica_addresses(2)
    with (
        slow_service(**settings, **one) as first,
        slow_service(**settings, **other) as second,
        nginx_before([first, second], tmp_path) as nginx,
    ):
        yield nginx, first, second


def test_stopping_a_replica_and_killing_workers_loses_no_request(cluster):
    url, first, second = cluster
    bodies = [families.unweighted(name, 300).body() for name in families.UNWEIGHTED]
    expected = [(200, first.post("solve", body).content) for body in bodies]
    end = time.monotonic() + 12

    def load():
        count = 0
        with requests.Session() as session:
            while time.monotonic() < end and count < 20_000:
                reply = session.post(f"{url}/v1/solve", bodies[count % len(bodies)], timeout=30)
                assert (reply.status_code, reply.content) == expected[count % len(bodies)]
                count += 1
        return count

    with ThreadPoolExecutor(8) as pool:
        clients = [pool.submit(load) for _ in range(8)]
        time.sleep(2)
        first.process.terminate()
        assert first.process.wait(30) == 0
        for worker in second.workers():
            time.sleep(1.5)
            os.kill(worker, signal.SIGKILL)
        assert time.monotonic() < end - 1, "The load ended before the faults did."
    assert sum(client.result() for client in clients) > 500
    assert min(replica.log().count('"route":"/v1/solve"') for replica in (first, second)) > 50


def test_nginx_refuses_an_oversized_body_in_our_format(cluster):
    reply = requests.post(f"{cluster[0]}/v1/solve", bytes((128 << 20) + 1), timeout=60)
    assert (reply.status_code, reply.json()["code"]) == (413, "too_large")
    assert reply.headers["Content-Type"] == "application/problem+json"


def test_a_full_replica_is_passed_over_and_a_full_cluster_says_so(narrow_cluster):
    nginx, first, second = narrow_cluster
    post = partial(requests.post, f"{nginx.url}/v1/solve", json=taking(LONG), timeout=30)
    with long_solve(first):
        assert [post().status_code for _ in range(4)] == [200] * 4
        eventually(lambda: post().raise_for_status() or '"code":"overloaded"' in first.log())
        with long_solve(second):
            reply = post()
    assert (reply.status_code, reply.json()["code"]) == (503, "overloaded")
    assert reply.headers["Retry-After"] == "1"


def test_a_client_that_leaves_nginx_ends_its_solve(narrow_cluster):
    nginx, *replicas = narrow_cluster
    with send(nginx, "solve", taking(0, 60), "gone"):
        (busy,) = eventually(lambda: [one for one in replicas if DAWDLING in one.log()])
    assert logged(busy, "gone", seconds=10)["code"] == "client_left"


def test_nobody_waits_for_a_replica_that_is_finishing_its_last_request(narrow_cluster):
    nginx, first, _ = narrow_cluster
    with long_solve(first):
        first.process.terminate()
        end = time.monotonic() + 4
        while time.monotonic() < end:
            assert requests.post(f"{nginx.url}/v1/solve", json=taking(0), timeout=5).ok


def test_nginx_follows_a_replica_to_its_new_address(narrow_cluster):
    nginx, first, second = narrow_cluster

    def is_served_by(replica):
        name = uuid4().hex
        requests.get(f"{nginx.url}/healthz", headers={"X-Request-ID": name}, timeout=5)
        return name in replica.log()

    for replica in first, second:
        nginx.hosts[:] = [replica.host]
        time.sleep(2.1)  # nginx keeps an answer for a second, and counts in whole seconds.
        assert all(is_served_by(replica) for _ in range(10))


def test_all_of_nginxs_own_errors_are_in_our_format(tmp_path):
    with Service() as service, nginx_before([service], tmp_path) as nginx:
        service.process.terminate()
        service.process.wait(30)
        for sent, status, code in [
            (b"GET /metrics HTTP/1.1\r\nHost: test\r\n\r\n", 404, "not_found"),
            (b"GET /errors/500 HTTP/1.1\r\nHost: test\r\n\r\n", 404, "not_found"),
            (b"TRACE / HTTP/1.1\r\nHost: test\r\n\r\n", 405, "method_not_allowed"),
            (head(Content_Length="many"), 400, "malformed_request"),
            (head(Transfer_Encoding="odd"), 400, "malformed_request"),
            (head("x" * 10_000), 414, "malformed_request"),
            (head(Cookie="x" * 10_000), 431, "malformed_request"),
            (head(Content_Length=0), 502, "bad_gateway"),
        ]:
            with connect(nginx) as connection:
                connection.sendall(sent)
                assert b"application/problem+json" in connection.recv(4096, socket.MSG_PEEK), status
                received, problem = read_reply(connection)
            assert (received, problem["status"], problem["code"]) == (status, status, code)
