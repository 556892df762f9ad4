"""A digest of a module's source and of all the source that it can reach."""

import functools
import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

_LIBRARY_FOLDERS = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})


@functools.cache
def source_digest(name: str) -> str:
    """The decorators call this on import: a file edited later must not lend its digest to older code."""
    file = getattr(sys.modules.get(name), "__file__", None)
    if file is None or not Path(file).is_file():
        return ""
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()


@functools.cache
def fingerprint(name: str) -> str:
    """Changes when the module does, or one that it imports from, installed libraries aside."""
    packages = {"harness", name.partition(".")[0]}
    reached, pending = {name}, [name]
    while pending:
        for other in _imported_by(pending.pop()):
            if other not in reached and (other.partition(".")[0] in packages or _is_local(other)):
                reached.add(other)
                pending.append(other)
    parts = [(other, source_digest(other), _constants(other)) for other in sorted(reached)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _globals(name: str) -> dict[str, object]:
    return dict(vars(sys.modules[name])) if name in sys.modules else {}


def _imported_by(name: str) -> Iterator[str]:
    for value in _globals(name).values():
        if isinstance(value, ModuleType):
            # A package gains an attribute whenever anyone imports one of its modules.
            if not value.__name__.startswith(f"{name}."):
                yield value.__name__
        elif isinstance(origin := getattr(value, "__module__", None), str):
            yield origin


def _constants(name: str) -> list[tuple[str, object]]:
    """numba freezes global numbers into the code, and a number does not say which file it came from."""
    return sorted((key, value) for key, value in _globals(name).items() if isinstance(value, int | float))


def _is_local(name: str) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None)
    return file is not None and not file.startswith(_LIBRARY_FOLDERS) and "site-packages" not in file
