"""A digest of a module's source, and of all the source and the constants that it can reach."""

import contextlib
import copy
import functools
import hashlib
import importlib.util
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import BuiltinFunctionType, FunctionType, MemberDescriptorType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

import llvmlite
import numba
import numpy as np

from harness.support.jit.imports import files_imported_by

_LIBRARY_FOLDERS = {Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")}
_LIBRARY_FOLDERS |= {Path(each.__path__[0]) for each in (llvmlite, numba, np)}  # even if on PYTHONPATH
_CORE = Path(__file__).parents[2]
_BESIDE_THE_CORE = ("plugins", "graphs")  # which users edit as they do their own files
_DEEPEST_CONSTANT = 8  # a list may hold itself
# Built once, since each global of each module is tested whenever compiled code is loaded.
_SCALARS = (int, float, complex, str, bytes, range, np.generic, np.dtype)
_CONTAINERS = (tuple, frozenset, list, set, dict)
_NAMED = (type, FunctionType, BuiltinFunctionType)


class _Source(NamedTuple):
    spec: object  # a module gets a new one when it is reloaded
    file: Path
    text: bytes
    digest: str


_as_imported: dict[str, _Source] = {}


def remember_source(name: str, text: bytes) -> None:
    """For a loader, which knows the very text that it compiles."""
    if file := _file_of(sys.modules.get(name)):
        _as_imported[name] = _Source(sys.modules[name].__spec__, file, text, _digest(text))


def source_digest(name: str) -> str:
    """The decorators call this on import: a file edited later must not lend its digest to older code."""
    if not _is_remembered(name):
        if not (file := _file_of(sys.modules.get(name))) or not file.is_file():
            return ""
        remember_source(name, file.read_bytes())
    return _as_imported[name].digest


def imported_source(name: str) -> tuple[str, str] | None:
    """The module's file, and the text that was imported from it."""
    if not source_digest(name):
        return None
    return str(_as_imported[name].file), importlib.util.decode_source(_as_imported[name].text)


def text_as_imported(file: Path) -> bytes:
    """Or as it is now, if this process has not imported it."""
    texts = (
        source.text for name, source in _as_imported.items() if source.file == file and _is_remembered(name)
    )
    return next(texts, None) or _text_of(file)


def _is_remembered(name: str) -> bool:
    module, source = sys.modules.get(name), _as_imported.get(name)
    return module is not None and source is not None and source.spec is module.__spec__


def fingerprint(name: str) -> str:
    """Changes when the module does, or anything that it may import, installed libraries aside."""
    return _core_fingerprint(name) if is_core(name) else _fingerprint(name)


def _fingerprint(name: str) -> str:
    modules = _modules_reached_from(name)
    loaded = [_core_state(each) if is_core(each) else _state(each) for each in sorted(modules)]
    others = sorted((file.name, digest) for file, digest in _own_files(modules, name).items())
    return _digest(repr((loaded, others)).encode())


def own_sources(name: str) -> dict[Path, str]:
    """The files of `fingerprint` that are not the harness's, each with the digest of the text that runs."""
    return _own_files(_modules_reached_from(name), name)


def sources_of_modules(names: Iterable[str]) -> dict[str, str]:
    """The files of those that are the user's, each with its digest."""
    return {
        str(_as_imported[name].file): digest
        for name in names
        if _is_users(name) and (digest := source_digest(name))
    }


def edited(sources: dict[Path, str]) -> list[Path]:
    """Those of `own_sources` whose file now holds another text."""
    return [file for file, digest in sources.items() if _digest(_text_of(file)) != digest]


@functools.cache
def is_library(file: Path) -> bool:
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
    return is_installed or any(map(file.is_relative_to, _LIBRARY_FOLDERS))


def _modules_reached_from(name: str) -> set[str]:
    """Through the objects that each one holds. That finds code however it was imported."""
    reached, pending = {name}, [name]
    while pending:
        each = pending.pop()
        for other in (_core_origins(each) if is_core(each) else _origins(each)) - reached:
            if is_core(other) or ((file := _file_of(sys.modules.get(other))) and _is_own(file, name)):
                reached.add(other)
                pending.append(other)
    return reached


def _own_files(modules: set[str], name: str) -> dict[Path, str]:
    """Through import statements. That finds the source of a constant, and what a function imports later."""
    pending = [_as_imported[each].file for each in modules if not is_core(each) and source_digest(each)]
    unlisted = (file for each in modules if not is_core(each) for file in _loaded_by_path(each))
    pending += [file for file in unlisted if not _is_core_file(file) and _is_own(file, name)]
    loaded = [_as_imported[each] for each in list(_as_imported) if not is_core(each) and _is_remembered(each)]
    texts, digests = {source.file: source.text for source in loaded}, dict[Path, str]()
    while pending:
        if (file := pending.pop()) not in digests:
            text = texts[file] if file in texts else _text_of(file)
            digests[file] = _digest(text)
            imported = files_imported_by(file, text) if file.suffix == ".py" else ()
            pending += [each for each in imported if not _is_core_file(each) and _is_own(each, name)]
    return digests


def _loaded_by_path(name: str) -> Iterator[Path]:
    """The files of the modules and functions that it holds, and that `sys.modules` does not know."""
    for value in _globals(name).values():
        function = value.py_func if isinstance(value, numba.core.dispatcher.Dispatcher) else value
        if isinstance(function, FunctionType):
            module, file = function.__module__, function.__code__.co_filename
        elif isinstance(value, ModuleType):
            module, file = value.__name__, vars(value).get("__file__") or ""
        else:
            continue
        if file.endswith(".py") and getattr(sys.modules.get(module), "__file__", None) != file:
            yield _path(file)


@functools.cache
def _is_own(file: Path, name: str) -> bool:
    """A plugin that is installed is a library too, but its own package counts."""
    if not is_library(file):
        return True
    package = sys.modules.get(name.partition(".")[0])
    return any(map(file.is_relative_to, getattr(package, "__path__", ())))


@functools.cache
def is_core(name: str) -> bool:
    package, _, rest = name.partition(".")
    return package == "harness" and rest.partition(".")[0] not in _BESIDE_THE_CORE


@functools.cache
def _is_core_file(file: Path) -> bool:
    return file.is_relative_to(_CORE) and file.relative_to(_CORE).parts[0] not in _BESIDE_THE_CORE


def _origins(name: str) -> set[str]:
    origins = set()
    for value in _globals(name).values():
        if isinstance(value, ModuleType):
            # A package gains an attribute whenever anyone imports one of its modules.
            if not value.__name__.startswith(f"{name}."):
                origins.add(value.__name__)
        elif isinstance(origin := getattr(value, "__module__", None), str):
            origins.add(origin)
    return origins


def _state(name: str) -> str:
    """numba freezes global values into the code, and they may come from a data file or the environment."""
    seen = None if is_core(name) else set[int]()
    constants = sorted(each for each in _members(_globals(name), seen, 0) if each[1] is not None)
    return _digest(repr((name, source_digest(name), constants)).encode())


# The core's modules are many, and nobody reloads them.
_core_fingerprint = functools.cache(_fingerprint)
_core_state = functools.cache(_state)
_core_origins = functools.cache(_origins)


def _members(named: Mapping[str, object], seen: set[int] | None, depth: int) -> list[tuple[str, object]]:
    return [(key, _plain(value, seen, depth)) for key, value in named.items() if not _is_special(key)]


def _is_special(key: object) -> bool:
    return not isinstance(key, str) or key[:2] == key[-2:] == "__"


def _plain(value: object, seen: set[int] | None, depth: int) -> object:
    """What is the same in every process, or None for an object that is more than data.

    `seen` holds the objects that are described already. Without it, only immutable data counts.
    """
    if isinstance(value, _SCALARS):
        return repr(value)
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value.dtype.descr, value.shape, _digest(value.tobytes())
    if seen is None and not isinstance(value, tuple | frozenset):
        return None
    if isinstance(value, _CONTAINERS):
        items = list(value.items() if isinstance(value, dict) else value) if depth < _DEEPEST_CONSTANT else []
        if isinstance(value, set | frozenset):  # whose order must not decide which item is seen first
            return sorted((_plain(item, copy.copy(seen), depth + 1) for item in items), key=repr)
        return [_plain(item, seen, depth + 1) for item in items]
    if value is None or seen is None or depth >= _DEEPEST_CONSTANT:
        return None
    return _object(value, seen, depth + 1)


def _object(value: Any, seen: set[int], depth: int) -> object:
    """A function or a class by its name. Of the objects of plugins, also the values that they hold."""
    if type(value) in (bytearray, Fraction, Decimal) or isinstance(value, numba.types.Number):
        return repr(value)
    if isinstance(value, functools.partial):
        return _plain((value.func, value.args, value.keywords), seen, depth)
    if isinstance(value, numba.core.dispatcher.Dispatcher):
        value = value.py_func
    owner = value if isinstance(value, _NAMED) else type(value)
    name = (owner.__module__, owner.__qualname__)
    if not (isinstance(value, SimpleNamespace) or _is_users(name[0]) or _is_beside_the_core(name[0])):
        return name if owner is value else None
    if id(value) in seen:
        return name
    seen.add(id(value))
    if isinstance(value, FunctionType):
        held = (value.__defaults__, value.__kwdefaults__, _closed_over(value))
        return name, _plain(held, seen, depth)
    if isinstance(value, type):
        return name, _members(vars(value), seen, depth)
    slots = [key for key, slot in vars(type(value)).items() if isinstance(slot, MemberDescriptorType)]
    fields = {key: _stored(value, key) for key in slots} | dict(_stored(value, "__dict__") or {})
    return name, _members(fields, seen, depth)


def _stored(value: object, attribute: str) -> Any:
    """Without running the object's own `__getattr__`, which may do or raise anything."""
    with contextlib.suppress(AttributeError):
        return object.__getattribute__(value, attribute)
    return None


def _closed_over(function: FunctionType) -> list[object]:
    values = []
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # the variable has no value
            values.append(cell.cell_contents)
    return values


def _is_users(name: str | None) -> bool:
    file = _file_of(sys.modules.get(name or ""))
    return file is not None and not is_library(file) and not _is_core_file(file)


def _is_beside_the_core(name: str | None) -> bool:
    """These must have one digest, whether they lie in a clone or are installed like a library."""
    return name is not None and name.startswith("harness.") and not is_core(name)


def _globals(name: str) -> dict[str, object]:
    return dict(vars(sys.modules[name])) if name in sys.modules else {}


def _file_of(module: ModuleType | None) -> Path | None:
    file = getattr(module, "__file__", None)
    return _path(file) if isinstance(file, str) else None


_path = functools.cache(Path)


def _text_of(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError:
        return b""


def _digest(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()
