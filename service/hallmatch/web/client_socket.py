"""A socket that gives up on a client which has stalled, or which only trickles, or has left."""

import errno
import select
import socket
import struct
import time
from contextlib import suppress
from typing import Any

from hallmatch.web.errors import RequestTimeoutError
from hallmatch.web.right_of_way import RightOfWay

_SLOWEST_BYTES_PER_SECOND = 4096
_LINGER_SECONDS, _LINGER_SILENCE = 30, 2
_MOST_HELD = 1 << 18
_SINK = bytearray(4 << 20)
_CONTINUE = b"HTTP/1.1 100 Continue\r\n\r\n"
_EVERY_REPLY_STARTS = b"HTTP/1."
_STOPPED_SENDING = getattr(select, "POLLRDHUP", select.POLLIN)  # Only Linux has the first.


class ClientSocket(socket.socket):
    """Waiting for the client uses up patience, and bytes transferred restore it."""

    def __init__(self, connection: socket.socket, timeout: float, way: RightOfWay) -> None:
        super().__init__(connection.family, connection.type, connection.proto, connection.detach())
        self._timeout = self._patience = timeout
        self._way = way
        self._held = b""
        self._sent_ahead = 0
        self._next_probe = 0.0
        self.owes_continue = False
        """The client waits for "100 Continue". It gets that only if its body is asked for."""

    def start_request(self) -> None:
        self._patience = self._timeout
        self._next_probe = 0.0

    def claim_way(self) -> None:
        self._way.holders.add(self)

    def cede_way(self) -> None:
        self._way.holders.discard(self)

    def give_way(self) -> None:
        self._way.give_way()

    def has_data(self) -> bool:
        return self._poll(select.POLLIN, 0)

    def has_left(self) -> bool:
        """A client that has closed looks like one that has only stopped sending, until written to.

        So send the reply's first byte ahead. The one answers with a reset, and the other keeps the
        byte. As it may yet leave, further bytes follow at growing intervals, over a minute.
        """
        if not self._poll(_STOPPED_SENDING, 0):
            return False
        sent, now = self._sent_ahead, time.monotonic()
        if sent < len(_EVERY_REPLY_STARTS) and now >= self._next_probe:
            try:
                self._sent_ahead += self.send(
                    _EVERY_REPLY_STARTS[sent : sent + 1], socket.MSG_DONTWAIT
                )
            except OSError as error:
                return not isinstance(error, BlockingIOError)
            self._next_probe = now + 2**sent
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

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        """A short reply is held until flush, and leaves in one piece.

        Were the worker killed between headers and body, a proxy could no longer retry the request.
        """
        self.owes_continue = False
        if len(self._held) + len(data) <= _MOST_HELD:
            self._held += data
        else:
            self.flush()
            self._send(data)

    def flush(self) -> None:
        held, self._held = self._held, b""
        self._send(held)

    def _send(self, data: bytes) -> None:
        unsent = memoryview(data)[self._sent_ahead :]
        self._sent_ahead = max(self._sent_ahead - len(data), 0)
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
            # In few calls, as each has to wait for Python's lock.
            self.setblocking(True)
            silence = struct.pack("ll", _LINGER_SILENCE, 0)
            self.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, silence)
            flags = socket.MSG_WAITALL | socket.MSG_TRUNC
            while time.monotonic() < end and self.recv_into(_SINK, 0, flags):
                pass
        with suppress(OSError):
            self.shutdown(socket.SHUT_RD)

    def _credit(self, size: int) -> None:
        self._patience = min(self._patience + size / _SLOWEST_BYTES_PER_SECOND, self._timeout)

    def _wait_for(self, event: int) -> bool:
        started = time.monotonic()
        had_way = self in self._way.holders
        self.cede_way()
        is_ready = self._poll(event, max(self._patience, 0))
        if had_way:
            self.claim_way()
        self._patience -= time.monotonic() - started
        return is_ready

    def _poll(self, event: int, seconds: float) -> bool:
        poller = select.poll()
        poller.register(self, event)
        return bool(poller.poll(seconds * 1000))
