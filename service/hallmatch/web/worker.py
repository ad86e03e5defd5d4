"""gunicorn's threaded worker, made safe to face slow and broken clients without a proxy."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from wsgiref.types import WSGIEnvironment

from gunicorn.http.errors import ParseException
from gunicorn.workers.gthread import ThreadWorker
from werkzeug.test import create_environ, run_wsgi_app

from hallmatch.web.body import BODY_WAS_READ
from hallmatch.web.client_socket import ClientSocket
from hallmatch.web.errors import FAILED_EARLY, MalformedRequestError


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
        """gunicorn would send HTML. Let the application reply, log and count, as for any error."""
        if isinstance(exc, ParseException):
            exc = MalformedRequestError(f"The request is not valid HTTP: {type(exc).__name__}.")
        environ = {**create_environ(method="UNKNOWN"), FAILED_EARLY: exc}
        body, status, headers = run_wsgi_app(self.wsgi, environ, buffered=True)
        lines = [f"HTTP/1.1 {status}", "Connection: close", *map(": ".join, headers), "", ""]
        with suppress(OSError):
            client.sendall("\r\n".join(lines).encode() + b"".join(body))
