"""Reads the runs of a folder."""

import itertools
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from harness.analysis.statistics import given_checksum, identity, method
from harness.store import reuse
from harness.store.runs import Run, read_run
from harness.support.errors import InputError
from harness.support.files import PathLike, user_path
from harness.support.wording import counted


def all_runs(name: PathLike, warn: Callable[[str], None], **parts: bool) -> list[Run]:
    """The oldest sweep first, in its own order. `name` is a run file, or a folder of runs or of sweeps.

    `parts` are the keywords of `read_run`.
    """
    path = user_path(name)
    runs = [read_run(path, **parts)] if path.is_file() else _runs_in(path, warn, parts)
    for run in runs:
        if run.was_edited:
            warn(f"{run.path} was edited, or opened for writing, after it had been stored")
    return sorted(runs, key=_place_of)


def newest_runs(name: PathLike, warn: Callable[[str], None]) -> list[Run]:
    """Of runs that differ only in code or host, the one that a sweep has last made or reused."""
    runs = all_runs(name, warn)
    logs = {folder: reuse.last_times(folder) for folder in set(map(_folder_of, runs))}

    def last_asked_for(run: Run) -> str:
        return str(max(run.provenance["started"], logs[_folder_of(run)].get(run.key, "")))

    rivals: dict[tuple[str, str], list[Run]] = {}
    for run in runs:
        rivals.setdefault((identity(run), method(run)), []).append(run)
    newest = [max(reversed(each), key=last_asked_for) for each in rivals.values()]
    if superseded := len(runs) - len(newest):
        warn(f"left out of {name}: {counted(superseded, 'run')} with the graph and config of a newer one")
    versions = {(run.algorithm, run.provenance.get("plugin_code")) for run in newest}
    for algorithm, count in Counter(sorted(algorithm for algorithm, _ in versions)).items():
        if count > 1:
            warn(f"the runs of {algorithm} in {name} come from {count} versions of its code")
    return newest


def with_distinct_graph_names(runs: list[Run]) -> list[Run]:
    """Files of one name that hold different graphs get as much of their paths as tells them apart."""
    paths: dict[str, dict[str, tuple[str, ...]]] = {}
    for run in runs:
        if path := run.config["graph"].get("path"):
            paths.setdefault(run.graph, {}).setdefault(given_checksum(run), Path(path).parts[:-1])

    def name_of(run: Run) -> str:
        own = paths.get(run.graph, {})
        if len(own) < 2 or len(set(own.values())) < len(own) or given_checksum(run) not in own:
            return run.graph
        depth = next(
            at for at in itertools.count(1) if len({each[-at:] for each in own.values()}) == len(own)
        )
        return str(Path(*own[given_checksum(run)][-depth:], run.graph))

    return [replace(run, graph=name_of(run)) for run in runs]


def _runs_in(folder: Path, warn: Callable[[str], None], parts: dict[str, bool]) -> list[Run]:
    files = sorted(folder.glob("runs/*.h5")) or sorted(folder.glob("*/runs/*.h5"))
    if not files:
        raise InputError(f"{folder} holds no run files" if folder.exists() else f"no such folder: {folder}")
    runs = []
    for file in files:
        try:
            runs.append(read_run(file, **parts))
        except InputError as error:
            warn(f"skipped {error}")
    return runs


def _place_of(run: Run) -> tuple[str, int]:
    """Modelled runs wait for each other, so a sweep's runs do not start in its order."""
    sweep = run.provenance.get("sweep", {})
    return sweep.get("started", run.provenance["started"]), sweep.get("position", 0)


def _folder_of(run: Run) -> Path:
    return (run.path or Path()).parent.parent
