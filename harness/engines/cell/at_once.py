"""Real time. The processors all run at once, and lock what they share only to use it.

The shared state lies pickled in a window of the PPE's rank, behind a spinlock. Every DMA is complete before
its SPE goes on, so taking the lock acquires, and giving it back releases, all transfers before it.
"""

import contextlib
import pickle
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from harness.engines.cell.pace import FINISHED, PPE, Channel, Pace, deadlock
from harness.engines.cell.rules import CellError
from harness.engines.ranks import world
from harness.engines.ranks.doorbell import Doorbell
from harness.engines.ranks.service import FIRST_FREE_TAG

# The window holds the lock's word, the length of the state, and the state.
_LOCK, _LENGTH, _STATE, _BOARD_BYTES = 0, 8, 16, 2**22
_EAGER_SECONDS = 0.01


class Board:
    """Where the shared state is kept from one run to the next."""

    def __init__(self, comm: Any) -> None:
        self._window = world.mpi().Win.Allocate(_BOARD_BYTES if comm.rank == PPE else _STATE, comm=comm)
        self._window.Lock_all()
        self._words = np.zeros(2, np.int64)
        if comm.rank == PPE:
            self._exchange_lock(0)

    def take(self) -> Any:
        world.sleep_until(lambda: not self._exchange_lock(1), _EAGER_SECONDS)
        self._window.Get(self._words[:1], PPE, (_LENGTH, 1, world.mpi().INT64_T))
        self._window.Flush(PPE)
        self._window.Get(content := bytearray(self._words[0]), PPE, _STATE)
        self._window.Flush(PPE)
        return pickle.loads(content)

    def give_back(self, state: Any) -> None:
        content = pickle.dumps(state)
        if _STATE + len(content) > _BOARD_BYTES:
            raise CellError("too many signals and locks are outstanding for the emulator")
        self._window.Put(framed := np.int64(len(content)).tobytes() + content, PPE, (_LENGTH, len(framed)))
        self._window.Flush(PPE)
        self._exchange_lock(0)

    def close(self) -> None:
        self._window.Unlock_all()
        self._window.Free()

    def _exchange_lock(self, value: int) -> int:
        self._words[0] = value
        self._window.Fetch_and_op(self._words[:1], self._words[1:], PPE, _LOCK, world.mpi().REPLACE)
        self._window.Flush(PPE)
        return int(self._words[1])


def clear(board: Board, processors: int) -> None:
    """On the PPE, before the barrier that starts a run."""
    board.give_back(([None] * processors, [], {}))


class AtOnce(Pace):
    def __init__(self, me: int, memory: Any, board: Board, doorbell: Doorbell) -> None:
        self._me, self._memory, self._board, self._doorbell = me, memory, board, doorbell
        self._waits: list[Hashable] = []
        self._blocked: list[int] = []  # in the order in which they came to wait
        self._channels: defaultdict[Hashable, Channel] = defaultdict(deque)
        self._woken: list[int] = []

    @contextlib.contextmanager
    def exclusively(self) -> Iterator[None]:
        self._take()
        try:
            yield
        finally:  # a program may catch the error of a rule
            self._give_back()

    def channel(self, name: Hashable) -> Channel:
        return self._channels[name]

    def block(self, name: Hashable) -> None:
        self._wait_for(name)
        self._blocked.append(self._me)
        self._give_back()
        self._doorbell.receive(FIRST_FREE_TAG)
        self._take()

    def waits_of(self, processor: int) -> Hashable:
        return self._waits[processor]

    def wake(self, name: Hashable) -> None:
        if (first := next((at for at in self._blocked if self._waits[at] == name), None)) is not None:
            self._blocked.remove(first)
            self._waits[first] = None
            self._woken.append(first)

    def keep_pace(self, *, exactly: bool = False) -> None:
        pass

    def occupy(self, resource: str, start: float, duration: float) -> float:
        return start + duration

    def finish(self) -> None:
        with self.exclusively():
            self._wait_for(FINISHED)

    def _wait_for(self, name: Hashable) -> None:
        self._waits[self._me] = name
        if None not in self._waits and any(wait != FINISHED for wait in self._waits):
            raise deadlock(self._waits)

    def _take(self) -> None:
        self._waits, self._blocked, channels = self._board.take()
        self._channels = defaultdict(deque, {name: deque(items) for name, items in channels.items()})
        self._memory.Sync()

    def _give_back(self) -> None:
        self._memory.Sync()
        channels = {name: list(items) for name, items in self._channels.items() if items}
        self._board.give_back((self._waits, self._blocked, channels))
        while self._woken:
            self._doorbell.send(None, self._woken.pop(), FIRST_FREE_TAG)
