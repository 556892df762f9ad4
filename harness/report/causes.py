"""Why a modelled search stops scaling: its workers' time by cause, against the number of workers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from harness.analysis.arrangement import grouped
from harness.engines.model.accounts import CAUSES, SPENT, contended_arrays
from harness.report import style
from harness.report.labels import Labels
from harness.store.runs import Run

_MOST_PANELS = 24
_COLOURS = style.colours_for(CAUSES) | {"waiting": "#c8c8c8"}


def figures(runs: list[Run]) -> Iterator[tuple[Figure, str]]:
    accounted = [run for run in runs if SPENT + CAUSES[0] in run.outcome.counters]
    for machine, own in grouped(accounted, lambda run: run.machine).items():
        series = _series(own)
        shown = sorted(series, key=lambda title: -len(series[title]))[:_MOST_PANELS]
        figure, axes = style.panels(len(shown), height=3)
        for axis, title in zip(axes, shown, strict=True):
            _draw(axis, title, series[title])
        figure.suptitle(style.wrapped(f"modelled, on {machine}", 90), fontsize="medium")
        style.add_legend(figure, _COLOURS)
        caption = (
            f"Where the time of a search goes on {machine}, modelled, and summed over the workers. "
            "With a perfect speed-up, all the bars of a panel would be equally high."
        )
        yield (
            figure,
            caption + f" These are {len(shown)} of {len(series)} panels." * (len(shown) < len(series)),
        )


def _series(runs: list[Run]) -> dict[str, list[Run]]:
    """One run for each number of workers. A serial search has a panel only if there is no other."""
    labels = Labels(runs)

    def title_of(run: Run) -> str:
        return f"{labels.of(run, 'algorithm')} on {labels.place(run)}"

    series = {
        title: list({run.workers_used: run for run in sorted(own, key=lambda run: run.workers_used)}.values())
        for title, own in grouped(runs, title_of).items()
    }
    return {title: own for title, own in series.items() if own[-1].workers_used > 1} or series


def _draw(axis: Any, title: str, runs: list[Run]) -> None:
    places, below = range(len(runs)), np.zeros(len(runs))
    for cause in CAUSES:
        milliseconds = [1e3 * run.outcome.counters[SPENT + cause].sum(axis=1).mean() for run in runs]
        axis.bar(places, milliseconds, 0.7, below, color=_COLOURS[cause])
        below = below + milliseconds
    axis.set_xticks(places, [str(run.workers_used) for run in runs])
    contended = contended_arrays(runs[-1].outcome.counters)
    worst = ", ".join(name for name, seconds in contended.items() if seconds >= max(contended.values()) / 5)
    note = "\n" + style.wrapped(f"most contended with {runs[-1].workers_used}: {worst}", 48) if worst else ""
    axis.set(title=style.wrapped(title), xlabel="workers" + note, ylabel="milliseconds, of all workers")
    axis.set_xlim(min(-0.6, len(runs) / 2 - 2), max(len(runs) - 0.4, len(runs) / 2 + 1))
