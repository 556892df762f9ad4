"""`bfs-harness reproduce`"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from harness.cli.run_command import show_failures, status_of
from harness.cli.terminal import Terminal, printable, show
from harness.config import catalogue
from harness.config.overrides import key_of
from harness.report.page import write_report
from harness.reproduction.experiments import carry_out, planned
from harness.reproduction.inputs import InputCheck
from harness.reproduction.paper import load_paper
from harness.reproduction.verdict_files import VERDICTS, JudgedClaim, Verdicts, read_verdicts, write_verdicts
from harness.reproduction.verdicts import judge, published_points
from harness.running.sweep import new_folder
from harness.store.runs import Run
from harness.support.errors import InputError


def execute(arguments: argparse.Namespace) -> int:
    terminal = Terminal()
    terminal.warn_of_plugins()
    given = {
        key_of(override): override for override in [f"out={new_folder()}", "size=quick", *arguments.overrides]
    }
    size = given.pop("size").partition("=")[2]
    names = catalogue.names("paper") if arguments.paper == "all" else [arguments.paper]
    papers = [load_paper(name, size) for name in names]
    plans = [planned(paper, list(given.values())) for paper in papers]
    folder = Path(str(next(job for jobs in plans[0].values() for job in jobs).settings.out)).expanduser()
    terminal.note(f"results go to {folder}; out={folder} resumes them")
    runs: list[Run] = []
    claims: list[JudgedClaim] = []
    with terminal:
        for paper, plan in zip(papers, plans, strict=True):
            results, checks = carry_out(paper, plan, terminal)
            _note(paper.name, checks, terminal)
            counted = (
                results[experiment.name] for experiment in paper.experiments if not experiment.may_be_wrong
            )
            runs += [result.run for each in counted for result in each if isinstance(result.run, Run)]
            claims += (judged := [judge(paper.name, claim, results) for claim in paper.claims])
            _store(folder, paper.name, judged, published_points(paper, results), checks)
    _show(claims)
    show_failures(runs)
    if any(folder.glob("runs/*.h5")):
        show(printable(f"report: {write_report(folder, terminal.warn)}"))
    return status_of(runs)


def _note(paper: str, checks: list[InputCheck], terminal: Terminal) -> None:
    if checks:
        terminal.note(
            f"{paper}: {sum(check.holds for check in checks)} of {len(checks)} checks of its inputs hold"
        )
    for check in checks:
        if not check.holds:
            terminal.warn(f"{paper}: {check.failure}")


def _store(
    folder: Path,
    paper: str,
    claims: list[JudgedClaim],
    points: dict[str, dict[str, float]],
    checks: list[InputCheck],
) -> None:
    """Beside the verdicts on other papers that the folder has."""
    try:
        before = read_verdicts(folder)
    except InputError:
        before = Verdicts()
    folder.mkdir(parents=True, exist_ok=True)
    others = [claim for claim in before.claims if claim.paper != paper]
    write_verdicts(
        folder,
        Verdicts(
            others + claims,
            before.points | points,
            before.commands | {paper: sys.argv[1:]},
            before.inputs | {paper: list(map(list, checks))},
        ),
    )


def _show(claims: list[JudgedClaim]) -> None:
    for paper in dict.fromkeys(claim.paper for claim in claims):
        own = [claim for claim in claims if claim.paper == paper]
        counts = Counter(claim.verdict for claim in own)
        print(printable(f"{paper}: " + ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS)))
        for claim in own:
            print(printable(f"  {claim.verdict:15} {claim.claim} ({claim.source})"))
            figures = (
                f"published: {claim.published}; needs {claim.test}; {claim.kind or 'ours'}: {claim.ours}"
            )
            print(printable(f"  {'':15} {figures}"))
        print()
