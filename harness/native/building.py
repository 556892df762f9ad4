"""Builds a source file into a shared library, and keeps that until one of its inputs changes."""

import contextlib
import functools
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from harness.native.declarations import C_SUFFIXES, INCLUDE_FOLDER, flags_of, is_library, words_of
from harness.plugin.requirements import AbsentError, BrokenError
from harness.store.cache import cache_folder, file_digest, locked
from harness.support import host
from harness.support.errors import InputError
from harness.support.files import replacing
from harness.support.jit import announced

_FLAGS = ["-O3", "-march=native", "-fopenmp", "-fPIC", "-shared"]
# The plugin's calls of its own functions can then be inlined, and never reach libc's of the same name.
# OpenMP is linked only if it is used, since it binds the thread that loads it.
_LINUX_FLAGS = ["-fno-semantic-interposition", "-Wl,-Bsymbolic,--as-needed"]
_SEARCH_PATHS = ("CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH")


class Build(NamedTuple):
    library: Path
    description: str  # for the provenance and the run's key
    digest: str = ""  # the start of the library's SHA-256, if the user made it
    inputs: tuple[Path, ...] = ()  # the files that it is built from


class _Compiler(NamedTuple):
    version: str
    command: list[str]  # to be run in the source's folder


def built(path: Path, failures: dict[Build, BrokenError]) -> Build:
    """`failures` spares the runs of a sweep from compiling the same fault again."""
    try:
        return _copy_of(path) if is_library(path) else _built_from(path, _compiler_for(path), failures)
    except AbsentError:
        raise
    except (OSError, InputError) as error:
        raise BrokenError(f"{path.name} cannot be built: {error}") from None


def _copy_of(library: Path) -> Build:
    """The user may build it anew at any time. One that finds others by its own place has to stay there."""
    content = library.read_bytes()
    digest = hashlib.sha256(content).hexdigest()[:16]
    description = f"{library.name} sha256:{digest}"
    if re.search(rb"\$\{?ORIGIN|@loader_path", content):
        return Build(library, description, digest)
    copy = cache_folder("native").absolute() / f"{digest}{library.suffix}"
    if not copy.exists() or copy.read_bytes() != content:
        copy.parent.mkdir(parents=True, exist_ok=True)
        with replacing(copy) as temporary:
            temporary.write_bytes(content)
    return Build(copy, description, digest)


def _built_from(source: Path, compiler: _Compiler, failures: dict[Build, BrokenError]) -> Build:
    # -march=native means other code on another CPU, which may share the cache.
    recipe = (str(source), compiler, host.cpu_features(), [os.environ.get(name) for name in _SEARCH_PATHS])
    folder = cache_folder("native").absolute() / _digest(recipe)
    listing = folder / "inputs.json"
    with locked(folder):
        with contextlib.suppress(OSError, ValueError, TypeError):
            build = _build_of(source, compiler, folder, json.loads(listing.read_text()))
            if file_digest(build.library) == _checksum_file(build).read_text():  # damaged code would run
                return build
        inputs = _inputs(source, compiler)
        build = _build_of(source, compiler, folder, inputs)
        folder.mkdir(parents=True, exist_ok=True)
        if build in failures:
            raise failures[build]
        with replacing(build.library) as temporary:
            try:
                with announced(f"compiling {source.name!r}; later runs will load it"):
                    _compile(source, compiler, "-o", str(temporary))
            except BrokenError as error:
                failures[build] = error
                raise
            if _build_of(source, compiler, folder, inputs) != build:
                raise BrokenError(f"a file changed while {source.name} was being built")
            _checksum_file(build).write_text(file_digest(temporary))
        with replacing(listing) as temporary:
            temporary.write_text(json.dumps(inputs))
    return build


def _checksum_file(build: Build) -> Path:
    return build.library.with_suffix(".sha256")


