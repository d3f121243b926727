"""A link that many threads can wait on at once, since a thread of its own does the reading."""
from __future__ import annotations

import contextlib
import threading
from concurrent.futures import Future
from typing import Any, Callable

from .errors import ConnectionLost, Error, result_of
from .socket_link import SocketLink
from .wire import Json, Listener


class Channel:
    """The listeners run in the reading thread, in the order of the messages, and must not send."""

    def __init__(self, link: SocketLink, on_notification: Listener,
                 on_loss: Callable[[Error], object]) -> None:
        self._link = link
        self._on_notification, self._on_loss = on_notification, on_loss
        self._sending = threading.Lock()
        self._pending: dict[int, tuple[Future[Json], Listener | None]] = {}
        self.loss: Error | None = None
        threading.Thread(target=self._read, name="atms-reader", daemon=True).start()

    def send(self, method: str, params: Json,
             on_result: Listener | None = None) -> tuple[int, Future[Json]]:
        reply: Future[Json] = Future()
        with self._sending:
            number = self._link.next_number
            self._pending[number] = reply, on_result
            try:
                self._link.send(method, params)
            except BaseException:
                self._pending.pop(number, None)
                raise
        return number, reply

    def tell(self, method: str, params: Json) -> None:
        """For a request whose outcome does not matter."""
        with contextlib.suppress(Error):
            self.send(method, params)

    def call(self, method: str, params: Json, on_result: Listener | None = None) -> Any:
        number, reply = self.send(method, params, on_result)
        try:
            message = reply.result()
        except KeyboardInterrupt:
            self.tell("cancel", {"id": number})
            raise
        return result_of(message)

    def close(self) -> None:
        self._link.close()

    def _read(self) -> None:
        try:
            while True:
                self._dispatch(self._link.receive())
        except Exception as error:
            self._link.close()
            self.loss = error if isinstance(error, Error) else ConnectionLost(
                f"{self._link.address} sent what a watch cannot use: {error!r}")
        self._on_loss(self.loss)
        with self._sending:
            for reply, _ in self._pending.values():
                reply.set_exception(ConnectionLost(self.loss.message))
            self._pending.clear()

    def _dispatch(self, message: Json) -> None:
        if "method" in message:
            self._on_notification(message)
            return
        # A request that the daemon could not read is refused with a null id, and may be any.
        for number in list(self._pending) if message["id"] is None else [message["id"]]:
            reply, on_result = self._pending.get(number, (None, None))
            if on_result and "result" in message:
                on_result(message["result"])
            if reply and self._pending.pop(number, None):
                reply.set_result(message)
