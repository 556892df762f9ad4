"""Has Hydra compose every run of a command, and checks them all before the first one starts."""

import copy
import functools
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import hydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException
from yaml import YAMLError

from harness.config import catalogue
from harness.config.jobs import PARTS, Job, job_of
from harness.config.overrides import expand, key_of, quoted, require_few_runs
from harness.config.session import USUAL, Primary, hydra_session
from harness.support.errors import InputError, unknown

_LAUNCHER_PACKAGES = {"joblib": "hydra-joblib-launcher", "submitit": "hydra-submitit-launcher"}


def plan(
    overrides: list[str],
    sweep: bool,
    warn: Callable[[str], None] = lambda text: None,
    primary: Primary = USUAL,
) -> list[Job]:
    with hydra_session(primary, overrides):
        return Planner(primary).plan(overrides, sweep, warn)


class Planner:
    """Needs a `hydra_session`. Composing is slow, so it does that once for each set of choices."""

    def __init__(self, primary: Primary = USUAL) -> None:
        self._primary = primary
        self._composed: dict[tuple[str, ...], tuple[Any, dict[str, str]]] = {}
        self._parse = functools.cache(OverridesParser.create().parse_override)

    def plan(
        self, overrides: list[str], sweep: bool, warn: Callable[[str], None] = lambda text: None
    ) -> list[Job]:
        overrides, jobs = [override for override in overrides if not is_for_hydra(override)], list[Job]()
        preset, cases = _preset_sweep(overrides, sweep, self._primary)
        for case in cases:
            try:
                points = expand([*preset, *case, *overrides], sweep or bool(preset))
                require_few_runs(len(points) * len(cases))
                jobs += map(self._job, points)
            except InputError as error:
                if len(cases) == 1 or not str(error).startswith("no such file"):
                    raise
                warn(f"a case of the experiment is left out: {error}")
        # An experiment that sweeps the workers runs a serial algorithm only once.
        if "workers" in map(key_of, preset) and "workers" not in map(key_of, overrides):
            jobs = [job for job in jobs if job.algorithm.target.parallel or job.workers == jobs[0].workers]
        if all(job.refusal for job in jobs):  # beside others that can run, such a job is skipped
            raise InputError(str(jobs[0].refusal) if jobs else "no case of the experiment is left")
        return jobs

    def _job(self, overrides: list[str]) -> Job:
        own, choices = self._updated(overrides) or _parts(compose(overrides, self._primary.name))
        config = _resolved(own)
        if not all(isinstance(config.get(part), dict) for part in PARTS):
            advice = "; start the config with defaults: [config, _self_]" * (self._primary.name != USUAL.name)
            raise InputError(f"a run needs a graph, an algorithm and a machine{advice}")
        for key in ("cases", "graph_folder"):  # an experiment's own, which say nothing of one run
            config.pop(key, None)
        names = {part: choices.get(part) or catalogue.name_of(part, config[part]) for part in PARTS}
        return job_of(config | {part: {"name": names[part]} | config[part] for part in PARTS})

    def _updated(self, overrides: list[str]) -> tuple[Any, dict[str, str]] | None:
        """None unless all are plain values for known keys. Hydra deals with the rest, and with faults."""
        if not all(re.match(r"[\w.]+=", override) for override in overrides):
            return None
        chosen = tuple(override for override in overrides if key_of(override) in catalogue.GROUPS)
        try:
            if chosen not in self._composed:
                self._composed[chosen] = _parts(compose(list(chosen), self._primary.name))
            own, choices = copy.deepcopy(self._composed[chosen])
            for override in overrides:
                if override not in chosen:
                    OmegaConf.update(own, key_of(override), self._parse(override).value())
        except (InputError, HydraException, OmegaConfBaseException):
            return None
        return own, choices


def machine_config(overrides: list[str]) -> dict[str, Any]:
    """Of the one machine that the overrides name, whatever can run on it."""
    with hydra_session():
        own, choices = _parts(compose(expand(overrides, sweep=False)[0]))
    return {"name": choices["machine"]} | dict(_resolved(own)["machine"])


def is_for_hydra(override: str) -> bool:
    return key_of(override).startswith(("hydra.", "hydra/"))


