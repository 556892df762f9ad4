"""Has Hydra compose every run of a command, and checks them all before the first one starts."""

import copy
import functools
import json
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from harness.config import catalogue
from harness.config.composing import compose
from harness.config.hydra_settings import HydraSettings, changes_in, check_override, is_for_hydra, settings_of
from harness.config.jobs import NOT_OF_RESULT, PARTS, Job, Launch, job_of
from harness.config.overrides import SeveralValuesError, alternatives, expand, key_of, quoted
from harness.config.session import USUAL, Primary, hydra_session
from harness.config.sweep_functions import require_few_runs
from harness.support.errors import InputError
from harness.support.wording import counted

Warn = Callable[[str], None]

_OF_EXPERIMENT = ("experiment", "graph_folder")  # they decide which other keys are swept
_NOT_OF_RESULT = [key for key in NOT_OF_RESULT if key != "out"]


class SweeperChosenError(InputError):
    """Its runs cannot be planned in advance. `sweepers` takes over."""

    def __init__(self) -> None:
        super().__init__("the config chooses a sweeper, which only the run command can use")


def plan(
    overrides: list[str],
    sweep: bool,
    warn: Warn = lambda text: None,
    primary: Primary = USUAL,
    *,
    space: list[str] | None = None,
) -> list[Job]:
    """With a `space`, the overrides are the point that a sweeper has chosen from it."""
    with hydra_session(primary, overrides):
        return distinct(Planner(primary, serves_hydra=True, space=space).plan(overrides, sweep, warn), warn)


def distinct(jobs: list[Job], warn: Warn) -> list[Job]:
    """Points that are the same run would share one run file, and show its measurement again and again."""
    kept: dict[str, Job] = {}
    for job in jobs:
        asked = {key: value for key, value in job.config.items() if key not in _NOT_OF_RESULT}
        takes_node = job.launch is not None and job.settings.workers is None
        identity = [asked, takes_node, job.settings.summary == "graph500"]
        first = kept.setdefault(json.dumps(identity, sort_keys=True, default=str), job)
        for key in _NOT_OF_RESULT:
            if first.config[key] != job.config[key]:
                raise InputError(f"{key} does not change a run's result, so give it one value")
    if len(kept) < len(jobs):
        warn(
            f"the sweep's {len(jobs)} combinations give only {counted(len(kept), 'different run')}, "
            "and none is made twice; repeats=N gives more trials"
        )
    return list(kept.values())


class _Composed(NamedTuple):
    own: Any  # all but Hydra's section
    choices: dict[str, str]  # the name that was chosen in each group
    for_hydra: dict[str, Any]


