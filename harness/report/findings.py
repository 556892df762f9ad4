"""The few sentences with which a report opens."""

import math
from collections import Counter
from collections.abc import Iterator

from harness.analysis import ratios
from harness.analysis.arrangement import Arena, Contest, Series, machine_name
from harness.analysis.ratios import Bounded
from harness.report.grids import number
from harness.report.study import Views
from harness.store.runs import Run, Status
from harness.support.wording import counted, listed

_MOST_GRAPHS_NAMED, _MOST_COMPARED = 3, 2
_FAULTS: dict[Status, str] = {
    "wrong": "gave a wrong answer",
    "crashed": "crashed",
    "timeout": "ran out of time",
    "skipped": "could not be made",
}


def findings(runs: list[Run], views: Views) -> list[str]:
    sentences = [_extent(runs)]
    for contest in views.contests:
        sentences += _of_contest(contest, views.against, len({run.graph for run in runs}) > 1)
    for arena in views.arenas:
        sentences += [*_of_scaling(arena, is_weak=False), *_of_scaling(arena, is_weak=True)]
    return sentences


def _with_interval(figure: Bounded, run: Run, percent: bool = False) -> str:
    value, *ends = (f"{each:.0%}" if percent or math.isnan(each) else number(each) for each in figure)
    return value + f" ({ratios.interval_name(run)} {' to '.join(ends)})" * (not math.isnan(figure.low))


def _extent(runs: list[Run]) -> str:
    statuses = Counter(run.outcome.status for run in runs)
    algorithms, graphs = {run.algorithm for run in runs}, {run.graph for run in runs}
    subject = listed(sorted(graphs)) if len(graphs) <= _MOST_GRAPHS_NAMED else counted(len(graphs), "graph")
    text = (
        f"This study has {counted(len(runs), 'run')} of {counted(len(algorithms), 'algorithm')} on {subject}."
    )
    faults = [f"{statuses[status]:,} {words}" for status, words in _FAULTS.items() if statuses[status]]
    return f"{text} Of these, {listed(faults)}." if faults else f"{text} Every run was valid."


def _of_contest(contest: Contest, against: dict[str, str], has_other_graphs: bool) -> Iterator[str]:
    rows, run = ratios.seconds_of(contest), next(iter(next(iter(contest.runs.values())).values()))
    contested = [row for row in rows.values() if sum(map(math.isfinite, row.values())) > 1]
    if not contested:
        return
    ((winner, wins),) = Counter(min(row, key=row.__getitem__) for row in contested).most_common(1)
    where = f" on {wins} of {len(contested)} {contest.row_noun}s" * (len(contested) > 1)
    where = where or f" on {next(graph for graph in rows if rows[graph] is contested[0])}" * has_other_graphs
    yield f"With {contest.setting}, {winner} has the shortest {contest.timing} time{where}."
    for each in sorted(ratios.comparisons(contest, against), key=lambda each: -each.mean.value)[
        :_MOST_COMPARED
    ]:
        mean = f", in the geometric mean over {len(each.by_graph)} {contest.row_noun}s,"
        if len(each.by_graph) == 1:
            mean = f", on {next(iter(each.by_graph))}," * (len(rows) > 1)
        doubt = ", which is no clear difference" * (each.mean.low <= 1 <= each.mean.high)
        figure = _with_interval(each.mean, run)
        yield f"The speed-up of {each.contestant} over {each.reference} is{mean} {figure}{doubt}."


def _of_scaling(arena: Arena, is_weak: bool) -> Iterator[str]:
    """Of the contestant that scales best over the widest range of workers."""
    if not (own := [series for series in arena.series() if series.is_weak == is_weak]):
        return
    few, many = max(map(_ends, own), key=lambda ends: ends[1] / ends[0])
    pairs: dict[str, list[tuple[Run, Run]]] = {}
    for series in (series for series in own if _ends(series) == (few, many)):
        pairs.setdefault(series.contestant, []).append((series.runs[0], series.runs[-1]))
    most = max(map(len, pairs.values()))
    means = {name: ratios.gain(each, is_weak) for name, each in pairs.items() if len(each) == most}
    name = max(means, key=lambda name: means[name].value)
    rank = "scales best" if is_weak or means[name].value >= 1 else "is slowed least"
    subject = f"{name} {rank}. It" if len(means) > 1 else name
    figure = _with_interval(means[name], own[0].runs[0], percent=is_weak)
    result = f"a speed-up of {figure}, which is an efficiency of {means[name].value * few / many:.0%}"
    result = f"a weak-scaling efficiency of {figure}" if is_weak else result
    mean = f", in the geometric mean over {most} graphs" * (most > 1)
    place = f"{machine_name(arena.machine)}, {arena.timing}"
    yield f"From {few} to {many} workers of {place}, {subject} has {result}{mean}."


def _ends(series: Series) -> tuple[int, int]:
    return series.runs[0].workers_used, series.runs[-1].workers_used
