"""Starts a compiled kernel on every thread of a Team and waits for it, without touching Python.

The caller puts the kernel's address and arguments in a frame on its own stack, publishes that frame
with a small entry function that unpacks it, and joins in as worker 0. Raising EPOCH releases the frame
to the helpers; lowering BUSY releases a helper's writes to the caller, whose stack outlives the job.
"""

from typing import Any

from harness.kernel import atomics, cpu, libc
from harness.kernel.control import (
    BUSY,
    CLAIMED,
    ENTRY,
    EPOCH,
    FAILURE,
    FRAME,
    PATIENCE,
    RESERVED,
    sleep_while,
    wake_everyone,
    wake_sleepers,
)
from harness.support.arrays import Array
from harness.support.jit import compiled, helper
from harness.support.jit.calls import enter, entry_for, frame_of, raise_if_set


@helper
def _work(control: Array, entry: int, frame: int, me: int) -> None:
    exception = enter(entry, frame, me)
    if exception:
        atomics.compare_and_swap(control, FAILURE, 0, exception)
        wake_everyone(control)


@helper
def _publish(control: Array, entry: int, frame: int) -> None:
    control[ENTRY] = entry
    control[FRAME] = frame
    atomics.fetch_add(control, EPOCH, 1)
    wake_sleepers(control)


@compiled
def launch(kernel_address: int, worker: Any, state: Any, root: int) -> None:
    control = worker.control
    call = (kernel_address, worker, state, root)
    entry, frame = entry_for(call), frame_of(call)
    control[CLAIMED] = control[RESERVED] = 0
    if worker.size > 1:
        control[BUSY] = worker.size - 1
        _publish(control, entry, frame)
    _work(control, entry, frame, 0)
    spins = 0
    while atomics.load(control, BUSY):
        spins += 1
        if spins < control[PATIENCE]:
            cpu.pause()
        else:
            libc.yield_core()
    raise_if_set(control[FAILURE])


@compiled
def serve(control: Array, me: int) -> None:
    """A helper thread's life: run each job, spin briefly in case another follows, then sleep."""
    epoch = 0
    while True:
        for _ in range(control[PATIENCE]):
            if atomics.load(control, EPOCH) != epoch:
                break
            cpu.pause()
        if atomics.load(control, EPOCH) == epoch:
            sleep_while(control, EPOCH, epoch, False)
        epoch += 1
        if not control[ENTRY]:
            return
        _work(control, control[ENTRY], control[FRAME], me)
        atomics.fetch_add(control, BUSY, -1)


@compiled
def nanoseconds_a_spin(word: Array) -> float:
    """The quickest of some rounds, since the system may interrupt any one."""
    spins, quickest = 2048, 2**62
    for _ in range(4):
        began = libc.nanoseconds()
        for _ in range(spins):
            if not atomics.load(word, 0):
                cpu.pause()
        quickest = min(quickest, libc.nanoseconds() - began)
    return max(quickest / spins, 0.1)


@compiled
def dismiss(control: Array) -> None:
    """Ends `serve` on every helper. No job may be running."""
    _publish(control, 0, 0)
