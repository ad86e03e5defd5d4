"""gunicorn's threaded worker, made safe to face slow and broken clients without a proxy.

It overrides methods that are private to gunicorn, which is why its version is pinned. The stock
worker waits for a closing client in its main loop, and has no time-out for a stalled one.
"""

import socket
import time
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any
from wsgiref.types import WSGIApplication, WSGIEnvironment

from gunicorn.http.errors import (
    ExpectationFailed,
    LimitRequestHeaders,
    LimitRequestLine,
    ParseException,
)
from gunicorn.http.message import Request
from gunicorn.workers.gthread import STOP_KEEPALIVE_LINGER, TConn, ThreadWorker
from werkzeug.test import create_environ, run_wsgi_app

from hallmatch.web.body import BODY_WAS_READ
from hallmatch.web.client_socket import ClientSocket
from hallmatch.web.errors import SERVERS_ERROR, HttpError, MalformedRequestError

_MASTER_POLL_SECONDS = 0.2
_REFUSALS = {
    LimitRequestLine: (414, "The URL is too long. A graph belongs in the body."),
    ExpectationFailed: (417, "The header Expect can only be 100-continue."),
    LimitRequestHeaders: (431, "The headers are too many or too long."),
}


class Worker(ThreadWorker):  # type: ignore[misc]
    wsgi: WSGIApplication
    sockets: list[socket.socket]
    alive: bool

    def load_wsgi(self) -> None:
        super().load_wsgi()
        application = self.wsgi

        def close_if_unread(environ: WSGIEnvironment, start_response: Any) -> Iterable[bytes]:
            reply = application(environ, start_response)
            has_body = (
                environ.get("CONTENT_LENGTH", "0") != "0" or "HTTP_TRANSFER_ENCODING" in environ
            )
            if has_body and BODY_WAS_READ not in environ:
                start_response.__self__.force_close()
            return reply

        self.wsgi = close_if_unread

    def wait_for_and_dispatch_events(self, timeout: float) -> None:
        super().wait_for_and_dispatch_events(min(timeout, _MASTER_POLL_SECONDS))

    def is_parent_alive(self) -> bool:
        """If the master was killed, stop as on SIGTERM, which frees the port for a new one."""
        if super().is_parent_alive():
            return True
        self.alive = False
        return False

    def set_accept_enabled(self, enabled: bool) -> None:
        super().set_accept_enabled(enabled)
        if not self.alive:
            self._stop_listening()

    def _stop_listening(self) -> None:
        """Close the listeners at shutdown, and shorten the wait for connections that are idle."""
        for listener in self.sockets:
            with suppress(OSError):
                self._accept_backlog(listener)  # Closing would reset these.
            listener.close()
        self.sockets = []
        for silent in self.pending_conns:
            silent.timeout = min(silent.timeout, time.monotonic() + STOP_KEEPALIVE_LINGER)

    def _accept_backlog(self, listener: socket.socket) -> None:
        for _ in range(self.cfg.backlog):
            before = self.nr_conns
            self.accept(listener)
            if self.nr_conns == before:
                break

    def accept(self, listener: socket.socket) -> None:
        """With fewer system calls than gunicorn's own.

        After each one, the main loop waits for the GIL behind every busy thread. With many calls
        for each connection it would fall behind a flood, and probes would wait in the backlog.
        """
        with suppress(BlockingIOError, ConnectionAbortedError):
            connection, address = listener.accept()
            client = ClientSocket(connection, self.app.settings.client_timeout)
            self.nr_conns += 1
            self.enqueue_req(TConn(self.cfg, client, address, self.cfg.address[0]))

    def handle(self, conn: TConn) -> object:
        conn.sock.start_request()
        if not conn.data_ready:  # One system call, where gunicorn's own wait takes four.
            conn.data_ready = conn.sock.has_data()
        keep_open = super().handle(conn)
        if not keep_open:
            conn.sock.hang_up()
        return keep_open

    def finish_request(self, conn: TConn, handled: Future[object]) -> None:
        """gunicorn would close a connection in its main loop, and wait there for the client."""
        if conn.sock.is_closed:
            self.nr_conns -= 1
        else:
            super().finish_request(conn, handled)

    def handle_request(self, req: Request, conn: TConn) -> object:
        conn.sock.takes_interim_replies = req.version >= (1, 1)
        # gunicorn would send "100 Continue" before the application could refuse the body.
        conn.sock.owes_continue, req._expected_100_continue = req._expected_100_continue, False
        keep_open = super().handle_request(req, conn)
        conn.sock.flush()
        return keep_open

    def handle_error(self, req: object, client: ClientSocket, addr: object, exc: Exception) -> None:
        """gunicorn would send HTML. Let the application reply, log and count, as for any error."""
        if type(exc) in _REFUSALS:
            number, detail = _REFUSALS[type(exc)]
            exc = HttpError(number, MalformedRequestError.code, detail)
        elif isinstance(exc, ParseException):
            exc = MalformedRequestError(f"The request is not valid HTTP: {type(exc).__name__}.")
        environ = {**create_environ(method="UNKNOWN"), SERVERS_ERROR: exc}
        body, status, headers = run_wsgi_app(self.wsgi, environ, buffered=True)
        lines = [f"HTTP/1.1 {status}", "Connection: close", *map(": ".join, headers), "", ""]
        with suppress(OSError):
            client.sendall("\r\n".join(lines).encode() + b"".join(body))
