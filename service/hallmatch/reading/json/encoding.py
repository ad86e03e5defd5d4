"""Detecting a JSON body's encoding, and converting it to UTF-8."""

import codecs
from typing import TypeAlias

from hallmatch.common.errors import MalformedJsonError

Text: TypeAlias = bytes | bytearray

_ADVICE = "Send UTF-8 or UTF-16."
_CHECK_STEP = 1 << 20


def to_utf8(body: Text) -> Text:
    """Valid UTF-8 without a byte-order mark."""
    if body.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE, b"\0\0\0")) or (
        body[1:4] == b"\0\0\0"
    ):
        raise MalformedJsonError.at("", f"The body is in UTF-32 (byte 0). {_ADVICE}")
    if body.startswith(b"\x1f\x8b"):
        detail = "The body is gzip (byte 0). Unpack it, or over HTTP send Content-Encoding: gzip."
        raise MalformedJsonError.at("", detail)
    if encoding := _utf16_variant(body):
        try:
            return body.decode(encoding).removeprefix("\ufeff").encode()
        except UnicodeDecodeError as error:
            detail = f"The body starts as UTF-16, but is not valid UTF-16 at byte {error.start}."
            raise MalformedJsonError.at("", detail) from None
    body = body[3:] if body.startswith(codecs.BOM_UTF8) else body
    if not body.isascii():
        _check_utf8(body)
    return body


def describe_position(text: Text, offset: int) -> str:
    """Lines and columns count from 1, in characters, as an editor shows them."""
    line_start = text.rfind(b"\n", 0, offset) + 1
    line = text.count(b"\n", 0, line_start) + 1
    steps = range(line_start, offset, _CHECK_STEP)  # The line may be the whole body.
    pieces = (bytes(text[begin : min(begin + _CHECK_STEP, offset)]) for begin in steps)
    column = sum(len(piece) for piece in codecs.iterdecode(pieces, "utf-8", "replace")) + 1
    return f"line {line}, column {column} (byte {offset})"


def _utf16_variant(body: Text) -> str | None:
    """Detect UTF-16 by its byte-order mark, or by the zero byte of JSON's first character."""
    if body.startswith(codecs.BOM_UTF16_LE) or body[1:2] == b"\0":
        return "utf-16-le"
    if body.startswith((codecs.BOM_UTF16_BE, b"\0")):
        return "utf-16-be"
    return None


def _check_utf8(body: Text) -> None:
    """Validate in chunks, because a decoded copy can take four times the body's size."""
    offset = 0
    while offset < len(body):
        step = body[offset : offset + _CHECK_STEP]
        try:
            offset += codecs.utf_8_decode(step, None, offset + len(step) == len(body))[1]
        except UnicodeDecodeError as error:
            place = describe_position(body, offset + error.start)
            detail = (
                f"The body is not UTF-8: byte 0x{step[error.start]:02X} at {place} suggests "
                f"another encoding, such as Windows-1252. {_ADVICE}"
            )
            raise MalformedJsonError.at("", detail) from None
