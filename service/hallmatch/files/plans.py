"""Reading a plan: from an answer's JSON, from a table of pairs, or from a grid of marks."""

import re
from typing import Any, TypeAlias

import numpy as np

from hallmatch.allocations.schema import AllocationRequestSchema
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.forms.cells import CellRules
from hallmatch.core.forms.entries import Dense
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.core.request import Caution
from hallmatch.files.errors import DoubtError
from hallmatch.files.formats.opening import File, is_surely_no_json, kind_of
from hallmatch.files.frames import Frame
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, text_of
from hallmatch.files.tables.answers import open_plan, read_pairs
from hallmatch.files.tables.extraction.pairs import TablePairs
from hallmatch.files.tables.questions import Purpose
from hallmatch.files.tables.reading import Reading, read_graph

PlanTable: TypeAlias = File | Frame | Reading

_COLUMNS = ("left", "right", "amount")
_MOST_HEADING_ROWS = 4
_HEADINGS_OF_IDS = ("hyperedge", "hyperedges", "id", "matching")
_MARKS = Purpose(AllocationRequestSchema().fields, {"unweighted"})
"""A grid may keep the input's margins, such as each one's maximum."""


def is_table(file: File) -> bool:
    is_text = kind_of(file.data) == "text" and re.match(rb"\s*[^\s\[{]", file.data[:4096])
    return bool(is_text) or is_surely_no_json(file.data)


def rows_of_table(table: PlanTable, request: Any, budget: Budget) -> tuple[Any, list[Caution]]:
    """As the answer's JSON would have them, and any warnings about the reading."""
    if isinstance(table, Reading):
        return _rows_of_reading(table), []
    if isinstance(table, Frame):
        lines = [table.headings, *table.values.tolist()]
    else:
        sheet, _, reported = open_plan("answer", table, budget)
        if reported is not None and not hasattr(request, "hypergraph"):
            return reported, []
        lines = _lines(sheet)
    if hasattr(request, "hypergraph"):
        return _ids(lines, request.hypergraph.hyperedges, isinstance(table, Frame)), []
    if _is_grid(lines, request.graph.left, request.graph.right):
        return _rows_of_grid(table, budget)
    if isinstance(table, Frame):
        return _rows_of_frame(table), []
    sides = request.graph.left, request.graph.right
    is_pair = any(
        text_of(v) in map(str, side)
        for v, side in zip(lines[0] if lines else (), sides, strict=False)
    )
    is_pair = is_pair and tuple(lines[0][:2]) != _COLUMNS[:2]
    return read_pairs("answer", table, budget, header_row=0 if is_pair else None), []


def _lines(sheet: Sheet) -> list[list[Any]]:
    """The filled cells of each row."""
    lines: dict[int, list[Any]] = {}
    values = sheet.values(np.arange(len(sheet.rows), dtype=np.int32))
    for row, value in zip(sheet.rows.tolist(), values, strict=True):
        lines.setdefault(row, []).append(value)
    return list(lines.values())


def _is_grid(lines: list[list[Any]], left: list[Label], right: list[Label]) -> bool:
    """Whether one of the first rows is a heading of right labels, and so is no pair."""
    lefts, rights = set(map(str, left)), set(map(str, right))
    for number, line in enumerate(lines[:_MOST_HEADING_ROWS]):
        texts = list(map(text_of, line))
        if not texts or texts[0] in lefts - rights or tuple(texts[:2]) == _COLUMNS[:2]:
            break
        below = {text_of(value) for line in lines[number + 1 :][:20] for value in line[1:]}
        if rights & set(texts) and (len(texts) > len(_COLUMNS) or not rights & below):
            return True
    return False


def _rows_of_grid(table: File | Frame, budget: Budget) -> tuple[Any, list[Caution]]:
    try:
        reading = read_graph(table, {}, TableOptions(layout="wide"), _MARKS, budget)
        cautions = reading.cautions_for(_MARKS)
        rows = _rows_of_reading(reading)
    except (InvalidRequestError, DoubtError) as error:
        detail = (
            "The answer looks like a grid, but cannot be read as plain marks or amounts. Send it "
            f"with the columns left, right and perhaps amount. As a graph: {error.detail}"
        )
        raise InvalidRequestError.at("/answer", detail) from None
    return rows, [Caution(c.code, f"In the answer: {c.detail}") for c in cautions]


def _rows_of_reading(reading: Reading) -> list[list[Any]]:
    if not isinstance(pairs := reading.contents, TablePairs):
        raise InvalidRequestError.at("/answer", "Pass this answer as it is, not through read.")
    entries = pairs.entries(False, CellRules(weighted=False))
    assert not isinstance(entries, Dense)
    lefts, rights = ([c.labels[n] for n in c.numbers] for c in (entries.first, entries.second))
    amounts = [1] * len(lefts)
    if entries.cells is not None:
        amounts = (entries.cells.values * entries.cells.is_edge).tolist()
    return [list(row) for row in zip(lefts, rights, amounts, strict=True) if row[2]]


def _rows_of_frame(frame: Frame) -> list[list[Any]]:
    """Where a column has gaps, pandas makes floats of its whole numbers."""
    columns = [frame.headings.index(name) for name in _COLUMNS if name in frame.headings]
    if not set(_COLUMNS[:2]) <= set(frame.headings):
        columns = list(range(len(frame.headings)))
    if len(columns) not in (2, 3):
        detail = "The answer has the columns left, right and perhaps amount."
        raise InvalidRequestError.at("/answer", detail)
    return [
        [int(v) if isinstance(v, float) and v.is_integer() else v for v in row if v != ""]
        for row in frame.values[:, columns].tolist()
        if "" not in row[:2]
    ]


def _ids(lines: list[list[Any]], known: list[Label], has_heading: bool) -> list[str]:
    if any(len(line) > 1 for line in lines):
        raise InvalidRequestError.at("/answer", "The answer is one column of hyperedges' ids.")
    ids = [text_of(value) for line in lines for value in line]
    if ids and ids[0].casefold() in _HEADINGS_OF_IDS and ids[0] not in known:
        has_heading = True
    return ids[has_heading:]
