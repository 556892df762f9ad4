"""Compiles a function only as far as its callers need it.

numba optimises each function together with all that it calls, and makes machine code of it. So a helper at
the end of a chain of calls is compiled once for each link. Nobody calls a helper from Python, so here it
stays LLVM IR, and is optimised once, as a part of its kernel.
"""

from typing import Any

from harness.support.jit.marks import Marking
from harness.support.jit.portable import KeepingLibrary


class _Codegen:
    """numba's, for a library that may have no symbols to fill in."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen
        self.has_machine_code = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        if self.has_machine_code:
            self._codegen.set_env(name, environment)


class _Library(KeepingLibrary):
    """One that calls Python, as `print` does, needs its environment, and so is compiled as usual."""

    def _optimize_final_module(self) -> None:
        self.codegen.has_machine_code = any(
            each.name == "numba_gil_ensure" for each in self._final_module.functions
        )
        if self.codegen.has_machine_code:
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if self.codegen.has_machine_code:
            super()._finalize_final_module()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return super().get_pointer_to_function(name) if self.codegen.has_machine_code else 0


class LinkOnly(Marking):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.state.library is None:
            self.state.library = _Library(_Codegen(self.state.targetctx.codegen()), "helper")
