"""Sets Hydra up for the length of a block, with the project's configuration and the user's."""

import contextlib
import importlib.resources
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hydra import version
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import OmegaConf

from harness.config import built_in, catalogue
from harness.support.errors import InputError
from harness.support.files import user_path
from harness.support.options import checked


class Primary(NamedTuple):
    """The config to start from and where else to look, as Hydra's flags give them."""

    name: str = "config"
    first_folder: str | None = None  # --config-path, which comes before the project's own
    last_folder: str | None = None  # --config-dir, which comes after it


USUAL = Primary()


@contextlib.contextmanager
def hydra_session(primary: Primary = USUAL, overrides: Sequence[str] = ()) -> Iterator[Hydra]:
    """A Hydra of the calling program's own is put aside meanwhile."""
    search_path, folders = create_config_search_path(f"pkg://{built_in.CONFIG_PACKAGE}"), []
    places = [(primary.first_folder, "main"), (primary.last_folder, "schema")]
    for given, before in [*places, *((folder, "schema") for folder in _searched_too(primary, overrides))]:
        if given is not None:
            folders.append(user_path(given).absolute())
            if not folders[-1].is_dir():
                raise InputError(f"no such config folder: {given}")
            search_path.prepend("command-line", f"file://{folders[-1]}", SearchPathQuery(provider=before))
    store, shared = ConfigStore.instance(), GlobalHydra.instance()
    with contextlib.ExitStack() as stack:
        stack.callback(setattr, shared, "hydra", shared.hydra)
        shared.clear()
        version.setbase("1.3")
        with catalogue.including([]):  # Hydra finds those itself, also in a session within another
            added = list(catalogue.added_entries())
        for group, name, config in added:
            is_stored = f"{name}.yaml" in store.repo.get(group, ())  # by a session around this one
            store.store(name, config, group, "_global_" if group == "experiment" else None)
            if not is_stored:
                stack.callback(store.repo[group].pop, f"{name}.yaml", None)
        stack.enter_context(catalogue.including(folders))
        yield Hydra.create_main_hydra2("bfs-harness", search_path)


def _searched_too(primary: Primary, overrides: Sequence[str]) -> list[str]:
    """The folders of `hydra.searchpath`, whose names the catalogue must know before anything is composed."""
    entries: Any = []
    name = primary.name.removesuffix(".yaml") + ".yaml"
    with contextlib.suppress(Exception):  # composing names the fault
        for folder in filter(
            None, (None if name == "config.yaml" else primary.last_folder, primary.first_folder)
        ):
            if (file := user_path(folder) / name).is_file():
                entries = list(OmegaConf.select(OmegaConf.load(file), "hydra.searchpath", default=[]))
    try:
        for override in overrides:
            if override.lstrip("+").startswith("hydra.searchpath="):
                entries = OverridesParser.create().parse_override(override).value()
        return [_folder_of(entry) for entry in checked("hydra.searchpath", entries, list[str])]
    except (HydraException, ImportError) as error:
        raise InputError(f"cannot use hydra.searchpath: {str(error).splitlines()[0]}") from None


def _folder_of(entry: str) -> str:
    if entry.startswith("pkg://"):
        return str(importlib.resources.files(entry.removeprefix("pkg://").replace("/", ".")))
    return entry.removeprefix("file://")
