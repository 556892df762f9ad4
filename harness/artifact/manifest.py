"""`study.json`, which says how an archive's runs are made again. Its paths are relative to the archive."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from harness.support.errors import InputError

MANIFEST, RESULTS, RERUN = "study.json", "results", "rerun"
_CONTENT, _FORMAT_VERSION = "study", 1


@dataclass
class Code:
    """One version of the user's files."""

    plugins: list[str] = field(default_factory=list)  # for BFS_HARNESS_PLUGINS
    import_path: list[str] = field(default_factory=list)


@dataclass
class Entry:
    key: str  # of the stored run
    title: str
    config: dict[str, Any]
    code: int = 0
    plugins: dict[str, list[str]] = field(default_factory=dict)  # as in `running.sources`
    obstacle: str = ""  # why it cannot be made again


@dataclass
class Manifest:
    runs: list[Entry]
    code: list[Code]
    configs: list[str]  # folders of the user's YAML files
    reproductions: list[list[str]]  # the commands that judged papers
    packages: dict[str, str]
    seconds: float  # that the study took

    def text(self) -> str:
        return json.dumps({"content": _CONTENT, "format_version": _FORMAT_VERSION} | asdict(self), indent=1)


def read_manifest(text: bytes, archive: Path) -> Manifest:
    try:
        stored = json.loads(text)
        if stored.pop("content") != _CONTENT or stored.pop("format_version") > _FORMAT_VERSION:
            raise InputError("it is of another kind, or from a later release")
        parts = {
            "runs": [Entry(**each) for each in stored["runs"]],
            "code": [Code(**each) for each in stored["code"]],
        }
        manifest = Manifest(**stored | parts)
        paths = [
            *manifest.configs,
            *(path for code in manifest.code for path in code.plugins + code.import_path),
        ]
        for entry in manifest.runs:
            paths += [entry.key, *(place[0] for place in entry.plugins.values())]
            _ = manifest.code[entry.code]
        for path in paths:
            require_inside(path)
        if any(command[:1] != ["reproduce"] for command in manifest.reproductions):
            raise InputError("it has a command other than reproduce")
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise InputError(f"{archive} has a damaged {MANIFEST}: {error}") from None
    return manifest


def require_inside(name: str) -> None:
    path = PurePosixPath(name)
    if path.is_absolute() or ".." in path.parts or "\0" in name:
        raise InputError(f"the path {name!r} leads outside the archive's folder")
