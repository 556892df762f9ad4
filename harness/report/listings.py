"""A modelled kernel's source, with the cost of each line on few workers and on many."""

import ast
import contextlib
from pathlib import Path
from typing import NamedTuple

from harness.analysis.source_lines import Contention, RunLines, fewest_and_most, heading_of, with_lines
from harness.analysis.table import duration
from harness.engines.interface import SourceLine
from harness.report.labels import Labels
from harness.store.runs import Run
from harness.support.errors import InputError

_MOST_LISTINGS = 12
_WORST_LINES = 5
_STOPS_SCALING = 0.1  # the share of the time on many workers by which such a line has grown


class Row(NamedTuple):
    place: SourceLine
    code: str
    times: list[str]
    share: float  # of the time on many workers
    cause: str
    stops_scaling: bool
    follows_gap: bool


class Listing(NamedTuple):
    title: str
    headings: list[str]
    worst: list[Row]
    contention: list[Contention]
    files: dict[str, list[Row]]


def listings(runs: list[Run], notes: list[str]) -> list[Listing]:
    """Of many series, those with the most workers, and one of each algorithm before a second."""
    series = sorted(fewest_and_most(runs), key=lambda own: (-len(own), -own[-1].workers_used))
    firsts = list({own[-1].algorithm: own for own in reversed(series)}.values())[::-1]
    chosen = [*firsts, *(own for own in series if not any(own is first for first in firsts))][:_MOST_LISTINGS]
    if len(series) > len(chosen):
        notes.append(
            f"the report has room for the costs by line of {len(chosen)} of {len(series)} series of runs; "
            "bfs-harness lines prints all"
        )
    labels, found = Labels([run for own in chosen for run in own]), []
    for own in chosen:
        try:
            if loaded := with_lines(own):
                found.append(_listing(labels, loaded))
        except InputError as error:
            notes.append(f"skipped the lines of {error}")
    return found


def _listing(labels: Labels, series: list[RunLines]) -> Listing:
    many, run = series[-1], series[-1].run
    files = {}
    for file in dict.fromkeys(place.file for place in many.by_cause):
        costed = {place.line for each in series for place in each.by_cause if place.file == file}
        shown = _with_their_functions(many.sources[file], costed)
        rows = [_row(series, SourceLine(file, line), line - 1 not in shown) for line in sorted(shown)]
        files[Path(file).name if Path(file).name not in files else file] = rows
    return Listing(
        f"{labels.of(run, 'algorithm')} on {labels.place(run)}; {run.machine}",
        [heading_of(each.run) for each in series],
        [_row(series, place, False) for place in list(many.by_cause)[:_WORST_LINES]],
        many.contention(),
        files,
    )


def _row(series: list[RunLines], place: SourceLine, follows_gap: bool) -> Row:
    few, many = series[0], series[-1]
    return Row(
        place,
        "".join(many.sources[place.file].split("\n")[place.line - 1 : place.line]),
        [duration(each.seconds(place)) if each.matters(place) else "" for each in series],
        many.seconds(place) / many.total,
        many.main_cause(place) * many.matters(place),
        many.seconds(place) - few.seconds(place) >= _STOPS_SCALING * many.total,
        follows_gap,
    )


def _with_their_functions(text: str, lines: set[int]) -> set[int]:
    shown = set(lines)
    with contextlib.suppress(SyntaxError, ValueError):  # a notebook's cell need not be Python
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.FunctionDef):
                first = min([node.lineno, *(each.lineno for each in node.decorator_list)])
                own = range(first, (node.end_lineno or first) + 1)
                shown.update(own if not lines.isdisjoint(own) else ())
    return shown
