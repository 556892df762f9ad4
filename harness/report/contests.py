"""Contestants against each other: the ratio on each graph, and the performance profile."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from harness.analysis import ratios
from harness.analysis.arrangement import Contest
from harness.analysis.ratios import Bounded, Comparison
from harness.analysis.study_frames import MEAN
from harness.analysis.table import caveats
from harness.report import style
from harness.report.grids import ON_MEANS, complete
from harness.report.study import Views

_MOST_RIVALS, _MOST_ROWS = 4, 12  # in one figure
_DASHES = ("-", "--", "-.", ":")


def figures(views: Views) -> Iterator[tuple[str, Figure, str]]:
    """Each with its kind and its caption."""
    for contest in views.contests:
        runs = [run for row in contest.runs.values() for run in row.values()]
        notes = "".join(f" Note: {caveat}." for caveat in caveats(runs))
        found = ratios.comparisons(contest, views.against)
        caption = (
            f"Speed-up over another algorithm or option, paired by root, on {contest.setting}, "
            f"{contest.timing}. Any bars are {ratios.interval_name(runs[0])}s.{notes}"
        )
        most = _MOST_RIVALS if len(contest.runs) > 1 else _MOST_ROWS
        caption += f" {ON_MEANS}" * any(len(each.by_graph) < len(contest.runs) for each in found)
        for part in np.array_split(range(len(found)), math.ceil(len(found) / most)) if found else ():
            yield "ratios", _ratios(contest, [found[at] for at in part], found), caption
        if len(contest.runs) > 1 and 1 < len(contest.contestants) <= len(style.COLOURS):
            caption = (
                f"Performance profile on {contest.setting}, {contest.timing}: the share of the "
                f"{len(contest.runs)} {contest.row_noun}s on which an algorithm takes at most so many times "
                f"as long as the fastest. One on which it failed or was not run never counts for it.{notes}"
            )
            yield "profile", _profile(contest), caption


def _ratios(contest: Contest, found: list[Comparison], of_all_figures: list[Comparison]) -> Figure:
    """A row for each graph. With one graph, a row for each contestant."""
    references = list(dict.fromkeys(each.reference for each in found))
    names = [each.contestant + f" over {each.reference}" * (len(references) > 1) for each in found]
    rows: dict[str, dict[str, Bounded]] = {
        name: {name: each.mean} for name, each in zip(names, found, strict=True)
    }
    if has_graphs := len(contest.runs) > 1:
        named = list(zip(names, found, strict=True))
        rows = {
            graph: {name: each.by_graph[graph] for name, each in named if graph in each.by_graph}
            for graph in contest.runs
        }
        rows = {graph: row for graph, row in rows.items() if row} | {
            MEAN: {name: each.mean for name, each in named if each in complete(of_all_figures)}
        }
    colours = style.colours_for(names) if has_graphs else dict.fromkeys(names, style.COLOURS[0])
    if has_graphs and len(contest.contestants) <= len(style.COLOURS):  # as in the profile
        usual = style.colours_for(contest.contestants)
        colours = {name: usual[each.contestant] for name, each in zip(names, found, strict=True)}
    figure = style.new_figure(0.9 + len(rows) * max(0.3, 0.1 * len(found) * has_graphs), style.COLUMN)
    axis = figure.add_subplot()
    for at, row in enumerate(rows.values()):
        for y, (name, (value, low, high)) in zip(
            at + np.linspace(-0.5, 0.5, len(row) + 2)[1:-1], row.items(), strict=True
        ):
            look: dict[str, Any] = style.KINDS[contest.timing] | {"color": colours[name], "linestyle": ""}
            axis.errorbar(value, y, xerr=[[value - low], [high - value]], capsize=2, **look)
    axis.axvline(1, **style.KINDS["ideal"])
    ends = (end for each in of_all_figures for ratio in each.by_graph.values() for end in ratio)
    axis.update_datalim([(end, 0) for end in ends if not math.isnan(end)])  # so that they have one range
    axis.set_yticks(range(len(rows)), [style.wrapped(row, 20) for row in rows])
    over = references[0] if len(references) == 1 else "its reference"
    axis.set(xscale="log", xlabel=style.wrapped(f"speed-up over {over}", 26), ylim=(len(rows) - 0.5, -0.5))
    axis.set_title("" if has_graphs else style.wrapped(next(iter(contest.runs)), 26))
    style.plain_log(axis.xaxis, most=4)
    axis.grid(axis="x")
    style.add_legend(figure, colours if has_graphs else {}, [contest.timing])
    return figure


def _profile(contest: Contest) -> Figure:
    steps = {name: ratios.profile(own) for name, own in ratios.performance_ratios(contest).items()}
    end, colours = 1.15 * max(own[-1][0] for own in steps.values()), style.colours_for(steps)
    figure, (axis,) = style.sheet(1)
    for at, (name, own) in enumerate(steps.items()):
        factors, shares = zip(*own, (end, own[-1][1]), strict=True)
        axis.step(factors, shares, where="post", color=colours[name], linestyle=_DASHES[at % len(_DASHES)])
    axis.set(xscale="log", xlim=(1, end), ylim=(-0.02, 1.02), ylabel=f"share of the {contest.row_noun}s")
    axis.set_xlabel(f"{contest.timing} time, as a multiple of the best")
    style.plain_log(axis.xaxis, most=6)
    ticks = [tick for tick in axis.get_xticks() if end**0.1 < tick <= end]
    axis.set_xticks([1, *ticks])
    axis.grid()
    style.add_legend(figure, colours, dashes=_DASHES)
    return figure
