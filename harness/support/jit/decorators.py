"""The decorators that all compiled code uses."""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba.core import event
from numba.core.registry import CPUDispatcher, cpu_target
from numba.extending import register_jitable

from harness.support.jit.cache import CodeCache
from harness.support.jit.fingerprint import source_digest
from harness.support.jit.link_only import LinkOnly

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime there is no allocation, and so no reference counting: workers that share an
# array would otherwise fight over its count at every call.
_BARE = {"_nrt": False, "error_model": "numpy"}
_CALLED = {**_BARE, "pipeline_class": LinkOnly}
_INLINED = {**_CALLED, "forceinline": True}


def compiled(function: Function, **options: Any) -> Function:
    """Compiles a function that is called from Python and may allocate. It releases the GIL."""
    dispatcher = numba.njit(function, **{"nogil": True, "error_model": "numpy", **options})
    # Code from a prompt has no file to watch, and a closure has state that no file shows.
    if source_digest(function.__module__) and function.__module__ != "__main__" and not function.__closure__:
        dispatcher._cache = CodeCache(function)
    return cast(Function, dispatcher)


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """Its code has no entry for Python, so numba's own call would jump to address 0."""

    def __call__(self, *arguments: Any, **keywords: Any) -> NoReturn:
        name = self.__name__
        raise TypeError(
            f"{name} is a kernel, which only a Team can run. In a function that is decorated with "
            f"prepared_algorithm, team.bind({name}, state, result) gives a function of the root. "
            "For code that Python calls, use @compiled."
        )


def kernel(function: Function) -> Function:
    """Compiles `function(worker, state, root)` for `Team.bind`. It cannot allocate."""
    dispatcher: Any = compiled(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_BARE)
    if isinstance(dispatcher, CPUDispatcher):  # unless NUMBA_DISABLE_JIT is set
        dispatcher.__class__ = _Kernel
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Lets compiled code call `function`, which is inlined and cannot allocate."""
    source_digest(function.__module__)
    return cast(Function, register_jitable(**_INLINED)(function))


def subroutine(function: Function) -> Function:
    """A helper that is rarely called or large, and so is not forced inline."""
    source_digest(function.__module__)
    return cast(Function, register_jitable(**_CALLED)(function))


class _CompilationCounter(event.Listener):  # type: ignore[misc]
    count = 0

    def on_start(self, _: Any) -> None:
        self.count += 1

    def on_end(self, _: Any) -> None:
        pass


_counter = _CompilationCounter()
event.register("numba:compiler_lock", _counter)


def compilations() -> int:
    """A number that rises whenever numba compiles anything or loads it from disk."""
    return _counter.count


def count_compilation() -> None:
    """For one that another process made on this one's behalf."""
    _counter.count += 1


def start_compiler() -> None:
    """Does numba's one-time set-up now, so that forked processes need not each repeat it."""
    cpu_target.target_context.refresh()
