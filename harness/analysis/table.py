"""The table that ends a run or a sweep. Its other forms take their cells and notes from here."""

import math
from collections.abc import Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from harness.analysis import prediction
from harness.analysis.counted_roots import lacking_baseline, left_out
from harness.analysis.estimates import Interval
from harness.analysis.statistics import parameters, summarise, swept_keys
from harness.store.runs import Run

FIGURES = ("median", "spread", "MTEPS", "speed-up", "prepare", "valid")
PREDICTIONS = ("likely time", "likely speed-up")  # only if a run has them
PREDICTED = f"likely: the {prediction.NAME} for a real machine of the modelled kind"
UNPREDICTED = (
    "the error of the Cell's modelled times has not been measured, so they have no prediction interval"
)
SHARED_CORES = "* shared its cores with another run"
_COUNTED = ("edges_examined", "rounds")
_UNITS = ((1.0, "s"), (1e-3, "ms"), (1e-6, "us"))


def results_table(runs: list[Run], columns: Sequence[str] = ()) -> Table:
    figures = figures_of(runs, columns)
    table, names = identity_table(runs, figures)
    add_notes(table, footnotes(runs, columns))
    for run, cells in zip(runs, names, strict=True):
        look = {"ok": None, "skipped": "dim"}.get(run.outcome.status, "red")
        table.add_row(*map(Text, [*cells, *figure_cells(run, figures)]), style=look)
    return table


def figures_of(runs: list[Run], columns: Sequence[str] = ()) -> tuple[str, ...]:
    """`columns` are those of the config."""
    predictions = PREDICTIONS * any(map(_has_prediction, runs))
    asked = (name.replace("_", " ") for name in dict.fromkeys(columns))
    reorder = ["reorder"] * any("reorder_seconds" in run.graph_summary for run in runs)
    return (*FIGURES[:-2], *predictions, *asked, *reorder, *FIGURES[-2:])


def optional_figures(run: Run) -> dict[str, float]:
    """Those of the config's `columns` that the run has. A plugin's counter of that name comes first."""
    outcome = run.outcome
    known = {
        "memory": outcome.peak_memory_bytes,
        "edges_examined": outcome.edges_examined,
        "rounds": outcome.rounds,
    }
    counted = {name: outcome.counters[name][0].sum() for name in _COUNTED if name in outcome.counters}
    return {name: value for name, value in (known | counted).items() if value is not None}


def identity_table(runs: list[Run], figures: tuple[str, ...]) -> tuple[Table, list[list[str]]]:
    """An empty table, and each run's first cells. What all share is the title, and what differs a column."""
    swept = swept_keys(runs)
    rows = [_identity(run, swept) for run in runs]
    shared = {
        key: rows[0][key] for key in ("graph", "machine", "timing") if len({row[key] for row in rows}) == 1
    }
    names = [key for key in rows[0] if key not in shared and any(row[key] for row in rows)]
    title = ", ".join(f"{key}: {value}" for key, value in shared.items())
    table = Table(
        title=Text(title), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True
    )
    for name in names:
        table.add_column(
            Text(name), justify="right" if name in ("workers", "vertices") else "left", no_wrap=True
        )
    for name in figures:
        table.add_column(name, justify="right", no_wrap=True)
    return table, [[row[name] for name in names] for row in rows]


def add_notes(table: Table, notes: list[str]) -> None:
    table.caption, table.caption_justify = Text("\n".join(notes)) if notes else None, "left"


def flag(*runs: Run) -> str:
    """Stands before a time that rests on these runs."""
    return "*" * any(run.provenance.get("shared_cores") for run in runs)


def caveats(runs: list[Run]) -> list[str]:
    """What must be said wherever these runs' times are shown, and `valid` is not."""
    valid = [run for run in runs if run.outcome.status == "ok"]
    remarks = (f"{run.algorithm}: {run.outcome.message}" for run in valid if run.outcome.message)
    return [*_on_times(runs), *dict.fromkeys(remarks)]


