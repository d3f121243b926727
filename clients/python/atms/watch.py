"""An answer that the daemon keeps up to date."""
from __future__ import annotations

import weakref
from typing import Any, Iterator

from .answers import Environment
from .feed import Feed
from .inbox import Change, answer_of, is_consistent
from .wire import Json, Literals, literal_list, settled


class Watch(Iterator[Change]):
    """Iterating waits for each change. `sets`, or for a context or the nodes that are in
    `literals`, is the answer at `revision`, as of the last change taken. A context that is not
    `consistent` has none. Another thread may `close` it to end the iteration. Dropping it closes it
    too."""

    def __init__(self, feed: Feed, params: Json) -> None:
        self.sets: set[Environment] = set()
        self.literals: set[str] = set()
        self.revision = 0
        self._feed = feed
        self._inbox = inbox = feed.open(settled(params))
        self._finalizer = weakref.finalize(self, feed.close_later, inbox)
        assert inbox.first is not None
        self._members: set[Any] = self.literals
        if "sets" in inbox.first:
            self._members = self.sets
        self.consistent = is_consistent(inbox.first)
        self._apply(Change(inbox.first["revision"], answer_of(inbox.first), frozenset()))
        feed.adopt(inbox, weakref.ref(self))

    def poll(self, timeout: float | None = 0) -> Change | None:
        """The next change, or None when none comes in `timeout` seconds, or the watch is closed."""
        inbox = self._inbox
        with self._feed.changed:
            self._feed.changed.wait_for(lambda: inbox.waiting or inbox.error or inbox.closed,
                                        timeout)
            return self._take()

    def sync(self) -> list[Change]:
        """Takes every change up to the base's present revision, and returns them."""
        result = self._feed.call(self._inbox, "watch.sync") or {}
        with self._feed.changed:
            changes = list(iter(self._take, None))
            self.revision = max(self.revision, result.get("revision", 0))
        return changes

    def move(self, environment: Literals) -> None:
        """Gives a context's watch another environment. The difference comes as a change."""
        literals = literal_list(environment)
        if self._feed.call(self._inbox, "watch.move", environment=literals) is None:
            self.sync()  # It raises the reason for the end.

    def _take(self) -> Change | None:
        inbox = self._inbox
        if inbox.closed:
            return None
        if not inbox.waiting:
            if inbox.error:
                inbox.closed = True
                self._feed.ready.pop(inbox, None)
                raise inbox.error
            return None
        change, self.consistent = inbox.waiting.popleft()
        if not inbox.waiting and not inbox.error:
            self._feed.ready.pop(inbox, None)
        self._apply(change)
        return change

    def _apply(self, change: Change) -> None:
        self._members -= change.removed
        self._members |= change.added
        self.revision = change.revision

    def __next__(self) -> Change:
        change = self.poll(None)
        if change is None:
            raise StopIteration
        return change

    def close(self) -> None:
        self._finalizer.detach()
        self._feed.close(self._inbox)

    def __enter__(self) -> Watch:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def changes(feed: Feed, timeout: float | None) -> Iterator[tuple[Watch, Change]]:
    while True:
        with feed.changed:
            feed.changed.wait_for(lambda: feed.ready or not feed.watches, timeout)
            if not feed.ready:
                return
            inbox = next(iter(feed.ready))
            watch: Watch | None = inbox.owner()
            change = watch._take() if watch else None
            if change is None:
                feed.ready.pop(inbox, None)
        if watch and change:
            yield watch, change
