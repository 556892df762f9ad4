"""One algorithm against the fastest of the others, graph by graph, each at its best number of workers."""

import statistics

from rich import box
from rich.table import Table
from rich.text import Text

from harness.analysis.statistics import summarise
from harness.analysis.table import duration
from harness.config.choices import BASELINES
from harness.store.runs import Run


def rivals_table(runs: list[Run], subject: str) -> Table:
    """Of median times. The serial baselines are shown, but are no rivals."""
    best: dict[tuple[str, str], dict[str, float]] = {}
    for run in runs:
        if run.outcome.status == "ok":
            times, seconds = (
                best.setdefault((run.graph, run.graph_summary["checksum"]), {}),
                summarise(run).median_seconds,
            )
            times[run.algorithm] = min(seconds, times.get(run.algorithm, seconds))
    names = list(dict.fromkeys([subject, *(name for times in best.values() for name in times)]))
    table, ratios = Table("graph", box=box.SIMPLE_HEAD, pad_edge=False, caption_justify="left"), []
    for name in (*names, f"best rival over {subject}"):
        table.add_column(Text(name), justify="right")
    for (graph, _), times in best.items():
        others = [seconds for name, seconds in times.items() if name not in (subject, *BASELINES.values())]
        ratio = [min(others) / times[subject]] if others and subject in times else []
        ratios += ratio
        cells = [
            graph,
            *(duration(times[name]) if name in times else "-" for name in names),
            *(f"{each:.2f}x" for each in ratio),
        ]
        table.add_row(*map(Text, cells))
    if ratios:
        table.caption = f"geometric mean {statistics.geometric_mean(ratios):.2f}x, least {min(ratios):.2f}x"
    return table
