"""The decorators that all compiled code uses."""

import contextlib
import functools
import weakref
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, overload

import numba
from numba.core import event
from numba.core.compiler import Flags
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.targetconfig import ConfigStack
from numba.core.typing.templates import infer, infer_global, make_overload_template

from harness.support.jit.cache import CodeCache
from harness.support.jit.fingerprint import source_digest
from harness.support.jit.link_only import LinkOnly
from harness.support.jit.marks import Marking
from harness.support.jit.notices import announced
from harness.support.jit.wraparound import WithoutWraparound

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime there is no allocation, and so no reference counting: workers that share an
# array would otherwise fight over its count at every call.
_BARE = {"_nrt": False, "error_model": "numpy"}
_CALLED = {**_BARE, "pipeline_class": LinkOnly, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_INLINED = {**_CALLED, "forceinline": True}

_compiled: weakref.WeakSet[Any] = weakref.WeakSet()


@overload
def compiled(function: Function, **options: Any) -> Function: ...
@overload
def compiled(*, wraparound: bool) -> Callable[[Function], Function]: ...
def compiled(function: Any = None, *, wraparound: bool = True, **options: Any) -> Any:
    """Compiles a function that Python calls, during preparation for example. It may allocate arrays.

    Args:
        function: any function that numba can compile. It runs without the GIL.
        wraparound: False promises that no index into its array arguments is negative, as for `kernel`.
        options: further options for `numba.njit`.

    Returns:
        The compiled function, or a decorator if `function` is left out.

    Example:
        @compiled
        def degrees(offsets):
            return offsets[1:] - offsets[:-1]
    """
    if function is None:
        return functools.partial(compiled, wraparound=wraparound, **options)
    options = {"pipeline_class": Marking if wraparound else WithoutWraparound} | options
    dispatcher = numba.njit(
        function, **{"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    )
    _compiled.add(dispatcher)
    # Code from a prompt has no file to watch, and a closure has state that no file shows.
    if source_digest(function.__module__) and function.__module__ != "__main__" and not function.__closure__:
        dispatcher._cache = CodeCache(function, options)
    return dispatcher


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """Its code has no entry for Python, so numba's own call would jump to address 0."""

    def __call__(self, *arguments: Any, **keywords: Any) -> NoReturn:
        name = self.__name__
        raise TypeError(
            f"{name} is a kernel, which only a Team can run. In a function that is decorated with "
            f"prepared_algorithm, team.bind({name}, state, result) gives a function of the root. "
            "For code that Python calls, use @compiled."
        )


@overload
def kernel(function: Function) -> Function: ...
@overload
def kernel(*, wraparound: bool) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, *, wraparound: bool = True) -> Any:
    """Compiles a function that all workers of a Team run at once.

    Args:
        function: takes `(worker, state, root)`. It cannot allocate, and returns nothing.
        wraparound: False promises that neither it nor its helpers use a negative index into an array of the
            state, other than a single literal as in `array[-1]`. That saves a test at every access. If the
            promise is broken, the access goes to memory outside the array.

    Returns:
        A kernel for `Team.bind`, or a decorator if `function` is left out.

    Example:
        @kernel(wraparound=False)
        def clear(worker, state, root):
            worker.fill_share(state.levels, -1)
    """
    if function is None:
        return functools.partial(kernel, wraparound=wraparound)
    dispatcher = compiled(function, wraparound=wraparound, no_cpython_wrapper=True, **_BARE)
    if isinstance(dispatcher, CPUDispatcher):  # unless NUMBA_DISABLE_JIT is set
        dispatcher.__class__ = _Kernel
    return dispatcher


def helper(function: Function) -> Function:
    """Lets kernels and other compiled code call `function`, which is inlined and cannot allocate.

    Returns:
        The same function.

    Example:
        @helper
        def is_unreached(levels, vertex):
            return levels[vertex] < 0
    """
    return _callable_with(_INLINED, function)


def subroutine(function: Function) -> Function:
    """Like `helper`, but does not force inlining. Use it for a `function` that is large or rarely called.

    Returns:
        The same function.

    Example:
        @subroutine
        def clear_all(worker, state):
            worker.fill(state.levels, -1)
    """
    return _callable_with(_CALLED, function)


def _callable_with(options: dict[str, Any], function: Function) -> Function:
    """As numba's `register_jitable`, which would inherit each caller's options and compile once for each."""

    class Template(make_overload_template(function, lambda *_, **__: function, options, False, "never")):  # type: ignore[misc]
        def _get_impl(self, arguments: Any, keywords: Any) -> Any:
            with ConfigStack().enter(Flags()):
                return super()._get_impl(arguments, keywords)

    source_digest(function.__module__)
    infer_global(function, numba.types.Function(infer(Template)))
    return function


class _Announcer(event.Listener):  # type: ignore[misc]
    """numba compiles under one lock, so these events nest. Other numba code is not ours to announce."""

    def __init__(self) -> None:
        self._depth, self._notice = 0, contextlib.ExitStack()

    def on_start(self, started: Any) -> None:
        self._depth += 1
        dispatcher = started.data["dispatcher"]
        if self._depth == 1 and dispatcher in _compiled:
            name = f"{dispatcher.py_func.__module__.removeprefix('harness.')}.{dispatcher.py_func.__name__}"
            later = "; later runs will load it" if isinstance(dispatcher._cache, CodeCache) else ""
            self._notice.enter_context(announced(f"compiling {name}{later}"))

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if not self._depth:
            self._notice.close()


class _CompilationCounter(event.Listener):  # type: ignore[misc]
    count = 0

    def on_start(self, _: Any) -> None:
        self.count += 1

    def on_end(self, _: Any) -> None:
        pass


_counter = _CompilationCounter()
event.register("numba:compiler_lock", _counter)
event.register("numba:compile", _Announcer())


def compilations() -> int:
    """A number that rises whenever numba compiles anything or loads it from disk."""
    return _counter.count


def count_compilation() -> None:
    """For one that another process made on this one's behalf."""
    _counter.count += 1


def start_compiler() -> None:
    """Does numba's one-time set-up now, so that forked processes need not each repeat it."""
    cpu_target.target_context.refresh()
