"""Waiting out the loss of a connection."""
from __future__ import annotations

import time
from typing import Callable, TypeVar

from .errors import Cancelled, ConnectionLost, Error, Unreachable, Untrusted

Result = TypeVar("Result")

_FIRST_PAUSE, _LONGEST_PAUSE = 0.005, 0.32


def _leaves_doubt(error: Error) -> bool:
    return isinstance(error, ConnectionLost) or (
        error.code == -32603 and "may or may not" in error.message)


def was_not_taken(error: Error) -> bool:
    """Ctrl-C raises KeyboardInterrupt, so Cancelled comes only from a daemon that is stopping."""
    return isinstance(error, (Unreachable, Cancelled)) and not isinstance(error, Untrusted)


def is_outage(error: Error) -> bool:
    return was_not_taken(error) or _leaves_doubt(error)


def persist(patience: float, attempt: Callable[[], Result],
            passes: Callable[[Error], bool] = is_outage) -> Result:
    """Tries again after each error that `passes`, until it has waited `patience` seconds. The time
    that the daemon spends on an attempt does not count."""
    left, pause = patience, _FIRST_PAUSE
    doubt: Error | None = None
    while True:
        start = time.monotonic()
        try:
            return attempt()
        except Error as error:
            if isinstance(error, Unreachable):
                left -= time.monotonic() - start
            if left <= 0 or not passes(error):
                if doubt and isinstance(error, (Unreachable, Cancelled)):
                    raise ConnectionLost(f"{doubt.message}; then {error.message}") from None
                raise
            if _leaves_doubt(error):
                doubt = error
        time.sleep(pause)
        left, pause = left - pause, min(2 * pause, _LONGEST_PAUSE)
