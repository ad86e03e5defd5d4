"""Receiving a request's body within the limits on size and memory, and decompressing it.

`request.get_data` would not do: it cannot wait for memory, it cuts an oversized chunked body
short without a word, and it accepts a body that ends before its Content-Length.
"""

import gzip
import io
import zlib

from flask import request

from hallmatch.core.errors import HallmatchError, MalformedJsonError, quote
from hallmatch.web.errors import IncompleteBodyError, UnsupportedMediaTypeError
from hallmatch.web.visit import Visit

BODY_WAS_READ = "hallmatch.body_was_read"
"""A key of the WSGI environment. Without it, the worker closes a connection that had a body."""

_PIECE_BYTES = 1 << 18


def receive_body(visit: Visit) -> bytearray:
    encoding = request.headers.get("Content-Encoding", "").strip().lower()
    if encoding in ("", "identity"):
        return _receive(visit)
    if encoding in ("gzip", "x-gzip"):
        return _decompress(_receive(visit), visit)
    detail = f"The Content-Encoding {quote(encoding)} is not supported. Use gzip, or none."
    raise UnsupportedMediaTypeError(detail)


def _receive(visit: Visit) -> bytearray:
    declared = request.content_length or 0
    visit.limits.check_body_size(declared)
    visit.expect_upload(declared)
    body = bytearray()
    while piece := _read_piece():
        visit.limits.check_body_size(len(body) + len(piece))
        visit.reserve_upload(len(piece))
        body += piece
    if len(body) < declared:
        raise IncompleteBodyError(f"The body ended after {len(body):,} of {declared:,} bytes.")
    request.environ[BODY_WAS_READ] = True
    visit.end_upload()
    return body


def _read_piece() -> bytes:
    try:
        return request.stream.read(_PIECE_BYTES)
    except HallmatchError:
        raise
    except Exception:  # gunicorn has many classes for a lost connection or a broken chunk.
        raise IncompleteBodyError("The body was cut off, or its chunks are malformed.") from None


def _decompress(packed: bytearray, visit: Visit) -> bytearray:
    body = bytearray()
    try:
        with gzip.open(io.BytesIO(packed)) as stream:
            while piece := stream.read(_PIECE_BYTES):
                visit.limits.check_body_size(len(body) + len(piece))
                visit.reserve(len(piece))
                body += piece
    except EOFError:
        raise IncompleteBodyError("The gzip stream ends too early.") from None
    except (gzip.BadGzipFile, zlib.error):
        detail = "The body is marked as gzip, but is not valid gzip."
        raise MalformedJsonError.at("", detail) from None
    visit.end_upload()
    return body
