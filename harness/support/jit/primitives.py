"""A short way to write a numba intrinsic: a function that emits a few LLVM instructions."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from harness.support.jit import marks
from harness.support.jit.fingerprint import source_digest
from harness.support.jit.llvm_ir import declared


class Operand(NamedTuple):
    value: Any
    type: Any


class Emitter(NamedTuple):
    context: Any
    builder: Any

    def cast(self, operand: Operand, to: Any) -> Any:
        return self.context.cast(self.builder, operand.value, operand.type, to)

    def word(self, operand: Operand) -> Any:
        return self.cast(operand, types.int64)

    def element(self, array: Operand, index: Operand, items: Any = 1) -> Any:
        """A pointer to `array[index]`, of which `items` are used. Only the race detector checks that."""
        if array.type.ndim != 1 or array.type.layout != "C":
            raise TypeError(f"expected a contiguous array of one dimension, not {array.type}")
        data = self.context.make_array(array.type)(self.context, self.builder, array.value).data
        at = self.word(index)
        with marks.marking_bounds(self.builder):
            words = at, at.type(items) if isinstance(items, int) else items, at.type(0)
            marks.mark_bounds(self.context, self.builder, array.type, array.value, 0, *words)
        return self.builder.gep(data, [at], inbounds=True)

    def item_bytes(self, array: Operand) -> int:
        return int(self.context.get_abi_sizeof(self.context.get_data_type(array.type.dtype)))

    def to_item(self, array: Operand, value: Operand) -> Any:
        """As the array stores it. A boolean is a bit in a register, and a byte in an array."""
        dtype = array.type.dtype
        return self.context.data_model_manager[dtype].as_data(self.builder, self.cast(value, dtype))

    def word_from_item(self, array: Operand, item: Any) -> Any:
        dtype = array.type.dtype
        return self.word(Operand(self.context.data_model_manager[dtype].from_data(self.builder, item), dtype))

    def extent(self, array: Operand) -> tuple[Any, Any]:
        """The address and the bytes of a contiguous array."""
        view, word = (
            self.context.make_array(array.type)(self.context, self.builder, array.value),
            ir.IntType(64),
        )
        return self.builder.ptrtoint(view.data, word), self.builder.mul(
            view.nitems, word(self.item_bytes(array))
        )

    def item(self, array: Operand, *indices: Operand) -> Any:
        """A pointer into an array of any dimension and layout. Negative indices count from the end."""
        view = self.context.make_array(array.type)(self.context, self.builder, array.value)
        words = list(map(self.word, indices))
        return cgutils.get_item_pointer(self.context, self.builder, array.type, view, words, True)

    def llvm_type(self, numba_type: Any) -> Any:
        return self.context.get_value_type(numba_type)

    def call(self, name: str, returns: Any, *arguments: Any) -> Any:
        """Calls an LLVM intrinsic or a C function by name."""
        function = declared(self.builder.module, name, returns, *(argument.type for argument in arguments))
        return self.builder.call(function, arguments)


def primitive(returns: Any) -> Callable[[Callable[..., Any]], Callable[..., int]]:
    """Makes `emit(emitter, *operands)` callable from compiled code.

    `returns` is a numba type, or a function from the arguments' types to one.
    """

    def decorate(emit: Callable[..., Any]) -> Callable[..., int]:
        source_digest(emit.__module__)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            result = emit(Emitter(context, builder), *map(Operand, values, signature.args))
            return context.get_dummy_value() if signature.return_type is types.none else result

        @functools.wraps(emit)
        def resolve(_: Any, *arguments: Any) -> Any:
            result = returns if isinstance(returns, types.Type) else returns(*arguments)
            return result(*arguments), generate

        return cast(Callable[..., int], intrinsic(resolve))

    return decorate
