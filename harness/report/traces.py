"""Inside single searches: the frontier of each level, the stages, and what each worker did when."""

import json
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from harness.kernel.trace import rounds_that_fit
from harness.report import style
from harness.store.runs import Run
from harness.support.arrays import Array
from harness.support.files import replacing

Titled = list[tuple[str, Run]]

_TOP_DOWN, _BOTTOM_UP = style.COLOURS[:2]
_MOST_SPANS = 3000  # in one timeline; its JSON has them all
_MOST_BARS = 80


def frontiers(runs: Titled) -> Figure:
    figure, axes = style.panels(len(runs), 2.3)
    for axis, (title, run) in zip(axes, runs, strict=True):
        step, sizes = _vertices_by_step(run)
        is_upwards = _is_bottom_up(run, len(sizes))
        for chosen, colour in ((~is_upwards, _TOP_DOWN), (is_upwards, _BOTTOM_UP)):
            if len(sizes) <= _MOST_BARS:
                axis.bar(np.flatnonzero(chosen), sizes[chosen], color=colour)
            else:
                axis.plot(
                    np.where(chosen, sizes, np.nan),
                    color=colour,
                    linewidth=1,
                    marker="." * (colour == _BOTTOM_UP),
                )
        axis.set(
            title=style.wrapped(title),
            xlabel=step,
            ylabel="vertices" if step == "level" else "vertices examined",
            yscale="log",
            ylim=(0.5, 2 * sizes.max()),
        )
        axis.xaxis.get_major_locator().set_params(integer=True, nbins=5)
        style.plain_log(axis.yaxis)
    style.add_legend(figure, {"top-down": _TOP_DOWN, "bottom-up": _BOTTOM_UP})
    return figure


def stages(runs: Titled) -> Figure:
    shares = [_stage_shares(run) for _, run in runs]
    colours = style.colours_for(name for each in shares for name in each)
    figure = style.new_figure(1.5 + 0.36 * len(runs))
    axis = figure.add_subplot()
    for at, ((_, run), each) in enumerate(zip(runs, shares, strict=True)):
        widths, hatch = np.array(list(each.values())), "//" * (run.timing == "modelled")
        axis.barh(
            at,
            widths,
            left=np.cumsum(widths) - widths,
            color=[colours[name] for name in each],
            hatch=hatch,
            edgecolor="white",
            linewidth=0,
        )
    axis.set_yticks(range(len(runs)), [style.wrapped(title, 70) for title, _ in runs])
    axis.set(xlabel="percent of the search; hatched if modelled", xlim=(0, 100), ylim=(len(runs) - 0.5, -0.5))
    style.add_legend(figure, colours)
    return figure


def timelines(runs: Titled) -> Figure:
    figure, axes = style.panels(len(runs), 2.3)
    for axis, (title, run) in zip(axes, runs, strict=True):
        levels, workers, began, ended = (column[:_MOST_SPANS] for column in _spans(run))
        corners = np.stack(
            [np.array([began, began, ended, ended]).T * 1e3, workers[:, None] + [-0.4, 0.4, 0.4, -0.4]],
            axis=2,
        )
        shades = np.where(levels % 2, style.COLOURS[5], style.COLOURS[0])
        axis.add_collection(
            PolyCollection(list(corners), facecolors=list(shades), rasterized=len(corners) > 500)
        )
        cut = f"; the first {_MOST_SPANS:,} spans" * (len(levels) == _MOST_SPANS)
        axis.set(title=style.wrapped(title + cut), xlabel=f"{run.timing} milliseconds", ylabel="worker")
        axis.set(xlim=(0, max(ended.max() * 1e3, 1e-6)), ylim=(run.workers_used - 0.5, -0.5))
        axis.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
        axis.xaxis.get_major_locator().set_params(nbins=5)
    style.add_legend(
        figure, {"working on an even level": style.COLOURS[0], "working on an odd level": style.COLOURS[5]}
    )
    return figure


def write_chrome_trace(path: Path, title: str, run: Run) -> None:
    """The Trace Event format, which Perfetto opens. Its times are microseconds."""
    trace = run.outcome.trace
    events = [{"ph": "M", "name": "process_name", "pid": 0, "args": {"name": title}}]
    events += [
        {"ph": "M", "name": "thread_name", "pid": 0, "tid": me, "args": {"name": f"worker {me}"}}
        for me in range(run.workers_used)
    ]
    for level, worker, began, ended in zip(*(column.tolist() for column in _spans(run)), strict=True):
        counts = {name: int(trace[name][level, worker]) for name in ("vertices", "edges")}
        span = {"ts": began * 1e6, "dur": (ended - began) * 1e6, "args": counts}
        events.append({"ph": "X", "name": f"level {level}", "pid": 0, "tid": worker} | span)
    with replacing(path) as temporary:
        temporary.write_text(json.dumps({"traceEvents": events}))


def has_spans(run: Run) -> bool:
    return "began" in run.outcome.trace and len(_spans(run)[0]) > 0


def _spans(run: Run) -> tuple[Array, Array, Array, Array]:
    """The level, worker, start and end of each, earliest first."""
    began, ended = run.outcome.trace["began"], run.outcome.trace["ended"]
    levels, workers = np.nonzero(ended >= began)
    order = np.argsort(began[levels, workers], kind="stable")
    levels, workers = levels[order], workers[order]
    return levels, workers, began[levels, workers], ended[levels, workers]


def _vertices_by_step(run: Run) -> tuple[str, Array]:
    """The graph's levels are an algorithm's frontiers only if its rounds agree with them."""
    trace = run.outcome.trace
    levels, recorded = trace["frontier"], trace.get("vertices", np.zeros((0, 1))).sum(axis=1)
    if not recorded.any():
        return "level", levels
    examined, depth = np.trim_zeros(recorded, "b"), min(len(levels), rounds_that_fit(run.workers_used))
    padded, is_upwards = np.append(examined, np.zeros(depth))[:depth], _is_bottom_up(run, len(recorded))
    has_more = (examined[depth:] > 0)[~is_upwards[depth : len(examined)]].any()
    has_less = (padded < levels[:depth])[~_is_bottom_up(run, depth)].any()
    return ("round, as the algorithm recorded it", examined) if has_more or has_less else ("level", levels)


def _is_bottom_up(run: Run, levels: int) -> Array:
    marks = run.outcome.trace.get("bottom_up", np.zeros((0, 1))).sum(axis=1)[:levels] > 0
    return np.append(marks, np.zeros(levels - len(marks), bool))


def _stage_shares(run: Run) -> dict[str, float]:
    """A plugin's own stages, which are the arrays called t_*, or else work and waiting."""
    seconds = {
        name.upper(): float(values.sum())
        for name, values in run.outcome.trace.items()
        if name.startswith("t_")
    }
    if not seconds:
        _, _, began, ended = _spans(run)
        working = float((ended - began).sum())
        seconds = {
            "working": working,
            "waiting or idle": max(run.workers_used * float(ended.max()) - working, 0),
        }
    return {name: 100 * each / (sum(seconds.values()) or 1) for name, each in seconds.items()}