def _build_of(source: Path, compiler: _Compiler, folder: Path, inputs: list[str]) -> Build:
    content = _digest([file_digest(source.parent / name) for name in inputs])
    command = shlex.join(word for word in compiler.command if word != f"-I{INCLUDE_FOLDER}")
    return Build(
        folder / f"{content}.so",
        f"{compiler.version}: {command}; its files sha256:{content}",
        inputs=tuple(source.parent / name for name in inputs),
    )


def _compiler_for(source: Path) -> _Compiler:
    is_c = source.suffix in C_SUFFIXES
    variable, flags, language = ("CC", "CFLAGS", "C") if is_c else ("CXX", "CXXFLAGS", "C++")
    usual = ("cc", "gcc", "clang") if is_c else ("c++", "g++", "clang++")
    program, *more = _words(variable) or [next(filter(shutil.which, usual), usual[0])]
    if not (found := shutil.which(program)):
        raise AbsentError(
            f"{source.name} needs a {language} compiler, and there is no {program}; "
            f"install one, or name it in {variable}"
        )
    program = str(Path(found).absolute()) if os.sep in program else program
    version = _version((found, *more), Path(found).stat().st_mtime_ns)
    command = [program, *more, *_FLAGS, *_LINUX_FLAGS * (sys.platform == "linux"), f"-I{INCLUDE_FOLDER}"]
    # GCC would share a template's static variables among all libraries of a process, older builds too.
    command += ["-fno-gnu-unique"] * (not is_c and "Free Software Foundation" in version)
    own = [*_words("CPPFLAGS"), *_words(flags), "./" * source.name.startswith(("-", "@")) + source.name]
    own += [*flags_of(source), *_words("LDFLAGS")]
    return _Compiler(version.partition("\n")[0], [*command, *_adapted(own, source.parent), "-lm"])


def _adapted(flags: list[str], folder: Path) -> Iterator[str]:
    """The shared libraries that it links must be found again, and the list of includes must come to us."""
    words = iter(flags)
    for word in words:
        word += next(words, "") if word in ("-L", "-l", "-MF", "-MT", "-MQ") else ""
        is_shared = not word.startswith("-") and re.search(r"\.(so|dylib)(\.\d+)*$", word)
        if not word.startswith("-M"):
            yield str(folder / word) if is_shared else word
        if is_shared or word.startswith("-L"):
            place = (folder / word).parent if is_shared else folder / word[2:]
            yield from ("-Xlinker", "-rpath", "-Xlinker", str(place))


def _words(variable: str) -> list[str]:
    return words_of(os.environ.get(variable, ""), variable)


@functools.cache
def _version(program: tuple[str, ...], modified: int) -> str:
    done = subprocess.run([*program, "--version"], capture_output=True, text=True, errors="replace")
    return done.stdout


def _inputs(source: Path, compiler: _Compiler) -> list[str]:
    """All that it includes, and the further sources, objects and libraries that its flags name."""
    rules = _compile(source, compiler, "-M").replace("\\\n", " ")
    words = (re.sub(r"\\([ #])|\$(\$)", r"\1\2", word) for word in re.findall(r"(?:\\ |\S)+", rules))
    folders, names = ([word[2:] for word in compiler.command if word[:2] == flag] for flag in ("-L", "-l"))
    libraries = (f"{folder}/lib{name}.{kind}" for folder in folders for name in names for kind in ("a", "so"))
    named = dict.fromkeys([*compiler.command[1:], *words, *libraries])
    return [name for name in named if os.path.isfile(source.parent / name)]  # noqa: PTH113 (a flag may be long)


def _compile(source: Path, compiler: _Compiler, *more: str) -> str:
    command = [*compiler.command, *more]
    done = subprocess.run(
        command, cwd=source.parent, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        lines = done.stderr.splitlines() or [f"{command[0]} gave status {done.returncode}"]
        cause = next((line for line in lines if re.search("error|ld: (?!warning)", line)), lines[0])
        transcript = f"in {source.parent}: {shlex.join(compiler.command)}\n{done.stderr}"
        raise BrokenError(f"{source.name} does not compile: {cause}", transcript)
    return done.stdout


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
