"""Scaling, comparisons and performance profiles as pandas frames."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from harness.analysis import ratios, resampling
from harness.analysis.arrangement import Arena, Contest

MEAN = "geometric mean"
_PLACE = ["machine", "timing"]


def scaling_frame(arenas: list[Arena]) -> pd.DataFrame:
    rows = [
        [
            *(
                arena.machine,
                arena.timing,
                series.graph,
                series.contestant,
                "weak" if series.is_weak else "strong",
            ),
            *(run.workers_used, resampling.seconds(run).value),
            *([math.nan] * 3 if series.is_weak else ratios.self_speedup(series, run)),
            *ratios.efficiency(series, run),
        ]
        for arena in arenas
        for series in arena.series()
        for run in series.runs
    ]
    figures = [*_with_ends("speedup"), *_with_ends("efficiency")]
    return _frame(rows, ["graph", "algorithm", "scaling", "workers", "seconds", *figures])


def ratios_frame(contests: list[Contest], against: dict[str, str]) -> pd.DataFrame:
    rows = (
        [contest.machine, contest.timing, contest.workers, each.contestant, each.reference, graph, *ratio]
        for contest in contests
        for each in ratios.comparisons(contest, against)
        for graph, ratio in (*each.by_graph.items(), (MEAN, each.mean))
    )
    return _frame(rows, ["workers", "algorithm", "against", "graph", *_with_ends("speedup")])


def profile_frame(contests: list[Contest]) -> pd.DataFrame:
    rows = (
        [contest.machine, contest.timing, contest.workers, name, *step]
        for contest in contests
        if len(contest.contestants) > 1
        for name, own in ratios.performance_ratios(contest).items()
        for step in ratios.profile(own)
    )
    return _frame(rows, ["workers", "algorithm", "factor", "share"])


def _with_ends(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def _frame(rows: Iterable[list[Any]], columns: list[str]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=[*_PLACE, *columns])
