"""Puts the report together."""

import importlib.resources
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2

from harness.analysis.run_folders import newest_runs
from harness.analysis.table import duration
from harness.report import causes, paper_figures, scaling, style, tables, traces
from harness.report.labels import Labels, grouped
from harness.reproduction import summary
from harness.reproduction.verdict_files import VERDICTS, JudgedClaim, PaperNotes, Verdicts, read_verdicts
from harness.store.runs import Run, read_run
from harness.support.errors import InputError
from harness.support.files import replacing

_MOST_TRACES = 24


def write_report(path: Path, warn: Callable[[str], None]) -> Path:
    """For a folder, or for one run file, whose report goes into a folder named after it."""
    notes: list[str] = []
    runs = newest_runs(path, notes.append)
    folder = path.with_suffix("") if path.is_file() else path
    try:
        verdicts = read_verdicts(folder)
    except InputError as error:
        verdicts = Verdicts()
        notes.append(f"passed over {error}")
    for note in notes:
        warn(note)
    if not runs:
        raise InputError(f"no run file in {path} can be read")
    for name in ("figures", "timelines"):
        (folder / name).mkdir(parents=True, exist_ok=True)

    labels, valid = Labels(runs), [run for run in runs if run.outcome.status == "ok"]
    rows = [tables.row_of(run, labels) for run in runs]
    counters = [tables.counters_of(run) for run in runs]
    tables.write_tables(folder, rows, counters)
    with style.drawing():
        curves = [
            style.save(figure, folder / "figures", f"scaling-{at + 1}", caption)
            for at, (figure, caption) in enumerate(scaling.figures(valid, verdicts.points))
        ]
        reasons = [
            style.save(figure, folder / "figures", f"causes-{at + 1}", caption)
            for at, (figure, caption) in enumerate(causes.figures(valid))
        ]
        papers = [
            _part(folder, paper, claims, verdicts.notes.get(paper, PaperNotes()), at + 1)
            for at, (paper, claims) in enumerate(verdicts.by_paper().items())
        ]
        insides = _trace_pictures(folder, _with_traces(valid, notes))
    page = _template().render(
        title=folder.absolute().name,
        papers=papers,
        verdicts=VERDICTS,
        curves=curves,
        reasons=reasons,
        insides=insides,
        rows=rows,
        counters=counters,
        failed=[(labels.title(run), run) for run in runs if run.outcome.status != "ok"],
        notes=notes,
        environments=_environments(runs),
        commands=dict.fromkeys(
            _command(words)
            for words in [*verdicts.commands.values(), *(run.provenance["command"][1:] for run in runs)]
        ),
    )
    with replacing(folder / "report.html") as temporary:
        temporary.write_text(page, encoding="utf-8", errors="backslashreplace")
    return folder / "report.html"


def _part(
    folder: Path, paper: str, claims: list[JudgedClaim], notes: PaperNotes, number: int
) -> dict[str, Any]:
    pictures = [
        style.save(paper_figures.draw(figure), folder / "figures", f"paper-{number}-{at + 1}", figure.title)
        for at, figure in enumerate(notes.figures)
        if figure.marks
    ]
    return {
        "name": paper,
        "claims": claims,
        "counts": summary.counts(claims),
        "sentences": summary.sentences(claims),
        "notes": notes,
        "pictures": pictures,
    }


def _with_traces(runs: list[Run], notes: list[str]) -> list[Run]:
    """All of a few runs; of many, the first with the most workers for each algorithm and machine."""
    if len(runs) > _MOST_TRACES:
        groups = grouped(runs, lambda run: (run.algorithm, run.machine)).values()
        widest = [max(own, key=lambda run: run.workers_used) for own in groups]
        runs = sorted(widest, key=lambda run: run.workers_used == 1)[:_MOST_TRACES]
    loaded = []
    for run in runs:
        try:
            loaded.append(read_run(run.path or Path(), with_trace=True))
        except InputError as error:
            notes.append(f"passed over the trace of {error}")
    return loaded


def _trace_pictures(folder: Path, runs: list[Run]) -> list[style.Picture]:
    labels = Labels(runs)
    timed = [(labels.title(run), run) for run in runs if traces.has_spans(run)]
    for title, run in timed:
        traces.write_chrome_trace(folder / "timelines" / f"{Path(run.key).name}.json", title, run)
    levelled = [(labels.title(run), run) for run in runs if "frontier" in run.outcome.trace]
    return [
        style.save(draw(chosen), folder / "figures", draw.__name__, caption)
        for draw, chosen, caption in (
            (
                traces.frontiers,
                levelled,
                "The frontier's size and direction at each level, counted, from the first root.",
            ),
            (traces.stages, timed, "Where the workers' time goes."),
            (traces.timelines, timed, "When each worker or SPE worked. The gaps are waiting."),
        )
        if chosen
    ]


def _environments(runs: list[Run]) -> dict[str, list[str]]:
    """Each fact, with the values that it has among the runs."""
    facts = ("cpu", "cores", "affinity", "platform", "commit", "mpi", "dependency")
    rows = [{name: run.provenance.get(name) for name in facts} | run.provenance["versions"] for run in runs]
    started = sorted(run.provenance["started"][:19] for run in runs)
    values = {name: list(dict.fromkeys(str(row[name]) for row in rows if row.get(name))) for name in rows[0]}
    return {"started (UTC)": [f"{started[0]} to {started[-1]}"]} | {
        name: each for name, each in values.items() if each
    }


def _command(words: list[str]) -> str:
    return shlex.join(["bfs-harness", *words])


def _template() -> Any:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters.update(
        figure=tables.figure, duration=lambda value: "" if value is None else duration(value)
    )
    return environment.from_string(
        importlib.resources.files(__package__).joinpath("page.html").read_text("utf-8")
    )
