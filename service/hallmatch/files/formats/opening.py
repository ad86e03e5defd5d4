"""A file of any format, told from its content."""

import gzip
import io
import re
import zlib
from typing import Any, Literal, NamedTuple, TypeAlias

from msgspec import DecodeError, Raw

from hallmatch.core.document import Text, read_body, split, syntax_error, to_utf8
from hallmatch.core.errors import HallmatchError, InvalidRequestError, quote
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import ReadAs
from hallmatch.files.errors import MalformedFileError, doubt
from hallmatch.files.formats.exports import is_node_link, is_split, read_split
from hallmatch.files.formats.matrices import NPY, MarketMatrix, NumpyMatrix, read_market, read_npy
from hallmatch.files.formats.text import decode, read_csv, utf_of
from hallmatch.files.formats.workbooks.parent import COMPOUND_FILE, ZIP, read_workbook
from hallmatch.files.frames import Frame
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet
from hallmatch.files.spellings import KEY

Kind = Literal["workbook", "market", "npy", "json", "text"]

_GZIP = b"\x1f\x8b"
_HEAD = 1 << 12
_JSON_START = re.compile(
    rb'\s*+(?:(?://|/\*|```).*+\s*+)*+(\{\s*("|\}|$)|\{[^\r\n]*:|\[\s*([\[{\]]|$))'
)
"""Also after a comment or a code fence, so that those are refused as JSON."""
_JSON_SIGNS = re.compile(rb'^\s*(?:\[[-\s\d"]|/[/*])|\{|"\s*:|\[\[')
_NO_TABLES = {
    "a PDF": re.compile(rb"%PDF-"),
    "a picture": re.compile(
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*|.{0,4}ftyp(heic|avif)"
    ),
    "a NumPy array": re.compile(re.escape(NPY)),
    "a text document": re.compile(rb"\{\\rtf"),
    "HTML or XML": re.compile(rb"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE),
    "not text": re.compile(rb"PAR1|[^\r\n]*?[\x01-\x08\x0e-\x19].*[\x00-\x08\x0e-\x19]", re.DOTALL),
}


class File(NamedTuple):
    data: Text
    encoding: str | None = None
    """As its sender stated it."""


GraphContents: TypeAlias = list[Sheet] | Frame | MarketMatrix | NumpyMatrix | dict[str, Any]
"""What a graph's file holds. A dict has the fields of a JSON request, or of node-link data."""


def _head(data: Text) -> bytes:
    """The start of a text without a byte-order mark, and as UTF-8 if it is in another UTF."""
    encoding, head = utf_of(data), bytes(data[:_HEAD])
    return head if encoding == "utf-8" else head.decode(encoding, "ignore").encode()


def kind_of(data: Text) -> Kind:
    if data.startswith((ZIP, COMPOUND_FILE)):
        return "workbook"
    if data.startswith(NPY):
        return "npy"
    head = _head(data)
    if head.lstrip().lower().startswith((b"%%matrixmarket", b"%matrixmarket")):
        return "market"
    return "json" if _JSON_START.match(head) else "text"


def is_surely_no_json(data: Text) -> bool:
    """For a body that was not called a file. Broken JSON is still JSON."""
    if data[:1] == b"{":
        return False
    kind = kind_of(data)
    if kind != "text":
        return kind != "json"
    lines = [line for line in _head(data).splitlines() if line.strip()]
    is_divided = len(lines) > 1 and any(re.search(rb"[,;\t|]", line) for line in lines)
    return is_divided and not data.startswith(_GZIP) and not _JSON_SIGNS.search(b"".join(lines[:2]))


def is_table(file: File) -> bool:
    """For an answer, which is JSON unless it is plainly something else."""
    is_text = kind_of(file.data) == "text" and re.match(rb"\s*[^\s\[{]", _head(file.data))
    return bool(is_text) or is_surely_no_json(file.data)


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


def open_sheets(
    part: str, file: File, options: TableOptions, budget: Budget, trims: bool = True
) -> tuple[list[Sheet], ReadAs]:
    """The sheet of a CSV, the one that the options name, or all that hold a table.

    Unless it `trims`, texts keep the spaces around them.
    """
    if not file.data or file.data.isspace():
        raise MalformedFileError.at(f"/{part}", "The file is empty.")
    if kind_of(file.data) == "workbook":
        sheets, kind = read_workbook(part, file.data, options.sheet, trims, budget)
        return sheets, ReadAs(kind, sheet=sheets[0].name if len(sheets) == 1 else None)
    head, start = _head(file.data), bytes(file.data[:16])
    for what, signature in _NO_TABLES.items():
        if signature.match(start if what == "a picture" else head):
            detail = f"The file is {what}, and a spreadsheet is needed. Send xlsx, xls, ods or CSV."
            raise MalformedFileError.at(f"/{part}", detail)
    text, encoding = decode(part, file.data, options.encoding or file.encoding)
    sheet, delimiter = read_csv(part, text, options.delimiter, trims, budget)
    return [sheet], ReadAs("csv", encoding=encoding, delimiter=delimiter)


def open_sheet(
    part: str, file: File, options: TableOptions, budget: Budget
) -> tuple[Sheet, ReadAs]:
    """A file's only table. If it has several, that is a doubt."""
    sheets, read_as = open_sheets(part, file, options, budget)
    if len(sheets) == 1:
        return sheets[0], read_as
    names = [sheet.name or "" for sheet in sheets[:100]]
    listed = ", ".join(map(quote, names[:20]))
    detail = f"Several sheets hold data: {listed}. Name one in the option sheet."
    raise doubt(f"/{part}", detail, "sheet", {name: f"The sheet {quote(name)}" for name in names})


def open_json(part: str, file: File) -> dict[str, Raw] | Raw:
    """The fields of an object, or else a whole list."""
    try:
        if not _head(file.data).lstrip().startswith(b"["):
            return read_body(file.data)
        text = to_utf8(file.data)
        try:
            return split(text, Raw)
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
        kind = kind_of(file.data)
        if kind == "npy":
            return NumpyMatrix(read_npy("graph", file.data, budget)), ReadAs("npy")
        if kind == "market":
            text = file.data.decode(utf_of(file.data), "replace")  # Only comments have letters.
            return read_market(text, budget), ReadAs("matrix-market")
        if kind != "json":
            sheets, read_as = open_sheets("graph", file, options, budget)
            if any(str(sheet.value(sheet.height - 1, 0)).startswith(KEY) for sheet in sheets):
                detail = (
                    "This is a report. Send the sheet that it was made from, and the report as "
                    "previous or as a plan to verify."
                )
                raise InvalidRequestError.at("/graph", detail)
            return sheets, read_as
        opened = open_json("graph", file)
        if isinstance(opened, Raw):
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
