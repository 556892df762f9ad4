"""One modelled worker's record: its clock, its prices, and where the model's tables are.

The model's functions take this one pointer, which keeps each of their many calls cheap. Only one worker runs
at a time, so nothing in this package is atomic.

Times are picoseconds. The three lowest bits of a time at which something is ready say what held it up. So
the cause travels with the latest of several times, and a worker that stalls knows what to blame.
"""

from typing import Any, cast

import numba
import numpy as np
from numba import types

from harness.engines.model.accounts import CAUSES
from harness.graph import random
from harness.kernel.cpu import emit_prefetch
from harness.support.jit import Emitter, Operand, compiled, helper, primitive
from harness.support.jit.decorators import Function
from harness.support.jit.llvm_ir import POINTER

_FIELDS = """
    result instructions stalled instruction limit slack lead lead_until history late stores
    reorder scheduler store_buffer hints directory first first_mask first_hit forwarded predictor
    mispredict window private private_sets private_step private_hit shared shared_sets shared_step
    shared_stride shared_hit
    memory remote_memory sockets socket homes pages stream streams buffers overlap windows window_lines
    fetched
    tlb tlb_sets tlb_step page_bits page_table walk walkers walker_count
    atomic atomics_block updated transfer remote_transfer cache busy contested close_until
    operation sleep wake team_sleep team_wake thread_start jitter page_fault page_faults fresh_pages
    entry frame me failure state is_woken has_loaded is_patient holds_gil calm_turns retries seen
    uncosted system_calls runtime_calls runtime_costs awaited draws key spent
    line lines line_count recent culprits sharing waited_from waited_until delayed_by
    detector buffer clocks held_for idle_turns
    workers context cores running hub heap watchers regions strays
"""
CORE = np.dtype([(name, np.int64) for name in _FIELDS.split()])
Core = Any

READY, PARKED, ASLEEP, LOOPING, FINISHED = range(5)

INSTRUCTIONS, BRANCHES, MISSES, TRANSFERS, ATOMICS, BANDWIDTH, WAITING = range(len(CAUSES))
CAUSE_MASK = 7
LAST_UNCOSTED = 62  # the bit of `uncosted` that stands for all later operations too

LINE_NUMBER_BITS = 13
MOST_LINES = 2**LINE_NUMBER_BITS  # of a kernel's source; any further ones count as the last
_MOMENT_BITS, _MOMENTS, _MOMENTS_BACK = 11, 128, 8  # a moment is 2 ns
CULPRIT_WORDS = _MOMENTS + CAUSE_MASK + 1


def routine(function: Function) -> Function:
    """Compiles `function(core, *integers)` on its own, and at once."""
    dispatcher: Any = compiled(function, _nrt=False, no_cpython_wrapper=True)
    # One signature, or numba would compile a version for each constant that a caller passes.
    dispatcher.compile((numba.from_dtype(CORE), *[types.int64] * (function.__code__.co_argcount - 1)))
    dispatcher.disable_compile()
    return cast(Function, dispatcher)


def _cast_to(result: Any) -> Any:
    def convert(emit: Emitter, address: Operand) -> Any:
        return emit.builder.inttoptr(emit.word(address), emit.llvm_type(result))

    return primitive(result)(convert)


words_at, bytes_at = _cast_to(types.CPointer(types.int64)), _cast_to(types.CPointer(types.int8))
_core_at = _cast_to(numba.from_dtype(CORE))
CORE_BYTES = CORE.itemsize


@helper
def core_of(cores: int, worker: int) -> Core:
    return _core_at(cores + worker * CORE_BYTES)


@helper
def clock(core: Core) -> int:
    """When the worker's next instruction enters the pipeline."""
    return int(core.stalled + core.instructions * core.instruction)


@helper
def because(time: int, cause: int) -> int:
    return time & ~CAUSE_MASK | cause


@helper
def _spend_at(core: Core, line: int, time: int, cause: int) -> None:
    core.stalled += time
    words_at(core.spent)[cause] += time
    words_at(core.recent)[line] += time
    words_at(core.lines)[cause * core.line_count + line] += time


@helper
def spend(core: Core, time: int, cause: int) -> None:
    _spend_at(core, core.line, time, cause)


@helper
def blame(core: Core, time: int, line: int) -> None:
    """Notes the source line whose access ends at `time`, since the worker may stall for it elsewhere."""
    culprits, moment = words_at(core.culprits), time >> _MOMENT_BITS
    culprits[moment & _MOMENTS - 1] = (moment << 3 | time & CAUSE_MASK) << LINE_NUMBER_BITS | line
    culprits[_MOMENTS + (time & CAUSE_MASK)] = line


@helper
def culprit_of(core: Core, time: int) -> int:
    """A value that is made from a late one is ready a little later. Failing that, the cause's last line."""
    culprits, cause = words_at(core.culprits), time & CAUSE_MASK
    if not MISSES <= cause <= BANDWIDTH:
        return int(core.line)
    for back in range(_MOMENTS_BACK):
        moment = (time >> _MOMENT_BITS) - back
        if culprits[moment & _MOMENTS - 1] >> LINE_NUMBER_BITS == moment << 3 | cause:
            return int(culprits[moment & _MOMENTS - 1] & MOST_LINES - 1)
    return int(culprits[_MOMENTS + cause])


@routine
def _stall(core: Core, time: int) -> None:
    _spend_at(core, culprit_of(core, time), time - clock(core), time & CAUSE_MASK)


@helper
def stall_until(core: Core, time: int) -> None:
    if time > clock(core):
        _stall(core, time)


@helper
def chance(core: Core, bound: int) -> int:
    """A seeded number below `bound`, or 0."""
    core.draws += 1
    return random.below(core.key, core.draws, max(bound, 1))


@helper
def scattered(number: int) -> int:
    """31 bits that depend on all of the number's."""
    return number * -7046029254386353131 >> 33 & 2**31 - 1


@primitive(types.none)
def stay_apart(emit: Emitter) -> None:
    """Keeps a routine that rarely runs from being inlined, which would slow its caller's common path."""
    emit.builder.function.attributes.add("noinline")


@primitive(types.none)
def anticipate(emit: Emitter, address: Operand) -> None:
    """Has the host fetch what the model will soon need. Its own misses are most of a modelled run's cost."""
    emit_prefetch(emit, emit.builder.inttoptr(emit.word(address), POINTER))
