"""A file of any format, told from its content."""

import gzip
import io
import re
import zlib
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeAlias

from msgspec import DecodeError, Raw

from hallmatch.core.errors import HallmatchError, InvalidRequestError
from hallmatch.core.json.document import Text, read_body, split, syntax_error, to_utf8
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import ReadAs
from hallmatch.files.errors import MalformedFileError
from hallmatch.files.formats.delimited.encoding import marked_encoding
from hallmatch.files.formats.delimited.text import check_is_text, read_text
from hallmatch.files.formats.market import MarketMatrix, read_market
from hallmatch.files.formats.node_link import is_node_link
from hallmatch.files.formats.split import is_split, read_split
from hallmatch.files.formats.workbook.book import COMPOUND_FILE, ZIP, read_workbook
from hallmatch.files.frame import Frame
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet

Kind = Literal["workbook", "market", "json", "text"]

_GZIP = b"\x1f\x8b"
_HEAD = 1 << 12
_JSON_START = re.compile(
    rb'\s*+(?:(?://|/\*|```).*+\s*+)*+(\{\s*("|\}|$)|\{[^\r\n]*:|\[\s*([\[{\]]|$))'
)
"""Also after a comment or a code fence, so that those are refused as JSON."""
_JSON_SIGNS = re.compile(rb'^\s*(?:\[[-\s\d"]|/[/*])|\{|"\s*:|\[\[')


class File(NamedTuple):
    data: Text
    encoding: str | None = None
    """As its sender stated it."""


GraphContents: TypeAlias = Sheet | Frame | MarketMatrix | dict[str, Any]
"""What a graph's file holds. A dict has the fields of a JSON request, or of node-link data."""


def _head(data: Text) -> bytes:
    """The start of a text as UTF-8, or as it is if it has no mark."""
    encoding, skipped = marked_encoding(data)
    head = bytes(data[skipped : skipped + _HEAD])
    return head.decode(encoding, "ignore").encode() if encoding else head


def kind_of(data: Text) -> Kind:
    if data.startswith((ZIP, COMPOUND_FILE)):
        return "workbook"
    if (head := _head(data)).lstrip().lower().startswith((b"%%matrixmarket", b"%matrixmarket")):
        return "market"
    return "json" if _JSON_START.match(head) else "text"


def is_surely_no_json(data: Text) -> bool:
    """For a body that was not called a file. Broken JSON is still JSON."""
    if data[:1] == b"{" or (kind := kind_of(data)) == "json":
        return False
    if kind != "text":
        return True
    lines = [line for line in _head(data).splitlines() if line.strip()]
    is_divided = len(lines) > 1 and any(re.search(rb"[,;\t|]", line) for line in lines)
    return is_divided and not data.startswith(_GZIP) and not _JSON_SIGNS.search(b"".join(lines[:2]))


def is_export(document: dict[str, Any]) -> bool:
    """Whether a JSON object is a graph as another package writes it, and not a request."""
    return is_node_link(document) or is_split(document)


def unpacked(part: str, file: File, budget: Budget) -> File:
    if not file.data.startswith(_GZIP):
        return file
    try:
        stream, data = gzip.GzipFile(fileobj=io.BytesIO(file.data)), bytearray()
        while piece := stream.read(1 << 20):
            budget.spend_on_unpacking(f"/{part}", len(piece))
            data += piece
    except (OSError, EOFError, zlib.error):
        raise MalformedFileError.at(f"/{part}", "The gzip file is cut off or damaged.") from None
    return file._replace(data=data)


def open_sheet(
    part: str, file: File, options: TableOptions, budget: Budget
) -> tuple[Sheet, ReadAs]:
    if not file.data or file.data.isspace():
        raise MalformedFileError.at(f"/{part}", "The file is empty.")
    if kind_of(file.data) == "workbook":
        return read_workbook(part, file.data, options.sheet, budget)
    check_is_text(part, _head(file.data))
    options = replace(options, encoding=options.encoding or file.encoding)
    return read_text(part, file.data, options, budget.limits)


def open_json(part: str, file: File) -> dict[str, Raw] | Raw:
    """The fields of an object, or else a whole list."""
    try:
        if not _head(file.data).lstrip().startswith(b"["):
            return read_body(file.data)
        text = to_utf8(file.data)
        try:
            return split(text, Raw)  # type: ignore[no-any-return]
        except DecodeError as error:
            raise syntax_error(text, error) from None
    except HallmatchError as error:
        raise error.nest(part) from None


def open_graph(
    graph: File | Frame | dict[str, Raw], options: TableOptions, budget: Budget
) -> tuple[GraphContents, ReadAs]:
    if isinstance(graph, Frame):
        return graph, ReadAs("dataframe")
    if isinstance(graph, File):
        file = unpacked("graph", graph, budget)
        if (kind := kind_of(file.data)) == "market":
            text = to_utf8(file.data) if marked_encoding(file.data)[0] else file.data
            return read_market(text, budget), ReadAs("matrix-market")
        if kind != "json":
            return open_sheet("graph", file, options, budget)
        if isinstance(opened := open_json("graph", file), Raw):
            return {"edges": _records(opened)}, ReadAs("json")
        graph = opened
    if is_split(graph):
        return read_split(graph, budget), ReadAs("pandas-split")
    return graph, ReadAs("node-link" if is_node_link(graph) else "json")


def _records(listed: Raw) -> Raw:
    if not re.match(rb"\[\s*[{\]]", memoryview(listed)[:_HEAD]):
        detail = (
            'A JSON list of lists could be edges or a matrix. Write {"edges": […]} or '
            '{"matrix": […]}.'
        )
        raise InvalidRequestError.at("/graph", detail)
    return listed
