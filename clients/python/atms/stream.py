"""Sets as the daemon finds them."""

from __future__ import annotations

import weakref
from typing import Iterator

from .answers import Environment, Sets, exact, warn_if_cut_short
from .connection import Connection
from .errors import result_of
from .outage import is_outage
from .socket_link import SocketLink
from .wire import Json, Listener, settled


class Stream(Iterator[Environment]):
    """An iterator with a connection of its own, so the loop's body may make other calls, and the
    search pauses while it is behind. Closing it or dropping it cancels the query.

    `score`, `log_score` and `context` go with the last set, where the query has them. Once the
    stream has ended, `result` has its count and says whether it was complete.
    """

    def __init__(self, connection: Connection, method: str, params: Json,
                 on_progress: Listener | None) -> None:
        self.score: float | None = None
        self.log_score: float | None = None
        self.context: Environment | None = None
        self.result: Sets | None = None
        self._connection, self._method, self._params = connection, method, settled(params)
        self._on_progress = on_progress
        self._closed = self._has_sets = False
        self._part: Json = {"sets": []}
        self._taken = 0
        self._link: SocketLink = connection.persist(self._start)

    def _start(self) -> SocketLink:
        link = self._connection.open_another()
        weakref.finalize(self, link.close)
        link.send(self._method, {**self._params, "stream": True})
        return link

    def __next__(self) -> Environment:
        while self._taken == len(self._part["sets"]):
            if self._closed:
                raise StopIteration
            try:
                # To start again after the first set would give it twice.
                self._connection.persist(self._receive, lambda error: (
                    is_outage(error) and not self._has_sets and not self._closed))
            except BaseException:
                self.close()
                raise
        part, index = self._part, self._taken
        self._taken += 1
        if "scores" in part:
            self.score = exact(part["scores"][index])
        if "log_scores" in part:
            self.log_score = part["log_scores"][index]
        if "contexts" in part:
            self.context = frozenset(part["contexts"][index])
        return frozenset(part["sets"][index])

    def _receive(self) -> None:
        if self._link.closed and not self._closed:
            self._link = self._start()
        message = self._link.receive()
        if message.get("method") == "query.sets":
            self._part, self._taken, self._has_sets = message["params"], 0, True
        elif message.get("method") == "query.progress" and self._on_progress:
            self._on_progress(message["params"])
        elif "id" in message:
            self._link.close()
            result = result_of(message)
            self.close()
            self.result = Sets(result)
            warn_if_cut_short(self._method, self._params, result)

    def close(self) -> None:
        self._closed = True
        self._link.close()
        self._part, self._taken = {"sets": []}, 0

    def __enter__(self) -> Stream:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
