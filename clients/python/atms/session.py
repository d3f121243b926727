"""A focus and a stack of observations, kept by the daemon."""

from __future__ import annotations

import contextlib
from typing import Any, Mapping

from .classic import ClassicQueries
from .errors import Error
from .goals import flatten
from .wire import Json, Link, Literals


class Session(ClassicQueries):
    """Its queries see its observations and its focus. Leaving a `with` block closes it; otherwise
    it outlives the connection, and `Client.resume` takes it up again."""

    def __init__(self, link: Link, scope: Json, name: str) -> None:
        super().__init__(link, {**scope, "session": name})
        self.name = name
        self._closed = False

    def observe(self, *literals: Literals) -> None:
        """Adds readings. One `undo` takes back one call."""
        self.call("session.observe", literals=flatten(literals))

    def next(self) -> None:
        """Starts a new test vector. The observations so far become a scenario."""
        self.call("session.next")

    def undo(self) -> None:
        """Takes back the last `observe` or `next`."""
        self.call("session.undo")

    def focus(self, focus: Mapping[str, Any] | None) -> None:
        """Replaces the focus, or with None lifts it."""
        self.call("session.focus", focus=focus or {})

    def info(self) -> Json:
        """Its `focus`, `observations` and `scenarios`."""
        return dict(self.call("session.info"))

    def close(self) -> None:
        if not self._closed:
            self.call("session.close")
            self._closed = True

    def __enter__(self) -> Session:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        # A failure to close must not hide the exception that is on its way out.
        with contextlib.suppress(Error) if kind else contextlib.nullcontext():
            self.close()
