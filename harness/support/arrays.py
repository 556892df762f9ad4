"""Array types and allocation."""

import contextlib
import ctypes
import functools
import itertools
import math
import mmap
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from harness.support.topology import numbers_in

Array = NDArray[Any]

# Two 64-byte lines, because x86 prefetches lines in pairs and Apple's are 128 bytes long.
LINE_BYTES = 128
LINE_WORDS = LINE_BYTES // 8

HUGE_PAGE_SIZE = Path("/sys/kernel/mm/transparent_hugepage/hpage_pmd_size")
_LEAST_MAPPED_BYTES = 2**19
# Private lists are sized for the worst case, of which a search touches little. Python 3.13 names the flag.
_NO_RESERVE = getattr(mmap, "MAP_NORESERVE", 0x4000 if sys.platform == "linux" else 0)
# Arrays that start alike within a page, and are walked in step, make loads wait on unrelated stores.
_staggers = itertools.cycle(range(0, 32 * 5 * LINE_BYTES, 5 * LINE_BYTES))


def aligned_zeros(shape: int | tuple[int, ...], dtype: DTypeLike = np.int64) -> Array:
    """Allocates an array that starts on a cache line, so that padding really prevents false sharing.

    All built-in algorithms allocate here, so none is faster because of where its memory happens to lie. A
    large array uses huge pages where the system has them, and takes memory only as far as it is used.

    Args:
        shape: a length, or a tuple of lengths.
        dtype: the type of the items.

    Returns:
        The array, filled with zeros.

    Example:
        levels = aligned_zeros(graph.num_vertices, np.int32)
    """
    dtype = np.dtype(dtype)
    if dtype.hasobject:
        raise TypeError(f"an aligned array holds numbers, not {dtype}")
    size = (math.prod(shape) if isinstance(shape, tuple) else int(shape)) * dtype.itemsize
    if size < _LEAST_MAPPED_BYTES:
        raw = np.zeros(size + LINE_BYTES, np.uint8)
        start = -_address(raw) % LINE_BYTES
    else:
        is_huge, stagger = 4 * size >= huge_page_bytes(), next(_staggers)
        page = huge_page_bytes() if is_huge else mmap.PAGESIZE
        whole_pages = -(-(stagger + size) // page) * page
        raw = np.frombuffer((_huge_pages if is_huge else _pages)(whole_pages + page), np.uint8)
        start = -_address(raw) % page + stagger
    return np.ndarray(shape, dtype, raw[start : start + max(size, 0)])


def _address(raw: Array) -> int:
    """A third of the time of `raw.ctypes.data`, which counts in a first search of a small graph."""
    return ctypes.addressof(ctypes.c_char.from_buffer(raw.data))


def rows_apart(rows: int, length: int, dtype: DTypeLike = np.int64) -> Array:
    """Allocates a table whose rows share no cache line, such as one row for each worker.

    Args:
        rows: the number of rows.
        length: the least length of a row. It is rounded up to a multiple of 128 bytes.
        dtype: the type of the items.

    Returns:
        A two-dimensional array of zeros.

    Example:
        counts = rows_apart(team.size, 1)  # a kernel then updates counts[worker.me, 0]
    """
    line = LINE_BYTES // np.dtype(dtype).itemsize
    return aligned_zeros((rows, max(-(-length // line), 1) * line), dtype)


def sparse_zeros(words: int) -> Array:
    """For a table of which little is touched, here and there."""
    return np.frombuffer(_pages(8 * words), np.int64)


@functools.cache
def huge_page_bytes() -> int:
    """2 MiB on x86, and up to 512 MiB on ARM. A system without transparent huge pages has only small ones."""
    return next(iter(numbers_in(HUGE_PAGE_SIZE)), mmap.PAGESIZE)


def _pages(size: int) -> mmap.mmap:
    try:
        return mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE | _NO_RESERVE)
    except OSError:
        raise MemoryError(f"cannot reserve {size / 2**30:,.1f} GiB") from None


def _huge_pages(size: int) -> mmap.mmap:
    pages = _pages(size)
    with contextlib.suppress(AttributeError, OSError):
        pages.madvise(mmap.MADV_HUGEPAGE)
    return pages


def unload(array: Array) -> None:
    """Gives back the memory that reading has taken, if the array is a map of a file."""
    if isinstance(array.base, np.memmap) and isinstance(array.base.base, mmap.mmap):
        array.base.base.madvise(mmap.MADV_DONTNEED)


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