def footnotes(runs: list[Run], columns: Sequence[str] = ()) -> list[str]:
    """Of a table with the columns of `figures_of`."""
    modelled = [run for run in runs if run.timing == "modelled"]
    return [
        *_on_times(runs),
        *[PREDICTED] * any(map(_has_prediction, runs)),
        *[UNPREDICTED] * any("link_gb_per_s" in run.config["machine"] for run in modelled),
        *["prepare is measured on the host, for modelled runs too"] * bool(modelled),
        *["memory: the measured peak that preparing and one search add"] * ("memory" in columns),
        *["edges examined and rounds: counted in one search from the first root"]
        * bool({*columns} & {*_COUNTED}),
        *["reorder: the measured time to renumber the graph"] * ("reorder" in figures_of(runs)),
    ]


def workers_cell(run: Run) -> str:
    return str(run.workers) if run.workers == run.workers_used else f"{run.workers_used} of {run.workers}"


def figure_cells(run: Run, figures: tuple[str, ...]) -> list[str]:
    summary, outcome = summarise(run), run.outcome
    cells = [
        flag(run) + duration(summary.median_seconds),
        "-" if math.isnan(summary.spread) else f"{summary.spread:.0%}",
        _figure(summary.mteps),
        _figure(summary.speedup, "x"),
        duration(outcome.prepare_seconds),
        "{0}/{0} {1}".format(len(outcome.trials["valid"]), outcome.message).strip()
        if outcome.status == "ok"
        else outcome.status,
    ]
    named = dict(zip(FIGURES, cells, strict=True))
    named["reorder"] = duration(run.graph_summary.get("reorder_seconds", math.nan))
    for name, value in optional_figures(run).items():
        named[name.replace("_", " ")] = (
            _figure(value / 2**20, " MiB") if name == "memory" else f"{value:,.0f}"
        )
    if _has_prediction(run):
        seconds, speedup = prediction.seconds(run, summary.median_seconds), prediction.speedup(run)
        named |= dict(zip(PREDICTIONS, (_durations(seconds), range_of_ratios(speedup)), strict=True))
    return [named.get(name, "-") for name in figures]


def range_of_ratios(ends: Interval | None) -> str:
    return f"{_rough(ends.low)}-{_rough(ends.high)}x" if ends else "-"


def duration(seconds: float) -> str:
    scale, unit = unit_for(seconds)
    return _figure(seconds / scale, f" {unit}")


def _durations(ends: Interval | None) -> str:
    if not ends:
        return "-"
    scale, unit = unit_for(ends.high)
    return f"{_rough(ends.low / scale)}-{_rough(ends.high / scale)} {unit}"


def unit_for(seconds: float) -> tuple[float, str]:
    return next((pair for pair in _UNITS if seconds >= 0.9995 * pair[0]), _UNITS[-1])


def _rough(value: float) -> str:
    """Two significant digits, since the ends of a prediction interval are not known better."""
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.{max(1 - math.floor(math.log10(rounded)), 0)}f}"


def _has_prediction(run: Run) -> bool:
    return run.outcome.status == "ok" and prediction.is_predicted(run)


def _on_times(runs: list[Run]) -> list[str]:
    on_roots = (note(run) for note in (left_out, lacking_baseline) for run in runs)
    return [SHARED_CORES] * bool(flag(*runs)) + list(dict.fromkeys(filter(None, on_roots)))


def _identity(run: Run, swept: list[str]) -> dict[str, str]:
    values = parameters(run)
    return {
        "graph": run.graph,
        "machine": run.machine,
        "timing": run.timing,
        "algorithm": run.algorithm,
        **{key: str(values.get(key, "")) for key in swept},
        "vertices": f"{run.graph_summary['vertices']:,}" if values["scaling"] == "weak" else "",
        "root": "" if run.config["root"] is None else str(run.config["root"]),
        "workers": workers_cell(run),
    }


def _figure(value: float, suffix: str = "") -> str:
    """Two decimals, and fewer from 10 on. A small number keeps two significant digits."""
    if math.isnan(value):
        return "-"
    if 0 < value < 0.1:
        return f"{value:.{1 - math.floor(math.log10(value))}f}{suffix}"
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}{suffix}"
