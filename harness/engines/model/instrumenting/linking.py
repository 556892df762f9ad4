"""Turns a kernel into machine code that reports to the model, and keeps that on disk."""

import contextlib
import hashlib
import pickle
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from harness.engines.interface import SourceLine
from harness.engines.model.instrumenting import rewriting
from harness.engines.model.instrumenting.positions import Position, source_of
from harness.support.arrays import aligned_zeros
from harness.support.files import replacing
from harness.support.jit import announced, count_compilation, fingerprint, portable
from harness.support.jit.compilation import Compilation, load_object, machine_code
from harness.support.seals import sealed, unsealed

# Instrumented code finds its worker through this one word, so a process models one search at a time.
running, turn = aligned_zeros(1), threading.Lock()


class Build(NamedTuple):
    """One way to compile a kernel for the simulator."""

    purpose: str
    ir_of: Callable[[list[portable.Source], str], str]
    rewriter: type[rewriting.Rewriter]
    events: tuple[Any, ...]


class Instrumented(NamedTuple):
    address: int
    uncosted: list[str]  # the operations for which the model has no cost, by their bit in `core.uncosted`
    compiled_for_host: list[str]  # functions whose cost therefore depends on the host
    lines: list[SourceLine]  # by their numbers in `core.line`
    sources: dict[str, str]  # the text of their files

    def text_of(self, number: int) -> str:
        return self.lines[number].text_in(self.sources)


_linked: dict[tuple[Compilation, Build], Instrumented] = {}


def instrumented(compilation: Compilation, build: Build) -> Instrumented:
    with turn:
        if (compilation, build) not in _linked:
            count_compilation()
            _linked[compilation, build] = _link(compilation, build)
    return _linked[compilation, build]


def _link(compilation: Compilation, build: Build) -> Instrumented:
    llvm.add_symbol(rewriting.RUNNING, running.ctypes.data)
    for event in build.events:
        llvm.add_symbol(rewriting.PREFIX + event.__name__, Compilation.only(event).address)
    sources = compilation.sources()
    identity = hashlib.sha256(repr((fingerprint(__name__), fingerprint(build.rewriter.__module__))).encode())
    for source in sources:
        identity.update(source.text)
    name = f"modelled_{identity.hexdigest()[:16]}"
    path, stored = compilation.companion(f"{name}.o"), None
    if path:
        with contextlib.suppress(OSError):
            stored = unsealed(path.read_bytes())
    if stored is None:
        stored = _compile(compilation, build, name)
        if path:
            with contextlib.suppress(OSError), replacing(path) as temporary:  # or it is only slower next time
                temporary.write_bytes(sealed(stored))
    code, uncosted, positions = pickle.loads(stored)
    for_host = sorted({source.optimised_as for source in sources} - {""})
    files = {place: source_of(*place) for place in dict.fromkeys(each[:2] for each in positions)}
    lines = [SourceLine(files[each[:2]][0], each.line) for each in positions]
    return Instrumented(load_object(code, name), uncosted, for_host, lines, dict(files.values()))


def _compile(compilation: Compilation, build: Build, name: str) -> bytes:
    kernel = compilation.function
    module, source = kernel.__module__, kernel.py_func.__code__
    with announced(f"compiling {module.removeprefix('harness.')}.{kernel.__name__} for {build.purpose}"):
        text = build.ir_of(compilation.sources(), compilation.symbol)
        first = Position(module, source.co_filename, source.co_firstlineno)
        text, found = rewriting.instrumented(text, build.rewriter, compilation.symbol, name, first)
        return pickle.dumps((machine_code(text), found.uncosted, list(found.positions.numbers)))
