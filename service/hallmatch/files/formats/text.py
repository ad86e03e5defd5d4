"""Bytes to text, delimited text to a sheet, and the guard on the size of any sheet."""

import codecs
import csv
import io
import json
import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

import msgspec
import numpy as np

from hallmatch.core.document import Text
from hallmatch.core.errors import HallmatchError, InvalidRequestError, TooLargeError, quote
from hallmatch.core.graph import Grid, Ints
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.scanner import distinct_tokens, scan_table
from hallmatch.files.errors import MalformedFileError, doubt
from hallmatch.files.options import DELIMITERS
from hallmatch.files.sheet import Cell, Sheet, cell_name

_CODE_PAGES = (
    *(f"windows-{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257)),
    *("mac-roman", "cp850", "cp932", "gbk", "cp949", "big5"),
)
_CHARACTER_SETS = re.compile(r"(utf-(8|16|32)|ascii|cp\d|iso|mac|gb|big5|euc|shift|koi|tis).*")
"""Python has other codecs too, such as punycode, which takes quadratic time."""
_SAMPLE_LENGTH, _SAMPLE_LINES = 1 << 18, 200
_STATED_DELIMITER = re.compile(r'"?sep=([\t -~])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_QUOTED = re.compile(r'(?:^|(?<=[,;|\t\r\n])) ?"[^"]*+(?:""[^"]*+)*+"')
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_SPARE_BLANKS, _MOST_COLUMNS = 4_000_000, 100_000


def utf_of(data: Text) -> str:
    """The UTF that a text is in, if it is in one."""
    return json.detect_encoding(bytes(data[:4]))


def decode(part: str, data: Text, stated: str | None) -> tuple[str, str]:
    """The text and its encoding. A byte-order mark comes before what the sender stated."""
    utf = utf_of(data)
    encoding = _known(stated) if stated and utf == "utf-8" else utf
    name = encoding.removesuffix("-sig")
    try:
        return data.decode(encoding), name
    except UnicodeDecodeError as error:
        if utf == "utf-8":
            raise _encoding_doubt(part, data, name, error.start) from None
        detail = f"The text is not valid {name} at byte {error.start:,}. Save it as UTF-8."
        raise MalformedFileError.at(f"/{part}", detail) from None


def _known(encoding: str) -> str:
    with suppress(LookupError, ValueError):
        if _CHARACTER_SETS.fullmatch(codecs.lookup(encoding).name):
            return encoding
    detail = f"{quote(encoding)} is no encoding that is known. One is windows-1252."
    raise InvalidRequestError.at("/encoding", detail)


def _encoding_doubt(part: str, data: Text, tried: str, offset: int) -> HallmatchError:
    """Its candidates show the line with the byte at `offset`, as each code page reads it."""
    start = max(data.rfind(b"\n", 0, offset), data.rfind(b"\r", 0, offset)) + 1
    number = max(data.count(b"\n", 0, start), data.count(b"\r", 0, start)) + 1
    line = data[max(start, offset - 100) : offset + 100].splitlines()[0]
    readings = {}
    for name in _CODE_PAGES:
        with suppress(UnicodeDecodeError):  # Incremental, as the line may be cut in a character.
            readings[name] = codecs.getincrementaldecoder(name)().decode(line)
    question = f"Line {number} of the file is not {tried.upper()}. How does it read rightly?"
    reason = "If several ways do, take the first, or else save the file as CSV UTF-8."
    return doubt(f"/{part}", question, "encoding", readings, reason)


def read_csv(
    part: str, text: str, delimiter: str | None, trims: bool, budget: Budget
) -> tuple[Sheet, str]:
    """The sheet, and the delimiter: the one given, the one that Excel's sep= states, or found."""
    size = len(text)
    if trims:  # Fixed-width exports pad with NULs.
        text = text.replace("\0", "").replace("\xa0", " ")
    text = text.removesuffix("\x1a")  # DOS ended a file with Ctrl-Z.
    if stated := _STATED_DELIMITER.match(text):
        delimiter, text = delimiter or stated[1], text[stated.end() :]
    delimiter = delimiter or _commonest_delimiter(part, text)
    if delimiter in '"\r\n':
        raise InvalidRequestError.at("/delimiter", f"Cells cannot end at {quote(delimiter)}.")
    count = text.count(delimiter) + max(text.count("\n"), text.count("\r"))
    if count > most_spanned(size, budget.limits):
        raise budget.limits.too_many_cells(f"/{part}")
    texts, lengths, numbers = _numbered(part, _reader(text, delimiter))
    if re.search("[\r\n]", "".join(texts)):
        _check_quotes(part, text, delimiter)
    rows = np.arange(len(lengths), dtype=np.int32).repeat(lengths)
    starts = lengths.cumsum(dtype=np.int32) - lengths
    columns = np.arange(len(numbers), dtype=np.int32) - starts[rows]
    values: list[Cell] = [(text.strip() if trims else text) or None for text in texts]
    grid = grid_of(part, values, (rows, columns, numbers), size, budget)
    # Where the decimal mark is a comma, the delimiter is not.
    return Sheet(part, values, grid, usual_mark="point" if delimiter == "," else None), delimiter


def _reader(text: str, delimiter: str, is_strict: bool = False) -> Iterator[list[str]]:
    """The rows, and then a line end for any quote that is still open to swallow."""
    lines = io.TextIOWrapper(io.BytesIO(text.encode() + b"\n"), "utf-8", newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=is_strict)


def _numbered(part: str, reader: Iterator[list[str]]) -> tuple[list[str], Ints, Ints]:
    """The distinct texts, of which the first is empty, the rows' lengths, and each cell's text.

    The JSON reader's hash table numbers them several times faster than a dict would.
    """
    lengths, pieces = array("i"), [b'""']
    try:
        while rows := list(islice(reader, 256)):
            lengths.extend(map(len, rows))
            if any(rows):
                pieces.append(msgspec.json.encode(list(chain.from_iterable(rows)))[1:-1])
    except csv.Error:
        detail = (
            f"The CSV is broken: soon after row {len(lengths) + 1:,}, a cell runs to over "
            f"{csv.field_size_limit():,} characters. A quote may not be closed."
        )
        raise MalformedFileError.at(f"/{part}", detail) from None
    count = sum(lengths) + 1
    text = np.frombuffer(b"[%b]" % b",".join(pieces), np.uint8)
    if len(text) >= 2**31:  # The scanner counts in 32 bits.
        raise TooLargeError.at(f"/{part}", "The CSV is too large. Send the graph as JSON or .npy.")
    listing, numbers = distinct_tokens(text, scan_table(text, count, count).cells)
    texts = msgspec.json.decode(listing)
    return texts, np.array(lengths), numbers[1:]


def _check_quotes(part: str, text: str, delimiter: str) -> None:
    """Text after a closing quote is forgiven, unless the quote has swallowed lines."""
    strict = _reader(text, delimiter, is_strict=True)
    for number, row in enumerate(_reader(text, delimiter)):
        try:
            next(strict)
        except csv.Error:
            for column, cell in enumerate(row):
                if re.search("[\r\n]", cell):
                    name = cell_name(number, column)
                    detail = f"The CSV is broken: the quote that opens {name} is not closed."
                    raise MalformedFileError.at(f"/{part}/{name}", detail) from None


def _commonest_delimiter(part: str, text: str) -> str:
    """The one that most lines have outside quotes."""
    sample = _QUOTED.sub("q", text[:_SAMPLE_LENGTH]).splitlines()[:_SAMPLE_LINES]
    lines = [line for line in sample if line.strip()]
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|"}
    counts[","] = sum(map(_has_dividing_comma, lines))
    most = max(counts.values())
    if not most:
        return ","
    best = [mark for mark, count in counts.items() if count == most]
    regular = [mark for mark in best if len({line.count(mark) for line in lines}) == 1]
    if len(best) == 1 or best[0] == "\t":
        return best[0]
    if len(regular) == 1:
        return regular[0]
    names = {name: f"Cells end at each {mark}" for name, mark in DELIMITERS.items() if mark in best}
    detail = f"From A1 on, cells could end at {' or at '.join(best)}. Set the option delimiter."
    raise doubt(f"/{part}/A1", detail, "delimiter", names)


def _has_dividing_comma(line: str) -> bool:
    """In a line with another delimiter, a comma between digits may be a decimal mark."""
    return "," in (_DECIMAL_COMMA.sub("", line) if re.search("[\t;|]", line) else line)


def most_spanned(size: int, limits: Limits) -> int:
    """How many cells, blank or not, the table in a file of `size` bytes may span."""
    return min(size, limits.max_cells) + _SPARE_BLANKS


def grid_of(
    part: str, values: list[Cell], entries: Sequence[Ints], size: int, budget: Budget
) -> Grid:
    """A Sheet's grid, within the limits for a file of `size` bytes.

    `entries` are the cells' rows, their columns, and their indices in `values`.
    """
    is_filled = np.array([value is not None for value in values])[entries[2]]
    rows, columns, numbers = (each[is_filled] for each in entries)
    height, width = int(rows.max(initial=-1)) + 1, int(columns.max(initial=-1)) + 1
    if width > _MOST_COLUMNS:
        raise TooLargeError.at(f"/{part}", f"The table has over {_MOST_COLUMNS:,} columns.")
    if len(rows) > budget.limits.max_cells:
        raise budget.limits.too_many_cells(f"/{part}")
    if height * width > most_spanned(size, budget.limits):
        raise stretched(part, budget.limits)
    # A blank or a repeated cell may cost its sender nothing, so it counts as it would in a CSV.
    budget.spend_on_unpacking(f"/{part}", max(height * width + len(rows) - size - 1, 0))
    grid = np.zeros((height, width), np.int32)
    grid[rows, columns] = numbers
    return grid


def stretched(part: str, limits: Limits) -> TooLargeError:
    what = (
        "The table stretches far beyond its file's size, or over more cells than {} edges need. "
        "Delete any cells far outside it"
    )
    return limits.exceeded("max_edges", what, f"/{part}")
