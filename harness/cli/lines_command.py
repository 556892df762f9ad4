"""`bfs-harness lines`"""

import argparse

from rich import box
from rich.table import Table
from rich.text import Text

from harness.analysis.run_folders import newest_runs
from harness.analysis.source_lines import RunLines, fewest_and_most, heading_of, with_lines
from harness.analysis.table import duration
from harness.cli.terminal import Terminal, printable, show
from harness.report.labels import Labels
from harness.support.errors import InputError

_CODE_WIDTH = 70
_MOST_ARRAYS = 4


def execute(arguments: argparse.Namespace) -> int:
    if arguments.top < 1:
        raise InputError(f"--top must be at least 1, not {arguments.top}")
    chosen = fewest_and_most(newest_runs(arguments.folder, Terminal().warn))
    if not (series := [own for own in map(with_lines, chosen) if own]):
        raise InputError(
            f"no run in {arguments.folder} has costs by line; a valid run of a kernel on a profile has them, "
            "as with machine=epyc_rome"
        )
    labels = Labels([each.run for own in series for each in own])
    for own in series:
        run = own[-1].run
        print(printable(f"{labels.of(run, 'algorithm')} on {labels.place(run)}; {run.machine}, modelled"))
        show(_worst_lines(own, arguments.top))
        if own[-1].contention():
            show(_contention(own[-1]))
    print(
        "times are for one search, summed over the workers, so a line that scales costs the same on any "
        "number"
    )
    return 0


def _worst_lines(series: list[RunLines], count: int) -> Table:
    many = series[-1]
    table = _table(["line"], [*(heading_of(each.run) for each in series), "share"], ["main cause", "code"])
    for place in list(many.by_cause)[:count]:
        times = (duration(each.seconds(place)) if each.matters(place) else "-" for each in series)
        code = place.text_in(many.sources)
        shortened = code if len(code) <= _CODE_WIDTH else code[: _CODE_WIDTH - 3] + "..."
        _add(
            table,
            str(place),
            *times,
            f"{many.seconds(place) / many.total:.0%}",
            many.main_cause(place),
            shortened,
        )
    _add(table, "all lines", *(duration(each.total) for each in series))
    return table


def _contention(lines: RunLines) -> Table:
    table = _table(["contended array", "kind"], [heading_of(lines.run)], ["written at", "read at"])
    for each in lines.contention()[:_MOST_ARRAYS]:
        places = (", ".join(map(str, own)) for own in (each.writers, each.readers))
        _add(table, each.array, each.kind, duration(each.seconds), *places)
    return table


def _table(first: list[str], numeric: list[str], last: list[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for name in (*first, *numeric, *last):
        table.add_column(name, justify="right" if name in numeric else "left", no_wrap=True)
    return table


def _add(table: Table, *cells: str) -> None:
    table.add_row(*(Text(printable(cell)) for cell in cells))
