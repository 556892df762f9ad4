"""Speed-up and throughput: curves where the workers were swept, and dots where they were not."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from harness.analysis import prediction, resampling
from harness.analysis.arrangement import grouped
from harness.analysis.estimates import Interval
from harness.analysis.table import caveats, flag
from harness.report import style
from harness.report.labels import Labels
from harness.store.runs import Run
from harness.support.wording import counted

Points = dict[str, dict[str, float]]

_MEASURES = {"speedup": "speed-up over the serial search", "mteps": "millions of edges a second"}
_MOST_NARROW_ROWS = 16  # in a figure for one column
_ESTIMATORS = {"speedup": resampling.speedup, "mteps": resampling.mteps}


def figures(runs: list[Run], points: Points) -> Iterator[tuple[Figure, str]]:
    for (machine, timing), own in grouped(runs, lambda run: (run.machine, run.timing)).items():
        labels = Labels(own)
        series = grouped(own, lambda run: (labels.place(run), labels.of(run, "algorithm")))  # noqa: B023
        curves = [
            run
            for each in series.values()
            if len({run.workers_used for run in each}) > 1 + bool(points)
            for run in each
        ]
        keys = {run.key for run in curves}
        rest = [run for run in own if run.key not in keys]
        published = {run.graph for run in rest if run.key in points}
        dots = grouped(rest, lambda run: run.graph in published).values()  # noqa: B023
        # Beside other figures, one dot alone says nothing.
        kinds = [(each, _curves) for each in _sheets(curves, labels)]
        kinds += [(each, _dots) for each in dots if len(each) > 1 or len(own) == 1]
        for chosen, draw in kinds:
            for measure, meaning in _MEASURES.items():
                if known := [run for run in chosen if 0 < _ESTIMATORS[measure](run).value < math.inf]:
                    subject = f"{meaning.capitalize()} on {machine}, {timing}, at each root's median time."
                    yield draw(known, measure, points, labels), " ".join([subject, *_remarks(known, measure)])


def _sheets(runs: list[Run], labels: Labels) -> Iterator[list[Run]]:
    """The runs of each figure, so that no two algorithms in one share a colour."""
    for names in style.with_a_colour_each(
        sorted({labels.of(run, "algorithm") for run in runs}, key=_in_natural_order)
    ):
        places = grouped((run for run in runs if labels.of(run, "algorithm") in names), labels.place)
        yield from ([run for place in sheet for run in places[place]] for sheet in style.sheets(list(places)))


def _remarks(runs: list[Run], measure: str) -> list[str]:
    has_bar = [_interval(run, measure) is not None for run in runs]
    bars = "Bars are 95% confidence intervals."
    if prediction.is_predicted(runs[0]):
        bars = f"Bars are {prediction.NAME}s for the real machine."
    elif runs[0].timing == "modelled":
        bars = "Bars are 95% confidence intervals for the choice of roots, without the error of the model."
    return [
        *[bars] * any(has_bar),
        *["A point without a bar has too few trials for an interval, or does not vary."] * (not all(has_bar)),
        *(f"Note: {caveat}." for caveat in caveats(runs)),
    ]


def _interval(run: Run, measure: str) -> Interval | None:
    estimate = _ESTIMATORS[measure](run)
    if not prediction.is_predicted(run):
        return estimate.interval()
    return prediction.speedup(run) if measure == "speedup" else prediction.seconds(run, estimate.value)


def _reach(run: Run, measure: str) -> tuple[float, float, float]:
    """The value, and how far its bar goes down and up. NaN draws none."""
    value, (low, high) = _ESTIMATORS[measure](run).value, _interval(run, measure) or (math.nan, math.nan)
    return value, value - low, high - value


def _flag(axis: Any, run: Run, point: tuple[float, float]) -> None:
    if mark := flag(run):
        axis.annotate(mark, point, (3, 3), textcoords="offset points")


def _kinds(runs: list[Run], measure: str, points: Points) -> list[str]:
    return [runs[0].timing] + ["published"] * any(measure in points.get(run.key, {}) for run in runs)


def _in_natural_order(text: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), text)


def _curves(runs: list[Run], measure: str, points: Points, labels: Labels) -> Figure:
    places = grouped(runs, labels.place)
    colours = style.colours_for(labels.of(run, "algorithm") for run in runs)
    figure, axes = style.sheet(len(places))
    for axis, (place, own) in zip(axes, places.items(), strict=True):
        for name, series in grouped(own, lambda run: labels.of(run, "algorithm")).items():
            series.sort(key=lambda run: run.workers_used)
            values, *reach = np.transpose([_reach(run, measure) for run in series])
            workers = [run.workers_used for run in series]
            look = style.KINDS[series[0].timing]
            axis.errorbar(workers, values, reach, color=colours[name], capsize=2, **look)
            for run, value in zip(series, values, strict=True):
                _flag(axis, run, (run.workers_used, value))
            theirs = [points.get(run.key, {}).get(measure, math.nan) for run in series]
            axis.plot(workers, theirs, color=colours[name], zorder=3, **style.KINDS["published"])
        style.over_workers(
            axis, place, _MEASURES[measure], counts := sorted({run.workers_used for run in own})
        )
        if measure == "speedup":  # after the limits are set, which it would stretch
            axis.plot(ideal := np.geomspace(counts[0], counts[-1]), ideal, **style.KINDS["ideal"])
    style.add_legend(figure, colours, _kinds(runs, measure, points) + ["ideal"] * (measure == "speedup"))
    return figure


def _dots(runs: list[Run], measure: str, points: Points, labels: Labels) -> Figure:
    """A row for each graph and number of workers. With one graph, a row for each run."""
    has_one_graph = len({labels.place(run) for run in runs}) == 1

    def row_of(run: Run) -> str:
        algorithm = labels.of(run, "algorithm")
        subject = algorithm if has_one_graph else labels.place(run) + algorithm.removeprefix(run.algorithm)
        return f"{subject}; {counted(run.workers_used, 'worker')}"

    rows = grouped(sorted(runs, key=lambda run: _in_natural_order(row_of(run))), row_of)
    colours = style.colours_for(run.algorithm for run in runs)
    is_narrow = len(rows) <= _MOST_NARROW_ROWS
    figure = (
        style.new_figure(1 + 0.34 * len(rows), style.COLUMN)
        if is_narrow
        else style.new_figure(1.5 + 0.3 * len(rows))
    )
    letters = 22 if is_narrow else 70
    axis = figure.add_subplot()
    for at, own in enumerate(rows.values()):
        for run, y in zip(own, at + np.linspace(-0.35, 0.35, len(own) + 2)[1:-1], strict=True):
            value, down, up = _reach(run, measure)
            look: dict[str, Any] = {
                **style.KINDS[run.timing],
                "color": colours[run.algorithm],
                "linestyle": "",
            }
            axis.errorbar(value, y, xerr=[[down], [up]], capsize=2, **look)
            _flag(axis, run, (value, y))
            if theirs := points.get(run.key, {}).get(measure):
                axis.plot([value, theirs], [y, y], color=look["color"], linewidth=0.5)
                axis.plot(theirs, y, color=look["color"], **style.KINDS["published"])
    axis.set_yticks(range(len(rows)), [style.wrapped(row, letters) for row in rows])
    axis.set(xscale="log", xlabel=style.wrapped(_MEASURES[measure], letters), ylim=(len(rows) - 0.5, -0.5))
    axis.set_title(style.wrapped(labels.place(runs[0]), letters) if has_one_graph else "")
    style.plain_log(axis.xaxis, 4 if is_narrow else 12)
    axis.grid()
    style.add_legend(figure, {} if has_one_graph else colours, _kinds(runs, measure, points))
    return figure
