"""An answer that the daemon keeps up to date."""

from __future__ import annotations

import time
import weakref
from typing import FrozenSet, Iterator, NamedTuple

from .answers import Environment, frozen
from .errors import ConnectionLost, WatchEnded, result_of
from .socket_link import SocketLink
from .wire import Json


class Change(NamedTuple):
    revision: int
    added: FrozenSet[Environment]
    removed: FrozenSet[Environment]


class Watch(Iterator[Change]):
    """Iterating waits for each change. `sets` is the answer at `revision`, as of the last change
    taken. It has a connection of its own; another thread may `close` it to end the iteration."""

    def __init__(self, link: SocketLink, params: Json) -> None:
        self._link = link
        self._closed = False
        weakref.finalize(self, link.close)
        result = link.call("watch", params)
        self._name = {"watch": result["watch"]}
        self.sets: set[Environment] = set(frozen(result["sets"]))
        self.revision: int = result["revision"]

    def poll(self, timeout: float | None = 0) -> Change | None:
        """The next change, or None when none comes in `timeout` seconds, or the watch is closed."""
        deadline = None if timeout is None else time.monotonic() + timeout
        while not self._closed:
            try:
                message = self._link.receive(deadline)
            except ConnectionLost:
                if self._closed:
                    break
                raise
            if message is None:
                break
            change = self._apply(message)
            if change:
                return change
        return None

    def sync(self) -> list[Change]:
        """Takes every change up to the base's present revision, and returns them."""
        number = self._link.send("watch.sync", self._name)
        changes: list[Change] = []
        while True:
            message = self._link.receive() or {}
            if message.get("id") == number:
                self.revision = result_of(message).get("revision", self.revision)
                return changes
            change = self._apply(message)
            if change:
                changes.append(change)

    def _apply(self, message: Json) -> Change | None:
        if message.get("method") == "watch.ended":
            self.close()
            why = message["params"].get("message") or message["params"]["reason"]
            raise WatchEnded(f"the watch has ended: {why}", data=message["params"])
        if message.get("method") != "watch.changed":
            return None
        news = message["params"]
        change = Change(news["revision"], frozenset(frozen(news["added"])),
                        frozenset(frozen(news["removed"])))
        self.sets -= change.removed
        self.sets |= change.added
        self.revision = change.revision
        return change

    def __next__(self) -> Change:
        change = self.poll(None)
        if change is None:
            raise StopIteration
        return change

    def close(self) -> None:
        self._closed = True
        self._link.close()

    def __enter__(self) -> Watch:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
