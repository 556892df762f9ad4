"""Compressed streams, which are known by their content and may not grow without bound."""

import bz2
import gzip
import io
import lzma
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from harness.support.errors import InputError
from harness.support.extras import imported

# Real graph files shrink by up to 50 times. A dense matrix shrinks more, but is small.
FREE_BYTES, MOST_GROWTH = 2**30, 200


def _open_zstd(file: Any, mode: str) -> Any:
    name = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    return imported(name, "formats", "zstd").open(file, mode)


COMPRESSIONS: dict[str, Callable[..., Any]] = {
    ".gz": gzip.open,
    ".bz2": bz2.open,
    ".xz": lzma.open,
    ".zst": _open_zstd,
}
_MARKS = {
    ".gz": rb"\x1f\x8b",
    ".bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    ".xz": rb"\xfd7zXZ\x00",
    ".zst": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}


def compression_of(start: bytes) -> str:
    return next((suffix for suffix, mark in _MARKS.items() if re.match(mark, start)), "")


def plain_suffix(path: Path) -> str:
    """The extension under any that names a compression."""
    return (Path(path.stem) if path.suffix.lower() in COMPRESSIONS else path).suffix.lower()


def guarded(stream: IO[bytes], packed_bytes: int, error: Callable[[str], InputError]) -> IO[bytes]:
    """An unpacking stream that raises only `error`, whatever is wrong with the bytes beneath it."""
    return io.BufferedReader(_Guarded(stream, FREE_BYTES + MOST_GROWTH * packed_bytes, error))


class _Guarded(io.RawIOBase):
    def __init__(self, stream: Any, most_bytes: int, error: Callable[[str], InputError]) -> None:
        self._stream, self._most_bytes, self._error, self._at = stream, most_bytes, error, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._at

    def readinto(self, buffer: Any) -> int:
        count = self._attempt(self._stream.readinto, memoryview(buffer)[: 2**24])
        self._reach(self._at + count)
        return count

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            raise io.UnsupportedOperation("the end of a packed stream is not known")
        self._reach(offset + self._at * (whence == io.SEEK_CUR))
        self._at = self._attempt(self._stream.seek, self._at)
        return self._at

    def _reach(self, position: int) -> None:
        self._at = position
        if position > self._most_bytes:
            limit = f"1 GiB plus {MOST_GROWTH} times its size"
            raise self._error(
                f"it unpacks to more than the limit of {limit}; if that is right, unpack it first"
            )

    def _attempt(self, action: Callable[[Any], int], argument: Any) -> int:
        try:
            return action(argument)
        except (InputError, MemoryError):
            raise
        except EOFError:
            raise self._error("the packed stream is cut short: the file is truncated") from None
        except Exception as error:  # each library has its own
            raise self._error(f"cannot be unpacked: {error}") from None
