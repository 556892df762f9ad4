"""Collects a folder of results, and all that it takes to make them again, in one zip file."""

import shutil
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path

from harness.analysis.run_folders import newest_runs
from harness.artifact import readme, software
from harness.artifact.code_trees import Tree, place_in
from harness.artifact.inputs import Inputs
from harness.artifact.manifest import MANIFEST, RESULTS, Entry, Manifest
from harness.config import catalogue, discovery, user_modules
from harness.config.given import is_given
from harness.config.jobs import brought_up_to_date, job_of
from harness.config.overrides import key_of
from harness.report.labels import Labels
from harness.report.page import write_report
from harness.reproduction.verdict_files import read_verdicts
from harness.running.run_key import code_of
from harness.running.sources import LARGEST_DATA_FILE, Sources, sources_of
from harness.store.runs import Run, read_run
from harness.support.errors import InputError
from harness.support.files import replacing

Warn = Callable[[str], None]

_OF_VERDICTS = ("claims.json", "claims.csv", "inputs.csv")
_OTHER_RUNS = ("readings", "ranges", "controls")  # on which a reproduction's verdicts rest too


def pack(folder: Path, archive: Path, against: Sequence[str], warn: Warn) -> Manifest:
    """It takes the runs that the report shows, and changes nothing in `folder`."""
    if not folder.is_dir():
        raise InputError(
            f"{folder} is not a folder of results" if folder.exists() else f"no such folder: {folder}"
        )
    if archive.suffix != ".zip" or not archive.parent.is_dir():
        cause = (
            "its name must end in .zip"
            if archive.suffix != ".zip"
            else f"there is no folder {archive.parent}"
        )
        raise InputError(f"cannot write {archive}: {cause}")
    if not (runs := newest_runs(folder, warn)):
        raise InputError(f"no run file in {folder} can be read")
    others = [
        run
        for name in _OTHER_RUNS
        if any(folder.glob(f"{name}/runs/*.h5"))
        for run in newest_runs(folder / name, warn)
    ]
    inputs, trees = Inputs(warn), [Tree("code/1")]
    entries = _entries(runs, inputs, trees, warn)
    configs = _config_files()
    manifest = Manifest(
        entries,
        [tree.code() for tree in trees],
        sorted({str(Path(*Path(name).parts[:2])) for name in configs}),
        _reproductions(folder, warn),
        software.needed_packages(
            runs[-1].provenance.get("packages", {}) | runs[-1].provenance["versions"],
            (text for tree in trees for text in tree.files.values()),
            {text.split()[0] for run in runs if (text := run.provenance.get("dependency"))},
        ),
        _seconds_taken([*runs, *others]),
    )
    wheel_name, wheel = software.wheel()
    if {run.provenance.get("harness_code") for run in runs} != {code_of(__name__).harness}:
        warn("some runs were made with other code of the harness than this, which is the one that is packed")
    texts: dict[str, str | bytes] = {
        "README.md": readme.text_of(archive.name, wheel_name, manifest, runs, inputs, against),
        MANIFEST: manifest.text(),
        "requirements.txt": software.requirements(manifest.packages),
        f"software/{wheel_name}": wheel,
    }
    texts |= {tree.path_of(file): text for tree in trees for file, text in tree.files.items()}
    with tempfile.TemporaryDirectory() as scratch:
        results = _with_report(folder, runs, Path(scratch, folder.absolute().name or RESULTS), against, warn)
        results |= {
            f"{RESULTS}/{run.path.relative_to(folder).as_posix()}": run.path for run in others if run.path
        }
        _write(archive, texts, results | inputs.files | configs)
    return manifest


def _entries(runs: list[Run], inputs: Inputs, trees: list[Tree], warn: Warn) -> list[Entry]:
    labels, entries, named = Labels(runs), [], dict[str, dict[str, str]]()
    for run in runs:
        entry = Entry(run.key, labels.title(run), run.config | {"out": None}, obstacle=_obstacle(run))
        entries.append(entry)
        if not entry.obstacle:
            sources = _sources_of(run, warn)
            entry.code, entry.plugins = place_in(trees, sources), sources.plugins
            entry.config["graph"] = inputs.add(run)
            named[run.key] = {key: file for key, file in sources.options.items() if file in sources.files}
            for key in sources.options.keys() - named[run.key].keys():
                size = f"{LARGEST_DATA_FILE >> 20} MB"
                warn(
                    f"the file of algorithm.{key} is not packed, being over {size}; {run.algorithm} will "
                    "miss it"
                )
        elif run.outcome.status == "ok":
            warn(f"{run.algorithm} on {run.graph} is packed, but cannot be rerun: {entry.obstacle}")
    for entry in entries:  # only now that the trees are complete
        path_of = trees[entry.code].path_of
        entry.plugins = {part: [path_of(file), name] for part, (file, name) in entry.plugins.items()}
        options = {key: path_of(file) for key, file in named.get(entry.key, {}).items()}
        entry.config["algorithm"] = entry.config["algorithm"] | options
    return entries