def _preset_sweep(overrides: list[str], sweep: bool, primary: Primary) -> tuple[list[str], list[list[str]]]:
    """The axes of an experiment or of the user's config, and its cases, each of which is swept along them.

    The user's own graph replaces the cases.
    """
    chosen = expand([override for override in overrides if key_of(override) == "experiment"], sweep=False)[0]
    if not chosen and primary == USUAL:
        return [], [[]]
    chosen += expand([override for override in overrides if key_of(override) == "graph_folder"], sweep=False)[
        0
    ]
    config = compose([*chosen, *first_choices(overrides) * (primary != USUAL)], primary.name)
    is_swept = config.hydra.mode == RunMode.MULTIRUN or (sweep and primary != USUAL)
    axes = config.hydra.sweeper.params if is_swept else None
    cases = [] if "graph" in map(key_of, overrides) else _cases_of(config)
    return [f"{key}={values}" for key, values in (axes or {}).items()], cases or [[]]


def _cases_of(config: Any) -> list[list[str]]:
    """Their files are in `graph_folder`, if the experiment has that key."""
    folder = config.get("graph_folder")

    def placed(override: str) -> str:
        key, _, path = override.partition("=")
        return f"{key}={quoted(str(Path(folder) / path))}" if folder and key == "graph.path" else override

    return [[placed(override) for override in case] for case in config.get("cases", [])]


def first_choices(overrides: list[str]) -> list[str]:
    """The user's config may leave a group to the command line."""
    return expand([override for override in overrides if key_of(override) in PARTS], sweep=True)[0]


def launcher_of(overrides: list[str], primary: Primary) -> str | None:
    """One that the command line or the user's config asks for."""
    named = [override.partition("=")[2] for override in overrides if key_of(override) == "hydra/launcher"]
    if named or primary == USUAL:
        return named[-1] if named else None
    with hydra_session(primary, overrides):
        chosen = compose(first_choices(overrides), primary.name).hydra.runtime.choices["hydra/launcher"]
    return None if chosen == "basic" else str(chosen)


def compose(overrides: list[str], config_name: str = USUAL.name) -> Any:
    try:
        return hydra.compose(config_name, overrides, return_hydra_config=True)
    except RecursionError:
        raise InputError(f"{config_name} is among its own defaults; give your config another name") from None
    except (HydraException, OmegaConfBaseException, YAMLError, ValueError, OSError) as error:
        if str(error).startswith("Cannot find primary config"):
            raise InputError(f"there is no config {config_name}; name its folder with --config-dir") from None
        missing = re.match(r"Could not override '([^']*)'", str(error))
        if missing and missing[1] not in catalogue.GROUPS:
            raise _unknown_key(missing[1], overrides, config_name) from None
        for launcher, package in _LAUNCHER_PACKAGES.items():
            if re.search(f"Could not (find|load) 'hydra/launcher/{launcher}", str(error)):
                raise InputError(f"that launcher is not installed; pip install {package}") from None
        raise InputError(" ".join(str(error).split())) from None


def _parts(composed: Any) -> tuple[Any, dict[str, str]]:
    """All but Hydra's own keys, and the name that was chosen in each group."""
    own = OmegaConf.masked_copy(composed, [key for key in composed if key != "hydra"])
    OmegaConf.set_struct(own, True)
    return own, dict(composed.hydra.runtime.choices)


def _resolved(own: Any) -> dict[str, Any]:
    try:
        config: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} is needed; add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(str(error).splitlines()[0]) from None
    return dict(config)


def _unknown_key(key: str, overrides: list[str], config_name: str) -> InputError:
    composed = compose([each for each in overrides if key_of(each) in catalogue.GROUPS], config_name)
    known = [
        name for name in _keys(OmegaConf.to_container(composed)) if not re.match(r"hydra|.*_target_", name)
    ]
    group = key.partition(".")[0]
    if group not in catalogue.GROUPS or "." not in key:
        return unknown("key", key, [*known, *catalogue.GROUPS])
    choice = f"{group}={composed.hydra.runtime.choices.get(group, config_name)}"
    if key == "graph.path":
        return InputError(f"{choice} has no key graph.path; add graph=file")
    if key == "algorithm.parents":
        return InputError(
            f"{choice}: unknown key 'algorithm.parents'; only an algorithm with that option gives them"
        )
    return InputError(
        f"{choice}: {unknown('key', key, (name for name in known if name.startswith(f'{group}.')))}"
    )


def _keys(config: Any, prefix: str = "") -> Iterator[str]:
    for key, value in config.items():
        yield from _keys(value, f"{prefix}{key}.") if isinstance(value, dict) else [f"{prefix}{key}"]
