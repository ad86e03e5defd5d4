"""SIGTERM and SIGKILL, against real gunicorn."""

import time

import pytest

from benchmarks.service import Service
from tests.support.raw_http import connect, eventually, read_reply, send
from tests.support.slow_service import DAWDLING, slow_service, taking


def is_refused(service):
    try:
        connect(service).close()
    except ConnectionError:
        return True
    return False


@pytest.mark.parametrize("workers", [1, 2])
def test_new_connections_are_refused_while_the_last_request_finishes(workers):
    with slow_service(workers=workers) as service, send(service, "solve", taking(0, 6)) as last:
        eventually(lambda: DAWDLING in service.log())
        service.process.terminate()
        eventually(lambda: is_refused(service), seconds=4)
        assert '"route":"/v1/solve"' not in service.log()
        assert read_reply(last)[0] == 200
        assert service.process.wait(10) == 0


def test_after_its_master_is_killed_a_worker_frees_the_port_and_finishes_its_solve():
    with slow_service() as service, send(service, "solve", taking(0, 6)) as last:
        eventually(lambda: DAWDLING in service.log())
        service.process.kill()
        service.process.wait()
        eventually(lambda: is_refused(service), seconds=4)
        assert '"route":"/v1/solve"' not in service.log()
        with Service(port=service.port) as successor:
            assert successor.post("solve", taking(0)).ok
        assert read_reply(last)[0] == 200


@pytest.mark.parametrize("silent_for", [0.5, 6])  # gunicorn sets a connection aside after 5 s.
def test_a_silent_connection_does_not_hold_up_the_exit(silent_for):
    with Service() as service, connect(service):
        time.sleep(silent_for)
        service.process.terminate()
        assert service.process.wait(15) == 0
