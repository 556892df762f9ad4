"""Puts the report together."""

import shlex
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import jinja2

from harness.analysis.table import duration, footnotes
from harness.report import figures, grids, latex, listings, setup, style, tables, traces
from harness.report.findings import findings
from harness.report.labels import Labels
from harness.report.pictures import Picture, save_all
from harness.reproduction import summary
from harness.reproduction.verdict_files import VERDICTS, JudgedClaim, PaperNotes
from harness.store.runs import Run
from harness.support.files import replacing


def write_report(path: Path, warn: Callable[[str], None], against: Sequence[str] = ()) -> Path:
    """For a folder, or for one run file, whose report goes into a folder named after it."""
    content = figures.content_of(path, against)
    folder, runs, traced, verdicts, notes, views = content
    kernels = listings.listings(runs, notes)
    for note in notes:
        warn(note)
    for name in ("figures", "tables", "timelines"):
        (folder / name).mkdir(parents=True, exist_ok=True)

    labels, faulty = Labels(runs), [run for run in runs if run.outcome.status != "ok"]
    may_be_wrong = {key for each in verdicts.notes.values() for key in each.may_be_wrong}
    tables.write_csv(folder / "table.csv", runs)
    tables.write_latex(folder / "table.tex", runs)
    paper_tables, paragraph = grids.grids(views), setup.paragraph(runs)
    for name, text in latex.files(paper_tables, paragraph).items():
        with replacing(folder / "tables" / f"{name}.tex") as temporary:
            temporary.write_text(text, encoding="utf-8")
    for title, run in traced:
        if traces.has_spans(run):
            traces.write_chrome_trace(folder / "timelines" / f"{Path(run.key).name}.json", title, run)
    pictures: defaultdict[str, list[Picture]] = defaultdict(list)
    with style.drawing():
        drawn = list(figures.of_report(content))
        for each, picture in zip(drawn, save_all(drawn, folder / "figures"), strict=True):
            pictures[each.part].append(picture)
    page = _template().render(
        title=folder.absolute().name,
        papers=[
            _part(paper, claims, verdicts.notes.get(paper, PaperNotes()), pictures[f"paper {paper}"])
            for paper, claims in verdicts.by_paper().items()
        ],
        verdicts=VERDICTS,
        curves=pictures["scaling"],
        findings=[] if verdicts.claims else findings(runs, views),
        kinds={run.timing for run in runs},
        efficiencies=pictures["efficiency"],
        contests=pictures["contests"],
        grids=paper_tables,
        setup=paragraph,
        reasons=pictures["causes"],
        listings=kernels,
        insides=pictures["traces"],
        rows=list(zip(runs, tables.text_rows(runs), map(tables.counters_of, runs), strict=True)),
        numeric=tables.NUMERIC,
        footnotes=footnotes(runs, tables.columns_of(runs)),
        failed=[(labels.title(run), run) for run in faulty if run.key not in may_be_wrong],
        refuting=[(labels.title(run), run) for run in faulty if run.key in may_be_wrong],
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
    paper: str, claims: list[JudgedClaim], notes: PaperNotes, pictures: list[Picture]
) -> dict[str, Any]:
    return {
        "name": paper,
        "claims": claims,
        "main": summary.counts(claims, main=True),
        "others": summary.counts(claims, main=False),
        "totals": summary.totals(claims),
        "findings": list(summary.findings(claims)),
        "remarks": summary.remarks(claims, notes.figures),
        "notes": notes,
        "pictures": pictures,
    }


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
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters.update(figure=tables.figure, duration=duration)
    return environment.get_template("page.html")
