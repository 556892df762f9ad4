"""Imports a user's files under names of their own, so that a plugin called random.py hides nothing."""

import importlib
import importlib.util
import re
import sys
import zlib
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

_RELATIVE_IMPORT = re.compile(rb"^\s*from\s+\.", re.MULTILINE)
_PLUGIN_IMPORT = re.compile(rb"^\s*(from|import)\s+harness\b.*\bplugin\b", re.MULTILINE)


class UserFile(NamedTuple):
    path: Path
    in_package: bool  # it is imported as a module of its folder, so that it may use relative imports


def files_in(path: Path) -> list[UserFile]:
    """The file itself, or a folder's files and those of the packages of plugins in it."""
    folder = path if path.is_dir() else path.parent
    in_package = is_package(folder) and _mentions(folder, _RELATIVE_IMPORT)
    if not path.is_dir():
        return [UserFile(path, in_package)]
    inner = [
        each for each in sorted(path.glob("[!_.]*")) if is_package(each) and _mentions(each, _PLUGIN_IMPORT)
    ]
    return [
        *(UserFile(file, in_package) for file in _modules(path)),
        *(UserFile(file, True) for package in inner for file in _modules(package)),
    ]


def is_package(folder: Path) -> bool:
    return (folder / "__init__.py").is_file()


def identifier(name: str) -> str:
    return "".join(letter if letter.isalnum() else "_" for letter in name)


def load(file: UserFile) -> ModuleType:
    folder = file.path.parent
    if not file.in_package:
        if str(folder) not in sys.path:
            sys.path.append(str(folder))  # for its own helpers
        return _load(file.path.stem, file.path)
    sys.path_importer_cache[str(folder)] = FileFinder(str(folder), (_FromSource, [".py"]))
    # Named by its path, so that an MPI rank arrives at the same name whatever was imported here before.
    package = _load(f"{folder.name}_{zlib.crc32(bytes(folder)):08x}", folder / "__init__.py")
    return importlib.import_module(f".{file.path.stem}", package.__name__)


class _FromSource(SourceFileLoader):
    """Python's byte code would miss an edit of the same size within a second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


def _load(stem: str, file: Path) -> ModuleType:
    name = f"bfs_harness_plugin_{identifier(stem)}"
    while name in sys.modules and sys.modules[name].__file__ != str(file):
        name += "_"
    if name not in sys.modules:
        loader = _FromSource(name, str(file))
        spec = importlib.util.spec_from_file_location(name, file, loader=loader)
        assert spec is not None  # it has a loader
        sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _modules(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!_.]*.py"))


def _mentions(folder: Path, pattern: re.Pattern[bytes]) -> bool:
    try:
        return any(pattern.search(file.read_bytes()) for file in _modules(folder))
    except OSError:
        return True  # importing the file will name the cause
