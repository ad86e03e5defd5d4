"""Lazy JSON decoding, which drops no repeated key and rounds no integer.

msgspec checks the syntax of the whole body and cuts it into Raw pieces without building their
values. A field then either reads its piece directly, or has it decoded here.
"""

import decimal
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, TypeAlias, TypeVar

import msgspec
from msgspec import Raw

from hallmatch.core.errors import (
    InvalidRequestError,
    MalformedJsonError,
    TooLargeError,
    pointer,
    quote,
)
from hallmatch.core.graph import EXACT_FLOATS
from hallmatch.core.limits import MAX_NESTING, Limits
from hallmatch.core.scanner import OPEN_LIST, OPEN_OBJECT, RUN_BYTES, outline

Text: TypeAlias = bytes | bytearray
Shape = TypeVar("Shape")

_MAX_FIELDS = 64
_TOO_DEEP = f"Lists and objects are nested more than {MAX_NESTING} deep, the fixed nesting limit."


class _Key(str):
    """A key for which msgspec calls a hook, so that a repeated one is not dropped unseen."""


class _LargeNumber(float):
    """A number beyond 2^53 with a point or an exponent, such as 9007199254740993.0.

    As a label and among whole weights it counts as written, and among fractions as a float.
    """

    def __init__(self, text: str) -> None:
        self._written = decimal.Decimal(text)

    def is_integer(self) -> bool:
        return self._written == int(self._written)

    def __int__(self) -> int:
        return int(self._written)


def read_body(body: Text) -> dict[str, Raw]:
    """The fields of the JSON object that a request's body holds."""
    text = to_utf8(body)
    try:
        try:
            return members(text)
        except InvalidRequestError:
            split(text, Raw)  # A syntax error later in the text takes precedence.
            raise
    except msgspec.DecodeError as error:
        raise syntax_error(text, error) from None


def members(text: Text | Raw) -> dict[str, Raw]:
    """The fields of one object, undecoded."""
    names: set[str] = set()

    def make_key(_: type, name: str) -> _Key:
        if name in names:
            raise repeated_key(name)
        if len(names) == _MAX_FIELDS:
            raise InvalidRequestError.at("", "This object has far too many fields.")
        names.add(name)
        return _Key(name)

    try:
        fields = split(text, dict[_Key, Raw], make_key)
    except msgspec.ValidationError as error:
        if isinstance(error.__cause__, InvalidRequestError):  # From make_key.
            raise error.__cause__ from None
        raise InvalidRequestError.at("", "Expected a JSON object, in curly braces.") from None
    return {str(key): value for key, value in fields.items()}


def split(
    text: Text | Raw, shape: type[Shape], make_key: Callable[[type, str], _Key] | None = None
) -> Shape:
    """Check the syntax and decode to the type `shape`, whose Raw parts stay undecoded."""
    try:
        return msgspec.json.decode(text, type=shape, dec_hook=make_key)
    except RecursionError:
        raise TooLargeError.at("", _TOO_DEEP) from None


def decode(value: object, limits: Limits, *path: str | int) -> Any:
    """The Python value of a Raw piece found at path. Anything else is passed through."""
    if not isinstance(value, Raw):
        return value
    place = pointer(*path)
    # Values are counted first, as they take many times the memory of their text.
    counts, rows = outline(value), max(limits.max_edges, limits.max_vertices)
    check_depth(counts.depth, place)
    if counts.containers > 2 * rows + _MAX_FIELDS or counts.values > 8 * rows + _MAX_FIELDS:
        raise limits.exceeded("max_edges", "This holds more values than {} edges could need", place)
    return decode_text(value, place)


def decode_text(text: Raw | bytes, place: str) -> Any:
    """Decode valid JSON whose size has been checked. `place` is its JSON Pointer, for errors."""
    try:
        return _DECODER.decode(str(text, "utf-8"))
    except InvalidRequestError as error:
        raise InvalidRequestError.at(place, error.detail) from None
    except ValueError:  # The syntax is known to be good, so this is Python's cap on integers.
        raise InvalidRequestError.at(place, "A number has thousands of digits.") from None


def shallow(value: object, place: str = "") -> Any:
    """Decode a Raw scalar. A list or an object comes back empty, which shows only its type."""
    if not isinstance(value, Raw):
        return value
    opening = memoryview(value)[0]
    if opening == OPEN_LIST:
        return []
    if opening == OPEN_OBJECT:
        return {}
    return decode_text(value, place)


