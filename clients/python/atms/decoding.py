"""From a file's bytes to clean text, by the same rules as the command line."""

from __future__ import annotations

import codecs
import re

from .errors import BadFile
from .unpacking import unpack

_DECLARED = re.compile(rb"""<\?xml[^>]*?\sencoding\s*=\s*["']([-\w.]+)["']""")
# UTF-32 comes first, since its little-endian mark starts as UTF-16's does.
_MARKS = [(codecs.BOM_UTF32_LE, "utf-32-le"), (codecs.BOM_UTF32_BE, "utf-32-be"),
          (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"),
          (codecs.BOM_UTF16_BE, "utf-16-be")]
_ODD_SPACES = {**dict.fromkeys("\u00a0\u2007\u202f\ufeff", " "),
               **dict.fromkeys("\u0085\u2028\u2029", "\n")}
_ODD_SPACE = re.compile("[" + "".join(_ODD_SPACES) + "]")
_QUOTED_OR_ODD_SPACE = re.compile(r'"(?:[^"\\\n]|\\.)*"?|' + _ODD_SPACE.pattern)


def _place(name: str, before: str) -> str:
    lines = re.split("\r\n|\r|\n", before.lstrip("\ufeff"))
    return f"{name}:{len(lines)}:{len(lines[-1]) + 1}"


def _evident_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 > len(head) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(name: str, raw: bytes, encoding: str, complaint: str) -> str:
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise BadFile(f"{name}: there is no encoding called {encoding!r}") from None
    except UnicodeDecodeError as error:
        place = _place(name, raw[:error.start].decode(encoding, "replace"))
        raise BadFile(f"{place}: {complaint}; name the file's encoding with encoding=") from None
    # Some tables of Shift JIS give these for two bytes that everybody types as ASCII.
    for byte, glyph in ((b"\\", "\u00a5"), (b"~", "\u203e")):
        if byte.decode(encoding, "ignore") == glyph:
            text = text.replace(glyph, byte.decode())
    return text


def _decode(name: str, raw: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or _evident_encoding(raw)
    if encoding:
        return _decode_as(name, raw, encoding, f"this is not {encoding}")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        pass
    if declared := _DECLARED.match(raw):
        return _decode_as(name, raw, declared[1].decode(), f"this is not {declared[1].decode()}")
    if not raw.decode(errors="ignore").isascii():
        return _decode_as(name, raw, "utf-8", "this is not UTF-8, though other parts are")
    text = _decode_as(name, raw, "cp1252", "this is neither UTF-8 nor Windows-1252")
    notes.append(f"{name} is not UTF-8, and was read as Windows-1252; encoding= names another")
    return text


def tidy(text: str) -> str:
    """Makes line ends and spaces plain. Lines and columns stay as an editor shows them."""
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii() or not _ODD_SPACE.search(text):
        return text
    return _QUOTED_OR_ODD_SPACE.sub(lambda found: _ODD_SPACES.get(found[0], found[0]), text)


def text_of(name: str, raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """Unpacks and decodes. A guess that may be wrong adds a line to `notes`."""
    text = _decode(name, unpack(name, raw), encoding, notes)
    if "\0" in text:
        raise BadFile(_place(name, text.partition("\0")[0]) + ": a NUL byte, so this is not text; "
                      "if it is, name its encoding with encoding=")
    return text
