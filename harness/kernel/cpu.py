"""Single instructions that Python has no spelling for."""

import platform
from typing import Any

from llvmlite import ir
from numba import types

from harness.support.jit import Emitter, Operand, primitive
from harness.support.jit.llvm_ir import POINTER, TRUE

_I32 = ir.IntType(32)


@primitive(types.none)
def pause(emit: Emitter) -> None:
    """Tells the core that this is a spin-wait. Other architectures spin without the hint."""
    architecture = platform.machine().lower()
    if architecture in ("x86_64", "amd64"):
        emit.call("llvm.x86.sse2.pause", ir.VoidType())
    elif architecture in ("aarch64", "arm64"):
        # Its own hint, yield, does nothing on a core without SMT. isb takes about as long as x86's pause.
        emit.call("llvm.aarch64.isb", ir.VoidType(), _I32(15))


@primitive(types.none)
def prefetch(emit: Emitter, array: Operand, index: Operand) -> None:
    """`prefetch(array, index)` asks the processor to start loading that item into its caches."""
    emit_prefetch(emit, emit.builder.bitcast(emit.element(array, index, items=0), POINTER))


def emit_prefetch(emit: Emitter, address: Any) -> None:
    for_reading, into_every_cache, as_data = _I32(0), _I32(3), _I32(1)
    emit.call("llvm.prefetch.p0", ir.VoidType(), address, for_reading, into_every_cache, as_data)


@primitive(types.int64)
def lowest_bit(emit: Emitter, word: Operand) -> Any:
    """`lowest_bit(word)` returns the position of the lowest set bit. The word must not be zero."""
    return emit.builder.cttz(emit.word(word), TRUE)


@primitive(types.int64)
def count_bits(emit: Emitter, word: Operand) -> Any:
    """`count_bits(word)` returns the number of set bits."""
    return emit.builder.ctpop(emit.word(word))


# LLVM turns these into one vector instruction where there is one, and into several moves elsewhere.
LANES = 8
_LANES_TYPE = ir.VectorType(_I32, LANES)


def _lanes_at(emit: Emitter, array: Operand, index: Operand) -> Any:
    if array.type.dtype.bitwidth != 32:
        raise TypeError(f"a vector move needs an array of 32-bit items, not of {array.type.dtype}")
    return emit.builder.bitcast(emit.element(array, index, LANES), _LANES_TYPE.as_pointer())


@primitive(types.none)
def copy_lanes(emit: Emitter, source: Operand, start: Operand, target: Operand, at: Operand) -> None:
    """`copy_lanes(source, start, target, at)` copies LANES items from `source[start:]` to `target[at:]`."""
    lanes = emit.builder.load(_lanes_at(emit, source, start), align=4, typ=_LANES_TYPE)
    emit.builder.store(lanes, _lanes_at(emit, target, at), align=4)


@primitive(types.none)
def fill_lanes(emit: Emitter, target: Operand, at: Operand, value: Operand) -> None:
    """`fill_lanes(target, at, value)` writes `value` to LANES 32-bit items, starting at `target[at]`."""
    lanes = ir.Constant(_LANES_TYPE, None)
    for lane in range(LANES):
        lanes = emit.builder.insert_element(lanes, emit.cast(value, types.int32), _I32(lane))
    emit.builder.store(lanes, _lanes_at(emit, target, at), align=4)
