"""Reads a file as people save it, and works out its format."""

from __future__ import annotations

import os
import re
import sys
from typing import IO, NamedTuple, Union

from .decoding import text_of, tidy
from .errors import BadFile

Source = Union[str, "os.PathLike[str]", IO[bytes], IO[str]]

_BY_EXTENSION = {".base": "base", ".atms": "base", ".kb": "base", ".cnf": "dimacs",
                 ".dimacs": "dimacs", ".gcnf": "gcnf", ".wcnf": "wcnf", ".bench": "bench",
                 ".json": "json"}
_BY_HEADER = {"cnf": "dimacs", "gcnf": "gcnf", "wcnf": "wcnf"}
_NOT_A_C_COMMENT = re.compile(r"^[ \t]*([^cC\s].*)", re.MULTILINE)
_HEADER = re.compile(r"p\s+(cnf|gcnf|wcnf)\b[^;>]*", re.IGNORECASE)
_GROUP = re.compile(r"\{[-{}0-9 \t]*")
_NUMBERS = re.compile(r"([hH][ \t])?[- \t]*[0-9][-0-9 \t]*")
# `#1 -> a;` is a clause, and not a netlist's comment.
_NOT_A_HASH_COMMENT = re.compile(r"^[ \t]*([^#\s][^#\n]*|#\w.*(?:->|;))", re.MULTILINE)
_PORT = re.compile(r"(input|output)\s*\(", re.IGNORECASE)
_GATE = re.compile(r"[^=]+=.*\(")
_SEMICOLON = re.compile(r"^[^#;\n]*;", re.MULTILINE)


class Text(NamedTuple):
    name: str
    text: str
    format: str
    notes: list[str]


def _numbered_format(name: str, text: str) -> str | None:
    """DIMACS and its relatives."""
    has_numbers = False
    for found in _NOT_A_C_COMMENT.finditer(text):
        line = found[1]
        if line.startswith("%"):
            break
        if header := _HEADER.fullmatch(line):
            return _BY_HEADER[header[1].lower()]
        if _GROUP.fullmatch(line):
            return "gcnf"
        if not (numbers := _NUMBERS.fullmatch(line)):
            return None
        if numbers[1]:
            return "wcnf"
        has_numbers = True
    if has_numbers:
        raise BadFile(f"{name}: with no p line, these numbers could be clauses or weighted "
                      'clauses; say format="dimacs" or format="wcnf"')
    return None


def _is_netlist(text: str) -> bool:
    first = _NOT_A_HASH_COMMENT.search(text)
    if not first or re.search("->|;", first[1]):
        return False
    # x=f(y) may also start a clause of several lines.
    return bool(_PORT.match(first[1]) or (_GATE.match(first[1]) and not _SEMICOLON.search(text)))


def _format_of_text(name: str, text: str) -> str:
    if re.match(r'\s*\{\s*["}]', text):
        return "json"
    return _numbered_format(name, text) or ("bench" if _is_netlist(text) else "base")


def _format_of_name(name: str) -> str | None:
    return _BY_EXTENSION.get(os.path.splitext(name.lower().removesuffix(".gz"))[1])


def _content(file: Source) -> tuple[str, bytes | str]:
    if file == "-":
        return "<stdin>", sys.stdin.buffer.read()
    if isinstance(file, (str, os.PathLike)):
        with open(file, "rb") as opened:
            return os.fspath(file), opened.read()
    return str(getattr(file, "name", "<file>")), file.read()


def read_file(file: Source, format: str | None, encoding: str | None) -> Text:
    name, content = _content(file)
    notes: list[str] = []
    text = tidy(content if isinstance(content, str) else text_of(name, content, encoding, notes))
    if not text.strip():
        notes.append(f"{name} is empty")
    return Text(name, text, format or _format_of_name(name) or _format_of_text(name, text), notes)


def text_source(text: str, format: str | None) -> Text:
    if not isinstance(text, str):
        raise TypeError("load takes the text itself; load_file takes a path or an open file")
    text = tidy(text)
    return Text("<text>", text, format or _format_of_text("<text>", text), [])
