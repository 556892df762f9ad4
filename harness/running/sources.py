"""The user's own files on which a run depends, so that its file can keep them as they were."""

import contextlib
import os
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from harness.config.given import is_given
from harness.config.jobs import Job
from harness.support.jit.fingerprint import own_sources, text_as_imported

_PARTS = ("algorithm", "graph")
_QUOTED_NAME = re.compile(rb"""["']([\w./ -]+)(?=["'])""")
LARGEST_DATA_FILE = 2**22


class Sources(NamedTuple):
    files: dict[str, bytes]
    plugins: dict[str, list[str]]  # for the algorithm and the graph, if they are the user's: see `place_of`
    import_path: list[str]  # the folders from which any of the files may have been imported
    options: dict[str, str] = {}  # noqa: RUF012 (the algorithm's options that name files, with their whole paths)


def place_of(target: Any) -> list[str] | None:
    """The file that defines an algorithm or a graph source and its name there, unless it is built in."""
    if native := _native_files(target):
        return [str(native[0]), ""]
    function = _function_of(target)
    file = getattr(sys.modules.get(function.__module__), "__file__", None)
    if not file or function.__module__.startswith("harness."):
        return None
    names = (name for name, value in vars(sys.modules[function.__module__]).items() if value is target)
    return [file, next(names, function.__name__)]


def sources_of(job: Job, imported_later: Iterable[str] = ()) -> Sources:
    plugins, files = {}, list(map(Path, imported_later))
    for part in _PARTS:
        target = getattr(job, part).target
        if not is_given(job.config[part]) and (place := place_of(target)):
            plugins[part] = place
            files += _native_files(target) or _python_files(_function_of(target).__module__)
    built_in = [folder for name in ("plugins", "graphs") for folder in _folders_of(f"harness.{name}")]
    texts = {file: text_as_imported(file) for file in files if not any(map(file.is_relative_to, built_in))}
    texts |= {data: text_as_imported(data) for file, text in texts.items() for data in _data_of(file, text)}
    options = _files_among(job.algorithm.options) if "algorithm" in plugins else {}
    texts |= {path: text_as_imported(path) for path in map(Path, options.values()) if _is_small_file(path)}
    folders = (Path(entry).absolute() for entry in sys.path)
    # The loader adds a plugin's own folder, and puts it last, so that a random.py there hides nothing.
    folders = (each for each in folders if all(Path(place[0]).parent != each for place in plugins.values()))
    import_path = [str(each) for each in folders if any(_is_importable(file, each) for file in texts)]
    return Sources(
        {str(file): text for file, text in texts.items()}, plugins, list(dict.fromkeys(import_path)), options
    )


def _function_of(target: Any) -> Any:
    return getattr(target, "definition", None) or target.declaration


def _native_files(target: Any) -> list[Path]:
    return list(getattr(getattr(target, "needs", None), "files", ()))


def _python_files(module: str) -> list[Path]:
    """With the packages that it lies in."""
    parts = module.split(".")
    names = (".".join(parts[:length]) for length in range(len(parts), 0, -1))
    return [file for name in names for file in own_sources(name)]


def _folders_of(package: str) -> list[Path]:
    return list(map(Path, getattr(sys.modules.get(package), "__path__", ())))


def _data_of(file: Path, text: bytes) -> Iterator[Path]:
    """Files beside a module, or below it, whose paths it has in quotes, whole or piece by piece."""
    names = {name.decode() for name in _QUOTED_NAME.findall(text)} if file.suffix == ".py" else ()
    folders, seen = [file.parent], {file.parent.resolve()}
    for folder in folders:
        for path in sorted(folder / name for name in names):
            with contextlib.suppress(OSError):
                if path.resolve() not in seen and path.resolve().is_relative_to(file.parent.resolve()):
                    seen.add(path.resolve())
                    folders += [path] * path.is_dir()
                    yield from [path] * _is_small_file(path)


def _is_small_file(path: Path) -> bool:
    return path.is_file() and path.stat().st_size <= LARGEST_DATA_FILE


def _files_among(options: dict[str, Any]) -> dict[str, str]:
    """Programs aside, which belong to their computer."""
    texts = {key: value for key, value in options.items() if isinstance(value, str)}
    return {
        key: os.path.abspath(value)  # noqa: PTH100 (it also drops each ..)
        for key, value in texts.items()
        if os.path.isfile(value) and not os.access(value, os.X_OK)  # noqa: PTH113 (a name may be too long)
    }


def _is_importable(file: Path, folder: Path) -> bool:
    is_below = file.suffix == ".py" and file.is_relative_to(folder)
    return is_below and all(map(str.isidentifier, file.relative_to(folder).with_suffix("").parts))
