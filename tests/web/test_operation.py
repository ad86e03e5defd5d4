"""Keys, logs and metrics, against real gunicorn with two workers."""

import json
import re
import subprocess
import sys

import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from benchmarks import families
from benchmarks.service import Service
from tests.support.raw_http import connect, eventually, head

KEY = {"Authorization": "Bearer second-secret"}
GRAPH = {"edges": [["confidential", "x"]]}


@pytest.fixture(scope="module")
def locked():
    with Service(api_keys="first-secret, second-secret", workers=2) as running:
        yield running


@pytest.mark.parametrize(
    ("header", "status"),
    [
        ("Bearer first-secret", 200),
        ("bearer second-secret", 200),
        (None, 401),
        ("Bearer", 401),
        ("Bearer first", 401),
        ("Bearer é", 401),
        ("Basic first-secret", 401),
        ("first-secret", 401),
    ],
)
def test_a_key_is_needed(locked, header, status):
    reply = locked.post("solve", GRAPH, headers={"Authorization": header})
    assert reply.status_code == status
    challenge = 'Bearer realm="hallmatch"'
    if header and header.startswith("Bearer"):
        challenge += ', error="invalid_token"'
    assert reply.headers.get("WWW-Authenticate") == (challenge if status == 401 else None)


@pytest.mark.parametrize(("headers", "status"), [({}, b"401"), (KEY, b"413")])
def test_a_body_that_will_be_refused_is_not_invited(locked, headers, status):
    with connect(locked) as connection:
        connection.sendall(head(Content_Length=10**12, Expect="100-continue", **headers))
        received = b"".join(iter(lambda: connection.recv(4096), b""))
    assert re.findall(rb"HTTP/1.1 (\d+)", received) == [status]


@pytest.mark.parametrize(
    ("code", "route", "status"),
    [
        ("verification_failed", "/v1/solve", 500),
        ("internal_error", "/v1/weighted-matching", 500),
        ("internal_error", "/v1/batch", 200),
        ("overloaded", "/v1/batch", 503),
    ],
)
def test_the_series_to_alert_on_exist_before_the_first_error(locked, code, route, status):
    series = f'hallmatch_requests_total{{code="{code}",route="{route}",status="{status}"}} 0.0'
    assert series in locked.get("/metrics").text.splitlines()


def test_only_the_api_is_locked(locked):
    for path in "/healthz", "/readyz", "/metrics", "/openapi.yaml", "/openapi.json", "/docs", "/":
        assert locked.get(path).ok
    assert locked.post("no-such-route", GRAPH).status_code == 401


@pytest.mark.parametrize(
    ("sent", "is_kept"), [('my"id-1', True), (None, False), ("a b", False), ("x" * 129, False)]
)
def test_each_request_has_an_id_and_one_log_line(locked, sent, is_kept):
    request_id = locked.post("solve", GRAPH, headers={**KEY, "X-Request-ID": sent}).headers[
        "X-Request-ID"
    ]
    assert request_id == sent if is_kept else re.fullmatch("[0-9a-f]{32}", request_id)
    lines = map(json.loads, locked.log().splitlines())
    (line,) = [line for line in lines if line.get("request_id") == request_id]
    assert line.items() >= {"method": "POST", "route": "/v1/solve", "status": 200}.items()


def test_logs_hold_no_label_and_no_key(locked):
    locked.post("solve", {**GRAPH, "left": []}, headers=KEY)
    locked.post("solve?key=first-secret", GRAPH, headers={"Authorization": "Bearer wrong-secret"})
    locked.get("/confidential")
    assert not re.search("secret|confidential", locked.log())


def test_metrics_add_up_across_workers_and_have_bounded_labels(locked):
    def pids():
        lines = map(json.loads, locked.log().splitlines())
        return [line["pid"] for line in lines if line.get("route") == "/v1/game"]

    eventually(lambda: locked.post("game", GRAPH, headers=KEY).ok and len(set(pids())) == 2)
    for number in range(5):
        requests.request("PROPFIND", f"{locked.url}/odd-{number}", timeout=30)
    text = locked.get("/metrics").text
    samples = [
        sample for family in text_string_to_metric_families(text) for sample in family.samples
    ]
    counts = {
        s.name: s.value
        for s in samples
        if s.labels["route"] == "/v1/game" and not s.labels.get("code")
    }
    assert counts["hallmatch_requests_total"] == len(pids())
    assert counts["hallmatch_request_duration_seconds_count"] == len(pids())
    assert not re.search("odd|PROPFIND", text)


def test_separate_servers_give_the_same_bytes(locked, service):
    body = families.unweighted("planted, degree 3", 30_000).body(strings=True)
    assert locked.post("solve", body, headers=KEY).content == service.post("solve", body).content


def test_a_port_in_use_stops_the_start_by_name(service):
    command = [sys.executable, "-m", "hallmatch", "serve", "--port", str(service.port)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert run.returncode == 2
    assert "HALLMATCH_PORT" in run.stderr
