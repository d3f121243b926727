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
_NOT_A_C_COMMENT = re.compile(r"^[ \t]*(?!c(?:[ \t]|$))(\S.*)", re.MULTILINE)
_NOT_A_HASH_COMMENT = re.compile(r"^[ \t]*([^#\s][^#\n]*)", re.MULTILINE)
_NUMBERS = re.compile(r"(h[ \t])?[-+0-9 \t]+")
_GATE = re.compile(r"(?i:input|output)\s*\(|[^\s=]+\s*=\s*[A-Za-z]+\s*\(")


class Text(NamedTuple):
    name: str
    text: str
    format: str
    notes: list[str]


def _numbered_format(name: str, text: str) -> str | None:
    """DIMACS and its relatives."""
    any_line = any_hard = False
    for found in _NOT_A_C_COMMENT.finditer(text):
        line = found[1]
        header = re.match(r"p\s+(cnf|gcnf|wcnf)\b[^;>]*$", line)
        if header and not any_line:
            return _BY_HEADER[header[1]]
        if re.match(r"\{[0-9]+\}[^;>]*$", line) and not any_line:
            return "gcnf"
        if line.rstrip() == "%":
            break
        numbers = _NUMBERS.fullmatch(line)
        if not numbers or not re.search("[0-9]", line):
            return None
        any_line, any_hard = True, any_hard or bool(numbers[1])
    if any_line and not any_hard:
        raise BadFile(f"{name}: with no p line, these numbers could be clauses or weighted "
                      'clauses; say format="dimacs" or format="wcnf"')
    return "wcnf" if any_hard else None


def _format_of_text(name: str, text: str) -> str:
    if re.match(r'\s*\{\s*["}]', text):
        return "json"
    first = _NOT_A_HASH_COMMENT.search(text)
    is_netlist = first and _GATE.match(first[1]) and not re.search("->|;", first[1])
    return "bench" if is_netlist else _numbered_format(name, text) or "base"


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
    return Text(name, text, format or _format_of_name(name) or _format_of_text(name, text), notes)


def text_source(text: str, format: str | None) -> Text:
    if not isinstance(text, str):
        raise TypeError("load takes the text itself; load_file takes a path or an open file")
    text = tidy(text)
    return Text("<text>", text, format or _format_of_text("<text>", text), [])
