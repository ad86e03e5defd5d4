"""Reading a delimited file's bytes into a Sheet, detecting its encoding and delimiter."""

import re

from hallmatch.core.json.document import Text
from hallmatch.core.limits import Limits
from hallmatch.core.read_as import ReadAs
from hallmatch.files.errors import MalformedFileError, doubt
from hallmatch.files.formats.delimited.encoding import as_utf8
from hallmatch.files.formats.delimited.scanning import scan
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}

_SAMPLE_BYTES, _SAMPLE_LINES = 1 << 18, 200
_STATED = re.compile(rb'"?sep=([\t -~])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_QUOTED = re.compile(rb'(?:^|(?<=[,;|\t\r\n])) ?"[^"]*+(?:""[^"]*+)*+"')
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
_DECIMAL_COMMA = re.compile(rb"(?<=\d),(?=\d)")


def read_text(part: str, data: Text, options: TableOptions, limits: Limits) -> tuple[Sheet, ReadAs]:
    text, encoding = as_utf8(part, data, options.encoding)
    if b"\0" in text:  # Fixed-width exports pad with NULs.
        text = text.replace(b"\0", b"")
    if not text.isascii():
        text = text.replace("\xa0".encode(), b" ")
    text = text.removesuffix(b"\x1a") if text.endswith(b"\x1a") else text
    delimiter = options.delimiter
    if stated := _STATED.match(text):
        delimiter, text = delimiter or stated[1].decode(), text[stated.end() :]
    delimiter = delimiter or _find_delimiter(part, text)
    return scan(part, text, delimiter, limits), ReadAs(
        "csv", encoding=encoding, delimiter=delimiter
    )


def check_is_text(part: str, head: Text) -> None:
    if _BINARY.search(head) or head.startswith((b"%PDF", b"PAR1", b"{\\rtf")):
        found = "not text"
    elif re.match(rb"\s*<(\?xml|!doctype|html|table)", head, re.IGNORECASE):
        found = "HTML or XML"
    else:
        return
    detail = f"The file is {found}. Send CSV, xlsx, xls, ods, Matrix Market or JSON."
    raise MalformedFileError.at(f"/{part}", detail)


def _find_delimiter(part: str, text: Text) -> str:
    """The delimiter that most lines have outside quotes. Decimal commas do not count."""
    lines = _QUOTED.sub(b"q", text[:_SAMPLE_BYTES]).splitlines()[:_SAMPLE_LINES]
    counts = {mark: sum(mark.encode() in line for line in lines) for mark in "\t;|"}
    counts[","] = sum(
        b"," in (_DECIMAL_COMMA.sub(b"", line) if re.search(rb"[\t;|]", line) else line)
        for line in lines
    )
    most = max(counts.values())
    best = [mark for mark, count in counts.items() if count == most]
    if not most:
        return ","
    if len(best) > 1 and "\t" not in best:
        used = [line for line in lines if line.strip()]
        best = [m for m in best if len({line.count(m.encode()) for line in used}) == 1] or best
    if len(best) == 1 or "\t" in best:
        return best[0]
    names = {name: f"Cells end at each {mark}" for name, mark in DELIMITERS.items() if mark in best}
    detail = f"From A1 on, cells could end at {' or at '.join(best)}. Set the option delimiter."
    raise doubt(f"/{part}/A1", detail, "delimiter", names)
