"""What a native file says of itself. It is read as text, so that listing plugins builds and runs nothing."""

import contextlib
import json
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from harness.support.errors import InputError

INCLUDE_FOLDER = Path(__file__).with_name("include")
C_SUFFIXES, CPP_SUFFIXES, LIBRARY_SUFFIXES = (".c",), (".cpp", ".cc", ".cxx"), (".so", ".dylib")
SUFFIXES = (*C_SUFFIXES, *CPP_SUFFIXES, *LIBRARY_SUFFIXES)

Option = bool | int | float | str

_TEXT = r'"(?:\\.|[^"\\\n])*"'
_COMMENT_OR_TEXT = re.compile(rf"//[^\n]*|/\*.*?\*/|({_TEXT}|'(?:\\.|[^'\\\n])')", re.DOTALL)
_OPTION = re.compile(rf"(?<!define )\bBFS_OPTION\s*\(\s*(\w+)\s*,\s*({_TEXT}|[^)]*?)\s*\)")
_BUILT_OPTION = re.compile(rb"bfs-harness option (\w+)=([^\0]*)\0")
_SYMBOL = re.compile(rb"\0_?(bfs_search(_from)?|_Z10bfs_search\w+)\0")
_FLAGS = re.compile(r"^[ \t]*//[ \t]*bfs-harness flags:(.*)", re.MULTILINE)
_OWN_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"', re.MULTILINE)
_FIRST_COMMENT = re.compile(r"\s*(?://+|/\*+)[\s*]*(?!bfs-harness flags:)(\w.*?)\s*(?:\*/|$)", re.MULTILINE)


class Declarations(NamedTuple):
    summary: str
    options: dict[str, Option]


def is_library(path: Path) -> bool:
    return path.suffix in LIBRARY_SUFFIXES


def why_a_helper(path: Path) -> str | None:
    """Why a file in a folder of plugins is taken for a part of another plugin, if it is."""
    if not _mentions_search(path):
        return "it has no bfs_search"
    names = rf"\b(lib)?{re.escape(path.stem.removeprefix('lib'))}\.(so|dylib|c|cpp)\b"
    for script in sorted(path.parent.glob("*.py")):
        if re.search(r"\b(ctypes|cffi|ctypeslib)\b", text := _text_of(script)) and re.search(names, text):
            return f"{script.name} seems to load it"
    return None


def _mentions_search(path: Path) -> bool:
    if is_library(path):
        return bool(_SYMBOL.search(path.read_bytes()))
    return any(re.search(r"\bbfs_search(_from)?\b", code) for code in _own_code(path, set()))


def declarations_of(path: Path) -> Declarations:
    if is_library(path):
        found = _BUILT_OPTION.findall(path.read_bytes())
        return Declarations("", _options([(name.decode(), text.decode()) for name, text in found]))
    comment = _FIRST_COMMENT.match(_text_of(path))
    options = _options([pair for code in _own_code(path, set()) for pair in _OPTION.findall(code)])
    return Declarations(comment[1] if comment else "", options)


def flags_of(source: Path) -> list[str]:
    return [flag for line in _FLAGS.findall(_text_of(source)) for flag in words_of(line, "its flags")]


def words_of(text: str, subject: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"cannot split {subject} into words: {error}") from None


def _text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")


def _own_code(path: Path, seen: set[Path]) -> Iterator[str]:
    """Without comments, and with the files that it includes from beside itself."""
    seen.add(path.resolve())
    yield (code := _COMMENT_OR_TEXT.sub(lambda found: found[1] or " ", _text_of(path)))
    for name in _OWN_INCLUDE.findall(code):
        other = path.parent / name
        if other.is_file() and other.resolve() not in seen and other.name != "bfs_harness.h":
            yield from _own_code(other, seen)


def _options(pairs: list[tuple[str, str]]) -> dict[str, Option]:
    options = {name: _literal(name, text) for name, text in pairs}
    for name in options.keys() & {"name", "workers", "defaults", "_target_"}:
        raise InputError(f"an option cannot be called {name}, which is the harness's own key")
    if not isinstance(options.get("parents", False), bool):
        raise InputError("the option parents must be true or false")
    return options


def _literal(name: str, text: str) -> Option:
    with contextlib.suppress(ValueError):
        if isinstance(value := json.loads(text), Option) and "${" not in text:
            return value
    if re.fullmatch(r"[+-]?(\d+\.\d*|\.\d+)f?", text):
        return float(text.removesuffix("f"))
    raise InputError(f'BFS_OPTION({name}, {text}) needs a default such as 64, 0.5, true or "text"')
