"""The changes that have come for one watch, and have not been taken yet."""
from __future__ import annotations

from collections import deque
from typing import Any, Callable, FrozenSet, Iterable, NamedTuple

from .errors import Error
from .wire import Json

_MOST_WAITING = 1000


class Change(NamedTuple):
    """The members are frozensets; for a context, or the nodes that are in, they are literals."""
    revision: int
    added: FrozenSet[Any]
    removed: FrozenSet[Any]


def is_consistent(fields: Json) -> bool:
    """Only a context says."""
    return bool(fields.get("consistent", True))


def members_of(items: Iterable[Any]) -> frozenset[Any]:
    return frozenset(item if isinstance(item, str) else frozenset(item) for item in items)


def answer_of(result: Json) -> frozenset[Any]:
    return members_of(result["sets"] if "sets" in result else result["literals"])


class Inbox:
    """The lock of its Feed guards it. Each change comes with whether it leaves a context
    consistent."""

    def __init__(self, params: Json, reopens: bool) -> None:
        self.params = params
        self.owner: Callable[[], Any] = lambda: None  # a weak reference to the Watch
        self.server_id: int | None = None
        self.first: Json | None = None
        self.waiting: deque[tuple[Change, bool]] = deque()
        self.error: Error | None = None
        self.closed = False
        self._reopens = reopens
        self._mirror: set[Any] = set()  # the answer after all that is waiting
        self._consistent = True  # likewise

    def take_answer(self, result: Json) -> None:
        """The result of `watch`. From the second on, what differs is one change."""
        answer = answer_of(result) if self._reopens else frozenset()
        if self.first is None:
            self.first, self._mirror, self._consistent = result, set(answer), is_consistent(result)
        elif answer != self._mirror or is_consistent(result) != self._consistent:
            self._put(Change(result["revision"], answer - self._mirror,
                             frozenset(self._mirror - answer)), result)

    def take_change(self, news: Json) -> None:
        self._put(Change(news["revision"], members_of(news["added"]), members_of(news["removed"])),
                  news)

    def _put(self, change: Change, fields: Json) -> None:
        if self._reopens:
            self._mirror -= change.removed
            self._mirror |= change.added
        self._consistent = is_consistent(fields)
        self.waiting.append((change, self._consistent))
        if len(self.waiting) > _MOST_WAITING:
            self._merge()

    def _merge(self) -> None:
        """So that a watch that nobody reads takes no more room than its answer."""
        added: set[Any] = set()
        removed: set[Any] = set()
        for change, _ in self.waiting:
            undone, restored = added & change.removed, removed & change.added
            added -= undone
            removed -= restored
            added |= change.added - restored
            removed |= change.removed - undone
        merged = Change(self.waiting[-1][0].revision, frozenset(added), frozenset(removed))
        self.waiting.clear()
        self.waiting.append((merged, self._consistent))
