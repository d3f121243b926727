"""Python values as JSON-RPC texts, and what every kind of connection offers."""

from __future__ import annotations

import json
from typing import Any, Callable, Dict, Iterable, Mapping, Protocol, Union

Json = Dict[str, Any]
Listener = Callable[[Json], object]
Literals = Union[str, Iterable[str]]
"""Any collection of literals. A string is one literal, and not its letters."""


class Link(Protocol):
    """A way to the daemon. It sends each request once, whatever happens."""

    address: str

    @property
    def closed(self) -> bool:
        """Whether no call can succeed any more."""

    def call(self, method: str, params: Json, on_progress: Listener | None = None) -> Any:
        """Waits for the result. Ctrl-C cancels the request and leaves the link usable."""

    def close(self) -> None:
        """May be called twice."""


def literal_list(literals: Literals) -> list[str]:
    if isinstance(literals, str):
        return [literals]
    return sorted(literals) if isinstance(literals, (set, frozenset)) else list(literals)


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable) and not isinstance(value, (bytes, bytearray)):
        return literal_list(value)
    raise TypeError(f"a {type(value).__name__} cannot be sent to atmsd")


_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"),
                            default=_plain)


def encode_request(method: str, params: Json, number: int | None) -> bytes:
    """One line. With no `number` it is a notification, which gets no reply."""
    request: Json = {"jsonrpc": "2.0", "method": method, "params": params}
    if number is not None:
        request["id"] = number
    return (_ENCODER.encode(request) + "\n").encode()


def settled(params: Json) -> Json:
    """A copy that can be sent again, whatever the caller's generators and lists do meanwhile."""
    return dict(json.loads(_ENCODER.encode(params)))


def without_none(params: Mapping[str, Any]) -> Json:
    """None stands for "not given" in every keyword argument."""
    return {name: value for name, value in params.items() if value is not None}
