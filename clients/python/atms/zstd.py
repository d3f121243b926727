"""The system's libzstd, since Python before 3.14 has none, and this package depends on nothing."""
from __future__ import annotations

import ctypes
import ctypes.util
from typing import Iterator

_WINDOW_LOG_MAX = 100  # ZSTD_d_windowLogMax


class _Buffer(ctypes.Structure):
    _fields_ = [("at", ctypes.c_char_p), ("size", ctypes.c_size_t), ("used", ctypes.c_size_t)]


def _library() -> ctypes.CDLL:
    try:
        zstd = ctypes.CDLL(ctypes.util.find_library("zstd") or "libzstd.so.1")
    except OSError as error:
        raise ImportError(f"install libzstd ({error})") from None
    zstd.ZSTD_createDCtx.restype = ctypes.c_void_p
    zstd.ZSTD_decompressStream.restype = ctypes.c_size_t
    zstd.ZSTD_isError.argtypes = zstd.ZSTD_getErrorName.argtypes = [ctypes.c_size_t]
    zstd.ZSTD_getErrorName.restype = ctypes.c_char_p
    return zstd


def decompress(raw: bytes, piece_size: int) -> Iterator[bytes]:
    zstd = _library()
    context = ctypes.c_void_p(zstd.ZSTD_createDCtx())
    if not context:
        raise MemoryError
    piece, source = ctypes.create_string_buffer(piece_size), _Buffer(raw, len(raw), 0)
    try:
        zstd.ZSTD_DCtx_setParameter(context, _WINDOW_LOG_MAX, 31)
        while True:
            target = _Buffer(ctypes.cast(piece, ctypes.c_char_p), piece_size, 0)
            wanted = zstd.ZSTD_decompressStream(context, ctypes.byref(target), ctypes.byref(source))
            if zstd.ZSTD_isError(wanted):
                raise OSError(zstd.ZSTD_getErrorName(wanted).decode())
            yield ctypes.string_at(piece, target.used)
            if source.used == len(raw) and not wanted:
                return
            if source.used == len(raw) and target.used < piece_size:
                raise EOFError("it ends too soon")
    finally:
        zstd.ZSTD_freeDCtx(context)
