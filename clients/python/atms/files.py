"""Reads a file as people save it. The daemon tells its format."""
from __future__ import annotations

import os
import sys
from typing import IO, NamedTuple, Union

from .decoding import text_of, tidy

Source = Union[str, "os.PathLike[str]", IO[bytes], IO[str]]


class Text(NamedTuple):
    name: str
    text: str
    notes: list[str]


def _content(file: Source) -> tuple[str, bytes | str]:
    if file == "-":
        return "<stdin>", sys.stdin.buffer.read()
    if isinstance(file, (str, os.PathLike)):
        with open(file, "rb") as opened:
            return os.fspath(file), opened.read()
    return str(getattr(file, "name", "<file>")), file.read()


def read_file(file: Source, encoding: str | None) -> Text:
    name, content = _content(file)
    notes: list[str] = []
    text = tidy(content if isinstance(content, str) else text_of(name, content, encoding, notes))
    if not text.strip():
        notes.append(f"{name} is empty")
    return Text(name, text, notes)


def text_source(text: str) -> Text:
    if not isinstance(text, str):
        raise TypeError("load takes the text itself; load_file takes a path or an open file")
    return Text("<text>", tidy(text), [])
