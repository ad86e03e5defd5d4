"""What the suites share: timing a request, the yardstick, and the shape of a report."""

import http.client
import json
import math
import multiprocessing
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmarks.service import Service, stage_seconds


@dataclass(frozen=True)
class Options:
    repeats: int
    data: Path | None
    seed: int = 1


@dataclass
class Report:
    """A Markdown table, and its summary figures. Their targets are printed, and not published."""

    header: list[str]
    rows: list[list[str]] = field(default_factory=list)
    verdicts: list[str] = field(default_factory=list)
    speedups: dict[str, dict[str, float]] = field(default_factory=dict)
    """For the chart: by series and then by family."""

    def add(self, *cells: str) -> None:
        self.rows.append(list(cells))
        print("  ", " | ".join(cells), file=sys.stderr, flush=True)

    def judge(
        self, what: str, value: float, *, at_most: float | None = None, at_least: float = 0
    ) -> None:
        """Print a figure against its target."""
        is_met = value >= at_least and (at_most is None or value <= at_most)
        target = f"at least {at_least:g}" if at_most is None else f"at most {at_most:g}"
        verdict = "met" if is_met else "MISSED"
        print(f"   {what}: {value:.2f}, target {target}: {verdict}", file=sys.stderr, flush=True)

    def publish(
        self, what: str, value: float, *, at_most: float | None = None, at_least: float = 0
    ) -> None:
        """Likewise, and put the figure below the table."""
        self.judge(what, value, at_most=at_most, at_least=at_least)
        self.verdicts.append(f"- {what}: **{round(value, 2):g}**")

    def markdown(self) -> str:
        rule = ["---", *["---:"] * (len(self.header) - 1)]
        table = [f"| {' | '.join(row)} |" for row in (self.header, rule, *self.rows)]
        return "\n".join([*table, "", *self.verdicts]).strip()


@dataclass(frozen=True)
class Measured:
    """Medians, in seconds."""

    whole: float
    stages: dict[str, float]
    answer: dict


def measure(service: Service, route: str, body: bytes, repeats: int) -> Measured:
    """`whole` runs from the first byte sent to the last one received."""
    wholes, stages = [], []
    connection = http.client.HTTPConnection("127.0.0.1", service.port, timeout=300)
    connection.connect()
    for _ in range(repeats):
        started = time.perf_counter()
        connection.request("POST", f"/v1/{route}", body)
        reply = connection.getresponse()
        content = reply.read()
        wholes.append(time.perf_counter() - started)
        if reply.status != 200:
            raise RuntimeError(content.decode())
        stages.append(stage_seconds(reply.headers))
    connection.close()
    if not (answer := json.loads(content))["verified"]:
        raise RuntimeError("The answer is not verified.")
    medians = {name: statistics.median(run[name] for run in stages) for name in stages[0]}
    return Measured(statistics.median(wholes), medians, answer)


def fastest_call(call: Callable[[], Any], patience: float) -> tuple[float, Any]:
    """The least CPU time of the calls that begin within `patience` seconds, and their result."""
    seconds: list[float] = []
    while sum(seconds) < patience and len(seconds) < 2000:
        result, started = None, time.thread_time()  # The last result is freed outside the timing.
        result = call()
        seconds.append(time.thread_time() - started)
    return min(seconds), result


def fastest_call_apart(call: Callable[[], Any], patience: float, cap: float) -> tuple[float, Any]:
    """Likewise in a process of its own, which is ended after `cap` seconds: then (inf, None)."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(fastest_call(call, patience)))
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(cap + patience) else (math.inf, None)
    finally:
        child.kill()
        child.join()


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.0f}" if seconds >= 0.01 else f"{1000 * seconds:.2g}"


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f}"


def peer_ms(seconds: float, cap: float) -> str:
    return ms(seconds) if seconds < math.inf else f"> {cap:g} s"


def speedup(ratio: float) -> str:
    return f"{ratio:.1f}×" if ratio >= 1 else f"**{ratio:.2f}×, slower**"
