"""The costs of source lines as a pandas frame."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from harness.analysis.source_lines import RunLines
from harness.analysis.statistics import parameters, swept_keys
from harness.store.runs import Run

_RUN_COLUMNS = ("algorithm", "graph", "machine", "workers", "timing")
_LINE_COLUMNS = ("file", "line", "cause", "seconds", "false_sharing", "code")


def lines_frame(runs: list[Run]) -> pd.DataFrame:
    """One row for each run, line and cause that takes any time. A run's dearest rows come first."""
    runs = [run for run in runs if run.outcome.lines]
    swept = swept_keys(runs)
    rows = [row for run in runs for row in sorted(_rows(run, swept), key=lambda row: -row["seconds"])]
    return pd.DataFrame(rows, columns=[*_RUN_COLUMNS, *swept, *_LINE_COLUMNS, "key"])


def _rows(run: Run, swept: list[str]) -> Iterator[dict[str, Any]]:
    common = {name: getattr(run, name) for name in (*_RUN_COLUMNS, "key")}
    common |= {key: value for key, value in parameters(run).items() if key in swept}
    lines = RunLines(run)
    for place, causes in lines.by_cause.items():
        where = common | place._asdict() | {"code": place.text_in(lines.sources)}
        for cause, seconds in causes.items():
            if seconds:
                share = {"false_sharing": lines.false_share(place)} if cause == "transfers" else {}
                yield where | {"cause": cause, "seconds": seconds} | share
