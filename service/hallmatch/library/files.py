"""Files and DataFrames as graphs."""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any, Unpack

from hallmatch.core.errors import HallmatchError, InvalidRequestError
from hallmatch.core.limits import CEILINGS, Budget
from hallmatch.core.read_as import Preview, ReadAs
from hallmatch.files.claims import open_answer
from hallmatch.files.formats.opening import File
from hallmatch.files.frames import frame_of, is_frame
from hallmatch.files.options import TABLE_OPTIONS, read_options
from hallmatch.files.tables.reading import read_graph
from hallmatch.files.tables.roles import DESCRIBING, ROUTE_FIELDS, Purpose
from hallmatch.files.upload import FORMS, Upload, naming_cells, value_in
from hallmatch.library.options import ColumnOptions as ColumnOptions
from hallmatch.library.options import ReadOptions
from hallmatch.routes import PROBLEMS

_Path = str | os.PathLike[str]
_ALL_FIELDS = {name for problem in PROBLEMS.values() for name in problem.request_schema.fields}
"""No problem has been named yet, so a table may give whatever any of them takes."""
_GRAPH_FIELDS = {*FORMS, *DESCRIBING, "left", "right", "metric", "max_distance"}


@dataclasses.dataclass(frozen=True, repr=False)
class GraphFile:
    """What `read` gives, and every graph function takes."""

    read_as: ReadAs
    _upload: Upload

    def __repr__(self) -> str:
        return f"GraphFile(format={self.read_as.format!r}, layout={self.read_as.layout!r})"


def read(
    path: _Path | IO[bytes] | Any = None,
    *,
    left: _Path | None = None,
    right: _Path | None = None,
    **options: Unpack[ReadOptions],
) -> GraphFile:
    """Read CSV, a workbook, Matrix Market, .npy or JSON, from a path or a file, or a DataFrame.

    `left` and `right` are the paths of tables of labels and their bounds. If they give needs,
    offers or points, there is no `path`.
    """
    stated, budget = listed_options(options), Budget(CEILINGS)
    fields = {name: stated.pop(name) for name in ROUTE_FIELDS if name in stated}
    graph: Any = {}
    if path is not None:
        graph = frame_of(path) if is_frame(path) else _file(path)
    files = {name: _file(side) for name, side in (("left", left), ("right", right)) if side}
    purpose, previews = Purpose(_ALL_FIELDS, given=fields), list[Preview]()
    try:
        reading = read_graph(graph, files, read_options(stated, budget), purpose, budget, previews)
    except HallmatchError as error:
        error.tables = previews or None
        raise naming_cells(error) from None
    contents = reading.contents if isinstance(reading.contents, dict) else {}
    if reading.read_as.format == "json" and (others := contents.keys() - _GRAPH_FIELDS):
        detail = f"This file holds {min(others)} as well as a graph. Pass that as a keyword."
        raise InvalidRequestError.at(f"/{min(others)}", detail)
    return GraphFile(reading.read_as, Upload(reading, values=stated | fields, previews=previews))


def upload_of(graph: GraphFile, fields: dict[str, Any]) -> Upload:
    """What was passed to `read` takes the place of a function's defaults."""
    if late := fields.keys() & TABLE_OPTIONS.fields.keys() - {"strict"}:
        raise InvalidRequestError.at(f"/{min(late)}", f"Pass {min(late)} to hallmatch.read.")
    values = graph._upload.values
    own = {n: v for n, v in fields.items() if n not in values or v not in (None, 1)}
    return dataclasses.replace(graph._upload, values=values | own)


def answer_in(source: Any) -> Any:
    """An answer for `verify`, if it is a path, an open file, a DataFrame or what `read` gives."""
    if isinstance(source, GraphFile):
        return source._upload.graph
    if is_frame(source):
        return frame_of(source)
    return open_answer(_file(source)) if _is_file(source) else source


def pairs_in(name: str, source: Any) -> Any:
    """The rows of `previous` or `pinned`, if it is a path or an open file."""
    try:
        return value_in(name, _file(source), Budget(CEILINGS)) if _is_file(source) else source
    except HallmatchError as error:
        raise naming_cells(error) from None


def _is_file(source: Any) -> bool:
    return isinstance(source, os.PathLike | str) or callable(getattr(source, "read", None))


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
