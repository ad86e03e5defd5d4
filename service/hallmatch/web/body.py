"""Reading a request's body in full, enforcing the size limit, and decompressing it.

Flask's own reading would silently truncate an oversized chunked body, and would accept one that
ends before its Content-Length.
"""

import socket
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from wsgiref.types import WSGIEnvironment

from hallmatch.core.errors import HallmatchError, MalformedJsonError
from hallmatch.core.limits import Limits
from hallmatch.core.quoting import quote
from hallmatch.settings import Settings
from hallmatch.web.admission import Ticket
from hallmatch.web.errors import IncompleteBodyError, RequestTimeoutError, UnsupportedMediaTypeError

BODY_WAS_READ = "hallmatch.body_was_read"

_CHUNK_BYTES = 1 << 18


def receive_body(environ: WSGIEnvironment, settings: Settings, ticket: Ticket) -> bytearray:
    limits = settings.limits
    pieces = _pieces(environ, limits, ticket)
    encoding = environ.get("HTTP_CONTENT_ENCODING", "").strip().lower()
    if encoding in ("gzip", "x-gzip"):
        pieces = _inflate(pieces)
    elif encoding not in ("", "identity"):
        detail = f"The Content-Encoding {quote(encoding)} is not supported. Use gzip, or none."
        raise UnsupportedMediaTypeError(detail)

    body = bytearray()
    with _timing_out(environ.get("gunicorn.socket"), settings.client_timeout):
        for piece in pieces:
            limits.check_body_size(len(body) + len(piece))
            ticket.grow_to(len(body) + len(piece))
            body += piece
    return body


@contextmanager
def _timing_out(client: object, seconds: float) -> Iterator[None]:
    """Under the stock worker, a stalled upload would otherwise keep its memory for ever."""
    if type(client) is not socket.socket:
        yield
        return
    client.settimeout(seconds)
    try:
        yield
    finally:
        client.settimeout(None)


def _pieces(environ: WSGIEnvironment, limits: Limits, ticket: Ticket) -> Iterator[bytes]:
    declared = int(environ["CONTENT_LENGTH"]) if environ.get("CONTENT_LENGTH") else None
    limits.check_body_size(declared or 0)
    ticket.announce(declared or 0)
    received = 0
    while received != declared:
        try:
            piece = environ["wsgi.input"].read(
                _CHUNK_BYTES if declared is None else min(_CHUNK_BYTES, declared - received)
            )
        except HallmatchError:
            raise
        except TimeoutError:
            detail = "The request stalled. HALLMATCH_CLIENT_TIMEOUT raises this limit."
            raise RequestTimeoutError(detail) from None
        except Exception:  # gunicorn has many classes for a lost connection or a broken chunk.
            raise IncompleteBodyError(
                "The body was cut off, or its chunks are malformed."
            ) from None
        if not piece:
            break
        received += len(piece)
        limits.check_body_size(received)
        yield piece
    if declared is not None and received < declared:
        raise IncompleteBodyError(f"The body ended after {received:,} of {declared:,} bytes.")
    environ[BODY_WAS_READ] = True


def _inflate(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Decompress gzip in chunks of bounded size, so that the size limit is checked as it grows."""
    stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
    try:
        for piece in pieces:
            while piece:
                if stream.eof:  # A gzip file may hold several members.
                    stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
                yield stream.decompress(piece, _CHUNK_BYTES)
                piece = stream.unused_data if stream.eof else stream.unconsumed_tail
    except zlib.error:
        raise MalformedJsonError.at(
            "", "The body is marked as gzip, but is not valid gzip."
        ) from None
    if not stream.eof:
        raise IncompleteBodyError("The gzip stream ends too early.")
