"""A short way to write a numba intrinsic: a function that emits a few LLVM instructions."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from harness.support.jit.fingerprint import source_digest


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

    def element(self, array: Operand, index: Operand) -> Any:
        """A pointer to `array[index]`, with no check of sign or bounds."""
        if array.type.ndim != 1 or array.type.layout != "C":
            raise TypeError(f"expected a contiguous array of one dimension, not {array.type}")
        data = self.context.make_array(array.type)(self.context, self.builder, array.value).data
        return self.builder.gep(data, [self.word(index)], inbounds=True)

    def call(self, name: str, returns: Any, *arguments: Any) -> Any:
        """Calls an LLVM intrinsic or a C function by name, which a disk cache can keep."""
        signature = ir.FunctionType(returns, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, signature, name)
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
