"""Splitting a multipart form (RFC 7578) that has been received in full.

Werkzeug's decoder works on a stream, and adds a byte to a part if a chunk ends within a boundary.
"""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from werkzeug.http import parse_options_header

from hallmatch.core.errors import TooLargeError
from hallmatch.core.json.document import Text
from hallmatch.web.errors import MalformedRequestError

_MAX_PARTS, _MAX_BOUNDARY, _MAX_HEADER_BYTES = 200, 200, 1 << 19
_BLANK_LINE = re.compile(rb"\r\n\r\n|\n\n|\r\r")
_FOLD = re.compile(rb"(?:\r\n|\n|\r)[ \t]")
_BROKEN = "The multipart form is cut off, or does not fit its boundary."
_TOO_LARGE = f"The multipart form has over {_MAX_PARTS} parts, or very long headers."


class Part(NamedTuple):
    name: str
    filename: str | None
    """None for a text field."""
    charset: str | None
    data: Text


def split_form(body: Text, boundary: str) -> list[Part]:
    if not 0 < len(boundary) <= _MAX_BOUNDARY:
        raise MalformedRequestError(_BROKEN)
    # The pattern starts with plain bytes, which are searched for quickly, and then looks back.
    dashed = b"--" + re.escape(boundary.encode())
    pattern = rb"%b(?<![^\r\n]%b)(?:(--)|[ \t]*+(?=[\r\n]))" % (dashed, dashed)
    delimiters = []
    for delimiter in islice(re.finditer(pattern, body), _MAX_PARTS + 1):
        delimiters.append(delimiter)
        if delimiter[1]:
            return [_part(body, one.end(), other.start()) for one, other in pairwise(delimiters)]
    if len(delimiters) > _MAX_PARTS:
        raise TooLargeError.at("", _TOO_LARGE)
    raise MalformedRequestError(_BROKEN)


def _part(body: Text, start: int, end: int) -> Part:
    """The part between two boundaries. The line break before the second is not its own."""
    if not (blank := _BLANK_LINE.search(body, start, end)):
        raise MalformedRequestError(_BROKEN)
    if blank.start() - start > _MAX_HEADER_BYTES:
        raise TooLargeError.at("", _TOO_LARGE)
    headers: dict[str, str] = {}
    for line in _FOLD.sub(b" ", body[start : blank.start()]).splitlines():
        name, _, value = line.decode(errors="replace").partition(":")
        headers.setdefault(name.strip().lower(), value.strip())
    if "content-disposition" not in headers:
        raise MalformedRequestError(_BROKEN)
    named = parse_options_header(headers["content-disposition"])[1]
    charset = parse_options_header(headers.get("content-type"))[1].get("charset")
    end -= 2 if body.endswith(b"\r\n", start, end) else 1
    return Part(named.get("name", ""), named.get("filename"), charset, body[blank.end() : end])
