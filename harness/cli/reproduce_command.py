"""`bfs-harness reproduce`"""

import argparse
import difflib
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from omegaconf import OmegaConf

from harness.claims import Departure
from harness.cli.run_command import show_failures, status_of
from harness.cli.terminal import Terminal, printable, show
from harness.cli.verdict_tables import show_verdicts
from harness.config import catalogue
from harness.config.overrides import key_of
from harness.report.page import write_report
from harness.reproduction.downloads import download
from harness.reproduction.experiments import Reproduction
from harness.reproduction.loading import load_paper, retired_variables, size_variables
from harness.reproduction.paper import Paper
from harness.reproduction.progress import Forecast
from harness.reproduction.requests import Requests
from harness.reproduction.results import Results
from harness.reproduction.verdict_files import PaperNotes, Verdicts, read_verdicts, write_verdicts
from harness.running.storage import new_folder
from harness.support.errors import InputError, unknown
from harness.support.files import user_path
from harness.support.options import checked
from harness.support.wording import listed

_OWN_KEYS = {"size", "only", "download"}
_NO_DEPARTURES = ("out", "machine", "seed", "timeout", "repeats", "trace")  # another machine is noted apart


class _Order(NamedTuple):
    papers: list[Paper]
    overrides: list[str]  # for every run
    downloads: bool


def execute(arguments: argparse.Namespace) -> int:
    terminal = Terminal()
    terminal.warn_of_plugins()
    papers, overrides, downloads = _order(arguments.paper, arguments.overrides, terminal)
    terminal.note(f"planning the runs of {listed([paper.name for paper in papers])}")
    requests, forecast = Requests(overrides), Forecast(terminal)
    results = Results(folder := user_path(requests.out), forecast)
    given = [override for override in overrides if key_of(override) not in _NO_DEPARTURES]
    given += [word for word in arguments.overrides if key_of(word).startswith("size.")]
    changes = [Departure(f"the runs were made with {' '.join(given)}")] * bool(given)
    studies = [Reproduction(paper, requests, results, forecast, changes) for paper in papers]
    for study in studies:
        study.evaluate()
    terminal.note(f"results go to {folder}; out={folder} resumes them")
    needed = [
        each
        for study in studies
        for evidence in study.evidence
        for each in (*evidence.used, *evidence.absent)
    ]
    download(
        (request.job for request in needed if request.obstacle == request.absence),
        terminal,
        is_wanted=downloads,
    )
    with terminal:
        for study in studies:
            if downloads:
                study.evaluate(afresh=True)
            study.check_graphs()
            _show_checks(study, forecast)
        for study in studies:
            study.carry_out()
            _store(folder, study, overrides, ["reproduce", arguments.paper, *arguments.overrides], terminal)
    for study in studies:
        show_verdicts(study.paper.name, study.claims, study.figures)
    runs = [run for study in studies for run in study.runs(may_be_wrong=False)]
    show_failures(runs)
    if any(folder.glob("runs/*.h5")):
        show(printable(f"report: {write_report(folder, terminal.warn)}"))
    return status_of(runs)


def _order(name: str, words: list[str], terminal: Terminal) -> _Order:
    given = {key_of(word): word for word in [f"out={new_folder()}", "size=quick", "download=false", *words]}
    for key in given.keys() - _OWN_KEYS:
        if difflib.get_close_matches(key, _OWN_KEYS, cutoff=0.75) and "." not in key:
            raise unknown("key", key, _OWN_KEYS)
    size = given.pop("size").partition("=")[2]
    downloads = checked("download", _value(given.pop("download")), bool)
    variables = {key[5:]: _value(given.pop(key)) for key in list(given) if key.startswith("size.")}
    names = catalogue.names("paper") if name == "all" else [name]
    known = {key: value for each in names for key, value in size_variables(each, size).items()}
    for key, value in variables.items():
        if key in known:
            variables[key] = checked(f"size.{key}", value, type(known[key]))
        elif any(key in retired_variables(each) for each in names):
            terminal.warn(f"size.{key} has no effect, since no claim uses the graph that it sized any more")
        else:
            raise unknown("key", f"size.{key}", (f"size.{each}" for each in known))
    papers = [load_paper(each, size, variables) for each in names]
    if "only" in given:
        papers = _chosen(papers, given.pop("only").partition("=")[2].split(","))
    return _Order(papers, list(given.values()), downloads)


