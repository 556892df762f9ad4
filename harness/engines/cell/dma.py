"""An SPE's memory flow controller, on one-sided MPI.

Commands take effect in the order of their issue, as fenced ones do on the hardware. What a get brings is
held back until its tag is waited for; until then the buffer holds a pattern that no program can rely on.
"""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from harness.engines.cell import rules
from harness.engines.cell.local_store import Buffer
from harness.engines.cell.pace import PPE, Pace
from harness.engines.cell.profile import CellProfile
from harness.engines.cell.rules import CellError
from harness.engines.ranks.world import mpi
from harness.support.arrays import Array

_POISON = 0xA5


class _Command(NamedTuple):
    tag: int
    done_at: float
    local: Array
    expected: bytes  # what `local` must still hold when the tag is waited for
    arriving: Array | None
    holds: list[list[int]]  # the buffers' lists that have the tag


class Extent(NamedTuple):
    """The far side of a command."""

    rank: int
    sizes: Array
    addresses: Array
    size: int
    lines: int


class Controller:
    def __init__(
        self, window: Any, memory_bytes: int, pace: Pace, profile: CellProfile, counters: Counter[str]
    ) -> None:
        self._window, self._memory_bytes, self._pace = window, memory_bytes, pace
        self._profile, self._counters = profile, counters
        self._queue: list[_Command] = []
        self._free_at = 0.0

    def single(self, local: int, address: int, size: int, rank: int = PPE) -> Extent:
        address, size = int(address), int(size)
        rules.check_transfer(
            size, address, local, self._memory_bytes if rank == PPE else rules.LOCAL_STORE_BYTES
        )
        lines = (address + size - 1) // rules.LINE_BYTES - address // rules.LINE_BYTES + 1
        return Extent(rank, np.array([size]), np.array([address]), size, lines)

    def listed(self, local: int, elements: Buffer, count: int) -> Extent:
        elements.require_free(elements.writing)
        rows = elements.raw.view(np.uint32).reshape(-1, 2)
        if not 0 < count <= min(rules.LONGEST_LIST, len(rows)):
            raise CellError(
                f"DMA list length: {count} is not from 1 to 2,048, or is more than the list's buffer holds"
            )
        legal, size, lines = rules.scan_list(rows[:count], local, self._memory_bytes)
        sizes, addresses = rows[:count].T
        if legal < count:
            rules.check_transfer(int(sizes[legal]), int(addresses[legal]), local + size, self._memory_bytes)
        return Extent(PPE, sizes, addresses, size, lines)

    def issue(
        self, is_get: bool, buffer: Buffer, at: int, far: Extent, tag: int, elements: Buffer | None = None
    ) -> None:
        _check_tag(tag)
        if len(self._queue) == rules.QUEUE_DEPTH:
            raise CellError(
                f"DMA queue depth: {rules.QUEUE_DEPTH} commands are in flight; wait for a tag first"
            )
        if not 0 <= at <= len(buffer.raw) - far.size:
            raise CellError(f"DMA range: {far.size} bytes at {at} do not fit a buffer of {len(buffer.raw)}")
        local = buffer.raw[at : at + far.size]
        for other in self._queue:
            if (is_get or other.arriving is not None) and np.may_share_memory(local, other.local):
                buffer.require_free([other.tag])
        self._pace.keep_pace()
        arriving = np.empty_like(local) if is_get else None
        self._transfer(local if arriving is None else arriving, far, is_get)
        if is_get:
            local.fill(_POISON)
        holds = [buffer.writing if is_get else buffer.reading, *([elements.reading] if elements else [])]
        for tags in holds:
            tags.append(tag)
        self._queue.append(_Command(tag, self._price(far), local, local.tobytes(), arriving, holds))

    def wait(self, tags: tuple[int, ...]) -> None:
        for tag in tags:
            _check_tag(tag)
        for command in self._queue:
            if command.tag in tags:
                if command.local.tobytes() != command.expected:
                    raise CellError(
                        f"DMA completion: a buffer was changed before tag {command.tag} was waited for"
                    )
                if command.arriving is not None:
                    command.local[:] = command.arriving
                for held in command.holds:
                    held.remove(command.tag)
                self._pace.idle_until(command.done_at)
        self._queue = [command for command in self._queue if command.tag not in tags]

    def _transfer(self, local: Array, far: Extent, is_get: bool) -> None:
        move = self._window.Get if is_get else self._window.Put
        if len(far.sizes) == 1:
            move(local, far.rank, (int(far.addresses[0]), far.size, mpi().BYTE))
        else:
            smallest, addresses = int(far.sizes.min()), far.addresses.tolist()
            # MPI libraries copy words several times as fast as they copy as many bytes.
            unit, width = (mpi().INT64_T, 8) if smallest >= 8 else (mpi().BYTE, 1)
            if smallest * len(addresses) == far.size:
                layout = unit.Create_hindexed_block(smallest // width, addresses)
            else:
                layout = unit.Create_hindexed((far.sizes // width).tolist(), addresses)
            move([local, unit], far.rank, (0, 1, layout.Commit()))
            layout.Free()
        self._window.Flush(far.rank)

    def _price(self, far: Extent) -> float:
        """Returns when the command is done. The SPE pays only for issuing it."""
        profile, pace, moved = self._profile, self._pace, far.lines * rules.LINE_BYTES
        self._counters.update(dma_commands=1, dma_count=len(far.sizes), dma_bytes=far.size)
        pace.clock += profile.command_ns
        start = max(pace.clock, self._free_at)
        self._free_at = max(
            start + max(len(far.sizes) * profile.element_ns, moved / profile.link_gb_per_s),
            pace.occupy("bus", start, moved / profile.bus_gb_per_s),
            pace.occupy("memory", start, moved / profile.memory_gb_per_s) if far.rank == PPE else 0,
        )
        return self._free_at + profile.dma_latency_ns


def _check_tag(tag: int) -> None:
    if not 0 <= tag < rules.TAG_GROUPS:
        raise CellError(f"DMA tag group: {tag} is not from 0 to {rules.TAG_GROUPS - 1}")
