"""A function as numba has compiled it for one signature, and the JIT that holds its machine code."""

import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.registry import cpu_target

from harness.support.jit.cache import CodeCache
from harness.support.jit.portable import Source, sources_of


@dataclass(frozen=True)
class Compilation:
    function: Any  # a numba dispatcher
    argument_types: tuple[Any, ...]
    _result: Any = field(compare=False)

    @classmethod
    def of(cls, function: Any, *argument_types: Any) -> "Compilation":
        if argument_types not in function.overloads:
            function.compile(argument_types)
        return cls(function, argument_types, function.overloads[argument_types])

    @classmethod
    def only(cls, function: Any) -> "Compilation":
        """Of a function that has been compiled for one signature."""
        (argument_types,) = function.signatures
        return cls.of(function, *argument_types)

    @property
    def returns_nothing(self) -> bool:
        return bool(self._result.signature.return_type == numba.none)

    @property
    def entry_point(self) -> Any:
        """Callable from Python. Unlike the dispatcher, it does not check the types of its arguments."""
        return self._result.entry_point

    @property
    def symbol(self) -> str:
        return str(self._result.fndesc.llvm_func_name)

    @property
    def address(self) -> int:
        """Of the machine code, which has numba's calling convention."""
        return int(self._result.library.get_pointer_to_function(self.symbol))

    def sources(self) -> list[Source]:
        return sources_of(self._result.library)

    def companion(self, name: str) -> Path | None:
        """A place for a file that is made from this code, and is deleted when the code is outdated."""
        cache = self.function._cache
        return cache.companion(self._result, name) if isinstance(cache, CodeCache) else None


def compiler_versions() -> tuple[object, ...]:
    """numba starts from Python's bytecode, which changes with each minor version."""
    return sys.version_info[:2], numba.__version__, llvm.llvm_version_info


def host_target() -> tuple[str, str, str]:
    """The triple, the processor and its features, for which numba makes machine code."""
    triple, processor, features = cpu_target.target_context.codegen().magic_tuple()
    return triple, processor, features


def machine_code(text: str) -> bytes:
    """An object file for this host, from LLVM IR that is not optimised again."""
    triple, processor, features = host_target()
    machine = llvm.Target.from_triple(triple).create_target_machine(
        processor, features, opt=1, reloc="static", jit=True
    )
    module = llvm.parse_assembly(f'target datalayout = "{machine.target_data}"\n{text}')
    module.triple = triple
    module.verify()
    return bytes(machine.emit_object(module))


def load_object(code: bytes, symbol: str) -> int:
    """The address of `symbol`. The object file may use any symbol that compiled functions do."""
    engine = cpu_target.target_context.codegen()._engine._ee
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return int(engine.get_function_address(symbol))