def _value(override: str) -> Any:
    try:
        return OmegaConf.from_dotlist([f"value={override.partition('=')[2]}"]).value
    except Exception:  # of OmegaConf's, or of YAML's
        raise InputError(f"cannot understand {override!r}") from None


def _chosen(papers: list[Paper], ids: list[str]) -> list[Paper]:
    """With these claims alone, and no figure."""
    known = [claim.id for paper in papers for claim in paper.content.claims]
    for id in ids:
        if id not in known:
            raise unknown("claim", id, known)
    kept = ([claim for claim in paper.content.claims if claim.id in ids] for paper in papers)
    return [
        replace(paper, content=paper.content._replace(claims=claims, figures=[]), is_subset=True)
        for paper, claims in zip(papers, kept, strict=True)
        if claims
    ]


def _show_checks(study: Reproduction, forecast: Forecast) -> None:
    name, failures = study.paper.name, [check.failure for check in study.checks if not check.holds]
    if checks := len(study.checks):
        forecast.display.note(f"{name}: {checks - len(failures)} of {checks} checks of its graphs passed")
    warnings = [*failures, *(warning for evidence in study.evidence for warning in evidence.warnings)]
    measured = (
        each for each in study.requests if each.job.machine.target.timing == "measured" and not each.obstacle
    )
    if any(request.asked["machine"].get("cache_scale", 1) < 1 for request in measured):
        warnings.append("scaled-down graphs fit real caches better than the paper's, so prefer size=paper")
    for warning in dict.fromkeys(warnings):
        forecast.warn(f"{name}: {warning}")


def _notes(study: Reproduction, overrides: list[str]) -> PaperNotes:
    paper, timed = study.paper, {request for evidence in study.evidence for request in evidence.timed}
    machines = dict.fromkeys(each.job.machine.name for each in study.requests if each in timed or not timed)
    others = [override for override in overrides if key_of(override) not in ("out", "machine")]
    setting = f"size {paper.size_name}" + f", on {listed(list(machines))}" * bool(machines)
    return PaperNotes(
        setting + f", with {' '.join(others)}" * bool(others),
        study.figures,
        paper.untested,
        paper.title,
        paper.citation,
        paper.idea,
        paper.setup,
        paper.terms,
        [run.key for run in study.runs(may_be_wrong=True)],
        " ".join([paper.size_name, *sorted(each for each in overrides if key_of(each) != "out")]),
    )


def _store(
    folder: Path, study: Reproduction, overrides: list[str], command: list[str], terminal: Terminal
) -> None:
    """Beside the folder's verdicts on other papers, and on this paper's other claims in the same setting."""
    try:
        before = read_verdicts(folder)
    except InputError:
        before = Verdicts()
    paper, points, notes = study.paper.name, dict(before.points), _notes(study, overrides)
    claims, checks = study.claims, list(map(list, study.checks))
    earlier, old = before.by_paper().get(paper, []), before.notes.get(paper, PaperNotes())
    if earlier and old.keys != notes.keys:
        terminal.warn(
            f"these verdicts replace those of {paper} at {old.setting}; that command restores them from its "
            "runs"
        )
    elif earlier and study.paper.is_subset:
        claims = list({claim.id: claim for claim in (*earlier, *claims)}.values())
        checks += [check for check in before.inputs.get(paper, []) if check not in checks]
        notes = replace(
            notes, figures=old.figures, may_be_wrong=sorted({*old.may_be_wrong, *notes.may_be_wrong})
        )
        command = [word for word in command if key_of(word) != "only"]
        command += [f"only={','.join(each.id for each in claims)}"] * (not old.figures)
    for key, figures in (point for evidence in study.evidence for point in evidence.points.items()):
        points[key] = points.get(key, {}) | figures
    folder.mkdir(parents=True, exist_ok=True)
    write_verdicts(
        folder,
        Verdicts(
            [claim for claim in before.claims if claim.paper != paper] + claims,
            points,
            before.commands | {paper: command},
            before.inputs | {paper: checks},
            before.notes | {paper: notes},
        ),
    )
