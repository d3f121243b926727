"""A client's way to its daemon: one link for calls, one for all its watches, and, if it is asked
to, the making of them again."""
from __future__ import annotations

import functools
import threading
import uuid
import weakref
from typing import Any, Callable

from .address import is_url
from .errors import Error, Unreachable, Unsupported
from .feed import Feed
from .outage import is_outage, persist, was_not_taken
from .socket_link import SocketLink
from .wire import Json, Link, Listener, settled

_KEYED = frozenset({"kb.create", "assume", "unassume", "justify", "add", "retract", "load",
                    "session.open", "session.observe", "session.next", "session.undo",
                    "session.focus", "session.close"})
_ONCE_ONLY = frozenset({"kb.drop", "backup"})


class Connection:
    """`patience` is the seconds to wait for a lost daemon. With 0 nothing is ever sent twice."""

    def __init__(self, link: Link, token: str | None = None, patience: float = 0) -> None:
        self.address = link.address
        self.is_http = is_url(link.address)
        self.patience = patience
        self._link = link
        self._dial = functools.partial(SocketLink, link.address, token)
        self._lock = threading.Lock()
        self._feed: Feed | None = None
        self._closed = False

    def call(self, method: str, params: Json, on_progress: Listener | None = None) -> Any:
        if not self.patience:
            return self._link.call(method, params, on_progress)
        if method == "load" and params.get("more"):
            raise Unsupported("parts would be lost on reconnecting: use load() or load_file()")
        params = settled(params)
        if method in _ONCE_ONLY:
            self.call("ping", {})  # so as not to send it on a connection that has already ended
        elif method in _KEYED:
            params = self.keyed(params)
        return self.persist(lambda: self._live_link().call(method, params, on_progress),
                            was_not_taken if method in _ONCE_ONLY else is_outage)

    def keyed(self, params: Json) -> Json:
        """A write's parameters, made safe to send again if they might be."""
        return {"key": uuid.uuid4().hex, **params} if self.patience else params

    def persist(self, attempt: Callable[[], Any],
                passes: Callable[[Error], bool] = is_outage) -> Any:
        return persist(self.patience, attempt, lambda error: not self._closed and passes(error))

    def _live_link(self) -> Link:
        with self._lock:
            if self._link.closed and not self._closed:
                self._link = self._dial()
            return self._link

    def _require_socket(self) -> None:
        if self.is_http:
            raise Unsupported("streams and watches need a Unix socket or TCP, and HTTP has none")

    def open_another(self) -> SocketLink:
        """A new link to the same daemon, which the caller closes."""
        self._require_socket()
        return self._dial()

    def feed(self) -> Feed:
        self._require_socket()
        with self._lock:
            if self._closed:
                raise Unreachable(f"the connection to {self.address} is closed")
            if self._feed is None:
                self._feed = Feed(self._dial, self.patience)
                weakref.finalize(self, self._feed.release)
            return self._feed

    def close(self) -> None:
        """Watches and streams that are open go on until they are closed."""
        with self._lock:
            self._closed = True
            self._link.close()
            if self._feed:
                self._feed.release()
