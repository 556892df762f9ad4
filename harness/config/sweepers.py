"""Sets up one of Hydra's sweepers, such as Optuna's, which chooses each point from the results so far."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from hydra.core.override_parser.types import IntervalSweep
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import OmegaConf

from harness.config.composing import compose
from harness.config.hydra_settings import is_for_hydra
from harness.config.jobs import Job
from harness.config.overrides import alternatives, key_of, quoted
from harness.config.plan import plan
from harness.config.session import Primary, hydra_session
from harness.config.sweep_functions import interval_of
from harness.support.errors import InputError


class Space(NamedTuple):
    fixed: list[str]  # overrides that every point has
    swept: list[str]  # and those from which the sweeper chooses
    example: Job

    def jobs_at(self, point: list[str], primary: Primary) -> list[Job]:
        return plan([*self.fixed, *point], sweep=True, primary=primary, space=self.swept)


def space_of(overrides: list[str], primary: Primary) -> Space:
    """It checks the ends of every range before anything runs."""
    with hydra_session(primary, overrides):
        chosen = [each for each in overrides if is_for_hydra(each) or key_of(each) == "experiment"]
        sweeper = compose(chosen, primary.name).hydra.sweeper
        if (direction := getattr(sweeper.get("direction"), "name", sweeper.get("direction"))) not in (
            None,
            "minimize",
        ):
            raise InputError(
                f"a sweeper is given a search's time to minimise, so its direction cannot be {direction}"
            )
        preset = [f"{key}={values}" for key, values in (sweeper.get("params") or {}).items()]
        given = list({key_of(each): each for each in (*preset, *overrides)}.values())
        ends = {each: _ends_of(each) for each in given if not is_for_hydra(each)}
    swept = {each: own for each, own in ends.items() if len(own) > 1}
    fixed = [each for each in given if each not in swept]
    first = {each: own[0] for each, own in swept.items()}

    def job_with(point: Iterable[str]) -> Job:
        return plan([*fixed, *point], sweep=True, primary=primary, space=list(swept))[0]

    example, typed = job_with(first.values()), []
    for each, own in swept.items():
        jobs = [job_with((first | {each: own[-1]}).values())]
        owner = next((other for other in swept if key_of(other) == key_of(each).partition(".")[0]), each)
        jobs += (job_with((first | {owner: choice}).values()) for choice in swept[owner] if owner != each)
        with contextlib.suppress(InputError):  # the key has no default
            jobs.append(job_with(value for other, value in first.items() if other != each))
        typed.append(_whole(each) if _wants_whole(each, jobs) else each)
    return Space(fixed, typed, example)


def _ends_of(override: str) -> list[str]:
    if not (interval := interval_of(override)):
        return alternatives(override, sweep=True)
    ends = (int(end) if end % 1 == 0 else end for end in _bounds(interval))
    return [f"{override.partition('=')[0]}={end}" for end in ends]


def _bounds(interval: IntervalSweep) -> list[float]:
    return [interval.start or 0, interval.end or 0]


def _wants_whole(override: str, jobs: list[Job]) -> bool:
    """Hydra's intervals are of floats. An option's annotation or its default shows whether it takes those."""
    interval, (part, _, option) = interval_of(override), key_of(override).partition(".")
    if not interval or "float(" in override or any(end % 1 for end in _bounds(interval)):
        return False
    return float not in (type(job.config[part].get(option) if option else job.config[part]) for job in jobs)


def _whole(override: str) -> str:
    return re.sub(r"interval\([^()]*\)", r"int(\g<0>)", override)


@contextlib.contextmanager
def sweeper_for(space: Space, launcher: Any, folder: Path, primary: Primary) -> Iterator[Any]:
    """It hands its points to `launcher`, and keeps its own files in `folder`."""
    from hydra._internal.callbacks import Callbacks

    with hydra_session(primary, space.fixed) as hydra:
        own = [
            each for key in space.fixed for each in ([key] if is_for_hydra(key) else alternatives(key, True))
        ]
        config = compose([*own, f"hydra.sweep.dir={quoted(str(folder.absolute()))}"], primary.name)
        settings = config.hydra.sweeper
        if settings.get("params"):  # they are among the swept overrides
            settings.params = None
        if OmegaConf.select(settings, "sampler.seed", default=0) is None:
            settings.sampler.seed = space.example.settings.seed % 2**32
        plugins = Plugins.instance()
        plugins.instantiate_launcher = lambda *_, **__: launcher  # type: ignore[method-assign]
        try:
            context = HydraContext(hydra.config_loader, Callbacks(config))
            sweeper = plugins.instantiate_sweeper(hydra_context=context, task_function=print, config=config)
        except Exception as error:
            raise InputError(f"cannot set the sweeper up: {' '.join(str(error).split())}") from None
        finally:
            del plugins.instantiate_launcher
        yield sweeper
