"""Starts a compiled kernel on every thread of a Team and waits for it, without touching Python.

The caller puts the kernel's address and arguments in a frame on its own stack, publishes that frame
with a small entry function that unpacks it, and joins in as worker 0. Raising EPOCH releases the frame
to the helpers; lowering BUSY releases a helper's writes to the caller, whose stack outlives the job.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import callconv, cgutils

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
from harness.support.jit import Emitter, Operand, compiled, helper, primitive

_WORD = ir.IntType(64)
ENTRY_TYPE = ir.FunctionType(_WORD, [_WORD, _WORD])  # (frame, me) -> address of an exception, or 0


@primitive(types.int64)
def frame_of(emit: Emitter, call: Operand) -> Any:
    return emit.builder.ptrtoint(cgutils.alloca_once_value(emit.builder, call.value), _WORD)


@primitive(types.int64)
def entry_for(emit: Emitter, call: Operand) -> Any:
    """Emits the entry function for a `call` of the form (kernel address, worker, state, root)."""
    module, convention = emit.builder.module, emit.context.call_conv
    entry = ir.Function(module, ENTRY_TYPE, module.get_unique_name("team_entry"))
    entry.linkage = "internal"
    builder = ir.IRBuilder(entry.append_basic_block())
    frame, me = entry.args
    unpacked = cgutils.unpack_tuple(
        builder, builder.load(builder.inttoptr(frame, call.value.type.as_pointer()))
    )
    address, worker, *rest = unpacked
    argument_types = call.type.types[1:]
    kernel = builder.inttoptr(address, convention.get_function_type(types.none, argument_types).as_pointer())
    arguments = [builder.insert_value(worker, me, 0), *rest]
    status, _ = convention.call_function(builder, kernel, types.none, argument_types, arguments)
    builder.ret(builder.select(status.is_error, builder.ptrtoint(status.excinfoptr, _WORD), _WORD(0)))
    return emit.builder.ptrtoint(entry, _WORD)


@primitive(types.int64)
def _enter(emit: Emitter, entry: Operand, frame: Operand, me: Operand) -> Any:
    function = emit.builder.inttoptr(entry.value, ENTRY_TYPE.as_pointer())
    return emit.builder.call(function, [frame.value, emit.word(me)])


@primitive(types.none)
def raise_if_set(emit: Emitter, exception: Operand) -> None:
    builder, convention = emit.builder, emit.context.call_conv
    with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, exception.value)):
        pointer = builder.inttoptr(exception.value, callconv.excinfo_ptr_t)
        status = convention._get_return_status(builder, callconv.RETCODE_USEREXC, pointer)
        convention.return_status_propagate(builder, status)


@helper
def _work(control: Array, entry: int, frame: int, me: int) -> None:
    exception = _enter(entry, frame, me)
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
def dismiss(control: Array) -> None:
    """Ends `serve` on every helper. No job may be running."""
    _publish(control, 0, 0)
