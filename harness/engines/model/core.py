"""One modelled worker's record: its clock, its prices, and where the model's tables are.

The model's functions take this one pointer, which keeps each of their many calls cheap. Times are whole
picoseconds. Only one worker runs at a time, so nothing in this package is atomic.
"""

from typing import Any, cast

import numba
import numpy as np
from numba import types

from harness.graph import random
from harness.support.jit import Emitter, Operand, compiled, helper, primitive
from harness.support.jit.decorators import Function

_FIELDS = """
    entry frame me failure state
    clock limit depends overlapped accesses last_miss last_targets last_edges
    is_woken has_loaded awaited contested draws key
    vertex edge access operation atomic shared_hit memory transfer remote_transfer stream sleep wake jitter
    thread_start
    overlap private_lines shared_lines window_lines cache workers epoch
    context cores hub heap watchers regions hints directory private shared streams windows busy
"""
CORE = np.dtype([(name, np.int64) for name in _FIELDS.split()])
Core = Any

READY, PARKED, FINISHED = range(3)


def routine(function: Function) -> Function:
    """Compiles `function(core, *integers)` on its own, so that a kernel only has to link it."""
    dispatcher: Any = compiled(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    # One signature, or numba would compile a version for each constant that a caller passes.
    dispatcher.compile((numba.from_dtype(CORE), *[types.int64] * (function.__code__.co_argcount - 1)))
    dispatcher.disable_compile()
    return cast(Function, dispatcher)


def _cast_to(result: Any) -> Any:
    def convert(emit: Emitter, address: Operand) -> Any:
        return emit.builder.inttoptr(emit.word(address), emit.context.get_value_type(result))

    return primitive(result)(convert)


words_at = _cast_to(types.CPointer(types.int64))
_core_at = _cast_to(numba.from_dtype(CORE))
_CORE_BYTES = CORE.itemsize


@helper
def core_of(cores: int, worker: int) -> Core:
    return _core_at(cores + worker * _CORE_BYTES)


@helper
def chance(core: Core, bound: int) -> int:
    """A seeded number below `bound`, or 0."""
    core.draws += 1
    return random.below(core.key, core.draws, max(bound, 1))
