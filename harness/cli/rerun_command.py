"""`bfs-harness rerun`. As a program, this module makes the runs of one version of an archive's code."""

import argparse
import contextlib
import sys
from pathlib import Path

from harness.artifact import agreement, remaking
from harness.artifact.agreement import Finding
from harness.artifact.manifest import RERUN, RESULTS, Entry, Manifest
from harness.artifact.readme import expected_time
from harness.artifact.remaking import Remade
from harness.artifact.unpacking import unpack
from harness.cli.run_command import RUN_FAILED
from harness.cli.terminal import Terminal, printable
from harness.report.page import write_report
from harness.store.runs import read_run, run_path
from harness.support.errors import InputError
from harness.support.files import existing_file, user_path
from harness.support.forking import die_with_parent
from harness.support.wording import counted

_MOST_LINES = 20  # under each finding; the file has them all
_VERDICT_FILE = "agreement.txt"


def execute(arguments: argparse.Namespace) -> int:
    archive, terminal = existing_file(arguments.archive), Terminal()
    folder = user_path(arguments.out or f"{archive.stem}-rerun")
    manifest = unpack(archive, folder)
    if not (entries := [entry for entry in manifest.runs if not entry.obstacle]):
        raise InputError(f"no run of {archive} can be made again; {folder / 'README.md'} says why")
    terminal.note(f"this will run the code in {archive} with your permissions; it is unpacked in {folder}")
    terminal.note(
        f"its {counted(len(entries), 'run')} first took up to {expected_time(manifest.seconds)}; the same "
        "command resumes them"
    )
    old = {entry.key: read_run(run_path(folder / RESULTS, entry.key)) for entry in entries}
    for run in (run for run in old.values() if run.was_edited):
        terminal.warn(f"{run.path} was edited, or opened for writing, after it had been stored")
    for command in manifest.reproductions:
        remaking.call(folder, manifest, entries[-1].code, "harness", *command, f"out={RERUN}")
    new = remaking.remake(folder, manifest, entries, RERUN, __name__)

    def measure_again(doubtful: list[Entry], number: int) -> dict[str, Remade | str]:
        terminal.note(f"measuring {counted(len(doubtful), 'speed-up')} again, which did not agree")
        return remaking.remake(folder, manifest, doubtful, f"{RERUN}/measurement-{number}", __name__)

    findings = [
        *agreement.exact_findings(entries, old, new),
        agreement.speedups(entries, old, new, measure_again),
    ]
    findings += [agreement.verdicts(folder / RESULTS, folder / RERUN)] if manifest.reproductions else []
    pairs = [(old[key], each.run) for key, each in new.items() if isinstance(each, Remade)]
    sections = dict(_section(each) for each in findings if each.compared or each.remarks)
    sections |= _left_out(manifest)
    changes = list(dict.fromkeys(agreement.environment(manifest, pairs)))
    sections[f"environment: {'different' if changes else 'the same'}"] = changes
    _show(sections, folder / RERUN)
    if pairs:
        print(printable(f"report: {write_report(folder / RERUN, terminal.warn)}"))
    return RUN_FAILED if any(each.faults for each in findings) else 0


def _section(finding: Finding) -> tuple[str, list[str]]:
    total = counted(finding.compared, "claim" if finding.subject == "verdicts" else "run")
    result = (
        f"DIFFERENT in {finding.differing} of {total}"
        if finding.faults
        else f"{finding.if_sound}, in {total}"
    )
    return (
        f"{finding.subject}: {result if finding.compared else 'not compared'}",
        finding.faults + finding.remarks,
    )


def _left_out(manifest: Manifest) -> dict[str, list[str]]:
    lines = [f"{entry.title}: {entry.obstacle}" for entry in manifest.runs if entry.obstacle]
    return {f"not made again: {counted(len(lines), 'run')}": lines} if lines else {}


def _show(sections: dict[str, list[str]], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    with (folder / _VERDICT_FILE).open("w", encoding="utf-8") as file:
        for heading, lines in sections.items():
            whole = [heading, *(f"  {printable(line)}" for line in lines)]
            print("\n".join(whole), file=file)
            more = [f"  and {len(lines) - _MOST_LINES} more, in {folder / _VERDICT_FILE}"] * (
                len(lines) > _MOST_LINES
            )
            print("\n".join(whole[: 1 + _MOST_LINES] + more))


if __name__ == "__main__":
    die_with_parent()
    with contextlib.suppress(KeyboardInterrupt), Terminal() as display:
        remaking.serve(Path(sys.argv[1]), Path(sys.argv[2]), display)
