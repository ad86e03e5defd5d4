"""Detecting a text file's encoding, and converting it to UTF-8."""

import codecs
import re
from itertools import chain, islice

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.json.document import Text
from hallmatch.core.quoting import quote
from hallmatch.files.errors import MalformedFileError, doubt

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CODE_PAGES = (
    *(f"windows-{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257)),
    *("cp932", "gbk", "cp949", "big5", "mac-roman"),
)
_TABLE_ENCODINGS = re.compile(
    r"utf-(8|16|32).*|ascii|cp\d+|iso.*|mac.*|gb.*|big5.*|euc.*|shift.*|koi.*"
)
_NOT_WESTERN = re.compile(
    rb"[\xa1-\xaa\xac-\xba\xbc-\xff]{3}|(?<![A-Za-z\x80-\xff])[\xa1-\xff]{2}(?![A-Za-z\x80-\xff])"
    rb"|[\x81\x8d\x8f\x90\x9d]|[\x82-\x89\xa1-\xbf][\xc0-\xff]|[\xc0-\xff][\xa1-\xac]"
    rb"|[A-Za-z\xc0-\xff][\x82-\x84\x86-\x89\x8b\x9b\x9f\xa1-\xac\xaf\xb1\xb3\xb9\xbc-\xbf][a-z]"
    rb"|[\xa3\xa5\xaf\xb3\x8c\x8f][a-z]|[a-z][\xb3\xb9\xbf\x9f]|[\x81-\x9f][\x40-\xfc][\x81-\x9f]"
)
"""Byte sequences that are implausible as Windows-1252, which would read them as £ukasz or Äóãè."""
_NEAR_ACCENTS = re.compile(rb"[\x80-\xff][\x40-\xff]*")
_STRAY = re.compile("[\udc80-\udcff]")
_STEP, _MOST_ACCENTS = 1 << 20, 100_000


def marked_encoding(data: Text) -> tuple[str | None, int]:
    """The encoding shown by a byte-order mark or by zero bytes, if any, and the mark's length."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding, len(mark)
    head = data[:400]
    for encoding, zeros, others in ("utf-16-le", 1, 0), ("utf-16-be", 0, 1):
        if head[zeros::2].count(0) > len(head) // 8 + 4 * head[others::2].count(0):
            return encoding, 0
    return None, 0


def as_utf8(part: str, data: Text, stated: str | None) -> tuple[Text, str]:
    """The text, and the encoding that it had."""
    encoding, skipped = marked_encoding(data)
    encoding, data = encoding or stated, data[skipped:] if skipped else data
    if encoding in (None, "utf-8") and _is_utf8(data):
        return data, "utf-8"
    if encoding is None:
        return _from_western(part, data), "windows-1252"
    try:
        if not _TABLE_ENCODINGS.fullmatch(codecs.lookup(encoding).name):
            raise LookupError
        return data.decode(encoding).encode(), encoding
    except UnicodeError as error:
        detail = f"The text is not valid {encoding} at byte {getattr(error, 'start', 0):,}."
        raise MalformedFileError.at(f"/{part}", f"{detail} Save the CSV as UTF-8.") from None
    except (LookupError, ValueError):
        detail = f"{quote(encoding)} is no encoding that is known. One is windows-1252."
        raise InvalidRequestError.at("/encoding", detail) from None


def _is_utf8(data: Text) -> bool:
    if data.isascii():
        return True
    try:
        decoder = codecs.getincrementaldecoder("utf-8")()
        for begin in range(0, len(data), _STEP):
            decoder.decode(data[begin : begin + _STEP], begin + _STEP >= len(data))
    except UnicodeDecodeError:
        return False
    return True


def _from_western(part: str, data: Text) -> bytes:
    """Convert Windows-1252 to UTF-8. A file that was edited on two systems may mix the two."""
    if len(data) < 8 * _STEP:
        text = data.decode("utf-8", "surrogateescape")
        strays = len(_STRAY.findall(text))
        valid = len(text) - len(text.encode("ascii", "ignore")) - strays
        if valid >= strays and not re.search(
            f"{_STRAY.pattern}[^\0-\x7f]|[^\0-\x7f]{_STRAY.pattern}", text
        ):
            _check_western(
                part, re.sub("[^\0-\x7f\udc80-\udcff]", "a", text).encode(errors="surrogateescape")
            )
            return _STRAY.sub(lambda stray: _western(stray[0]), text).encode()
    _check_western(part, data)
    return data.decode("windows-1252").encode()


def _western(stray: str) -> str:
    return stray.encode(errors="surrogateescape").decode("windows-1252")


def _check_western(part: str, data: Text) -> None:
    # For speed, search only near the first non-ASCII bytes, then only for undefined bytes.
    sampled = islice(_NEAR_ACCENTS.finditer(data), _MOST_ACCENTS)
    for near in chain(sampled, re.finditer(rb"[\x81\x8d\x8f\x90\x9d]", data)):
        if found := _NOT_WESTERN.search(data, max(near.start() - 1, 0), near.end() + 1):
            start = max(data.rfind(end, 0, found.start()) for end in (b"\n", b"\r")) + 1
            row = max(data.count(end, 0, start) for end in (b"\n", b"\r")) + 1
            raise _doubt(part, data[start : found.end() + 200].splitlines()[0][-400:], row)


def _doubt(part: str, line: Text, row: int) -> InvalidRequestError:
    readings = {name: line.decode(name, "replace") for name in _CODE_PAGES}
    readings = {name: text for name, text in readings.items() if "\ufffd" not in text[:-1]}
    shown = ", ".join(f"{quote(text[:30])} in {name}" for name, text in readings.items())
    detail = (
        f"The CSV is not UTF-8, and line {row} does not look like Windows-1252. Save it as UTF-8, "
        f"or set the option encoding. {f'The line starts {shown}.' if shown else ''}"
    )
    return doubt(f"/{part}", detail.strip(), "encoding", readings)
