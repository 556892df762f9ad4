"""Marks in a function's LLVM IR that say which line each instruction comes from, and what each index may be.

They are for the simulator. The host's code is compiled from a copy without them, so they cost it nothing.
The harness's own helpers get no lines: LLVM then gives their instructions the line that calls them.
"""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

from llvmlite import ir as llvm_ir
from numba import types
from numba.core import debuginfo, ir
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

from harness.support.jit.fingerprint import is_core
from harness.support.jit.llvm_ir import declared

# bounds(data, index, items, length, wraps) precedes the use of so many items of an array from that index.
BOUNDS = "harness.bounds"

_WORD = llvm_ir.IntType(64)
_BOUNDS_MARK = re.compile(rf'(?m)^.*"{re.escape(BOUNDS)}[".].*\n')
_LINE_MARK = re.compile(r",? !dbg !\d+|\n!llvm\.dbg\.cu = .*")


class Unwrapped(types.Buffer):  # type: ignore[misc]
    """The base of the types of arrays in which a negative index does not count from the end."""


def without_bounds(text: str) -> str:
    return _BOUNDS_MARK.sub("", text)


def without_lines(text: str) -> str:
    return _LINE_MARK.sub("", text)


@contextlib.contextmanager
def marking_bounds(builder: Any) -> Iterator[None]:
    """Names all that the block emits after the mark, so that it is removed with it."""
    before = len(builder.block.instructions)
    yield
    for instruction in builder.block.instructions[before:]:
        instruction.name = BOUNDS


def mark_bounds(context: Any, builder: Any, array: Any, value: Any, axis: int, *words: Any) -> None:
    """Within `marking_bounds`. `array` is the type of `value`. The words are index, items and wraps."""
    model, (index, items, wraps) = context.data_model_manager[array], words
    data = builder.ptrtoint(model.get(builder, value, "data"), _WORD)
    length = builder.extract_value(model.get(builder, value, "shape"), axis)
    mark = declared(builder.module, BOUNDS, llvm_ir.VoidType(), *[_WORD] * 5)
    builder.call(mark, [data, index, items, length, wraps])


class _Lines(debuginfo.DummyDIBuilder):  # type: ignore[misc]
    """The least debug information that LLVM keeps. A file's directory is the name of its module."""

    def __init__(self, module: Any, filename: str, module_name: str) -> None:
        self._module, self.is_elsewhere = module, False
        self._file = module.add_debug_info("DIFile", {"filename": filename, "directory": module_name})

    def mark_subprogram(self, function: Any, qualname: str, line: int, **_: Any) -> None:
        module, token = self._module, llvm_ir.DIToken
        unit = {"language": token("DW_LANG_Python"), "file": self._file, "emissionKind": token("NoDebug")}
        unit = module.add_debug_info("DICompileUnit", unit, is_distinct=True)
        module.add_named_metadata("llvm.dbg.cu", unit)
        word = llvm_ir.IntType(32)
        module.add_named_metadata("llvm.module.flags", [word(2), "Debug Info Version", word(3)])
        kind = module.add_debug_info("DISubroutineType", {"types": module.add_metadata([])})
        scope = {"name": qualname, "file": self._file, "line": line, "type": kind, "unit": unit}
        self._scope = module.add_debug_info("DISubprogram", scope | {"isDefinition": True}, is_distinct=True)
        function.set_metadata("dbg", self._scope)

    def mark_location(self, builder: Any, line: int) -> None:
        if not self.is_elsewhere or builder.debug_metadata is None:
            place = {"line": line, "scope": self._scope}
            builder.debug_metadata = self._module.add_debug_info("DILocation", place)


class _MarkingLower(Lower):  # type: ignore[misc]
    def init(self) -> None:
        super().init()
        module = self.func_ir.func_id.func.__module__ or ""
        self._has_lines = not (is_core(module) or self.context.enable_debuginfo or self.generator_info)
        self._has_bounds = not (is_core(module) and self.context.enable_nrt)  # no kernel calls such code
        if self._has_lines:
            self.debuginfo = _Lines(self.module, self.func_ir.loc.filename, module)

    def lower_inst(self, statement: Any) -> None:
        if self._has_lines:  # numba itself may have inlined another file's function
            self.debuginfo.is_elsewhere = statement.loc.filename != self.func_ir.loc.filename
            self.debuginfo.mark_location(self.builder, statement.loc.line)
        if self._has_bounds:
            self._mark_indexing(statement)
        super().lower_inst(statement)

    def _mark_indexing(self, statement: Any) -> None:
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            array, use = statement.target, statement
        elif isinstance(statement, ir.Assign) and getattr(statement.value, "op", "").endswith("getitem"):
            array, use = statement.value.value, statement.value
        else:
            return
        if isinstance(kind := self.typeof(array.name), types.Buffer):
            with marking_bounds(self.builder):
                for axis, index, wraps in self._integer_indices(use, not isinstance(kind, Unwrapped)):
                    words = index, _WORD(1), _WORD(int(wraps))
                    mark_bounds(self.context, self.builder, kind, self.loadvar(array.name), axis, *words)

    def _integer_indices(self, use: Any, wraps: bool) -> Iterator[tuple[int, Any, bool]]:
        """Each with its axis, and whether it may count from the end."""
        if type(use.index) is int:
            yield 0, _WORD(use.index), True
            return
        variable = use.index if isinstance(use.index, ir.Var) else use.index_var
        if variable is None:
            return
        kind, value = self.typeof(variable.name), self.loadvar(variable.name)
        is_tuple = isinstance(kind, types.BaseTuple)
        for axis, each in enumerate(kind.types if is_tuple else [kind]):
            if isinstance(each, types.Integer):
                index = self.builder.extract_value(value, axis) if is_tuple else value
                yield axis, self.context.cast(self.builder, index, each, types.intp), wraps and each.signed
            elif not isinstance(each, types.SliceType):  # which need not stand for one axis
                return


@register_pass(mutates_CFG=True, analysis_only=False)
class _MarkingLowering(NativeLowering):  # type: ignore[misc]
    _name = "marking_lowering"
    lowering_class = _MarkingLower


class Marking(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes[:] = [
            (_MarkingLowering if step is NativeLowering else step, text) for step, text in pipeline.passes
        ]
        self.amend(pipeline.passes)
        pipeline.finalize()
        return [pipeline]

    def amend(self, passes: list[tuple[Any, str]]) -> None:
        """For a subclass that has passes of its own."""
