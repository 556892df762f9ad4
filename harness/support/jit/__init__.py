"""How the project compiles Python with numba. Its use of numba's internals is confined to this package
and to `kernel.spans`, and the engines `threads` and `model`."""

from harness.support.jit.decorators import (
    compilations,
    compiled,
    count_compilation,
    helper,
    kernel,
    start_compiler,
    subroutine,
)
from harness.support.jit.fingerprint import fingerprint
from harness.support.jit.methods import with_methods, with_methods_of
from harness.support.jit.notices import announced
from harness.support.jit.primitives import Emitter, Operand, primitive

__all__ = [
    "Emitter",
    "Operand",
    "announced",
    "compilations",
    "compiled",
    "count_compilation",
    "fingerprint",
    "helper",
    "kernel",
    "primitive",
    "start_compiler",
    "subroutine",
    "with_methods",
    "with_methods_of",
]
