"""A graph file as a stream of bytes or of lines, whatever its compression, encoding and line endings."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any, Literal

from harness.support.errors import InputError
from harness.support.options import Positive

# A block and the numbers scanned from it stay in the last-level cache.
BLOCK_BYTES = 2**20
HEAD_BYTES = 2**16

COMPRESSIONS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_COMPRESSION_MARKS = {".gz": rb"\x1f\x8b", ".bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", ".xz": rb"\xfd7zXZ\x00"}
# UTF-32's marks begin with UTF-16's, so they come first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LINE_ENDING = re.compile(rb"\r+\n|\r")


@dataclass(frozen=True)
class ReadOptions:
    """What a caller may settle about a file. None leaves it to the reader."""

    directed: bool | None = None
    encoding: str | None = None
    separator: str | None = None
    header: bool | None = None
    columns: list[Positive | str] | None = None
    labels: Literal["text"] | None = None


def plain_suffix(path: Path) -> str:
    """The extension under any that names a compression."""
    return (Path(path.stem) if path.suffix.lower() in COMPRESSIONS else path).suffix.lower()


class Source:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.notes: list[str] = []  # what the reader assumed or passed over
        self.ends_with_line_break = True  # known once the file has been read to its end

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.path}: {cause}" if line is None else f"{self.path}, line {line}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Names this file in the errors of checks that know only arrays."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error)) from None

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with COMPRESSIONS.get(self.compression, open)(self.path, "rb") as stream:
                yield stream
        except EOFError:
            raise self.error(f"the {self.compression} stream is cut short: the file is truncated") from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            raise self.error(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None

    @cached_property
    def compression(self) -> str:
        with self.path.open("rb") as stream:
            start = stream.read(16)
        return next((suffix for suffix, mark in _COMPRESSION_MARKS.items() if re.match(mark, start)), "")

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)

    def blocks(self) -> Iterator[bytes]:
        """Whole lines, each ending in a line feed. They are UTF-8, unless the file is in a code page."""
        pending: list[bytes] = []
        for chunk in self._chunks():
            if b"\0" in chunk:
                raise self.error("it holds NUL bytes, so it is damaged, or binary in no known format")
            # A carriage return at the very end may be half of a pair.
            end = (chunk.rfind(b"\n") + 1) or (chunk.rstrip(b"\r").rfind(b"\r") + 1)
            if end:
                yield _with_line_feeds(b"".join([*pending, chunk[:end]]))
                pending.clear()
            pending.append(chunk[end:])
        if rest := b"".join(pending).rstrip(b"\x1a"):  # DOS ended files with Ctrl-Z
            self.ends_with_line_break = rest.endswith(b"\r")
            yield _with_line_feeds(rest + b"\n")

    def lines(self) -> Iterator[tuple[int, str]]:
        """Numbered from 1. Bytes that are not UTF-8 become surrogates, for `legible` to resolve."""
        number = 1
        for block in self.blocks():
            # Most callers want the first few lines only, so a block is not split in advance.
            for line in io.BytesIO(block):
                yield number, line[:-1].decode(errors="surrogateescape").replace("\ufeff", "")
                number += 1

    def legible(self, texts: list[str]) -> list[str]:
        """Reads bytes that were not UTF-8 as Windows-1252. Texts that differed still differ."""
        garbled = [position for position, text in enumerate(texts) if re.search("[\udc80-\udcff]", text)]
        if garbled:
            texts = list(texts)
            for position in garbled:
                texts[position] = "".join(
                    map(_windows_1252, texts[position].encode(errors="surrogateescape"))
                )
            self.notes.append(
                f"the file is not UTF-8, so labels such as {texts[garbled[0]]!r} were read as Windows-1252; "
                "graph.encoding names another code page"
            )
        return texts

    def _chunks(self) -> Iterator[bytes]:
        encoding = self._encoding()
        with self.open() as stream:
            if encoding is None:
                yield stream.read(BLOCK_BYTES).removeprefix(codecs.BOM_UTF8)
                yield from iter(lambda: stream.read(BLOCK_BYTES), b"")
                return
            try:
                with io.TextIOWrapper(stream, encoding, newline="") as text:
                    yield text.read(BLOCK_BYTES).removeprefix("\ufeff").encode()
                    yield from iter(lambda: text.read(BLOCK_BYTES).encode(), b"")
            except LookupError:
                raise InputError(f"unknown encoding {encoding!r}; try cp1252 or utf-16") from None
            except UnicodeError as error:
                raise self.error(f"it is cut short or not {encoding} ({error}); see graph.encoding") from None

    def _encoding(self) -> str | None:
        if self.options.encoding:
            return self.options.encoding
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if self.head.startswith(mark):
                return encoding
        # Without a mark, UTF-16 shows itself in that every other byte is mostly zero.
        even, odd = (self.head[start::2].count(0) for start in (0, 1))
        if max(even, odd) > len(self.head) // 8 and min(even, odd) * 16 < max(even, odd):
            return "utf-16-le" if odd > even else "utf-16-be"
        return None


def _with_line_feeds(block: bytes) -> bytes:
    if b"\r" not in block:
        return block
    plain = block.replace(b"\r\n", b"\n")
    return _LINE_ENDING.sub(b"\n", block) if b"\r" in plain else plain


def _windows_1252(byte: int) -> str:
    return bytes([byte]).decode("cp1252", errors="ignore") or chr(byte)
