"""The names in the configuration's groups, the project's own and the user's, read without loading Hydra."""

import contextlib
import copy
import functools
import os
from collections.abc import Iterator
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from harness.config import built_in, discovery
from harness.config.discovery import Entry
from harness.support.errors import InputError, unknown

GROUPS = ("algorithm", "graph", "machine", "experiment")  # that Hydra composes
LISTED = (*GROUPS, "paper")

# Where `calibrate` writes. It has a folder for each group, as the project's own configuration has.
LOCAL_FOLDER = Path("outputs", "conf")
_on_search_path: list[Path] = []


@contextlib.contextmanager
def including(folders: list[Path]) -> Iterator[None]:
    """Of those that a command puts on Hydra's search path."""
    before = list(_on_search_path)
    _on_search_path[:] = folders
    try:
        yield
    finally:
        _on_search_path[:] = before


def names(group: str) -> list[str]:
    return sorted(_added(group) | built_in.files(group), key=str.lower)


def require(group: str, name: str) -> None:
    if name in built_in.files(group) or name in _added(group):
        return
    if (group, name) == ("machine", "calibrated"):
        raise InputError(f"there is no {LOCAL_FOLDER}/machine/calibrated.yaml; run bfs-harness calibrate")
    if group == "graph" and os.path.lexists(name):
        raise InputError(f"graph= takes a name, and a file is given as graph=file graph.path={name}")
    if group == "algorithm" and (reason := discovery.discover().passed_over.get(name)):
        raise InputError(reason)
    raise InputError(
        "; ".join([str(unknown(group, str(name), names(group))), *discovery.discover().problems])
    )


def description(group: str, name: str) -> str:
    """The entry's first comment, or a plugin's docstring."""
    source = _source(group, name)
    if isinstance(source, Entry):
        return source.description
    comments = (
        line[2:]
        for line in source.read_bytes().decode("utf-8-sig", "replace").splitlines()
        if line.startswith("# ")
    )
    return next((comment for comment in comments if not comment.startswith("@package")), "")


def entry(group: str, name: str) -> dict[str, Any]:
    """For an entry that stands alone, as an algorithm's does: nothing is composed or interpolated."""
    source = _source(group, name)
    if isinstance(source, Entry):
        return dict(source.config)
    try:
        return dict(copy.deepcopy(_parsed(source.read_text(encoding="utf-8-sig"))).items())
    except Exception as error:
        raise InputError(f"{source} is not a YAML mapping: {' '.join(str(error).split())}") from None


def file_of(group: str, name: str) -> Path:
    """For an entry that is a file, and no plugin."""
    return Path(str(_source(group, name)))


@functools.lru_cache(512)
def _parsed(text: str) -> Any:
    """OmegaConf's YAML, in which 1e6 is a number."""
    from omegaconf import OmegaConf

    return OmegaConf.to_container(OmegaConf.create(text))


def name_of(group: str, config: dict[str, Any]) -> str:
    """For a config that spells a part out: the entry of the same `_target_` that is most like it."""
    entries = {name: entry(group, name) for name in names(group) if not _fault(group, name)}
    differences = {
        name: sum(config.get(key) != value for key, value in known.items())
        for name, known in entries.items()
        if known.get("_target_") == config.get("_target_")
    }
    return min(differences, key=differences.__getitem__, default=f"own_{group}")


def added_entries() -> Iterator[tuple[str, str, dict[str, Any]]]:
    """The group, name and content of each sound entry that Hydra would not find by itself."""
    for group in GROUPS:
        for name in _added(group).keys() - built_in.files(group).keys():
            if not _fault(group, name):
                yield group, name, entry(group, name)


def problems() -> list[str]:
    """What is wrong with the user's additions."""
    found = list(discovery.discover().problems)
    for group in LISTED:
        for name in _added(group):
            taken = f"your {group} {name} is left out, since a built-in one has that name; rename it"
            found += filter(None, [taken if name in built_in.files(group) else _fault(group, name)])
        found += [
            f"{file} is left out, since your plugin {name} has that name; rename the file"
            for name, file in _added_files(group).items()
            if name in discovery.discover().entries[group]
        ]
    return found


def _fault(group: str, name: str) -> str | None:
    try:
        entry(group, name)
    except InputError as error:
        return str(error)
    return None


def _source(group: str, name: str) -> Traversable | Entry:
    require(group, name)
    return built_in.files(group).get(name) or _added(group)[name]


def _added(group: str) -> dict[str, Traversable | Entry]:
    return _added_files(group) | discovery.discover().entries[group]


def _added_files(group: str) -> dict[str, Traversable]:
    folders = [LOCAL_FOLDER, *reversed(discovery.discover().folders), *reversed(_on_search_path)]
    return {name: file for folder in folders for name, file in built_in.yaml_in(folder / group).items()}
