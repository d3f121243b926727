"""A connection over a Unix socket or TCP: one JSON text a line."""

from __future__ import annotations

import contextlib
import json
import re
import socket
import threading
from typing import Any

from .errors import ConnectionLost, Unreachable, result_of
from .wire import Json, Listener, encode_request

CONNECT_SECONDS = 10
_HOST_AND_PORT = re.compile(r"\[?([^/\[\]]+)\]?:([0-9]{1,5})")


def _dial(address: str) -> socket.socket:
    tcp = _HOST_AND_PORT.fullmatch(address)
    if tcp:
        peer = socket.create_connection((tcp[1], int(tcp[2])), CONNECT_SECONDS)
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        peer.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        peer.settimeout(None)
        return peer
    with contextlib.ExitStack() as on_failure:
        peer = on_failure.enter_context(socket.socket(socket.AF_UNIX))
        peer.connect(address)
        peer.settimeout(None)  # whatever socket.setdefaulttimeout was told
        on_failure.pop_all()
    return peer


class SocketLink:
    """Threads may share `call`, and take turns. Otherwise one may `send` while one `receive`s."""

    def __init__(self, address: str, token: str | None) -> None:
        self.address = address
        self._turn = threading.Lock()
        self._reporting: int | None = None
        self._last_number = 0
        self._abandoned: int | None = None
        self._unread = bytearray()
        self._chunks: list[bytes] = []
        try:
            self._socket = _dial(address)
        except OSError as error:
            why = error.strerror or error
            raise Unreachable(f"cannot reach atmsd at {address}: {why}") from None
        if token is not None and self._socket.family != socket.AF_UNIX:
            with contextlib.ExitStack() as on_failure:
                on_failure.callback(self.close)
                self.call("auth", {"token": token})
                on_failure.pop_all()

    def close(self) -> None:
        # Shutting down first wakes a thread that waits in `receive`.
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    @property
    def closed(self) -> bool:
        return self._socket.fileno() < 0

    def call(self, method: str, params: Json, on_progress: Listener | None = None) -> Any:
        if self._reporting and self._reporting == threading.get_ident():
            raise RuntimeError("a progress function must not call the client that is waiting")
        with self._turn:
            if self._abandoned is not None:
                # The daemon may read no more until that reply has been taken.
                self._await_reply(self._abandoned)
                self._abandoned = None
            number = self.send(method, params)
            try:
                reply = self._await_reply(number, on_progress)
            except ConnectionLost:
                raise
            except BaseException:
                self._abandon(number)
                raise
        return result_of(reply)

    @property
    def next_number(self) -> int:
        return self._last_number + 1

    def send(self, method: str, params: Json) -> int:
        """Sends a request, and returns its id."""
        if self.closed:
            raise Unreachable(f"the connection to {self.address} is closed")
        self._last_number += 1
        self._write(encode_request(method, params, self._last_number))
        return self._last_number

    def receive(self) -> Json:
        """Waits for the next message."""
        end = self._unread.find(b"\n")
        while end < 0:
            searched = len(self._unread)
            self._read()
            end = self._unread.find(b"\n", searched)
        try:
            message = json.loads(self._unread[:end])
        except ValueError:
            message = None
        if not isinstance(message, dict) or "jsonrpc" not in message:
            raise self._lost("what came back is not JSON-RPC (an HTTP port needs http://)")
        del self._unread[:end + 1]
        return message

    def _await_reply(self, number: int, on_progress: Listener | None = None) -> Json:
        while True:
            message = self.receive()
            # A request that the daemon could not read is refused with a null id.
            if "id" in message and message["id"] in (number, None):
                return message
            if on_progress and message.get("method") == "query.progress" and (
                    message["params"]["id"] == number):
                self._reporting = threading.get_ident()
                try:
                    on_progress(message["params"])
                finally:
                    self._reporting = None

    def _abandon(self, number: int) -> None:
        # The interrupt may have come just after the reply was taken, so the next call waits for
        # the reply to `cancel`, which is sure to come, and skips the other whenever it arrives.
        if not self.closed:
            self._abandoned = self.send("cancel", {"id": number})

    def _write(self, line: bytes) -> None:
        try:
            self._socket.sendall(line, getattr(socket, "MSG_NOSIGNAL", 0))
        except OSError:
            pass  # The next read gives the daemon's reason for hanging up, or else the loss.
        except BaseException:
            self.close()  # Nothing can follow half a line.
            raise

    def _read(self) -> None:
        if not self._chunks:
            try:
                # No Python code runs between recv and extend, so Ctrl-C cannot drop the bytes.
                self._chunks.extend(map(self._socket.recv, [1 << 18]))
            except OSError as error:
                raise self._lost(error.strerror) from None
        if not self._chunks[0]:
            raise self._lost("the daemon hung up")
        self._unread += self._chunks[0]
        del self._chunks[0]

    def _lost(self, why: str) -> ConnectionLost:
        self.close()
        self._abandoned = None
        return ConnectionLost(f"lost the connection to {self.address}: {why}")
