"""Test vectors from CSV, as spreadsheets save it: a column for each wire, a row for each vector."""
from __future__ import annotations

import re
from typing import AbstractSet, Iterator, NamedTuple

from .errors import BadFile
from .files import Text

_SIGNS = {**dict.fromkeys(("1", "true", "yes", "on", "high"), ""),
          **dict.fromkeys(("0", "false", "no", "off", "low"), "-")}
_NOT_READ = ("", "x", "-", "?")


class _Cell(NamedTuple):
    text: str
    offset: int


def _fault(source: Text, offset: int, message: str) -> BadFile:
    line = source.text.count("\n", 0, offset) + 1
    column = offset - source.text.rfind("\n", 0, offset)
    return BadFile(f"{source.name}:{line}:{column}: {message}",
                   data={"file": source.name, "line": line, "column": column})


def _separator(text: str) -> tuple[str, int]:
    """The one that a first line names, or else the first to come; and where the rows start."""
    if named := re.match(r"(?i)sep=([,;\t|])\n", text):
        return named[1], named.end()
    first = re.match(r'[ \n]*(?:"[^"]*"|[^",;\t\n])*([,;\t])', text)
    return first[1] if first else ",", 0


def _rows(source: Text) -> Iterator[list[_Cell]]:
    """The csv module would do, but it does not say where a cell is."""
    separator, at = _separator(source.text)
    end = re.escape(separator) + r"\n"
    blanks = rf"[^\S{end}]*"
    cell = re.compile(rf'{blanks}(?:"((?:[^"]|"")*)"{blanks}|(?![^\S{end}]|")([^{end}]*))'
                      rf"([{end}]|\Z)")
    row: list[_Cell] = []
    while row or at < len(source.text):
        found = cell.match(source.text, at)
        if not found:
            raise _fault(source, at, "a quote is never closed, or the cell goes on after it")
        quoted, bare, after = found.groups()
        row.append(_Cell(bare.strip(), found.start(2)) if quoted is None
                   else _Cell(quoted.replace('""', '"'), found.start(1) - 1))
        at = found.end()
        if after != separator:
            if any(one.text for one in row):
                yield row
            row = []


def _literal(source: Text, name: str, cell: _Cell, symbols: AbstractSet[str]) -> str | None:
    value = cell.text.lower()
    if f"{name}={cell.text}" in symbols:
        return f"{name}={cell.text}"
    if value in _NOT_READ and (name or not value):
        return None
    if name in symbols and value in _SIGNS:
        return _SIGNS[value] + name
    raise _fault(source, cell.offset,
                 "this cell's column has no name" if not name
                 else f"{name} is 1, 0 or blank, and not {cell.text!r}" if name in symbols
                 else f"{name} has no value {cell.text!r}")


def read_vectors(source: Text, symbols: AbstractSet[str],
                 inputs: AbstractSet[str]) -> list[list[str]]:
    rows = _rows(source)
    header = next(rows, None)
    if not header:
        raise BadFile(f"{source.name} is empty")
    choices = {symbol.rpartition("=")[0] for symbol in symbols}
    seen: set[str] = set()
    for name, offset in header:
        if name and name not in symbols and name not in choices:
            raise _fault(source, offset, f"the base has no symbol or choice {name!r}")
        if name and name in seen:
            raise _fault(source, offset, f"{name} has two columns")
        seen.add(name)
    vectors = []
    for row in rows:
        names = [cell.text for cell in header] + [""] * (len(row) - len(header))
        read = sorted(zip(names, row), key=lambda pair: pair[0] not in inputs)
        vectors.append([literal for name, cell in read
                        if (literal := _literal(source, name, cell, symbols))])
    return vectors
