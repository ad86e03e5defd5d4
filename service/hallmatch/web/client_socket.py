"""A client's socket, with time-outs for stalled or very slow clients and disconnect detection."""

import errno
import select
import socket
import struct
import time
from contextlib import suppress

from hallmatch.web.errors import RequestTimeoutError

_SLOWEST_BYTES_PER_SECOND = 4096
_LINGER_SECONDS, _LINGER_SILENCE = 30, 5
_MAX_BUFFERED = 1 << 18
_SINK = bytearray(4 << 20)
_CONTINUE = b"HTTP/1.1 100 Continue\r\n\r\n"
_PROBE_SECONDS = 1
_STOPPED_SENDING = getattr(select, "POLLRDHUP", select.POLLIN)  # Only Linux has the first.


class ClientSocket(socket.socket):
    """A socket with a time budget: waiting for the client spends it, and transfers refill it."""

    def __init__(self, connection: socket.socket, timeout: float) -> None:
        super().__init__(connection.family, connection.type, connection.proto, connection.detach())
        self._timeout = self._wait_budget = timeout
        self._buffered = b""
        self._next_probe = 0.0
        self.owes_continue = False
        """Whether the client awaits "100 Continue", which is sent only once the body is read."""
        self.takes_interim_replies = True
        """False for HTTP/1.0."""

    @property
    def is_closed(self) -> bool:
        return self.fileno() < 0

    def setblocking(self, flag: bool, /) -> None:
        """Does nothing, which saves gunicorn a system call: each transfer here has its own wait."""

    def start_request(self) -> None:
        self._wait_budget = self._timeout

    def has_data(self) -> bool:
        return self._poll(select.POLLIN, 0)

    def has_left(self) -> bool:
        """Whether the client has closed the connection, and not just its sending side.

        Only a write tells the two apart. So send an interim reply, which a client that still
        reads will skip, and a closed socket answers with a reset.
        """
        if not self._poll(_STOPPED_SENDING, 0):
            return False
        if not self.takes_interim_replies:
            return True
        if time.monotonic() >= self._next_probe:
            self._next_probe = time.monotonic() + _PROBE_SECONDS
            with suppress(OSError):
                self.send(_CONTINUE, socket.MSG_DONTWAIT)
        return self._poll(select.POLLHUP | select.POLLERR, 0)

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if self.owes_continue:
            self.owes_continue = False
            self._send(_CONTINUE)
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

    def sendall(self, data: bytes, flags: int = 0, /) -> None:  # type: ignore[override]
        """Buffer a short reply until flush, so that its headers and body are sent together.

        If the worker were killed between the two, a proxy could no longer retry the request.
        """
        self.owes_continue = False
        if len(self._buffered) + len(data) <= _MAX_BUFFERED:
            self._buffered += data
        else:
            self.flush()
            self._send(data)

    def flush(self) -> None:
        buffered, self._buffered = self._buffered, b""
        self._send(buffered)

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
        """Lingering close: drain the input first, as a reset could destroy our unread reply."""
        end = time.monotonic() + _LINGER_SECONDS
        with suppress(OSError):
            self.flush()
            self.shutdown(socket.SHUT_WR)
            # Use few system calls, as each has to take the GIL again.
            super().setblocking(True)
            silence = struct.pack("ll", _LINGER_SILENCE, 0)
            self.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, silence)
            flags = socket.MSG_WAITALL | socket.MSG_TRUNC
            while time.monotonic() < end and self.recv_into(_SINK, 0, flags):
                pass
        self.close()

    def _credit(self, size: int) -> None:
        self._wait_budget = min(self._wait_budget + size / _SLOWEST_BYTES_PER_SECOND, self._timeout)

    def _wait_for(self, event: int) -> bool:
        started = time.monotonic()
        is_ready = self._poll(event, max(self._wait_budget, 0))
        self._wait_budget -= time.monotonic() - started
        return is_ready

    def _poll(self, event: int, seconds: float) -> bool:
        poller = select.poll()
        poller.register(self, event)
        return bool(poller.poll(seconds * 1000))
