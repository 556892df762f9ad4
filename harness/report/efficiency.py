"""Each algorithm against itself on fewer workers: speed-up and efficiency, in strong and in weak scaling."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from harness.analysis import ratios
from harness.analysis.arrangement import Arena, Series, machine_name
from harness.analysis.table import caveats
from harness.report import style
from harness.store.runs import Run


class _Measure(NamedTuple):
    name: str  # of its figures
    label: str
    is_weak: bool
    of: Callable[[Series, Run], ratios.Bounded]
    meaning: str


_MEASURES = (
    _Measure(
        "strong",
        "self-relative speed-up",
        False,
        ratios.self_speedup,
        "its own time on one worker over its time on more",
    ),
    _Measure(
        "efficiency",
        "parallel efficiency",
        False,
        ratios.efficiency,
        "its self-relative speed-up over the workers",
    ),
    _Measure(
        "weak",
        "weak-scaling efficiency",
        True,
        ratios.efficiency,
        "its time on the fewest workers over its time on more, with a graph that grows with them",
    ),
)


def figures(arenas: list[Arena]) -> Iterator[tuple[str, Figure, str]]:
    """Each with its kind and its caption."""
    for arena in arenas:
        all_series = arena.series()
        for measure in _MEASURES:
            own = [each for each in all_series if each.is_weak == measure.is_weak]
            for names in style.with_a_colour_each(each.contestant for each in own):
                by_graph = defaultdict(list)
                for each in (each for each in own if each.contestant in names):
                    by_graph[each.graph].append(each)
                for graphs in style.sheets(list(by_graph)):
                    shown = {graph: by_graph[graph] for graph in graphs}
                    yield (
                        measure.name,
                        _draw(measure, shown, style.colours_for(names)),
                        _caption(measure, arena, shown),
                    )


def _draw(measure: _Measure, by_graph: dict[str, list[Series]], colours: dict[str, str]) -> Figure:
    figure, axes = style.sheet(len(by_graph))
    for axis, (graph, own) in zip(axes, by_graph.items(), strict=True):
        workers = sorted({run.workers_used for series in own for run in series.runs})
        for series in own:
            value, low, high = np.transpose([measure.of(series, run) for run in series.runs])
            look = {"color": colours[series.contestant], "capsize": 2, **style.KINDS[series.runs[0].timing]}
            axis.errorbar(
                [run.workers_used for run in series.runs], value, [value - low, high - value], **look
            )
        is_speedup = measure.of is ratios.self_speedup
        axis.plot(workers, workers if is_speedup else [1] * len(workers), **style.KINDS["ideal"])
        style.over_workers(axis, graph, measure.label, workers)
        if is_speedup:
            axis.set_ylim(min(axis.dataLim.ymin, workers[0]) / 1.2, max(axis.dataLim.ymax, workers[-1]) * 1.2)
            axis.set_yscale("log")
            style.plain_log(axis.yaxis)
    shown = {series.contestant: series for own in by_graph.values() for series in own}
    style.add_legend(figure, {name: colours[name] for name in shown}, [own[0].runs[0].timing, "ideal"])
    return figure


def _caption(measure: _Measure, arena: Arena, by_graph: dict[str, list[Series]]) -> str:
    all_series = [series for own in by_graph.values() for series in own]
    runs = [run for series in all_series for run in series.runs]
    lacks_one = not measure.is_weak and any(series.runs[0].workers_used > 1 for series in all_series)
    return " ".join(
        [
            f"Each algorithm's {measure.label} on {machine_name(arena.machine)}, {arena.timing}: "
            f"{measure.meaning}.",
            *["Where there is no run on one worker, the fewest are taken to scale perfectly."] * lacks_one,
            f"Any bars are {ratios.interval_name(runs[0])}s.",
            *(f"Note: {caveat}." for caveat in caveats(runs)),
        ]
    )
