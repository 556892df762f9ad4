"""The table that ends a run or a sweep."""

import math

from rich import box
from rich.table import Table
from rich.text import Text

from harness.analysis.counted_roots import left_out
from harness.analysis.statistics import parameters, summarise, swept_keys
from harness.store.runs import Run

_UNITS = ((1.0, "s"), (1e-3, "ms"), (1e-6, "us"))


def results_table(runs: list[Run]) -> Table:
    table, names = identity_table(runs, ("median", "spread", "MTEPS", "speed-up", "prepare", "valid"))
    notes = ["* shared its cores with another run"] * any(run.provenance.get("shared_cores") for run in runs)
    notes += dict.fromkeys(filter(None, map(left_out, runs)))
    table.caption, table.caption_justify = Text("\n".join(notes)) if notes else None, "left"
    for run, cells in zip(runs, names, strict=True):
        look = {"ok": None, "skipped": "dim"}.get(run.outcome.status, "red")
        table.add_row(*map(Text, [*cells, *_figures(run)]), style=look)
    return table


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
        table.add_column(Text(name), justify="right" if name == "workers" else "left", no_wrap=True)
    for name in figures:
        table.add_column(name, justify="right", no_wrap=True)
    return table, [[row[name] for name in names] for row in rows]


def duration(seconds: float) -> str:
    scale, unit = next((pair for pair in _UNITS if seconds >= pair[0]), _UNITS[-1])
    return _figure(seconds / scale, f" {unit}")


def _identity(run: Run, swept: list[str]) -> dict[str, str]:
    values = parameters(run)
    workers = str(run.workers) if run.workers == run.workers_used else f"{run.workers_used} of {run.workers}"
    return {
        "graph": run.graph,
        "machine": run.machine,
        "timing": run.timing,
        "algorithm": run.algorithm,
        **{key: str(values.get(key, "")) for key in swept},
        "root": "" if run.config["root"] is None else str(run.config["root"]),
        "workers": workers,
    }


def _figures(run: Run) -> list[str]:
    summary, outcome = summarise(run), run.outcome
    return [
        "*" * bool(run.provenance.get("shared_cores")) + duration(summary.median_seconds),
        "-" if math.isnan(summary.spread) else f"{summary.spread:.0%}",
        _figure(summary.mteps),
        _figure(summary.speedup, "x"),
        duration(outcome.prepare_seconds),
        "{0}/{0} {1}".format(len(outcome.trials["valid"]), outcome.message).strip()
        if outcome.status == "ok"
        else outcome.status,
    ]


def _figure(value: float, suffix: str = "") -> str:
    """Two decimals, and fewer from 10 on. A small number keeps two significant digits."""
    if math.isnan(value):
        return "-"
    if 0 < value < 0.1:
        return f"{value:.{1 - math.floor(math.log10(value))}f}{suffix}"
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}{suffix}"