def items_in_runs(value: Any) -> Iterator[tuple[int, list[Any]]]:
    """Decode a list in chunks, yielding each with the index of its first item.

    That keeps memory low and lets other threads run. A very long item stays a Raw piece.
    """
    if not isinstance(value, Raw):
        yield 0, list(value)
        return
    counts, position = outline(value), 0
    check_depth(counts.depth, "")
    for before, end in pairwise([0, *counts.cuts.tolist(), len(value) - 1]):
        run = b"".join([b"[", memoryview(value)[before + 1 : end], b"]"])
        if len(run) < 2 * RUN_BYTES:
            items = decode_text(run, "")
        else:
            pieces = split(run, list[Raw])
            items = [each if len(each) > RUN_BYTES else decode_text(each, "") for each in pieces]
        yield position, items
        position += len(items)


def check_depth(depth: int, place: str) -> None:
    if depth > MAX_NESTING:
        raise TooLargeError.at(place, _TOO_DEEP)


def _read_fraction(text: str) -> int | float:
    """Parse a number with a point or an exponent. 3.0 and 3e2 become exact integers."""
    number = float(text)
    if not number.is_integer() or abs(number) > 2**64:
        return number
    return int(number) if abs(number) < EXACT_FLOATS else _LargeNumber(text)


def _make_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    built = dict(pairs)
    if len(built) < len(pairs):
        raise repeated_key(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return built


_DECODER = json.JSONDecoder(parse_float=_read_fraction, object_pairs_hook=_make_object)


def repeated_key(name: str) -> InvalidRequestError:
    detail = f"The key {quote(name)} is repeated in one object. Merge its values under one key."
    return InvalidRequestError.at(pointer(name), detail)


def to_utf8(body: Text) -> Text:
    """Valid UTF-8 without a byte-order mark, from any UTF."""
    encoding = json.detect_encoding(body)
    if encoding == "utf-8" and body.isascii():  # Spares a copy of a large body.
        return body
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError as error:
        raise _encoding_error(error) from None
    return body if encoding == "utf-8" else text.encode()


def _encoding_error(error: UnicodeDecodeError) -> MalformedJsonError:
    body, offset = error.object, error.start
    if body.startswith(b"\x1f\x8b"):
        detail = "The body is gzip (byte 0). Unpack it, or over HTTP send Content-Encoding: gzip."
    else:
        detail = (
            f"The body is not valid {error.encoding.upper()}: it has the byte 0x{body[offset]:02X} "
            f"at {_position(body, offset, error.encoding)}. If it is in another encoding, such as "
            "Windows-1252, save it as UTF-8."
        )
    return MalformedJsonError.at("", detail)


def _position(text: Text, offset: int, encoding: str = "utf-8") -> str:
    """Lines and columns count from 1, in characters, as an editor shows them."""
    before = str(memoryview(text)[:offset], encoding, "replace")
    line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
    return f"line {line}, column {column} (byte {offset})"


_NOT_FINITE = (
    'JSON has no NaN or infinity. Write null for a missing value, and "unlimited" for no maximum. '
    "To forbid a pair, leave its edge out or use null."
)
_HINTS = [
    (re.compile(rb"(?i)[+-]?(nan|inf)"), _NOT_FINITE),
    (re.compile("['“”‘’]".encode()), "Strings need straight double quotes."),  # noqa: RUF001
    (re.compile(rb"True|False|None"), "JSON spells these true, false and null."),
    (re.compile(rb"//|/\*|#"), "JSON has no comments."),
    (re.compile(rb"@"), "To send a file with curl, use --data-binary @FILE."),
]
_REASON_AND_OFFSET = re.compile(r"JSON is malformed: (.*) \(byte (\d+)\)")
"""msgspec gives the place of a mistake only in its message."""
_HALF_A_PAIR = re.compile(rb"\\u[dD][89abAB]..(?!\\u)")


def syntax_error(text: Text, error: msgspec.DecodeError) -> MalformedJsonError:
    """The error for text that msgspec refused, with the line, the column and any likely cause."""
    if not text or text.isspace():
        return MalformedJsonError.at("", "The body is empty (byte 0). Send a JSON object.")
    stated = _REASON_AND_OFFSET.fullmatch(str(error))
    reason, offset = (stated[1], int(stated[2])) if stated else ("it ends too early", len(text))
    # msgspec reads on in search of the other half, and complains of what it finds there.
    half = _HALF_A_PAIR.search(text, max(offset - 12, 0), offset + 2)
    if half:
        reason, offset = "half of a surrogate pair", half.start()
    excerpt = text[max(offset - 16, 0) : offset + 16].decode(errors="ignore")
    detail = (
        f"The body is not valid JSON: {reason} at {_position(text, offset)}, near {quote(excerpt)}."
    )
    hints = (hint for pattern, hint in _HINTS if pattern.match(text, offset))
    return MalformedJsonError.at("", " ".join([detail, *hints]))
