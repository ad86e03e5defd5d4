"""Files against their yardsticks: the same request in JSON, and the workbook library alone."""

import io
import json
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

import numpy as np
import xlsxwriter
from python_calamine import CalamineWorkbook

from benchmarks.measuring import Options, Report, measure, megabytes, ms
from benchmarks.service import Service, memory

_ROWS, _SIDE = 1_000_000, 1000
_WEIGHTED = "weighted-matching?objective=min"
_PEAK_OF_CHILDREN = """
import resource, sys
from hallmatch.core.limits import Budget, Limits
from hallmatch.files.formats.workbook.book import read_workbook
read_workbook("graph", sys.stdin.buffer.read(), None, Budget(Limits()))
print(1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def files(options: Options) -> Report:
    report = Report(["Upload", "MB", "Whole, ms", "Reading, ms", "Yardstick, ms", "Memory, MB"])
    for weights in None, "integers", "fractions":
        route = _WEIGHTED if weights else "maximum-matching"
        table, request = _long_table(_ROWS, weights)
        name = f"CSV of a million rows, {weights or 'no weights'}"
        with Service() as service:
            yardstick = measure(service, route.partition("?")[0], request, options.repeats)
        large = _upload(report, name, route, table, options, yardstick.whole)
        if large.answer["summary"] != yardstick.answer["summary"]:
            raise RuntimeError("The file and the JSON got different answers.")
        report.judge(f"{name}, over the same in JSON", large.whole / yardstick.whole, at_most=1.5)
    small = _upload(report, "A tenth of that", route, _long_table(_ROWS // 10, weights)[0], options)
    _judge_growth(report, "CSV", small, large)

    book = _workbook(_SIDE)
    with Service() as service:  # In turns, so that both meet the machine in the same state.
        turns = [
            (_calamine_seconds(book), measure(service, _WEIGHTED, book, 1).whole)
            for _ in range(2 * options.repeats + 1)
        ]
    alone, whole = map(statistics.median, zip(*turns, strict=True))
    large = _upload(report, "Workbook of 1,000 × 1,000", _WEIGHTED, book, options, alone)
    report.judge("That workbook, over python-calamine alone, in turns", whole / alone, at_most=1.5)
    tenth = _workbook(round(_SIDE / 10**0.5))
    _judge_growth(
        report, "workbook", _upload(report, "A tenth of that", _WEIGHTED, tenth, options), large
    )
    return report


class _Upload(NamedTuple):
    size: int
    whole: float
    reading: float
    memory: int
    answer: dict


def _upload(
    report: Report, name: str, route: str, body: bytes, options: Options, yardstick: float = 0
) -> _Upload:
    """Memory is what the worker gained at its peak, and for a workbook its reader's peak too."""
    with Service() as service:
        (worker,) = service.workers()
        idle = memory(worker)
        timed = measure(service, route, body, options.repeats)
        peak = memory(worker, "VmHWM") - idle
    if body.startswith(b"PK"):
        command = [sys.executable, "-c", _PEAK_OF_CHILDREN]
        peak += int(subprocess.run(command, input=body, capture_output=True, check=True).stdout)
    reading = timed.stages["parse"]
    times = ms(timed.whole), ms(reading), ms(yardstick) if yardstick else ""
    report.add(name, f"{len(body) / 1e6:.1f}", *times, megabytes(peak))
    return _Upload(len(body), timed.whole, reading, peak, timed.answer)


def _judge_growth(report: Report, kind: str, small: _Upload, large: _Upload) -> None:
    growth = large.size / small.size
    for what in "reading", "memory":
        ratio = getattr(large, what) / getattr(small, what) / growth
        name = "Time to read" if what == "reading" else "Memory for"
        report.judge(f"{name} each byte of a {kind}, at ten times the size", ratio, at_most=1)


def _long_table(count: int, weights: str | None) -> tuple[bytes, bytes]:
    """Ten distinct tasks for each worker, in no order: as CSV, and as JSON."""
    draw, side = np.random.default_rng(0), count // 10
    left = np.arange(count) // 10
    right = (
        draw.integers(side, size=side)[left]
        + draw.integers(1, side // 10, count).reshape(-1, 10).cumsum(1).ravel()
    ) % side
    columns = [[f"worker{n}" for n in left.tolist()], [f"task{n}" for n in right.tolist()]]
    if weights:
        columns.append(
            (
                draw.random(count) if weights == "fractions" else draw.integers(1000, size=count)
            ).tolist()
        )
    rows = list(zip(*columns, strict=True))
    rows = [rows[index] for index in draw.permutation(count).tolist()]
    header = ("worker", "task", "cost")[: len(columns)]
    request = {"edges": rows} | ({"objective": "min"} if weights else {})
    text = "".join(",".join(map(str, row)) + "\r\n" for row in (header, *rows))
    return text.encode(), json.dumps(request, separators=(",", ":")).encode()


def _workbook(side: int) -> bytes:
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Name", *(f"task{n}" for n in range(side))])
        for number, row in enumerate(np.random.default_rng(0).integers(1000, size=(side, side)), 1):
            sheet.write_row(number, 0, [f"worker{number}", *row.tolist()])
    return file.getvalue()


def _calamine_seconds(book: bytes) -> float:
    started = time.perf_counter()
    CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    return time.perf_counter() - started
