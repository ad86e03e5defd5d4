"""Uploads, against the same request in JSON."""

import io
import json

import numpy as np
import xlsxwriter

from benchmarks.measuring import Options, Report, measure, megabytes, ms
from benchmarks.service import Service, memory

_ROWS, _SIDE = 250_000, 300
_WEIGHTED = "weighted-matching?objective=min"


def files(options: Options) -> Report:
    report = Report(["Upload", "MB", "Whole, ms", "Reading, ms", "As JSON, ms", "Memory, MB"])
    for count in 1000, _ROWS:
        table, request = _long_table(count)
        _compare(report, f"CSV of {count:,} rows", table, request, options)
    for side in 30, _SIDE:
        costs = np.random.default_rng(0).integers(1000, size=(side, side)).tolist()
        request = json.dumps({"matrix": costs, "objective": "min"}).encode()
        _compare(report, f"Workbook of {side} × {side}", _workbook(costs), request, options)
    return report


def _compare(report: Report, name: str, file: bytes, request: bytes, options: Options) -> None:
    """Memory is what the worker gained at its peak. A workbook's reader is a process apart."""
    with Service() as service:
        (worker,) = service.workers()
        idle = memory(worker)
        upload = measure(service, _WEIGHTED, file, options.repeats)
        peak = memory(worker, "VmHWM") - idle
        as_json = measure(service, "weighted-matching", request, options.repeats)
    if upload.answer["total"] != as_json.answer["total"]:
        raise RuntimeError("The file and the JSON got different answers.")
    times = map(ms, (upload.whole, upload.stages["parse"], as_json.whole))
    report.add(name, f"{len(file) / 1e6:.2f}", *times, megabytes(peak))


def _long_table(count: int) -> tuple[bytes, bytes]:
    """Ten distinct tasks for each worker, in no order: as CSV, and as JSON."""
    draw, side = np.random.default_rng(0), count // 10
    left = np.arange(count) // 10
    right = (
        draw.integers(side, size=side)[left]
        + draw.integers(1, side // 10, count).reshape(-1, 10).cumsum(1).ravel()
    ) % side
    columns = [[f"worker{n}" for n in left.tolist()], [f"task{n}" for n in right.tolist()]]
    columns.append(draw.integers(1000, size=count).tolist())
    rows = list(zip(*columns, strict=True))
    rows = [rows[index] for index in draw.permutation(count).tolist()]
    header = ("worker", "task", "cost")
    request = {"edges": rows, "objective": "min"}
    text = "".join(",".join(map(str, row)) + "\r\n" for row in (header, *rows))
    return text.encode(), json.dumps(request, separators=(",", ":")).encode()


def _workbook(costs: list[list[int]]) -> bytes:
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Name", *(f"task{n}" for n in range(len(costs)))])
        for number, row in enumerate(costs, 1):
            sheet.write_row(number, 0, [f"worker{number}", *row])
    return file.getvalue()
