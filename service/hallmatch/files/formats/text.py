"""Bytes to text, and delimited text to a sheet."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from hallmatch.core.errors import HallmatchError, InvalidRequestError, quote
from hallmatch.core.json.document import Text
from hallmatch.core.limits import Budget
from hallmatch.files.errors import MalformedFileError, doubt
from hallmatch.files.formats.rectangle import most_spanned, rectangle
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


def utf_of(data: Text) -> str:
    """The UTF that a text is in, if it is in one."""
    return json.detect_encoding(bytes(data[:4]))


def decode(part: str, data: Text, stated: str | None) -> tuple[str, str]:
    """The text and its encoding. A byte-order mark comes before what the sender stated."""
    encoding = utf_of(data)
    if encoding == "utf-8" and stated:
        encoding = _known(stated)
    try:
        return data.decode(encoding), encoding.removesuffix("-sig")
    except UnicodeDecodeError as error:
        if encoding.startswith(("utf-8-sig", "utf-16", "utf-32")):
            detail = f"The text is not valid {encoding.removesuffix('-sig')} at byte "
            detail += f"{error.start:,}. Save it as UTF-8."
            raise MalformedFileError.at(f"/{part}", detail) from None
        raise _encoding_doubt(part, data, encoding, error.start) from None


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
    detail = (
        f"Line {number} of the file is not {tried.upper()}. Save the file as CSV UTF-8, or set "
        "the option encoding to one in which the line reads rightly."
    )
    return doubt(f"/{part}", detail, "encoding", readings)


def read_csv(
    part: str, text: str, delimiter: str | None, trims: bool, budget: Budget
) -> tuple[Sheet, str]:
    """The sheet, and the delimiter: the one given, the one that Excel's sep= states, or found."""
    size = len(text)
    if trims:  # Fixed-width exports pad with NULs.
        text = text.replace("\0", "").replace("\xa0", " ")
    text = text.removesuffix("\x1a")  # DOS ended a file with Ctrl-Z.
    stated = _STATED_DELIMITER.match(text)
    if stated:
        delimiter, text = delimiter or stated[1], text[stated.end() :]
    delimiter = delimiter or _commonest_delimiter(part, text)
    if delimiter in '"\r\n':
        raise InvalidRequestError.at("/delimiter", f"Cells cannot end at {quote(delimiter)}.")
    cells = text.count(delimiter) + max(text.count("\n"), text.count("\r"))
    if cells > most_spanned(size, budget.limits):
        raise budget.limits.too_many_cells(f"/{part}")
    rows = rectangle(part, _rows(part, text, delimiter, trims), size, budget)
    # Where the decimal mark is a comma, the delimiter is not.
    return Sheet.of(part, rows, usual_mark="point" if delimiter == "," else None), delimiter


def _rows(part: str, text: str, delimiter: str, trims: bool) -> Iterator[list[Cell]]:
    """Spaces around quotes are forgiven, but a quote that swallows lines must close properly."""
    lines_of_row: list[str] = []

    def lines() -> Iterator[str]:
        for line in io.StringIO(text, newline=""):
            lines_of_row.append(line)
            yield line
        lines_of_row.append("\n")  # A quote that is still open swallows this line.
        yield "\n"

    @lru_cache(1 << 16)  # Equal cells share one string, which saves most of the memory.
    def cell_of(text: str) -> Cell:
        return (text.strip() if trims else text) or None

    for number, row in enumerate(_records(part, lines(), delimiter)):
        if len(lines_of_row) > 1 and not _is_well_quoted(lines_of_row, delimiter):
            column = next((n for n, cell in enumerate(row) if "\n" in cell or "\r" in cell), 0)
            cell = cell_name(number, column)
            detail = f"The CSV is broken: the quote that opens {cell} is not closed where it ends."
            raise MalformedFileError.at(f"/{part}/{cell}", detail)
        lines_of_row.clear()
        yield list(map(cell_of, row))


def _records(part: str, lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error:
        detail = (
            f"The CSV is broken: by line {reader.line_num:,}, a cell has run to over "
            f"{csv.field_size_limit():,} characters. A quote may not be closed."
        )
        raise MalformedFileError.at(f"/{part}", detail) from None


def _is_well_quoted(lines: list[str], delimiter: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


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
