"""Throughput on graphs of 50 edges, under wrk."""

import json
import re
import statistics
import subprocess
import sys
import tempfile

from benchmarks import families
from benchmarks.measuring import Options, Report
from benchmarks.service import Service

_BATCH_SIZE = 100
_SECONDS = 4


def small_requests(options: Options) -> Report:
    graph = {"edges": families.unweighted("planted, degree 3", 20).edges(strings=True)[:50]}
    batch = {"requests": [{"problem": "solve", "request": graph}] * _BATCH_SIZE}
    echoes, singles, batches = [], [], []
    with Service() as service, Service([sys.executable, "-m", "benchmarks.echo"]) as echo:
        for _ in range(options.repeats):  # Interleaved, so that a noisy minute hits all three.
            echoes.append(_requests_per_second(f"{echo.url}/v1/solve", graph))
            singles.append(_requests_per_second(f"{service.url}/v1/solve", graph))
            batches.append(_BATCH_SIZE * _requests_per_second(f"{service.url}/v1/batch", batch))
    echoed, single, batched = map(statistics.median, (echoes, singles, batches))
    report = Report(["Route", "Graphs a second"])
    report.add("Flask echo", f"{echoed:,.0f}")
    report.add("`/v1/solve`", f"{single:,.0f}")
    report.add(f"`/v1/batch`, {_BATCH_SIZE} a request", f"{batched:,.0f}")
    report.publish("`/v1/solve` ÷ echo", single / echoed, at_least=0.55)
    report.judge("`/v1/batch` ÷ `/v1/solve`", batched / single, at_least=3)
    return report


def _requests_per_second(url: str, request: dict) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write('wrk.method = "POST"\nwrk.headers["Content-Type"] = "application/json"\n')
        script.write(f"wrk.body = [==[{json.dumps(request)}]==]\n")
        script.flush()
        command = ["wrk", "-t1", "-c8", f"-d{_SECONDS}s", "-s", script.name, url]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "Non-2xx" in output or "Socket errors" in output:
        raise RuntimeError(output)
    return float(re.search(r"Requests/sec:\s*([\d.]+)", output)[1])