class Planner:
    """Needs a `hydra_session`. Composing is slow, so it does that once for each set of choices.

    Only a caller that `serves_hydra` has set the search path, and hands the jobs to their launcher.
    """

    def __init__(
        self, primary: Primary = USUAL, *, serves_hydra: bool = False, space: list[str] | None = None
    ) -> None:
        self._primary, self._serves_hydra, self._space = primary, serves_hydra, space
        self._compose = functools.cache(lambda chosen: compose(list(chosen), primary.name))
        self._parts = functools.cache(lambda chosen: _parts(self._compose(chosen)))
        self._parse = functools.cache(OverridesParser.create().parse_override)

    def plan(self, overrides: list[str], sweep: bool, warn: Warn = lambda text: None) -> list[Job]:
        for override in filter(is_for_hydra, overrides):
            if not self._serves_hydra:
                raise InputError(
                    f"{key_of(override)} has no effect here: only the run command takes Hydra's own keys"
                )
            check_override(override)
        jobs = self._jobs(overrides, sweep, warn)
        if all(job.refusal for job in jobs):  # beside others that can run, such a job is skipped
            raise InputError(str(jobs[0].refusal) if jobs else "no case of the experiment is left")
        launchers = [job.launch and job.launch.settings for job in jobs]
        if any(each != launchers[0] for each in launchers):
            raise InputError("these experiments ask for different launchers, so run them one at a time")
        return jobs

    def _jobs(self, overrides: list[str], sweep: bool, warn: Warn) -> list[Job]:
        """Hydra's settings and an experiment's sweep are read from the config of the first point."""
        leading = [each for each in overrides if _is_chosen(each) or key_of(each) in _OF_EXPERIMENT]
        first = {key_of(each): alternatives(each, sweep=True)[0] for each in leading}
        config = self._compose(tuple(sorted(first.values(), key=is_for_hydra)))
        settings = settings_of(config, overrides)
        is_swept = _is_swept(settings, overrides, sweep)
        if settings.has_sweeper and self._space is None:
            raise SweeperChosenError if is_swept else InputError("a sweeper makes several runs, so add -m")
        preset = [] if settings.has_sweeper else _axes_of(config, overrides, is_swept, warn)
        outer = [each for each in (*preset, *overrides) if key_of(each) in _OF_EXPERIMENT]
        experiments = expand(outer, is_swept)
        if len(experiments) > 1 or not first.keys() >= set(map(key_of, outer)):
            rest = [each for each in overrides if key_of(each) not in _OF_EXPERIMENT]
            return [job for each in experiments for job in self._jobs([*each, *rest], is_swept, warn)]
        cases, jobs = _cases_of(config, overrides), list[Job]()
        for case in cases:
            try:
                points = expand([*preset, *case, *overrides], is_swept)
                require_few_runs(len(points) * len(cases))
                jobs += (
                    self._job(point, settings)
                    for point in self._fitted(points, [*preset, *overrides], cases, warn)
                )
            except InputError as error:
                if len(cases) == 1 or not str(error).startswith("no such file"):
                    raise
                warn(f"a case of the experiment is left out: {error}")
        # An experiment that sweeps the workers runs a serial algorithm only once.
        if "workers" in map(key_of, preset) and "workers" not in map(key_of, overrides):
            jobs = [job for job in jobs if job.algorithm.target.parallel or job.workers == jobs[0].workers]
        if settings.has_launcher and any(job.settings.interleave for job in jobs):
            warn("interleave has no effect with a launcher, which makes each run a separate job")
        return jobs

    def _fitted(
        self, points: list[list[str]], common: list[str], cases: list[list[str]], warn: Warn
    ) -> list[list[str]]:
        """A key such as algorithm.tau leaves the points whose algorithm lacks it, if another has it."""
        among = [*common, *(self._space or ())]
        choices = list({key_of(each): each for each in among if _is_chosen(each)}.values())
        others = [each for case in cases for each in expand([*filter(_is_chosen, case), *choices], True)]
        if len(others) < 2:
            return points
        fitted: list[list[str]] = []
        for point in points:
            spare = [
                each
                for each in point
                if self._lacks(point, each) and not all(self._lacks(other, each) for other in others)
            ]
            if "algorithm.parents=True" in spare:
                name = next(each for each in point if key_of(each) == "algorithm")
                warn(f"{name} cannot return parents, so it does less than the algorithms that can")
            fitted.append([each for each in point if each not in spare])
        return list({tuple(point): point for point in fitted}.values()) if fitted != points else points

    def _lacks(self, point: list[str], override: str) -> bool:
        if not (found := re.match(rf"({'|'.join(PARTS)})\.(\w+)", override)):
            return False
        own = self._parts(tuple(sorted(filter(_is_chosen, point), key=is_for_hydra))).own
        return found[1] in own and found[2] not in own[found[1]].keys()  # noqa: SIM118 (`in` misses a ???)

    def _job(self, overrides: list[str], settings: HydraSettings) -> Job:
        own, choices, for_hydra = self._updated(overrides) or _parts(compose(overrides, self._primary.name))
        for key in for_hydra.keys() | settings.changed.keys():
            if for_hydra.get(key) != settings.changed.get(key):
                raise InputError(f"only some runs of the sweep set hydra.{key}; set it for all, or for none")
        config = _resolved(own)
        if not all(isinstance(config.get(part), dict) for part in PARTS):
            advice = "; start the config with defaults: [config, _self_]" * (self._primary.name != USUAL.name)
            raise InputError(f"a run needs a graph, an algorithm and a machine{advice}")
        for key in ("cases", "graph_folder"):  # an experiment's own, which say nothing of one run
            config.pop(key, None)
        names = {part: choices.get(part) or catalogue.name_of(part, config[part]) for part in PARTS}
        try:
            job = job_of(config | {part: {"name": names[part]} | config[part] for part in PARTS})
        except InputError as error:
            raise _blamed_on_experiment(error, choices) or error from None
        if settings.has_launcher and not self._serves_hydra:
            raise InputError("the config chooses a launcher, which only the run command can use")
        return replace(job, launch=Launch(overrides, settings.of_launcher)) if settings.has_launcher else job

    def _updated(self, overrides: list[str]) -> _Composed | None:
        """None unless all are plain values for known keys. Hydra deals with the rest, and with faults."""
        values = [override for override in overrides if not _is_chosen(override)]
        if not all(re.match(r"[\w.]+=", override) for override in values):
            return None
        try:
            parts = self._parts(tuple(sorted(filter(_is_chosen, overrides), key=is_for_hydra)))
            own = copy.deepcopy(parts.own)
            for override in values:
                OmegaConf.update(own, key_of(override), self._parse(override).value())
        except (InputError, HydraException, OmegaConfBaseException):
            return None
        return parts._replace(own=own)


