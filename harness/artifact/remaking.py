"""Makes an unpacked archive's runs again. Each version of its code needs a process of its own."""

import json
import os
import pkgutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from harness.artifact.manifest import MANIFEST, Entry, Manifest, read_manifest
from harness.config import discovery
from harness.config.jobs import Job, brought_up_to_date, job_of
from harness.running.reporters import Reporter
from harness.running.sources import place_of
from harness.running.sweep import Sweep
from harness.store.runs import Run, read_run, run_path
from harness.support.errors import InputError

_COMMAND = ["bfs-harness", "rerun", "ARCHIVE.zip"]  # for the provenance


class Remade(NamedTuple):
    run: Run
    counts_repeat: bool  # on any number of workers


def call(folder: Path, manifest: Manifest, code: int, module: str, *arguments: str) -> int:
    """Runs a module in the folder, with that version's plugins and none of the caller's."""
    own, inherited = manifest.code[code], os.environ.get("PYTHONPATH", "").split(os.pathsep)
    import_path = [*own.import_path, *(str(Path(each).absolute()) for each in inherited if each)]
    changes = {
        discovery.VARIABLE: os.pathsep.join([*own.plugins, *manifest.configs]),
        "PYTHONPATH": os.pathsep.join(import_path),
    }
    if cache := os.environ.get("BFS_HARNESS_CACHE"):
        changes["BFS_HARNESS_CACHE"] = str(Path(cache).absolute())
    command = [sys.executable, "-P", "-m", module, *arguments]
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | changes, stdout=subprocess.DEVNULL
    ) as process:
        try:
            return process.wait()
        finally:
            process.terminate()


def remake(
    folder: Path, manifest: Manifest, entries: list[Entry], out: str, module: str
) -> dict[str, Remade | str]:
    """For each stored run's key, its new run or why there is none. `module` calls `serve`."""
    found: dict[str, Remade | str] = {entry.key: "its process ended before it was made" for entry in entries}
    for code in sorted({entry.code for entry in entries}):
        with tempfile.TemporaryDirectory() as scratch:
            order, answers = Path(scratch, "order"), Path(scratch, "answers")
            order.write_text(json.dumps([out, [entry.key for entry in entries if entry.code == code]]))
            answers.touch()
            call(folder, manifest, code, module, str(order), str(answers))
            for key, answer, counts_repeat in map(json.loads, answers.read_text().splitlines()):
                is_made = counts_repeat is not None
                found[key] = (
                    Remade(read_run(run_path(folder / out, answer)), counts_repeat) if is_made else answer
                )
    return found


def serve(order: Path, answers: Path, reporter: Reporter) -> None:
    """In the archive's folder."""
    out, keys = json.loads(order.read_text())
    entries = {entry.key: entry for entry in read_manifest(Path(MANIFEST).read_bytes(), Path()).runs}
    with answers.open("a") as stream:
        for answer in _answers([entries[key] for key in keys], out, reporter):
            print(json.dumps(answer), file=stream, flush=True)


def _answers(entries: list[Entry], out: str, reporter: Reporter) -> Iterator[tuple[str, str, bool | None]]:
    jobs: dict[str, Job] = {}
    for entry in entries:
        try:
            jobs[entry.key] = job_of(_config_here(entry)).with_settings(out=out)
        except InputError as error:
            yield entry.key, str(error), None
    due = {id(job): key for key, job in jobs.items()}
    try:
        for job, run in Sweep(list(jobs.values()), reporter, command=_COMMAND).runs_by_job() if jobs else ():
            yield due.pop(id(job)), run.key, job.engine.counts_repeat
    except (InputError, OSError) as error:
        yield from ((key, str(error), None) for key in due.values())


def _config_here(entry: Entry) -> dict[str, Any]:
    """A plugin's module is named after the place where it lies."""
    config, found = brought_up_to_date(entry.config), discovery.discover()
    for part, (file, name) in entry.plugins.items():
        targets = (each.config["_target_"] for each in found.entries[part].values())
        own = [
            each
            for each in targets
            if place_of(pkgutil.resolve_name(each)) == [str(Path(file).absolute()), name]
        ]
        if not own:
            raise InputError("; ".join([f"{file} does not define its {part}", *found.problems]))
        config[part] = config[part] | {"_target_": own[0]}
    if not Path(config["algorithm"].get("binary") or "").exists():  # a peer's, which the environment may name
        config["algorithm"] = config["algorithm"] | {"binary": None}
    return config
