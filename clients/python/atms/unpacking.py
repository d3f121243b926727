"""gzip, bzip2, xz and zstd. A file's first bytes say whether it is packed, and not its name."""
from __future__ import annotations

import io
import re
from typing import Any, Callable, Iterator

from .errors import BadFile

MOST_BYTES = 2 << 30
_PIECE = 1 << 20

# Each imports its module only when needed, since a Python may have been built without it.


def _gzip(raw: bytes) -> Iterator[bytes]:
    import gzip
    import zlib
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(raw)) as packed:
            yield from iter(lambda: packed.read(_PIECE), b"")
    except zlib.error as error:
        raise OSError(error) from None


def _streams(raw: bytes, start: Callable[[], Any]) -> Iterator[bytes]:
    """Python's own readers take a damaged second stream for the end of the file."""
    while raw:
        stream = start()
        yield stream.decompress(raw, _PIECE)
        while not stream.eof:
            if stream.needs_input:
                raise EOFError("it ends too soon")
            yield stream.decompress(b"", _PIECE)
        raw = stream.unused_data.lstrip(b"\0")


def _bzip2(raw: bytes) -> Iterator[bytes]:
    import bz2
    return _streams(raw, bz2.BZ2Decompressor)


def _xz(raw: bytes) -> Iterator[bytes]:
    import lzma
    try:
        yield from _streams(raw, lzma.LZMADecompressor)
    except lzma.LZMAError as error:
        raise OSError(error) from None


def _zstd(raw: bytes) -> Iterator[bytes]:
    from .zstd import decompress
    return decompress(raw, _PIECE)


_PACKINGS = [("gzip", rb"\x1f\x8b", _gzip), ("bzip2", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", _bzip2),
             ("xz", rb"\xfd7zXZ\x00", _xz), ("zstd", rb"\x28\xb5\x2f\xfd|[P-_]\x2a\x4d\x18", _zstd)]


def unpack(name: str, raw: bytes) -> bytes:
    for packing, mark, pieces in _PACKINGS:
        if not re.match(mark, raw):
            continue
        unpacked = bytearray()
        try:
            for piece in pieces(raw):
                unpacked += piece
                if len(unpacked) > MOST_BYTES:
                    raise BadFile(f"{name} holds more than 2 GiB")
        except ImportError as error:
            raise BadFile(f"{name} is packed with {packing}, which is missing: {error}") from None
        except (OSError, EOFError) as error:
            raise BadFile(f"{name}: the {packing} data is damaged or cut short ({error})") from None
        return bytes(unpacked)
    return raw
