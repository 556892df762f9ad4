"""A function's LLVM IR as it is optimised for one fixed processor, whichever this host has.

numba optimises for the host as soon as it has translated a function, and links callees in that form. So every
library of code keeps a copy of its modules from before that step, and they are optimised afresh here.
"""

import functools
import re
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import llvmlite.binding as llvm
from numba.core.cgutils import normalize_ir_text
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen

from harness.support.jit import marks

TRIPLE, PROCESSOR = "x86_64-unknown-linux-gnu", "x86-64-v3"

if llvm.llvm_version_info >= (21,):  # or an instruction that stands for two lines gets neither's
    llvm.set_option("", "-pick-merged-source-locations")


class Source(NamedTuple):
    text: bytes  # compressed, and with its marks
    optimised_as: str = ""  # the function's name, if its code exists only as optimised for the host


def _source(text: str, optimised_as: str = "") -> Source:
    return Source(zlib.compress(text.encode(), 1), optimised_as)


class KeepingLibrary(JITCodeLibrary):  # type: ignore[misc]
    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self.sources: list[Source] = []

    def add_ir_module(self, ir_module: Any) -> None:
        self._raise_if_finalized()
        text = normalize_ir_text(str(ir_module))
        if ir_module.name not in ("wrapper", "cfunc_wrapper"):  # through which Python and C call the function
            self.sources.append(_source(text))
        module = llvm.parse_assembly(marks.without_lines(marks.without_bounds(text)))
        module.name = ir_module.name
        module.verify()
        self.add_llvm_module(module)


# numba's own implementations of `min` or `np.sum` are libraries too, and only this reaches them.
JITCPUCodegen._library_class = KeepingLibrary


def sources_of(library: Any) -> list[Source]:
    """Of the library and of all that it calls."""
    libraries, found = [library], list[Source]()
    for each in libraries:
        libraries += [other for other in dict.fromkeys(each._linking_libraries) if other not in libraries]
        own = getattr(each, "sources", None)  # none if it comes from numba's own disk cache
        host_only = "" if each.name == "nrt" else each.name  # counting references is the same everywhere
        found += own or [_source(str(each._get_module_for_linking()), host_only)]
    return list(dict.fromkeys(found))


def optimised_ir(sources: list[Source], symbol: str) -> str:
    """The function `symbol` and its callees. The text names no target, so any host can compile it."""
    module = _linked([marks.without_bounds(_text_of(source)) for source in sources], symbol)
    for vectorises in (False, True):  # as in numba, the first pass inlines and cleans up for the second
        _optimise(module, vectorises)
    return _portable_text(module)


def literal_ir(sources: list[Source], symbol: str, keep_accesses: Callable[[str], str]) -> str:
    """As `optimised_ir`, but with its marks of bounds, and with each access just where the source has it.

    `keep_accesses` makes them volatile, once the local variables have left memory.
    """
    module = _linked(list(map(_text_of, sources)), symbol)
    passes = llvm.create_new_module_pass_manager()
    passes.add_always_inliner_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.add_sroa_pass()
    passes.run(
        module, llvm.create_pass_builder(_machine(), llvm.create_pipeline_tuning_options(speed_level=1))
    )
    module = llvm.parse_assembly(keep_accesses(_without_comments(module)))
    _optimise(module, vectorises=False)
    return _portable_text(module)


def _text_of(source: Source) -> str:
    return zlib.decompress(source.text).decode()


@functools.cache
def _machine() -> Any:
    llvm.initialize_all_targets()
    return llvm.Target.from_triple(TRIPLE).create_target_machine(PROCESSOR, opt=3)


def _linked(texts: list[str], symbol: str) -> Any:
    module, *others = map(_for_linking, texts)
    for other in others:
        module.link_in(other)
    for function in module.functions:
        if function.linkage.name == "weak_odr":
            function.linkage = "external" if function.name == symbol else "linkonce_odr"
    return module


def _for_linking(text: str) -> Any:
    module = llvm.parse_assembly(re.sub(r'aarch64\.isb("?)\([^)]*\)', r"x86.sse2.pause\1()", text))
    # Optimisations depend on the order of each value's uses, which this makes the order of the code.
    module = llvm.parse_bitcode(module.as_bitcode())
    module.triple, module.data_layout = TRIPLE, str(_machine().target_data)
    for function in module.functions:
        if not function.is_declaration and function.linkage.name in ("external", "linkonce_odr"):
            function.linkage = "weak_odr"  # may be given twice, and stays although nothing calls it yet
    return module


def _optimise(module: Any, vectorises: bool) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=3 if vectorises else 1)
    options.loop_vectorization = options.loop_unrolling = vectorises
    options.slp_vectorization = False
    builder = llvm.create_pass_builder(_machine(), options)
    builder.getModulePassManager().run(module, builder)


def _without_comments(module: Any) -> str:
    return re.sub(r" *; preds = .*", "", str(module))


def _portable_text(module: Any) -> str:
    return re.sub(r"(?m)^target (triple|datalayout) = .*", "", _without_comments(module))
