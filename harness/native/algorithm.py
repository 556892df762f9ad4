"""Makes an algorithm of a source file or a shared library."""

import inspect
import os
import sys
from pathlib import Path
from typing import Annotated, Any

from harness.engines.native.team import NativeTeam
from harness.graph.graph import Graph
from harness.native import search
from harness.native.building import Build, built
from harness.native.declarations import INCLUDE_FOLDER, Option, declarations_of
from harness.native.library import Library, loaded
from harness.plugin.answer import Prepared
from harness.plugin.declaration import Algorithm
from harness.plugin.requirements import BrokenError
from harness.support.options import Between

_OPENMP_SETTINGS = ("OMP_", "GOMP_", "KMP_")
_SYSTEM_FOLDERS = ("/usr", "/opt", "/nix", "/Library", "/Applications", sys.prefix)
_Integer = Annotated[int, Between(-(2**63) + 1, 2**63 - 1)]


class _NativeCode:
    """The algorithm's requirement. A run gets the very build that its key describes."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._build: Build | None = None
        self._failures: dict[Build, BrokenError] = {}

    def version(self, options: dict[str, Any]) -> str:
        self._build = built(self._path, self._failures)
        settings = sorted(
            f"{key}={text}" for key, text in os.environ.items() if key.startswith(_OPENMP_SETTINGS)
        )
        return "; ".join([self._build.description, *settings])

    @property
    def files(self) -> list[Path]:
        """The plugin's own file, and the user's others that its latest build used."""
        inputs = (Path(os.path.normpath(each)) for each in (self._build.inputs if self._build else ()))
        not_own: list[str | Path] = [
            INCLUDE_FOLDER,
            *(each for each in _SYSTEM_FOLDERS if not self._path.is_relative_to(each)),
        ]
        return [self._path, *(each for each in inputs if not any(map(each.is_relative_to, not_own)))]

    def load(self) -> None:
        self.library()

    def library(self) -> Library:
        return loaded(self._path.name, self._build or built(self._path, self._failures))


def native_algorithm(path: Path) -> Algorithm:
    summary, defaults = declarations_of(path)
    code = _NativeCode(path)

    def prepare(graph: Graph, team: NativeTeam, /, **options: Option) -> Prepared:
        return search.prepared(code.library(), graph, team, defaults | options)

    _declare(prepare, summary, defaults)
    return Algorithm("levels", prepare, prepare, parallel=True, engine="native", needs=code)


def _declare(prepare: Any, summary: str, defaults: dict[str, Option]) -> None:
    """The harness learns an algorithm's keys from its function's signature."""
    given = [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in ("_graph", "_team")]
    keys = [_Key(name, value) for name, value in defaults.items()]
    prepare.__doc__, prepare.__signature__ = summary or None, inspect.Signature([*given, *keys])
    prepare.__annotations__ = {
        name: _Integer if type(value) is int else type(value) for name, value in defaults.items()
    }


class _Key(inspect.Parameter):
    """Unlike its base, it may have a name that Python reserves, such as lambda."""

    def __init__(self, name: str, default: Option) -> None:
        super().__init__("key", inspect.Parameter.KEYWORD_ONLY, default=default)
        self._name = name
