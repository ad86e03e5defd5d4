"""HiGHS, in a worker and in its child processes, against real gunicorn."""

import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from benchmarks.rota_instances import rota
from benchmarks.service import Service, children
from tests.support.hypergraphs import hard_hypergraph
from tests.support.raw_http import eventually, logged, read_reply, send

ROUTE = "hypergraph-matching"
FOR_A_CHILD = {"hyperedges": hard_hypergraph(210)}


@pytest.fixture(scope="module")
def service():
    """The shared one may keep an idle reader of workbooks, which is a child too."""
    with Service() as running:
        yield running


def state(pid):
    """The fields of /proc/PID/stat, from its state on."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z"]


def cpu_seconds(pid):
    return sum(map(int, state(pid)[11:13])) / os.sysconf("SC_CLK_TCK")


def test_a_flood_starts_no_more_processes_than_there_are_slots():
    with Service(max_long_solves=2, queue_timeout=2) as service, ThreadPoolExecutor(24) as pool:
        (worker,) = service.workers()
        request = {**FOR_A_CHILD, "time_limit": 10}
        flood, most = [pool.submit(service.post, ROUTE, request) for _ in range(24)], 0
        while not all(call.done() for call in flood):
            most = max(most, len(children(worker)))
            assert service.get("/readyz", timeout=5).ok
            time.sleep(0.05)
    assert most == 2
    assert {call.result().status_code for call in flood} == {200, 503}


IN_THE_WORKER = {
    "integer-program": (ROUTE, lambda: {"hyperedges": hard_hypergraph(150)}),
    "relaxation": (ROUTE, lambda: {"hyperedges": hard_hypergraph(4000)}),
    "rota": ("allocation", lambda: rota(800, 28, 1)),
}


@pytest.mark.parametrize("name", IN_THE_WORKER)
def test_a_client_that_leaves_stops_highs_in_the_worker(service, name):
    route, body = IN_THE_WORKER[name]
    (worker,) = service.workers()
    before = cpu_seconds(worker)
    with send(service, route, body(), f"left-{name}"):
        eventually(lambda: cpu_seconds(worker) > before + 2)
        assert children(worker) == []
    assert logged(service, f"left-{name}", seconds=15)["code"] == "client_left"
    before = cpu_seconds(worker)
    time.sleep(1)
    assert cpu_seconds(worker) < before + 0.1


def test_a_client_that_leaves_ends_the_child(service):
    (worker,) = service.workers()
    with send(service, ROUTE, FOR_A_CHILD, "left-a-child"):
        eventually(lambda: children(worker))
    assert logged(service, "left-a-child", seconds=5)["code"] == "client_left"
    assert children(worker) == []


def test_sigterm_to_the_whole_group_lets_the_child_finish():
    with Service() as service, send(service, ROUTE, {**FOR_A_CHILD, "time_limit": 8}) as last:
        (worker,) = service.workers()
        eventually(lambda: children(worker))
        os.killpg(service.process.pid, signal.SIGTERM)
        status, answer = read_reply(last)
        assert (status, answer["verified"]) == (200, True)
        assert service.process.wait(15) == 0


@pytest.mark.parametrize("age", [0, 1])
def test_the_child_of_a_killed_worker_ends_in_silence(age):
    with Service() as service, send(service, ROUTE, FOR_A_CHILD):
        (worker,) = service.workers()
        (child,) = eventually(lambda: children(worker))
        eventually(lambda: cpu_seconds(child) >= age)
        os.kill(worker, signal.SIGKILL)
        eventually(lambda: state(child)[0] == "Z", seconds=10)
        assert all(json.loads(line)["level"] for line in service.log().splitlines())


def test_a_child_that_dies_is_an_error_and_not_an_answer():
    with Service() as service:  # Its own, since the shared one must never log a 500.
        (worker,) = service.workers()
        with send(service, ROUTE, FOR_A_CHILD) as connection:
            (child,) = eventually(lambda: children(worker))
            os.kill(child, signal.SIGKILL)
            assert read_reply(connection)[1]["code"] == "internal_error"
