"""What a command asks of Hydra itself, through `hydra.*`, `hydra/*` or a file's `hydra:` section.

Hydra composes the configs, but the harness makes the runs. So a setting counts only if the planner or a
launcher reads it. Every other one is refused here, by how the composed section differs from Hydra's own.
"""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import hydra
from omegaconf import OmegaConf

from harness.config.composing import dotted_keys, hydra_groups, unknown_among, unknown_group, without_launcher
from harness.config.overrides import alternatives, key_of
from harness.support.errors import InputError

_FILLED_IN = re.compile(r"(runtime|overrides|job\.(id|num|override_dirname|config_name))\b")
_OF_PLANNER = re.compile(r"(mode|searchpath|sweeper\.params)\b")
_OF_LAUNCHERS = re.compile(
    r"(launcher|callbacks|hydra_logging|job_logging|verbose|output_subdir"
    r"|sweep\.(dir|subdir|mode)|job\.(name|chdir|env_set|env_copy|config))\b"
)
_REFUSED = {
    r"run\.dir": "results go to the folder that out=DIR names",
    r"sweeper\b": "the harness expands a sweep itself, unless you choose one with hydra/sweeper=NAME",
    r"help\b": "the harness prints its own --help",
    r"hydra_help\b": "it changes only what --hydra-help prints",
}
_UNSET = "???"  # as `~hydra/launcher` leaves the launcher
# Without a launcher, these ask for what happens anyway.
_ALREADY_SO = {"job.chdir": False, "output_subdir": None, "launcher": _UNSET}
_ABSENT = object()


def is_for_hydra(override: str) -> bool:
    return bool(re.match(r"hydra($|[./@\[])", key_of(override)))


@dataclass(frozen=True)
class HydraSettings:
    changed: dict[str, Any]  # by their dotted keys below `hydra`
    has_launcher: bool
    has_sweeper: bool

    @property
    def mode(self) -> str | None:
        return getattr(self.changed.get("mode"), "name", None)

    @property
    def of_launcher(self) -> dict[str, Any]:
        return {
            key: value
            for key, value in self.changed.items()
            if not re.match(rf"{_OF_PLANNER.pattern}|sweeper\b", key)
        }


def changes_in(composed: Any) -> dict[str, Any]:
    """The keys of its `hydra` section that differ from Hydra's defaults, and their values."""
    own: Any = OmegaConf.to_container(composed.hydra)
    changes = dict(_differences(own, _defaults()))
    return {key: value for key, value in changes.items() if not _FILLED_IN.match(key)}


def settings_of(composed: Any, overrides: list[str]) -> HydraSettings:
    """Refuses those that would have no effect."""
    for key in composed:
        if key != "hydra" and is_for_hydra(str(key)):
            raise InputError(f"a file sets {key} in its hydra: section, or with an override in its defaults")
    is_named = any(re.match(r"hydra/launcher\b", each.lstrip("+")) for each in overrides)
    has_launcher = is_named or composed.hydra.runtime.choices.get("hydra/launcher") not in (None, "basic")
    changed = changes_in(composed)
    has_launcher &= changed.get("launcher") != _UNSET
    has_sweeper = composed.hydra.runtime.choices.get("hydra/sweeper") not in (None, "basic")
    for key, value in changed.items():
        if f"hydra/{key}" in hydra_groups() and isinstance(value, str) and value != _UNSET:
            raise InputError(f"hydra.{key} is a section; to choose a {key}, write hydra/{key}={value}")
        if not _OF_PLANNER.match(key) and not (has_sweeper and key.startswith("sweeper.")):
            _check_use(key, has_launcher or _is_already_so(key, value, composed), changed)
    return HydraSettings(changed, has_launcher, has_sweeper)


def check_override(override: str) -> None:
    """For the faults that would leave no trace in the composed section, or a misleading one."""
    key, _, package = key_of(override).partition("@")
    if key.startswith("hydra/") and key not in hydra_groups():
        raise unknown_group(key)
    if package and key != "hydra/callbacks":
        raise InputError(f"{key} cannot be moved to another package; leave out @{package}")
    if _FILLED_IN.match(key.removeprefix("hydra.")):
        raise InputError(f"{key} cannot be set, since Hydra fills it in")
    if key.startswith("hydra.searchpath") and not override.lstrip("+").startswith("hydra.searchpath="):
        raise InputError("hydra.searchpath is given as a whole, as in hydra.searchpath=[file://DIR] or []")
    if key.startswith("hydra.sweeper.params"):
        raise InputError("hydra.sweeper.params is for files; a command sweeps as in -m seed=1,2")
    if len(alternatives(override, sweep=True)) > 1:
        raise InputError(f"{override} lists several values, and Hydra's own keys cannot be swept")


def _check_use(key: str, is_honoured: bool, changed: dict[str, Any]) -> None:
    for pattern, reason in _REFUSED.items():
        if re.match(pattern, key):
            raise InputError(f"hydra.{key} has no effect: {reason}")
    if not _OF_LAUNCHERS.match(key):
        known = [*dotted_keys(_defaults()), *filter(_OF_LAUNCHERS.match, changed)]
        raise unknown_among(f"hydra.{key}", [f"hydra.{name}" for name in known])
    if is_honoured:
        return
    if key.startswith("launcher."):
        raise without_launcher(f"hydra.{key}")
    shown = re.sub(r"(_logging|callbacks)\..*", r"\1", key)
    advice = (
        "results go to the folder that out=DIR names" if key == "sweep.dir" else "add hydra/launcher=basic"
    )
    raise InputError(f"hydra.{shown} applies only to a launcher's jobs, and no launcher is chosen; {advice}")


def _is_already_so(key: str, value: Any, composed: Any) -> bool:
    section = key.partition(".")[0]
    if section.endswith("_logging"):  # Hydra logs nothing here
        return not OmegaConf.select(composed.hydra, f"{section}.handlers")
    return key in _ALREADY_SO and _ALREADY_SO[key] == value


@functools.cache
def _defaults() -> Any:
    return OmegaConf.to_container(hydra.compose(return_hydra_config=True).hydra)


def _differences(own: Any, usual: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(own, dict) and (isinstance(usual, dict) or (usual is _ABSENT and own)):
        usual = {} if usual is _ABSENT else usual
        for name in own | usual:
            below = f"{key}.{name}" if key else name
            yield from _differences(own.get(name, _ABSENT), usual.get(name, _ABSENT), below)
    elif own != usual:
        yield key, _UNSET if own is _ABSENT else own
