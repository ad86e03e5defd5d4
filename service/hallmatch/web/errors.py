"""HTTP-specific errors, and the conversion of any exception to a problem+json reply."""

import msgspec
from flask import Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from hallmatch.core.envelopes import describe_error
from hallmatch.core.errors import HallmatchError, internal_error
from hallmatch.core.quoting import quote
from hallmatch.web.logs import ERROR_CODE, log_exception

PROBLEM_JSON = "application/problem+json"
FAILED_EARLY = "hallmatch.failed_early"
"""WSGI environment key for an error that was raised before Flask was called."""


class MalformedRequestError(HallmatchError):
    status, code = 400, "malformed_request"


class UriTooLongError(MalformedRequestError):
    status = 414


class ExpectationFailedError(MalformedRequestError):
    status = 417


class HeadersTooLargeError(MalformedRequestError):
    status = 431


class IncompleteBodyError(HallmatchError):
    status, code = 400, "incomplete_body"


class UnauthorizedError(HallmatchError):
    status, code = 401, "unauthorized"
    challenge = 'Bearer realm="hallmatch"'


class UnknownKeyError(UnauthorizedError):
    challenge = 'Bearer realm="hallmatch", error="invalid_token"'


class NotFoundError(HallmatchError):
    status, code = 404, "not_found"


class MethodNotAllowedError(HallmatchError):
    status, code = 405, "method_not_allowed"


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
        self.retry_after = retry_after


def error_reply(exception: Exception) -> Response:
    headers = {}
    if isinstance(exception, HallmatchError):
        error = exception
    elif isinstance(exception, NotFound):
        error = NotFoundError(f"There is nothing at {quote(request.path)}. /docs lists the routes.")
    elif isinstance(exception, MethodNotAllowed):
        headers["Allow"] = ", ".join(sorted(exception.valid_methods or ()))
        error = MethodNotAllowedError(f"This route takes {headers['Allow']}.")
    elif isinstance(exception, HTTPException) and (exception.code or 500) < 500:
        error = MalformedRequestError(f"The HTTP request cannot be served: {exception.name}.")
    else:
        log_exception(exception, request.environ)
        error = internal_error()
    if isinstance(error, UnauthorizedError):
        headers["WWW-Authenticate"] = error.challenge
    if isinstance(error, OverloadedError):
        headers["Retry-After"] = str(error.retry_after)
    request.environ[ERROR_CODE] = error.code
    body = msgspec.json.encode(describe_error(error))
    return Response(body, error.status, headers, content_type=PROBLEM_JSON)
