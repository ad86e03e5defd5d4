"""Ten times the requests that a worker can solve, from clients that do not slow down."""

import http.client
import json
import random
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks import families
from benchmarks.measuring import Options, Report, ms
from benchmarks.service import Service

_FACTOR = 10
_FULL_LOAD_SECONDS, _SETTLING_SECONDS, _FLOOD_SECONDS = 8, 12, 16
"""The flood is counted once the lines that formed before the first refusal are gone."""
_MOST_CLIENTS = 400
_NO_REPLY = 0
"""In place of a status, for a connection that was closed."""


def _hard_hypergraph() -> bytes:
    chance = random.Random(1)
    return json.dumps({"hyperedges": [chance.sample(range(40), 4) for _ in range(110)]}).encode()


_LOADS: dict[str, tuple[str, Callable[[], bytes]]] = {
    "Mostly solving": (
        "solve",
        lambda: families.unweighted("planted, degree 3", 40_000).body(algorithm="game-literal"),
    ),
    "Mostly reading": ("maximum-matching", lambda: families.unweighted("grid", 100_000).body()),
    "A small, hard hypergraph": ("hypergraph-matching", _hard_hypergraph),
}


def overload(_: Options) -> Report:
    report = Report(
        [
            "Request",
            "Body, KB",
            "Answers a second at full load",
            "Sent a second",
            "Answers a second",
            "503s a second",
            "Slowest `/readyz`, ms",
        ]
    )
    ratios, probes, others = [], [], 0
    for name, (route, make) in _LOADS.items():
        body = make()
        with Service() as service:
            post = partial(_call, service.port, "POST", f"/v1/{route}", body)
            full = _full_load(post)
            ends, slowest = _flood(
                post, _FACTOR * full, partial(_call, service.port, "GET", "/readyz")
            )
        answered, refused = (_rate([at for status, at in ends if status == s]) for s in (200, 503))
        rates = (f"{rate:.1f}" for rate in (full, _FACTOR * full, answered, refused))
        report.add(name, f"{len(body) / 1000:,.0f}", *rates, ms(slowest))
        ratios.append(answered / full)
        probes.append(slowest)
        others += sum(status not in (200, 503) for status, _ in ends)
    report.publish("Answers under overload ÷ at full load, at worst", min(ratios), at_least=0.7)
    report.publish("Calls that got neither 200 nor 503", others, at_most=0)
    report.judge("Slowest `/readyz`, seconds", max(probes), at_most=1)
    return report


def _call(port: int, method: str, path: str, body: bytes | None = None) -> int:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    try:
        connection.request(method, path, body)
        reply = connection.getresponse()
        reply.read()
        return reply.status
    except ConnectionError:
        return _NO_REPLY
    finally:
        connection.close()


def _full_load(post: Callable[[], int]) -> float:
    """Answers a second for two clients, each of which sends as soon as it has its reply."""

    def client() -> float:
        started, count = time.monotonic(), 0
        while time.monotonic() < started + _FULL_LOAD_SECONDS:
            if (status := post()) != 200:
                raise RuntimeError(f"Status {status} at full load.")
            count += 1
        return count / (time.monotonic() - started)

    with ThreadPoolExecutor(2) as pool:
        return sum(run.result() for run in [pool.submit(client) for _ in range(2)])


def _flood(
    post: Callable[[], int], rate: float, probe: Callable[[], int]
) -> tuple[list[tuple[int, float]], float]:
    """The status and the time of each reply, and the seconds that the slowest probe took."""
    started, seconds = time.monotonic(), _SETTLING_SECONDS + _FLOOD_SECONDS

    def slowest_probe() -> float:
        slowest = 0.0
        while (sent := time.monotonic()) < started + seconds:
            if (status := probe()) != 200:
                raise RuntimeError(f"Status {status} from /readyz.")
            slowest = max(slowest, time.monotonic() - sent)
            time.sleep(0.1)
        return slowest

    with ThreadPoolExecutor(_MOST_CLIENTS) as pool:
        probing, calls = pool.submit(slowest_probe), []
        for number in range(int(seconds * rate)):
            time.sleep(max(started + number / rate - time.monotonic(), 0))
            calls.append(pool.submit(lambda: (post(), time.monotonic() - started)))
    return [call.result() for call in calls], probing.result()


def _rate(times: list[float]) -> float:
    return sum(0 <= at - _SETTLING_SECONDS < _FLOOD_SECONDS for at in times) / _FLOOD_SECONDS
