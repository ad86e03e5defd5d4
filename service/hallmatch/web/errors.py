"""HTTP-specific errors, and the conversion of any exception to a problem+json reply."""

import traceback
from pathlib import Path

import msgspec
from flask import Response, g, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from hallmatch.core.errors import HallmatchError, internal_error, quote
from hallmatch.core.replies import describe_error

PROBLEM_JSON = "application/problem+json"
SERVERS_ERROR = "hallmatch.servers_error"
"""A key of the WSGI environment: why gunicorn could not read the request."""


class HttpError(HallmatchError):
    """A refusal that is raised in one place only, and so needs no class of its own."""

    def __init__(
        self, status: int, code: str, detail: str, headers: dict[str, str] | None = None
    ) -> None:
        super().__init__(detail)
        self.status, self.code, self.headers = status, code, headers


class MalformedRequestError(HallmatchError):
    status, code = 400, "malformed_request"


class IncompleteBodyError(HallmatchError):
    status, code = 400, "incomplete_body"


class RequestTimeoutError(HallmatchError):
    status, code = 408, "request_timeout"


class UnsupportedMediaTypeError(HallmatchError):
    status, code = 415, "unsupported_media_type"


class ClientLeftError(HallmatchError):
    """The client disconnected. Seen only in the log and the metrics, with nginx's status 499."""

    status, code = 499, "client_left"
    ends_batch = True


class OverloadedError(HallmatchError):
    status, code = 503, "overloaded"
    ends_batch = True

    def __init__(self, reason: str, retry_after: int) -> None:
        super().__init__(f"{reason}. Send the request again in {retry_after} s.")
        self.headers = {"Retry-After": str(retry_after)}


def raise_servers_error() -> None:
    if SERVERS_ERROR in request.environ:
        raise request.environ.pop(SERVERS_ERROR)


def error_reply(exception: Exception) -> Response:
    if isinstance(exception, HallmatchError):
        error = exception
    elif isinstance(exception, NotFound):
        detail = f"There is nothing at {quote(request.path)}. /docs lists the routes."
        error = HttpError(404, "not_found", detail)
    elif isinstance(exception, MethodNotAllowed):
        allow = ", ".join(sorted(exception.valid_methods or ()))
        error = HttpError(405, "method_not_allowed", f"This route takes {allow}.", {"Allow": allow})
    elif isinstance(exception, HTTPException) and (exception.code or 500) < 500:
        error = MalformedRequestError(f"The HTTP request cannot be served: {exception.name}.")
    else:
        g.exception = describe_exception(exception)
        error = internal_error()
    g.error_code = error.code
    _clear_frames(exception)
    body = msgspec.json.encode(describe_error(error))
    return Response(body, error.status, getattr(error, "headers", None), content_type=PROBLEM_JSON)


def describe_exception(exception: BaseException) -> dict[str, object]:
    """An exception's type and stack, without its message, which may hold a caller's label."""
    frames = traceback.extract_tb(exception.__traceback__)[-20:]
    return {
        "type": type(exception).__name__,
        "frames": [f"{Path(frame.filename).name}:{frame.lineno} {frame.name}" for frame in frames],
    }


def _clear_frames(exception: BaseException | None) -> None:
    """Free the body at once. A frame that names its own exception is in a reference cycle."""
    while exception is not None:
        traceback.clear_frames(exception.__traceback__)
        exception = exception.__context__
