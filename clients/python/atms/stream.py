"""Sets as the daemon finds them."""

from __future__ import annotations

import weakref
from typing import Iterator

from .answers import Environment, Sets, warn_if_cut_short
from .errors import result_of
from .socket_link import SocketLink
from .wire import Json


class Stream(Iterator[Environment]):
    """An iterator with a connection of its own, so the loop's body may make other calls, and the
    search pauses while it is behind. Closing it or dropping it cancels the query.

    `score`, `log_score` and `context` go with the last set, where the query has them. Once the
    stream has ended, `result` has its count and says whether it was complete.
    """

    def __init__(self, link: SocketLink, method: str, params: Json) -> None:
        self.score: float | None = None
        self.log_score: float | None = None
        self.context: Environment | None = None
        self.result: Sets | None = None
        self._link, self._method, self._params = link, method, params
        self._part: Json = {"sets": []}
        self._taken = 0
        weakref.finalize(self, link.close)
        link.send(method, {**params, "stream": True})

    def __next__(self) -> Environment:
        while self._taken == len(self._part["sets"]):
            if self._link.closed:
                raise StopIteration
            try:
                self._receive()
            except BaseException:
                self.close()
                raise
        part, index = self._part, self._taken
        self._taken += 1
        if "scores" in part:
            self.score = part["scores"][index]
        if "log_scores" in part:
            self.log_score = part["log_scores"][index]
        if "contexts" in part:
            self.context = frozenset(part["contexts"][index])
        return frozenset(part["sets"][index])

    def _receive(self) -> None:
        message = self._link.receive() or {}
        if message.get("method") == "query.sets":
            self._part, self._taken = message["params"], 0
        elif "id" in message:
            self.close()
            result = result_of(message)
            self.result = Sets(result)
            warn_if_cut_short(self._method, self._params, result)

    def close(self) -> None:
        self._link.close()
        self._part, self._taken = {"sets": []}, 0

    def __enter__(self) -> Stream:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
