"""A focus and a stack of observations, kept by the daemon."""

from __future__ import annotations

import contextlib
from typing import Any, Mapping

from .classic import ClassicQueries
from .connection import Connection
from .errors import Error
from .goals import flatten
from .wire import Json, Literals


class Session(ClassicQueries):
    """Its queries see its observations and its focus. Leaving a `with` block closes it; otherwise
    it outlives the connection, and `Client.resume` takes it up again."""

    def __init__(self, link: Connection, scope: Json, name: str) -> None:
        super().__init__(link, {**scope, "session": name})
        self.name = name
        self._closed = False

    def observe(self, *literals: Literals, key: str | None = None) -> None:
        """Adds readings. One `undo` takes back one call."""
        self.call("session.observe", literals=flatten(literals), key=key)

    def next(self, *, key: str | None = None) -> None:
        """Starts a new test vector. The observations so far become a scenario."""
        self.call("session.next", key=key)

    def undo(self, *, key: str | None = None) -> None:
        """Takes back the last `observe` or `next`."""
        self.call("session.undo", key=key)

    def focus(self, focus: Mapping[str, Any] | None, *, key: str | None = None) -> None:
        """Replaces the focus, or with None lifts it."""
        self.call("session.focus", focus=focus or {}, key=key)

    def info(self) -> Json:
        """Its `focus`, `observations` and `scenarios`."""
        return dict(self.call("session.info"))

    def close(self, *, key: str | None = None) -> None:
        if not self._closed:
            self.call("session.close", key=key)
            self._closed = True

    def __enter__(self) -> Session:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        # A failure to close must not hide the exception that is on its way out.
        with contextlib.suppress(Error) if kind else contextlib.nullcontext():
            self.close()