def machine_config(overrides: list[str]) -> dict[str, Any]:
    """Of the one machine that the overrides name, whatever can run on it."""
    with hydra_session():
        own, choices, _ = _parts(compose(expand(overrides, sweep=False)[0]))
    return {"name": choices["machine"]} | dict(_resolved(own)["machine"])


def _blamed_on_experiment(error: InputError, choices: dict[str, str]) -> InputError | None:
    """An experiment sets keys of its own graph and algorithm, which the user's choice may lack."""
    found, experiment = re.match(r"unknown key '(\w+)\.(\w+)'", str(error)), choices.get("experiment")
    if not found or not experiment:
        return None
    part, key = found.groups()
    if key not in (catalogue.entry("experiment", experiment).get(part) or {}):
        return None
    cause = f"experiment={experiment} sets {part}.{key}, which {part}={choices.get(part)} does not have"
    return InputError(f"{cause}; add '~{part}.{key}' to drop it")


def _is_chosen(override: str) -> bool:
    return key_of(override) in catalogue.GROUPS or is_for_hydra(override)


def _is_swept(settings: HydraSettings, overrides: list[str], sweep: bool) -> bool:
    """`-m` wins over a file's `hydra.mode`, and the command line's `hydra.mode` over both."""
    if settings.mode == "RUN" and "hydra.mode" in map(key_of, overrides):
        try:
            expand(overrides, sweep=False)
        except SeveralValuesError as error:
            raise InputError(f"{error.override} lists several values; leave out hydra.mode=RUN") from None
        return False
    return sweep or settings.mode == "MULTIRUN"


def _axes_of(config: Any, overrides: list[str], is_swept: bool, warn: Warn) -> list[str]:
    """Those of an experiment or of the user's config."""
    params = _resolved(config.hydra.sweeper).get("params") or {}
    if params and not is_swept:
        if "hydra.mode" not in map(key_of, overrides):
            warn("the config's hydra.sweeper.params is swept only with -m")
        return []
    return _without_hydra([f"{key}={values}" for key, values in params.items()], "hydra.sweeper.params")


def _cases_of(config: Any, overrides: list[str]) -> list[list[str]]:
    """Each is swept along the axes. Their files are in `graph_folder`. The user's own graph replaces them."""
    folder = config.get("graph_folder")

    def placed(override: str) -> str:
        key, _, path = override.partition("=")
        return f"{key}={quoted(str(Path(folder) / path))}" if folder and key == "graph.path" else override

    cases = [] if "graph" in map(key_of, overrides) else config.get("cases", [])
    return [_without_hydra(list(map(placed, case)), "cases") for case in cases] or [[]]


def _without_hydra(overrides: list[str], place: str) -> list[str]:
    for override in filter(is_for_hydra, overrides):
        raise InputError(f"{place} cannot set {key_of(override)}, since Hydra's own keys cannot be swept")
    return overrides


def _parts(composed: Any) -> _Composed:
    own = OmegaConf.masked_copy(composed, [key for key in composed if key != "hydra"])
    OmegaConf.set_struct(own, True)
    return _Composed(own, dict(composed.hydra.runtime.choices), changes_in(composed))


def _resolved(own: Any) -> dict[str, Any]:
    try:
        config: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} is needed; add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(str(error).splitlines()[0]) from None
    return dict(config)
