"""Files and DataFrames as graphs."""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any, TypedDict, Unpack

from hallmatch.common.errors import HallmatchError, InvalidRequestError
from hallmatch.common.limits import CEILINGS, Budget
from hallmatch.model.read_as import Layout, ReadAs
from hallmatch.reading.files import File
from hallmatch.reading.options import BoundsRule, LabelRule, Mark, Treatment
from hallmatch.schemas.base import load
from hallmatch.schemas.table_options import TABLE_OPTIONS
from hallmatch.schemas.upload import FORMS, Upload, naming_cells
from hallmatch.tables.pairs import TablePairs
from hallmatch.tables.pandas import frame_of, is_frame
from hallmatch.tables.reading import Reading, read_graph

_Path = str | os.PathLike[str]
_GRAPH_FIELDS = {*FORMS, "left", "right"}


class ColumnOptions(TypedDict, total=False):
    """What every graph function takes to say how a DataFrame, or a list of dicts, is read."""

    layout: Layout
    left_column: Any
    right_column: Any
    weight_column: Any
    ignore_columns: Iterable[Any]
    values: Mapping[str, float | None]
    totals: Treatment
    bounds: BoundsRule


class ReadOptions(ColumnOptions, total=False):
    sheet: str
    header_row: int
    ignore_rows: Iterable[int]
    labels: LabelRule
    notes: Treatment
    decimal: Mark
    delimiter: str
    choice_separator: str
    encoding: str


@dataclasses.dataclass(frozen=True, repr=False)
class GraphFile:
    """What `read` gives, and every graph function takes."""

    read_as: ReadAs
    _upload: Upload
    _reading: Reading

    def __repr__(self) -> str:
        return f"GraphFile(format={self.read_as.format!r}, layout={self.read_as.layout!r})"


def read(
    path: _Path | IO[bytes] | Any,
    *,
    left: _Path | None = None,
    right: _Path | None = None,
    **options: Unpack[ReadOptions],
) -> GraphFile:
    """Read CSV, a workbook, Matrix Market or JSON, from a path or an open file, or a DataFrame.

    `left` and `right` are the paths of tables of labels and their bounds.
    """
    stated, budget = listed_options(options), Budget(CEILINGS)
    graph = frame_of(path) if is_frame(path) else _file(path)
    sides = {name: _file(side) for name, side in (("left", left), ("right", right)) if side}
    try:
        reading = read_graph(graph, load(TABLE_OPTIONS, stated, budget), budget, takes_bounds=True)
    except HallmatchError as error:
        raise naming_cells(error) from None
    fields = reading.contents if isinstance(reading.contents, dict) else {}
    if reading.read_as.format == "json" and (others := fields.keys() - _GRAPH_FIELDS):
        detail = f"This file holds {min(others)} as well as a graph. Pass that as a keyword."
        raise InvalidRequestError.at(f"/{min(others)}", detail)
    return GraphFile(reading.read_as, Upload(graph, files=sides, values=stated), reading)


def upload_of(graph: GraphFile, fields: dict[str, Any], takes_bounds: bool) -> Upload:
    """A table with bounds is read again for a problem that takes none, and so refused."""
    upload, contents = graph._upload, graph._reading.contents
    if late := fields.keys() & TABLE_OPTIONS.fields.keys():
        raise InvalidRequestError.at(f"/{min(late)}", f"Pass {min(late)} to hallmatch.read.")
    is_read = takes_bounds or not (isinstance(contents, TablePairs) and contents.bounds)
    source = graph._reading if is_read else upload.graph
    return dataclasses.replace(upload, graph=source, values=upload.values | fields)


def listed_options(options: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: list(value) if name.startswith("ignore_") and _is_many(value) else value
        for name, value in options.items()
    }


def _is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _file(source: Any) -> File:
    data = source.read() if hasattr(source, "read") else Path(source).read_bytes()
    return File(data.encode() if isinstance(data, str) else data)
