"""A socket that gives up on a client which has stalled, or which only trickles."""

import errno
import select
import socket
import time
from contextlib import suppress
from typing import Any

from hallmatch.web.errors import RequestTimeoutError

_SLOWEST_BYTES_PER_SECOND = 4096
_LINGER_SECONDS, _LINGER_SILENCE = 30, 2
_MOST_HELD = 1 << 18


class ClientSocket(socket.socket):
    """Waiting for the client uses up patience, and bytes transferred restore it."""

    def __init__(self, connection: socket.socket, timeout: float) -> None:
        super().__init__(connection.family, connection.type, connection.proto, connection.detach())
        self._timeout = self._patience = timeout
        self._held = b""

    def renew_patience(self) -> None:
        self._patience = self._timeout

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        self.flush()  # The client may be waiting for "100 Continue".
        while True:
            try:
                received = super().recv(size, flags | socket.MSG_DONTWAIT)
            except BlockingIOError:
                if not self._wait_for(select.POLLIN):
                    raise RequestTimeoutError(
                        f"The request stalled for {self._timeout:g} seconds, or came too slowly. "
                        "HALLMATCH_CLIENT_TIMEOUT raises this limit."
                    ) from None
            else:
                self._credit(len(received))
                return received

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        """A short reply is held until flush, and leaves in one piece.

        Were the worker killed between headers and body, a proxy could no longer retry the request.
        """
        if len(self._held) + len(data) <= _MOST_HELD:
            self._held += data
        else:
            self.flush()
            self._send(data)

    def flush(self) -> None:
        held, self._held = self._held, b""
        self._send(held)

    def _send(self, data: bytes) -> None:
        unsent = memoryview(data)
        while unsent:
            try:
                sent = self.send(unsent, socket.MSG_DONTWAIT)
            except BlockingIOError:
                if not self._wait_for(select.POLLOUT):
                    raise ConnectionResetError(
                        errno.ECONNRESET, "The client stopped reading"
                    ) from None
            else:
                self._credit(sent)
                unsent = unsent[sent:]

    def hang_up(self) -> None:
        """Discard what is still coming. Closing on unread data would destroy our reply to it."""
        end = time.monotonic() + _LINGER_SECONDS
        with suppress(OSError):
            self.flush()
            self.shutdown(socket.SHUT_WR)
            self.settimeout(_LINGER_SILENCE)
            while time.monotonic() < end and super().recv(1 << 18):
                pass
        with suppress(OSError):
            self.shutdown(socket.SHUT_RD)

    def _credit(self, size: int) -> None:
        self._patience = min(self._patience + size / _SLOWEST_BYTES_PER_SECOND, self._timeout)

    def _wait_for(self, event: int) -> bool:
        poller = select.poll()
        poller.register(self, event)
        started = time.monotonic()
        is_ready = bool(poller.poll(max(self._patience, 0) * 1000))
        self._patience -= time.monotonic() - started
        return is_ready
