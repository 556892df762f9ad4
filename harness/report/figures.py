"""Which figures a report has."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from harness.analysis.arrangement import grouped
from harness.analysis.run_folders import newest_runs, with_distinct_graph_names
from harness.report import causes, contests, efficiency, paper_figures, scaling, traces
from harness.report.labels import Labels
from harness.report.study import Views, views_of
from harness.reproduction.verdict_files import PaperNotes, Verdicts, read_verdicts
from harness.store.runs import Run, read_run
from harness.support.errors import InputError

_MOST_TRACES = 24


class Content(NamedTuple):
    folder: Path
    runs: list[Run]
    traced: traces.Titled  # some of them again, with their traces
    verdicts: Verdicts
    notes: list[str]  # on what was passed over
    views: Views


class Drawn(NamedTuple):
    part: str  # of the page
    name: str
    figure: Figure  # whose label is its caption


def content_of(path: Path, against: Sequence[str] = ()) -> Content:
    """Of a folder, or of one run file, whose report goes into a folder named after it."""
    notes: list[str] = []
    runs = with_distinct_graph_names(newest_runs(path, notes.append))
    if not runs:
        raise InputError("; ".join([f"no run file in {path} can be read", *notes[:1]]))
    folder = path.with_suffix("") if path.is_file() else path
    try:
        verdicts = read_verdicts(folder)
    except InputError as error:
        verdicts = Verdicts()
        notes.append(f"skipped {error}")
    traced = _with_traces(_valid(runs), notes)
    labels = Labels(traced)
    # A reproduction has its papers' own figures, and its many variants would drown the usual ones.
    views = views_of([] if verdicts.claims and not against else runs, against)
    return Content(folder, runs, [(labels.title(run), run) for run in traced], verdicts, notes, views)


def of_report(content: Content) -> Iterator[Drawn]:
    """To be called within `style.drawing`."""
    valid, verdicts = _valid(content.runs), content.verdicts
    for part, captioned in (
        ("scaling", scaling.figures(valid, verdicts.points)),
        ("causes", causes.figures(valid)),
    ):
        for at, (figure, caption) in enumerate(captioned, 1):
            yield _drawn(part, f"{part}-{at}", figure, caption)
    numbers = Counter[str]()
    for part, of_kinds in (
        ("efficiency", efficiency.figures(content.views.arenas)),
        ("contests", contests.figures(content.views)),
    ):
        for kind, figure, caption in of_kinds:
            numbers[kind] += 1
            yield _drawn(part, f"{kind}-{numbers[kind]}", figure, caption)
    for number, paper in enumerate(verdicts.by_paper(), 1):
        for at, original in enumerate(verdicts.notes.get(paper, PaperNotes()).figures, 1):
            if original.marks:
                yield _drawn(
                    f"paper {paper}", f"paper-{number}-{at}", paper_figures.draw(original), original.title
                )
    timed = [(title, run) for title, run in content.traced if traces.has_spans(run)]
    levelled = [(title, run) for title, run in content.traced if "frontier" in run.outcome.trace]
    for draw, chosen, caption in (
        (
            traces.frontiers,
            levelled,
            "The frontier's size and direction at each level, counted, from the first root. Where an "
            "algorithm's rounds are not the graph's levels, these are the vertices that it examined in "
            "each round.",
        ),
        (traces.stages, timed, "Where the workers' time goes."),
        (traces.timelines, timed, "When each worker or SPE worked. The gaps are waiting."),
    ):
        if chosen:
            yield _drawn("traces", draw.__name__, draw(chosen), caption)


def _drawn(part: str, name: str, figure: Figure, caption: str) -> Drawn:
    figure.set_label(caption)
    return Drawn(part, name, figure)


def _valid(runs: list[Run]) -> list[Run]:
    return [run for run in runs if run.outcome.status == "ok"]


def _with_traces(runs: list[Run], notes: list[str]) -> list[Run]:
    """All of a few runs; of many, the first with the most workers for each algorithm and machine."""
    if len(runs) > _MOST_TRACES:
        groups = grouped(runs, lambda run: (run.algorithm, run.machine)).values()
        widest = [max(own, key=lambda run: run.workers_used) for own in groups]
        runs = sorted(widest, key=lambda run: run.workers_used == 1)[:_MOST_TRACES]
    loaded = []
    for run in runs:
        try:
            loaded.append(read_run(run.path or Path(), with_trace=True))
        except InputError as error:
            notes.append(f"skipped the trace of {error}")
    return loaded
