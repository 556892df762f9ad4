"""Indexing without the test for a negative index, which can double the time of a search's inner loop.

It is a property of an array's type. So it follows the array into helpers, rows and slices, and a helper
that is also given ordinary arrays is compiled for those apart.
"""

import operator
from typing import Any

from numba import types
from numba.core import cgutils, ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.imputils import impl_ret_borrowed, lower_cast
from numba.core.untyped_passes import IRProcessing
from numba.extending import intrinsic, lower_builtin, models, overload_classmethod, register_model
from numba.np.arrayobj import intrin_alloc

from harness.support.jit.marks import Marking, Unwrapped


def _ordinary(array: Any) -> Any:
    is_aligned = getattr(array, "aligned", True)
    return types.Array(array.dtype, array.ndim, array.layout, not array.mutable, aligned=is_aligned)


class _Array(Unwrapped, types.Array):  # type: ignore[misc]
    @classmethod
    def like(cls, array: Any) -> "_Array":
        name = f"unwrapped {_ordinary(array).name}"
        return cls(array.dtype, array.ndim, array.layout, not array.mutable, name, array.aligned)

    def copy(self, *arguments: Any, **changes: Any) -> "_Array":
        return self.like(types.Array.copy(self, *arguments, **changes))


register_model(_Array)(models.ArrayModel)


@overload_classmethod(_Array, "_allocate")  # type: ignore[untyped-decorator]
def _allocate(cls: Any, size: Any, alignment: Any) -> Any:
    """For `np.empty_like` and `copy`, which make an array of the same type."""

    def allocate(cls: Any, size: Any, alignment: Any) -> Any:
        return intrin_alloc(size, alignment)

    return allocate


@lower_cast(_Array, types.Array)  # type: ignore[untyped-decorator]
@lower_cast(types.Array, _Array)  # type: ignore[untyped-decorator]
@lower_cast(_Array, _Array)  # type: ignore[untyped-decorator]
def _cast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return value


def _without_wraparound(numba_type: Any) -> Any:
    if isinstance(numba_type, types.Array):
        return _Array.like(numba_type)
    if isinstance(numba_type, types.BaseTuple) and len(numba_type):
        items = list(map(_without_wraparound, numba_type.types))
        return types.BaseTuple.from_types(items, getattr(numba_type, "instance_class", None))
    return numba_type


@intrinsic  # type: ignore[untyped-decorator]
def unwrapped(_: Any, value: Any) -> Any:
    """The same array, or tuple with arrays, whose indices the caller promises not to be negative."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return impl_ret_borrowed(context, builder, signature.return_type, values[0])

    return _without_wraparound(value)(value), generate


def _unsigned(context: Any, builder: Any, index_type: Any, index: Any) -> tuple[Any, Any]:
    """numba leaves the test out for an unsigned index."""
    if isinstance(index_type, types.BaseTuple):
        items = zip(index_type.types, cgutils.unpack_tuple(builder, index), strict=True)
        pairs = [_unsigned(context, builder, *item) for item in items]
        tuple_type = types.Tuple([each for each, _ in pairs])
        return tuple_type, context.make_tuple(builder, tuple_type, [value for _, value in pairs])
    if not isinstance(index_type, types.Integer):
        return index_type, index
    return types.uintp, context.cast(builder, index, index_type, types.intp)


def _lower_indexing(operation: Any, *value_type: Any) -> None:
    def as_usual(context: Any, builder: Any, signature: Any, values: Any, index: tuple[Any, Any]) -> Any:
        ordinary = signature.return_type(_ordinary(signature.args[0]), index[0], *signature.args[2:])
        return context.get_function(operation, ordinary)(builder, (values[0], index[1], *values[2:]))

    def computed(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        index = _unsigned(context, builder, signature.args[1], values[1])
        return as_usual(context, builder, signature, values, index)

    def literal(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        """`array[-1]` keeps its meaning, since that costs nothing."""
        index = types.intp, context.get_constant(types.intp, values[1])
        return as_usual(context, builder, signature, values, index)

    lower_builtin(operation, Unwrapped, types.Integer, *value_type)(computed)
    lower_builtin(operation, Unwrapped, types.BaseTuple, *value_type)(computed)
    lower_builtin(f"static_{operation.__name__}", Unwrapped, types.Integer, *value_type)(literal)


_lower_indexing(operator.getitem)
_lower_indexing(operator.setitem, types.Any)


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnwrapArguments(FunctionPass):  # type: ignore[misc]
    """Begins the function with `argument = unwrapped(argument)` for each one that holds arrays."""

    _name = "unwrap_arguments"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        block, body = state.func_ir.blocks[min(state.func_ir.blocks)], []
        for statement in block.body:
            argument = getattr(statement, "value", None)
            given = state.args[argument.index] if isinstance(argument, ir.Arg) else None
            if given != _without_wraparound(given):
                place = statement.loc
                original, function = (block.scope.make_temp(place) for _ in range(2))
                body.append(ir.Assign(argument, original, place))
                body.append(ir.Assign(ir.Global("unwrapped", unwrapped, place), function, place))
                statement.value = ir.Expr.call(function, [original], (), place)
            body.append(statement)
        block.body = body
        return True


class WithoutWraparound(Marking):
    def amend(self, passes: list[tuple[Any, str]]) -> None:
        passes.insert(
            [each for each, _ in passes].index(IRProcessing), (_UnwrapArguments, "unwrap arguments")
        )
