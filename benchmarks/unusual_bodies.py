"""Bodies of 100 MB that are faulty or unusual at their very end, against a clean one."""

import json
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

import hallmatch
from benchmarks import families
from benchmarks.measuring import Options, Report, megabytes, ms
from benchmarks.service import Service, memory


class _Cost(NamedTuple):
    status: int
    seconds: float
    memory: int
    slowest_probe: float


def unusual_bodies(options: Options) -> Report:
    report = Report(["Body", "MB", "Status", "Request, ms", "Memory, MB", "Slowest `/healthz`, ms"])
    times, memories, probes = [], [], []
    for group in _unweighted(), _weighted(), _claims():
        clean = None
        for name, route, body in group:
            cost = _cost(route, body, min(options.repeats, 2))
            clean = clean or cost
            times.append(cost.seconds / clean.seconds)
            memories.append(cost.memory / clean.memory)
            probes.append(cost.slowest_probe)
            figures = ms(cost.seconds), megabytes(cost.memory), ms(cost.slowest_probe)
            report.add(name, megabytes(len(body)), str(cost.status), *figures)
    report.judge("Worst time ÷ the clean body's", max(times), at_most=2)
    report.judge("Worst memory ÷ the clean body's", max(memories), at_most=1.5)
    report.judge("Slowest `/healthz`, seconds", max(probes), at_most=1)
    return report


def _unweighted() -> Iterator[tuple[str, str, bytes]]:
    start = families.unweighted("planted, degree 10", 580_000).body(strings=True)[:-2]
    for name, end in {
        "`edges`, clean": b"]}",
        "a label is `null`": b', ["a", null]]}',
        "a label is a list": b', ["a", [1]]]}',
        "a label is `3.0`": b', ["a", 3.0]]}',
        "an edge is a string": b', "a"]}',
        "one edge has a weight": b', ["a", "b", null]]}',
        "the last bracket is missing": b"]",
    }.items():
        yield name, "solve", start + end


def _weighted() -> Iterator[tuple[str, str, bytes]]:
    start = families.weighted("dense random", 2250).body()[:-2]
    for name, end in {
        "`edges` with weights, clean": b"]",
        "a weight is a string": b', [0, -1, "x"]]',
        "an edge repeats with another weight": b", [0, 0, 0]]",
    }.items():
        yield name, "weighted-matching", start + end + b', "objective": "min"}'


def _claims() -> Iterator[tuple[str, str, bytes]]:
    edges = [(f"job-{n:06}", f"machine-{n:06}") for n in range(740_000)]
    request, answer = {"edges": edges}, hallmatch.solve(edges).to_dict()
    claim = {"problem": "solve", "request": request, "answer": answer}
    yield "`/v1/verify`, three quarters answer, clean", "verify", json.dumps(claim).encode()
    answer["assignment"]["sigma"]["left"].append(["a", None])
    yield "its last move is `null`", "verify", json.dumps(claim).encode()


def _cost(route: str, body: bytes, repeats: int) -> _Cost:
    """The fastest of some runs on one fresh worker, while another client keeps probing it."""
    with Service() as service:
        (worker,) = service.workers()
        before, probes, done = memory(worker), [0.0], threading.Event()

        def probe() -> None:
            while not done.wait(0.05):
                started = time.perf_counter()
                service.get("/healthz")
                probes.append(time.perf_counter() - started)

        prober, seconds = threading.Thread(target=probe), []
        prober.start()
        try:
            for run in range(repeats):
                started = time.perf_counter()
                reply = service.post(route, body)
                seconds.append(time.perf_counter() - started)
                if run == 0:
                    growth = memory(worker, "VmHWM") - before
        finally:
            done.set()
            prober.join()
    return _Cost(reply.status_code, min(seconds), growth, max(probes))
