"""Parts of an array, without the clamping of a slice, which costs as much as a road vertex's edges do."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl, lower_cast
from numba.extending import lower_builtin, models, overload_attribute, register_model
from numba.np.arrayobj import getiter_array, populate_array

from harness.support.arrays import Array
from harness.support.jit.marks import Unwrapped
from harness.support.jit.primitives import Emitter, Operand, primitive


class _SpanIterator(types.SimpleIteratorType):  # type: ignore[misc]
    """Counts up to 0, from the span's end. LLVM unrolls a loop that starts at 0 in a way that takes more
    set-up and registers, which slowed the serial search by 5% on graphs of low degree.
    """

    def __init__(self, dtype: Any) -> None:
        super().__init__(f"span_iterator({dtype})", dtype)


@register_model(_SpanIterator)
class _SpanIteratorModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, iterator: _SpanIterator) -> None:
        members = [
            ("end", types.CPointer(iterator.yield_type)),
            ("index", types.EphemeralPointer(types.intp)),
        ]
        super().__init__(manager, iterator, members)


class _Span(types.Buffer):  # type: ignore[misc]
    """Code that counts no references may not return an array, but it may return another kind of buffer."""

    def __init__(self, dtype: Any, ndim: int = 1, layout: str = "C", readonly: bool = False) -> None:
        super().__init__(dtype, ndim, layout, readonly)

    @property
    def iterator_type(self) -> Any:
        """A slice with a step is a span too, but not a contiguous one."""
        return _SpanIterator(self.dtype) if self.layout == "C" else super().iterator_type

    def unify(self, _: Any, other: Any) -> Any:
        """Lets one variable hold this in one branch, and another span in the other.

        An array would not do as the other: it owns its memory, which nothing that takes a span keeps alive.
        """
        if not isinstance(other, _Span) or other.dtype != self.dtype:
            return None
        kind = type(self) if type(self) is type(other) else _Span
        layout = self.layout if self.layout == other.layout else "A"
        return kind(self.dtype, 1, layout, readonly=not (self.mutable and other.mutable))


class _UnwrappedSpan(Unwrapped, _Span):
    pass


register_model(_Span)(models.ArrayModel)
register_model(_UnwrappedSpan)(models.ArrayModel)


@lower_cast(_Span, _Span)  # type: ignore[untyped-decorator]
def _cast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return value


overload_attribute(_Span, "size")(lambda part: lambda part: len(part))
overload_attribute(_Span, "shape")(lambda part: lambda part: (len(part),))


@lower_builtin("getiter", _Span)  # type: ignore[untyped-decorator]
def _iterate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    if not isinstance(signature.return_type, _SpanIterator):
        return getiter_array(context, builder, signature, values)
    view = context.make_array(signature.args[0])(context, builder, values[0])
    iterator = context.make_helper(builder, signature.return_type)
    iterator.end = builder.gep(view.data, [view.nitems], inbounds=True)
    iterator.index = cgutils.alloca_once_value(
        builder, builder.sub(view.nitems.type(0), view.nitems, flags=["nsw"])
    )
    return iterator._getvalue()


@lower_builtin("iternext", _SpanIterator)  # type: ignore[untyped-decorator]
@iternext_impl(RefType.BORROWED)  # type: ignore[untyped-decorator]
def _advance(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    iterator = context.make_helper(builder, signature.args[0], values[0])
    index = builder.load(iterator.index)
    has_more = builder.icmp_signed("<", index, index.type(0))
    result.set_valid(has_more)
    with builder.if_then(has_more):
        item = builder.gep(iterator.end, [index], inbounds=True)
        result.yield_(context.unpack_value(builder, signature.args[0].yield_type, item))
        builder.store(builder.add(index, index.type(1), flags=["nsw"]), iterator.index)


def _span_of(array: Any, *_: Any) -> Any:
    return (_UnwrappedSpan if isinstance(array, Unwrapped) else _Span)(
        array.dtype, readonly=not array.mutable
    )


@primitive(_span_of)
def _span(emit: Emitter, array: Operand, start: Operand, stop: Operand) -> Any:
    """`span(array, start, stop)` returns `array[start:stop]` in compiled code, without checking the bounds.

    The array must be contiguous and one-dimensional. The result supports `len`, `size`, indexing, slices
    and loops.
    """
    view = emit.context.make_array(_span_of(array.type))(emit.context, emit.builder)
    itemsize = ir.IntType(64)(emit.item_bytes(array))
    length = emit.builder.sub(emit.word(stop), emit.word(start))
    data = emit.element(array, start, length)
    populate_array(view, data=data, shape=[length], strides=[itemsize], itemsize=itemsize, meminfo=None)
    return view._getvalue()


span = cast(Callable[[Array, int, int], Array], _span)
