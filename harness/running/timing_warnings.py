"""Reasons to doubt what a run's times say."""

from collections.abc import Iterator

import numpy as np

from harness.running import carry_over
from harness.running.points import Point
from harness.store.runs import Run
from harness.support.wording import counted


def timing_warnings(point: Point, run: Run) -> Iterator[str]:
    job, trials = point.job, point.trials
    if run.outcome.status != "ok":
        return
    graph, roots, rows = trials.graph, len(trials.roots), run.outcome.trials
    if carry_over.REMEMBERS in run.outcome.message:
        yield f"{run.algorithm} {carry_over.WARNING}"
    if job.settings.root is None and roots < (job.settings.roots or 0):
        kind = "enough reach" if job.settings.min_reach else "an edge"
        vertices = counted(roots, "vertex", "vertices")
        yield f"{run.graph} has only {vertices} with {kind}, so the run has {counted(roots, 'root')}"
    is_tiny = (2 * rows["reached"] < graph.num_vertices) & (2 * rows["edges"] < graph.num_edges)
    if is_tiny.any() and not job.settings.min_reach:
        worst = int(np.argmin(np.where(is_tiny, rows["reached"], graph.num_vertices)))
        others = int(is_tiny.sum()) // trials.repeats - 1
        yield (
            f"root {rows['root'].item(worst)!r} reaches {rows['reached'][worst]:,} of "
            f"{graph.num_vertices:,} vertices of {run.graph}, so its time says little about the graph"
            + (f"; {others} more of the {roots} roots reach less than half" if others else "")
            + ("; min_reach=SHARE chooses roots that reach more" if job.settings.root is None else "")
        )
