"""The hardware's limits."""

import numpy as np

from harness.support.arrays import Array
from harness.support.jit import compiled, helper

MOST_SPES = 16
LOCAL_STORE_BYTES = 256 * 1024
QUADWORD = 16
LINE_BYTES = 128
LARGEST_TRANSFER = 16 * 1024
QUEUE_DEPTH = 16
TAG_GROUPS = 32
LONGEST_LIST = 2048
INBOUND_DEPTH, OUTBOUND_DEPTH = 4, 1
WORD_LIMIT = 2**32  # of a mailbox message, of a signal, and of the address in a list element

SIZE, ADDRESS = range(2)  # the columns of a DMA list


class CellError(RuntimeError):
    """A program broke a rule of the hardware. The message starts with the rule's name."""


def check_transfer(size: int, address: int, local: int, limit: int) -> None:
    """`local` is the offset in the local store, and `limit` the size of the memory that `address` is in."""
    if not _is_legal_size(size):
        raise CellError(f"DMA size: {size} bytes is not 1, 2, 4, 8 or a multiple of 16 up to 16 KiB")
    if (address | local) % min(size, QUADWORD):
        raise CellError(
            f"DMA alignment: {size} bytes at address {address} and local offset {local} "
            f"must be aligned to {min(size, QUADWORD)}"
        )
    if not 0 <= address <= limit - size:
        raise CellError(
            f"DMA range: {size} bytes at address {address} are outside the {limit} bytes of memory"
        )


def check_word(value: int, rule: str) -> int:
    if not 0 <= value < WORD_LIMIT:
        raise CellError(f"{rule}: {value} does not fit in 32 bits")
    return int(value)


@helper
def _is_legal_size(size: int) -> bool:
    return size in (1, 2, 4, 8) or (0 < size <= LARGEST_TRANSFER and size % QUADWORD == 0)


@compiled
def scan_list(elements: Array, local: int, limit: int) -> tuple[int, int, int]:
    """The number of legal elements at the front, their bytes, and the cache lines that they touch."""
    total = lines = 0
    for index in range(len(elements)):
        size, address = int(np.int64(elements[index, SIZE])), int(np.int64(elements[index, ADDRESS]))
        if (
            not _is_legal_size(size)
            or (address | local + total) & (min(size, QUADWORD) - 1)
            or address + size > limit
        ):
            return index, total, lines
        total += size
        lines += (address + size - 1) // LINE_BYTES - address // LINE_BYTES + 1
    return len(elements), total, lines
