"""Has Hydra compose one config, and puts its complaints into words that fit this program."""

import contextlib
import difflib
import re
from collections.abc import Iterator
from typing import Any

import hydra
from hydra.core.global_hydra import GlobalHydra
from omegaconf import OmegaConf

from harness.config import catalogue
from harness.config.overrides import key_of
from harness.config.session import USUAL
from harness.support.errors import InputError, nearest, unknown

_LAUNCHER_PACKAGES = {"joblib": "hydra-joblib-launcher", "submitit": "hydra-submitit-launcher"}
_NOT_PRIMARY = {USUAL.name, "_dummy_empty_config_", "__init__"}


def compose(overrides: list[str], config_name: str = USUAL.name) -> Any:
    """Needs a `hydra_session`. The config includes Hydra's own section."""
    try:
        return hydra.compose(config_name, for_composing(overrides), return_hydra_config=True)
    except RecursionError:
        raise InputError(f"{config_name} is among its own defaults; give your config another name") from None
    except Exception as error:  # Hydra trusts its own section, so a fault there may raise anything
        raise _explained(error, overrides, config_name) from None


def for_composing(overrides: list[str]) -> list[str]:
    """The session has already put the folders of `hydra.searchpath` on the search path."""
    return ["hydra.searchpath=[]" if key_of(each) == "hydra.searchpath" else each for each in overrides]


def hydra_groups() -> list[str]:
    loader = GlobalHydra.instance().config_loader()
    return [f"{above}/{name}" for above in ("hydra", "hydra/sweeper") for name in loader.list_groups(above)]


def dotted_keys(config: Any, prefix: str = "") -> Iterator[str]:
    for key, value in config.items():
        is_branch = isinstance(value, dict) and value
        yield from dotted_keys(value, f"{prefix}{key}.") if is_branch else [f"{prefix}{key}"]


def _explained(error: Exception, overrides: list[str], config_name: str) -> InputError:
    text, groups = _own_words(error), [*catalogue.GROUPS, *hydra_groups()]
    if text.startswith("Cannot find primary config"):
        names = set(GlobalHydra.instance().config_loader().get_group_options("")) - _NOT_PRIMARY
        advice = f"the nearest is {nearest(config_name, names)!r}, or " if names else ""
        return InputError(f"there is no config {config_name}; {advice}name its folder with --config-dir")
    if isinstance(error, KeyError):
        return InputError(f"hydra.job.env_copy names {error}, which is not set in the environment")
    if found := re.search(r"Could not (?:find|load) '(hydra/[\w/]+)/([^'/]*)'", text):
        return _unknown_choice(*found.groups())
    found = re.search(r"(?:Multiple values for |config groups is not supported: '\+\+)([\w/]+)", text)
    if found and any(each.startswith("+") and key_of(each) == found[1] for each in overrides):
        return InputError(f"the config already has {found[1]}; choose it without a +")
    if found := re.search(r"override ~(\S+): .* does not support deletion", text):
        return InputError(f"{found[1]} cannot be removed, only set")
    if found := re.search(r"not a subclass of \w+LauncherConf\. value: (\w+)", text):
        return InputError(
            f"a file chooses a launcher in its defaults: - override /hydra/launcher: {found[1]}"
        )
    if (found := re.search(r"Could not override '(hydra/\w+)'", text)) and found[1] not in groups:
        return unknown_group(found[1])
    if found := re.search(r"composing config: Key '.*?' not in .*?full_key: (hydra\S*)", text):
        return _unknown_key(found[1], [], USUAL.name)
    if (found := re.match(r"Could not override '([^'@]*)'", text)) and found[1] not in groups:
        return _unknown_key(found[1], [each for each in overrides if key_of(each) in groups], config_name)
    return InputError(re.sub(r" (full_key:|reference_type=|object_type=).*", "", text))


def _own_words(error: Exception) -> str:
    """Some of Hydra's errors leave the reason to their cause."""
    has_reason = not error.__cause__ or (str(error) and not str(error).startswith("Error merging override"))
    return " ".join((str(error) if has_reason else f"{error}: {error.__cause__}").strip(": ").split())


def _unknown_choice(group: str, name: str) -> InputError:
    if group not in hydra_groups():
        return unknown_group(group)
    if (group, name) == ("hydra/sweeper", "optuna"):
        return InputError("that sweeper is not installed; pip install hydra-optuna-sweeper")
    names = GlobalHydra.instance().config_loader().get_group_options(group)
    if group == "hydra/launcher":
        if name in (optional := ("joblib", "submitit_local", "submitit_slurm")):
            package = _LAUNCHER_PACKAGES[name.partition("_")[0]]
            return InputError(f"that launcher is not installed; pip install {package}")
        names = [*names, *optional]
    return unknown(group, name, names)


def _unknown_key(key: str, choices: list[str], config_name: str) -> InputError:
    composed = compose(choices, config_name)
    known = [name for name in dotted_keys(OmegaConf.to_container(composed)) if "_target_" not in name]
    group = key.partition(".")[0]
    if key.startswith("hydra.launcher.") and not any(name.startswith("hydra.launcher.") for name in known):
        return without_launcher(key)
    if group not in catalogue.GROUPS or "." not in key:
        return unknown_among(key, [*known, *catalogue.GROUPS])
    choice = f"{group}={composed.hydra.runtime.choices.get(group, config_name)}"
    if key == "graph.path":
        return InputError(f"{choice} has no key graph.path; add graph=file")
    if key == "algorithm.parents":
        return InputError(f"{choice}: unknown key 'algorithm.parents'; this algorithm cannot return parents")
    return InputError(
        f"{choice}: {unknown('key', key, (name for name in known if name.startswith(f'{group}.')))}"
    )


def unknown_group(key: str) -> InputError:
    """For a key that starts with `hydra/`."""
    if key.count(".") and key.partition(".")[0] in hydra_groups():
        return InputError(f"unknown key {key!r}; the nearest is {key.replace('/', '.')!r}")
    return _unknown_key(key, [], USUAL.name)


def unknown_among(key: str, known: list[str]) -> InputError:
    """Hydra's many keys are offered only for one that looks like them."""
    if difflib.get_close_matches(re.split("[./]", key)[0].lower(), ["hydra", "launcher"], cutoff=0.75):
        return unknown("key", key, [*known, *hydra_groups()])
    return unknown("key", key, (name for name in known if not name.startswith("hydra.")))


def without_launcher(key: str) -> InputError:
    """For a key below `hydra.launcher`. It names a launcher that has the key."""
    known: dict[str, str] = {}
    for name in GlobalHydra.instance().config_loader().get_group_options("hydra/launcher"):
        with contextlib.suppress(Exception):  # one whose package is not installed
            keys = hydra.compose(None, [f"hydra/launcher={name}"], return_hydra_config=True).hydra.launcher
            known = {f"hydra.launcher.{each}": name for each in keys if each != "_target_"} | known
    match = nearest(key, known)
    advice = f"add hydra/launcher={known[match]}" if match else "choose one with hydra/launcher=NAME"
    spelling = f", whose nearest key is {match!r}" * (match not in (key, None))
    return InputError(f"{key} is a launcher's key, and no launcher is chosen; {advice}{spelling}")
