"""Sends a text to `load`, in parts when it is longer than a line may be."""

from __future__ import annotations

import contextlib
from typing import Any

from .errors import BadSyntax
from .files import Text
from .socket_link import SocketLink
from .wire import Json, Link, encode_request

_LONGEST_ESCAPE = len(r"\u001f")
_LONGEST_PART = 1 << 22
_SHOWN_EACH_SIDE = 60


def _send(link: Link, text: str, params: Json) -> Any:
    if isinstance(link, SocketLink):  # HTTP has no connection to hold parts on.
        limit = link.call("server.info", {})["limits"]["max_line"]
        room = limit - len(encode_request("load", {**params, "text": "", "more": True}, 1 << 32))
        size = min(max(room // _LONGEST_ESCAPE, 1), _LONGEST_PART)
        if len(text) > size:
            parts = [text[at:at + size] for at in range(0, len(text), size)]
            return _send_parts(link, parts, params)
    return link.call("load", {**params, "text": text})


def _send_parts(link: Link, parts: list[str], params: Json) -> Any:
    # The daemon drops held parts with their connection, so a failure here leaves none behind.
    with contextlib.closing(link.open_another()) as own:
        for part in parts[:-1]:
            own.call("load", {**params, "text": part, "more": True})
        return own.call("load", {**params, "text": parts[-1]})


def _show_place(text: str, line: int, column: int) -> str:
    shown = "".join(text.split("\n", line)[line - 1:line])
    start = max(column - 1 - _SHOWN_EACH_SIDE, 0)
    shown = shown[start:column + _SHOWN_EACH_SIDE].replace("\t", " ")
    printable = "".join(letter if letter.isprintable() else "?" for letter in shown)
    return f"    {printable}\n    {' ' * (column - 1 - start)}^"


def load(link: Link, source: Text, params: Json) -> Json:
    try:
        result = dict(_send(link, source.text, {**params, "format": source.format}))
    except BadSyntax as error:
        place = _show_place(source.text, error.line, error.column)
        raise BadSyntax(f"{source.name}:{error.line}:{error.column}: {error.message}\n{place}",
                        error.code, {**error.data, "file": source.name}) from None
    result["warnings"] = source.notes + result.get("warnings", [])
    return result
