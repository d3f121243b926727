"""Sends a text to `load`, in parts when it is longer than a line may be."""

from __future__ import annotations

import contextlib
import re
from typing import Any

from .connection import Connection
from .errors import BadFile, BadSyntax, InvalidParams
from .files import Text
from .wire import Json, encode_request

_LONGEST_ESCAPE = len(r"\u001f")
_LONGEST_PART = 1 << 22
_SHOWN_EACH_SIDE = 60


def _send(link: Connection, text: str, params: Json) -> Any:
    if not link.is_http:  # HTTP has no connection to hold parts on.
        limit = link.call("server.info", {})["limits"]["max_line"]
        envelope = link.keyed({**params, "text": "", "more": True})
        room = limit - len(encode_request("load", envelope, 1 << 32))
        size = min(max(room // _LONGEST_ESCAPE, 1), _LONGEST_PART)
        if len(text) > size:
            parts = [text[at:at + size] for at in range(0, len(text), size)]
            keyed = link.keyed(params)
            return link.persist(lambda: _send_parts(link, parts, keyed))
    return link.call("load", {**params, "text": text})


def _send_parts(link: Connection, parts: list[str], params: Json) -> Any:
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


def _describe(source: Text) -> Json:
    """The texts travel as one, and the daemon cuts them apart again."""
    return {"size": len(source.text.encode()),
            "file": source.name.encode(errors="replace").decode()}


def _name_text(warning: str, sources: list[Text]) -> str:
    return re.sub(r"^text (\d+)(?=[,:])", lambda found: sources[int(found[1]) - 1].name, warning)


def load(link: Connection, sources: list[Text], format: str | None, params: Json) -> Json:
    params = {**params, "format": format or "auto", "texts": [_describe(one) for one in sources]}
    try:
        result = dict(_send(link, "".join(one.text for one in sources), params))
    except BadSyntax as error:
        source = sources[error.data.get("text", 1) - 1]
        place = _show_place(source.text, error.line, error.column)
        raise BadSyntax(f"{source.name}:{error.line}:{error.column}: {error.message}\n{place}",
                        error.code, {**error.data, "file": source.name}) from None
    except InvalidParams as error:
        cause, unclear, _ = error.message.partition("say which: format dimacs or wcnf")
        if unclear:
            raise BadFile(cause + 'say format="dimacs" or format="wcnf"') from None
        raise
    result["warnings"] = [note for one in sources for note in one.notes] + [
        _name_text(warning, sources) for warning in result.get("warnings", ())]
    return result
