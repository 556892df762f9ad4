"""Turns the very code that the host would run into machine code for the model, and keeps that on disk."""

import contextlib
import hashlib
import re
import threading
from typing import Any

import llvmlite.binding as llvm

from harness.engines.model import events
from harness.engines.model.instrumenting import rewriting
from harness.engines.threads.team import address_of
from harness.support.arrays import aligned_zeros
from harness.support.files import replacing
from harness.support.jit import announced, count_compilation, fingerprint
from harness.support.jit.cache import CodeCache

# Instrumented code finds its worker through this one word, so a process models one search at a time.
running, turn = aligned_zeros(1), threading.Lock()

_addresses: dict[Any, int] = {}


def instrumented_address(kernel: Any, compilation: Any) -> int:
    library = compilation.library
    with turn:
        if library not in _addresses:
            count_compilation()
            _addresses[library] = _link(kernel, compilation)
    return _addresses[library]


def _link(kernel: Any, compilation: Any) -> int:
    llvm.add_symbol(rewriting.RUNNING, running.ctypes.data)
    for name, event in events.BY_NAME.items():
        llvm.add_symbol(rewriting.PREFIX + name, address_of(*event.overloads.values()))
    codegen = compilation.library.codegen
    module = re.sub(r" *; preds = .*", "", str(compilation.library._get_module_for_linking()))
    # The lines that are left out differ between fresh code and the same code from the cache.
    essence = re.sub(r"^(;|attributes #).*\n", "", module, flags=re.MULTILINE)
    identity = repr((essence, fingerprint(rewriting.__name__), codegen.magic_tuple(), llvm.llvm_version_info))
    name = f"modelled_{hashlib.sha256(identity.encode()).hexdigest()[:16]}"
    cache = kernel._cache
    path = cache.companion(compilation, f"{name}.o") if isinstance(cache, CodeCache) else None
    code = None
    if path:
        with contextlib.suppress(OSError):
            code = _checked(path.read_bytes())
    if code is None:
        with announced(
            f"compiling {kernel.__module__.removeprefix('harness.')}.{kernel.__name__} for the model"
        ):
            code = _compile(rewriting.instrumented(module, compilation.fndesc.llvm_func_name, name))
        if path:
            with contextlib.suppress(OSError), replacing(path) as temporary:  # or it is only slower next time
                temporary.write_bytes(hashlib.sha256(code).digest() + code)
    engine = codegen._engine._ee  # numba's own, which knows every symbol that the kernel does
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return int(engine.get_function_address(name))


def _checked(stored: bytes) -> bytes | None:
    """LLVM ends the process over a damaged object file."""
    digest, code = stored[:32], stored[32:]
    return code if hashlib.sha256(code).digest() == digest else None


def _compile(text: str) -> bytes:
    module = llvm.parse_assembly(text)
    module.verify()
    machine = llvm.Target.from_triple(module.triple).create_target_machine(
        llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten(), opt=1, reloc="static", jit=True
    )
    return bytes(machine.emit_object(module))
