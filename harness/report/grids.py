"""The tables of a paper: a row for each graph, and a column for each algorithm."""

import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from harness.analysis import prediction, ratios, resampling
from harness.analysis.arrangement import Contest
from harness.analysis.estimates import Estimate
from harness.analysis.ratios import Bounded
from harness.analysis.study_frames import MEAN
from harness.analysis.table import caveats, flag, unit_for
from harness.report.study import Views
from harness.store.runs import Run

ON_MEANS = "The means cover the same graphs, so one that lacks any of those has none."
_UNIT_NAMES = {"s": "seconds", "ms": "milliseconds", "us": "microseconds"}


class Cell(NamedTuple):
    text: str
    interval: str = ""
    is_best: bool = False


class Grid(NamedTuple):
    kind: str
    caption: str
    unit: str  # the heading over the columns
    columns: list[str]
    rows: dict[str, list[Cell]]


def grids(views: Views) -> dict[str, Grid]:
    """By their names, such as times-1."""
    numbers = Counter[str]()
    named = {}
    for grid in _all_grids(views):
        numbers[grid.kind] += 1
        named[f"{grid.kind}-{numbers[grid.kind]}"] = grid
    return named


def _all_grids(views: Views) -> Iterator[Grid]:
    for contest in views.contests:
        typical = statistics.median_low(
            [each for row in ratios.seconds_of(contest).values() for each in row.values() if each < math.inf]
            or [1]
        )
        scale, unit = unit_for(typical)
        yield _of_runs(
            contest,
            "times",
            f"Time of a search in {_UNIT_NAMES[unit]}, as the mean over the roots of each root's median,",
            f"Time ({unit})",
            lambda run: _of_time(resampling.seconds, run).times(1 / scale),  # noqa: B023
            min,
        )
        subject = "Millions of traversed edges per second, as the harmonic mean over the roots,"
        yield _of_runs(contest, "mteps", subject, "MTEPS", lambda run: _of_time(resampling.mteps, run), max)
        if found := ratios.comparisons(contest, views.against):
            yield _of_comparisons(contest, found)


def number(value: float) -> str:
    """Three significant digits, and all that a large number has."""
    if not value:
        return "0"
    return f"{value:,.{max(2 - math.floor(math.log10(float(f'{value:.3g}'))), 0)}f}"


def interval_of(figure: Bounded) -> str:
    return "" if math.isnan(figure.low) else f"{number(figure.low)}\N{EN DASH}{number(figure.high)}"


def _of_time(estimator: Callable[[Run], Estimate], run: Run) -> Bounded:
    return ratios.bounded(
        estimator(run), run, prediction.error_of(run) if prediction.is_predicted(run) else {}
    )


def _of_runs(
    contest: Contest,
    kind: str,
    subject: str,
    unit: str,
    figure_of: Callable[[Run], Bounded],
    best: Callable[..., float],
) -> Grid:
    rows = {}
    for graph, row in contest.runs.items():
        figures = {name: figure_of(run) for name, run in row.items() if run.outcome.status == "ok"}
        cells = _cells(figures, best)
        rows[graph] = [
            cells[name]._replace(text=flag(row[name]) + cells[name].text)
            if name in cells
            else Cell(row[name].outcome.status if name in row else "\N{EN DASH}")
            for name in contest.contestants
        ]
    return Grid(kind, _caption(contest, subject, rows), unit, contest.contestants, rows)


def _of_comparisons(contest: Contest, found: list[ratios.Comparison]) -> Grid:
    references = list(dict.fromkeys(each.reference for each in found))
    figures = {
        graph: {each.contestant: each.by_graph[graph] for each in found if graph in each.by_graph}
        for graph in contest.runs
    }
    figures |= {MEAN: {each.contestant: each.mean for each in complete(found)}} if len(figures) > 1 else {}
    rows = {}
    for graph, row in figures.items():
        cells: dict[str, Cell] = {}
        for reference in references:  # which itself has 1, so a slower contestant is not the best
            own = {each.contestant for each in found if each.reference == reference} & row.keys()
            cells |= _cells({name: row[name] for name in own} | {"": Bounded(1)}, max)
        rows[graph] = [cells.get(each.contestant) or _missing(contest, graph, each) for each in found]
    over = references[0] if len(references) == 1 else "the algorithm that each column names second"
    caption = _caption(contest, f"Speed-up over {over}, paired by root,", rows)
    if len(references) > 1:
        caption = caption.replace("The best of a row is", "A row's best over each reference is")
    if any(len(each.by_graph) < len(contest.runs) for each in found):
        caption += f" {ON_MEANS}"
    columns = [each.contestant + f", over {each.reference}" * (len(references) > 1) for each in found]
    return Grid("ratios", caption, "Speed-up", columns, rows)


def complete(found: list[ratios.Comparison]) -> list[ratios.Comparison]:
    """Those whose means cover the same graphs, and so can stand side by side."""
    widest = max((each.by_graph.keys() for each in found), key=len)
    return [each for each in found if each.by_graph.keys() == widest]


def _missing(contest: Contest, graph: str, comparison: ratios.Comparison) -> Cell:
    run = contest.runs.get(graph, {}).get(comparison.contestant)
    return Cell(run.outcome.status if run and run.outcome.status != "ok" else "\N{EN DASH}")


def _cells(figures: dict[str, Bounded], best: Callable[..., float]) -> dict[str, Cell]:
    top = best(each.value for each in figures.values()) if len(figures) > 1 else math.nan
    return {
        name: Cell(number(each.value), interval_of(each), each.value == top) for name, each in figures.items()
    }


def _caption(contest: Contest, subject: str, rows: dict[str, list[Cell]]) -> str:
    runs = [run for row in contest.runs.values() for run in row.values()]
    cells = [cell for row in rows.values() for cell in row]
    return " ".join(
        [
            f"{subject} {contest.timing} on {contest.setting}.",
            *[f"Below each figure is its {ratios.interval_name(runs[0])}."]
            * any(cell.interval for cell in cells),
            *["The best of a row is bold."] * any(cell.is_best for cell in cells),
            *(f"Note: {caveat}." for caveat in caveats(runs)),
        ]
    )
