"""Answers as files."""

import os
from pathlib import Path
from typing import IO, Any, Literal

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.result import Pairing
from hallmatch.files.reports.report import Source, check_grid
from hallmatch.files.reports.views import TABLE_FORMATS, View, is_report, table_file


def write(
    result: Pairing,
    path: str | os.PathLike[str] | IO[bytes],
    *,
    view: View = "rows",
    format: Literal["csv", "tsv", "xlsx"] | None = None,
) -> None:
    """Write a matching or an allocation as a table, to a path or an open binary file.

    The default `format` is that of the name's ending. The view "report" is the one for people.
    """
    if not isinstance(result, Pairing):
        raise TypeError(
            f"Only a matching or an allocation has a table, not {type(result).__name__}"
        )
    name: Any = getattr(path, "name", "") if hasattr(path, "write") else path
    if (found := format or Path(str(name)).suffix[1:].lower()) not in TABLE_FORMATS:
        detail = "Give a name that ends in .csv, .tsv or .xlsx, or one of those as format."
        raise InvalidRequestError.at("/format", detail)
    content = table_file(result, found, _source_of(result) if is_report(view) else None)
    if hasattr(path, "write"):
        path.write(content)
    else:
        Path(path).write_bytes(content)


def _source_of(result: Pairing) -> Source:
    check_grid(*map(len, result.sides()))
    source = result.origin and result.origin.source
    if not isinstance(source, Source):
        detail = "A report needs the input too, which a pickle or a deep copy of a result lacks."
        raise InvalidRequestError.at("/view", detail)
    return source
