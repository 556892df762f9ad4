"""Lets a worker's next loads overtake its `store` or `poke`, as every processor does, x86 too.

The buffer holds one store, and is emptied before the worker's next write, so stores keep their order.
"""

from harness.engines.model.core import Core, bytes_at, routine, words_at
from harness.engines.model.races import effects
from harness.support.jit import helper

_ADDRESS, _ROW, _SIZE, _KIND, _LINE, _LOADS, _VALUE, BUFFER_WORDS = range(8)
_MOST_LOADS = 8  # that overtake one store


@helper
def keep(core: Core, row: int, address: int, size: int, kind: int) -> int:
    """Returns where the worker is to put the value."""
    buffer = words_at(core.buffer)
    buffer[_ADDRESS], buffer[_ROW], buffer[_SIZE] = address, row, size
    buffer[_KIND], buffer[_LINE], buffer[_LOADS] = kind, core.line, 0
    return int(core.buffer + 8 * _VALUE)


@routine
def drain(core: Core) -> None:
    buffer, line = words_at(core.buffer), core.line
    if buffer[_ADDRESS]:
        core.line = buffer[_LINE]
        effects.store(core, buffer[_ROW], buffer[_ADDRESS], buffer[_SIZE], buffer[_VALUE], buffer[_KIND])
        for byte in range(buffer[_SIZE]):
            bytes_at(buffer[_ADDRESS])[byte] = bytes_at(core.buffer + 8 * _VALUE)[byte]
        core.line, buffer[_ADDRESS] = line, 0


@helper
def before_load(core: Core, address: int, size: int) -> None:
    """A worker sees its own stores."""
    buffer = words_at(core.buffer)
    buffer[_LOADS] += 1
    overlaps = address < buffer[_ADDRESS] + buffer[_SIZE] and buffer[_ADDRESS] < address + size
    if buffer[_ADDRESS] and (overlaps or buffer[_LOADS] > _MOST_LOADS):
        drain(core)