def _obstacle(run: Run) -> str:
    for part in ("algorithm", "graph"):
        if is_given(run.config[part]):
            return f"its {part} was an object in a Python program, and not in a file"
    repeats = run.outcome.status == "wrong" and (run.timing == "modelled" or run.workers_used == 1)
    return "" if run.outcome.status == "ok" or repeats else f"its status was {run.outcome.status}"


def _sources_of(run: Run, warn: Warn) -> Sources:
    if (own := run.provenance.get("own_code")) is not None:
        stored = read_run(run.path or Path(), with_lines=True).outcome.sources if own["files"] else {}
        for name in run.provenance["edited_sources"]:
            warn(
                f"{name} was edited while {run.algorithm} ran, so its packed text may not be the one that ran"
            )
        return Sources(**own | {"files": {file: stored[file] for file in own["files"]}})
    if not any(
        str(run.config[part].get("_target_")).startswith(user_modules.PREFIX)
        for part in ("algorithm", "graph")
    ):
        return Sources({}, {}, [])
    warn(f"the runs of {run.algorithm} are from a release that kept no source, so today's files are packed")
    discovery.discover()
    return sources_of(job_of(brought_up_to_date(run.config)))


def _config_files() -> dict[str, Path]:
    """The user's YAML files, and all that belongs to their papers. The manifest has the runs' configs."""
    found: dict[str, Path] = {}
    for number, folder in enumerate([*discovery.discover().folders, catalogue.LOCAL_FOLDER], 1):
        patterns = [*(f"{group}/*.yaml" for group in catalogue.GROUPS), "paper/*"]
        files = (path for pattern in patterns for path in sorted(folder.glob(pattern)) if path.is_file())
        found |= {f"configs/{number}/{path.relative_to(folder).as_posix()}": path for path in files}
    return found


def _reproductions(folder: Path, warn: Warn) -> list[list[str]]:
    commands = {}
    for paper, words in read_verdicts(folder).commands.items():
        if words[:1] == ["reproduce"] and paper in catalogue.names("paper"):
            commands[tuple(word for word in words if key_of(word) != "out")] = paper
        else:
            warn(
                f"the paper {paper} is not known here, so only its runs can be repeated, and not its verdicts"
            )
    return list(map(list, commands))


def _seconds_taken(runs: list[Run]) -> float:
    """From the start of each sweep to the end of its last run, and so with its graphs and its compiling."""
    ends = defaultdict(list)
    for run in runs:
        facts = run.provenance
        began = datetime.fromisoformat(facts.get("sweep", facts)["started"]).timestamp()
        searching = run.outcome.counters.get("wall_seconds", run.outcome.trials.get("seconds", ()))
        guess = datetime.fromisoformat(facts["started"]).timestamp() + sum(searching)
        ends[began].append(
            datetime.fromisoformat(facts["finished"]).timestamp() if "finished" in facts else guess
        )
    return float(sum(max(own) - began for began, own in ends.items()))


def _with_report(
    folder: Path, runs: list[Run], scratch: Path, against: Sequence[str], warn: Warn
) -> dict[str, Path]:
    (scratch / "runs").mkdir(parents=True)
    for run in runs:
        (scratch / "runs" / f"{Path(run.key).name}.h5").symlink_to((run.path or Path()).absolute())
    for name in _OF_VERDICTS:
        if (folder / name).is_file():
            shutil.copy(folder / name, scratch)
    write_report(scratch, warn, against)
    files = (path for path in sorted(scratch.rglob("*")) if path.is_file())
    return {f"{RESULTS}/{path.relative_to(scratch).as_posix()}": path for path in files}


def _write(archive: Path, texts: dict[str, str | bytes], files: dict[str, Path]) -> None:
    with (
        replacing(archive) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as zipped,
    ):
        for name, text in texts.items():
            zipped.writestr(name, text)
        for name, path in files.items():
            zipped.write(path, name)
