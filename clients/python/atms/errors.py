"""One exception for each kind of error."""

from __future__ import annotations

from typing import Any, Mapping


class Error(Exception):
    """Any failure. When the daemon reported it, `code` and `data` are those of its reply."""

    def __init__(self, message: str, code: int | None = None,
                 data: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.code = code
        self.data = dict(data or {})


class Unreachable(Error, ConnectionError):
    """No daemon could be reached or started. Nothing was sent."""


class Untrusted(Unreachable):
    """The server's certificate did not pass the check. Nothing was sent."""


class ConnectionLost(Error, ConnectionError):
    """The connection ended before the reply. A write may or may not have happened."""


class BadFile(Error):
    """A file's compression, encoding or format is damaged or unclear. Nothing was loaded."""


class InvalidRequest(Error):
    """The daemon could not read the request."""


class UnknownMethod(Error):
    """The daemon has no such method."""


class InvalidParams(Error, ValueError):
    """A parameter is unknown or missing, or has a wrong value."""


class NotFound(Error, LookupError):
    """No such base, statement, assumption, session or watch."""


class Exists(Error):
    """The name is taken."""


class Unauthorized(Error):
    """The token is missing or wrong, or may only read."""


class TooLarge(Error):
    """Past one of the daemon's limits, which the message names."""


class BadSyntax(Error):
    """A mistake in a formula or a loaded text. `line` and `column` count from 1."""

    @property
    def line(self) -> int:
        return int(self.data.get("line", 1))

    @property
    def column(self) -> int:
        return int(self.data.get("column", 1))


class Timeout(Error, TimeoutError):
    """A query with a single answer ran out of time."""


class Cancelled(Error):
    """The query was cancelled."""


class StorageError(Error):
    """The write could not be stored, and has not happened."""


class Conflict(Error):
    """`if_revision` did not match, and the write has not happened."""


class Exhausted(Error):
    """The daemon is out of its memory budget, or has too much work queued."""


class Unsupported(Error):
    """The engine, the export format or the kind of connection cannot do this."""


class WatchEnded(Error):
    """The daemon ended a watch, for the reason in the message."""


class IncompleteAnswer(UserWarning):
    """An answer was cut short by something other than the caller's own `limit`."""


_BY_CODE: dict[int, type[Error]] = {
    -32700: InvalidRequest, -32600: InvalidRequest, -32601: UnknownMethod, -32602: InvalidParams,
    -32001: NotFound, -32002: Exists, -32003: Unauthorized, -32004: TooLarge, -32005: BadSyntax,
    -32006: Timeout, -32007: Cancelled, -32008: StorageError, -32009: Conflict, -32010: Exhausted,
    -32011: Unsupported,
}


def result_of(reply: Mapping[str, Any]) -> Any:
    """Returns the result of a JSON-RPC reply, or raises its error."""
    if "error" not in reply:
        return reply["result"]
    error = reply["error"]
    raise _BY_CODE.get(error["code"], Error)(error["message"], error["code"], error.get("data"))
