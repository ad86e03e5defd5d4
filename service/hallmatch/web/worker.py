"""gunicorn's threaded worker, made safe to face slow and broken clients without a proxy."""

from collections.abc import Iterable
from contextlib import suppress
from http import HTTPStatus
from typing import Any
from wsgiref.types import WSGIEnvironment

import msgspec
from gunicorn.http.errors import ParseException
from gunicorn.workers.gthread import ThreadWorker

from hallmatch.model.errors import HallmatchError, internal_error
from hallmatch.results.error import describe_error
from hallmatch.web.body import BODY_WAS_READ
from hallmatch.web.client_socket import ClientSocket
from hallmatch.web.errors import PROBLEM_JSON, MalformedRequestError
from hallmatch.web.logs import log_line


class Worker(ThreadWorker):  # type: ignore[misc]
    wsgi: Any

    def load_wsgi(self) -> None:
        super().load_wsgi()
        application = self.wsgi

        def close_if_unread(environ: WSGIEnvironment, start_response: Any) -> Iterable[bytes]:
            reply: Iterable[bytes] = application(environ, start_response)
            has_body = (
                environ.get("CONTENT_LENGTH", "0") != "0" or "HTTP_TRANSFER_ENCODING" in environ
            )
            if has_body and BODY_WAS_READ not in environ:
                start_response.__self__.force_close()
            return reply

        self.wsgi = close_if_unread

    def handle(self, conn: Any) -> Any:
        if not isinstance(conn.sock, ClientSocket):
            conn.sock = ClientSocket(conn.sock, self.app.settings.client_timeout)
        conn.sock.renew_patience()
        keep_open = super().handle(conn)
        if not keep_open:
            # gunicorn would wait for the client in its main loop, holding up everyone else.
            conn.sock.hang_up()
        return keep_open

    def handle_request(self, req: Any, conn: Any) -> Any:
        keep_open = super().handle_request(req, conn)
        conn.sock.flush()
        return keep_open

    def handle_error(self, req: Any, client: ClientSocket, addr: Any, exc: Exception) -> None:
        """For what fails before Flask sees it. gunicorn would send HTML and log the request."""
        if isinstance(exc, HallmatchError):
            error = exc
        elif isinstance(exc, ParseException):
            error = MalformedRequestError(f"The request is not valid HTTP: {type(exc).__name__}.")
        else:
            self.log.exception("A request failed outside the application")
            error = internal_error()
        log_line("info", route="unknown", status=error.status, code=error.code, pid=self.pid)
        body = msgspec.json.encode(describe_error(error))
        head = (
            f"HTTP/1.1 {error.status} {HTTPStatus(error.status).phrase}\r\nConnection: close\r\n"
            f"Content-Type: {PROBLEM_JSON}\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        with suppress(OSError):
            client.sendall(head.encode() + body)
