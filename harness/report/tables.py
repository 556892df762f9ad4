"""The table of runs, as CSV and as LaTeX."""

import math
from pathlib import Path

from harness.analysis import resampling
from harness.analysis.statistics import summarise
from harness.report.labels import Labels
from harness.store.runs import Run
from harness.support.files import replacing
from harness.support.spreadsheets import write_csv

Row = dict[str, str | int | float | None]

_LATEX_COLUMNS = (
    "graph",
    "machine",
    "algorithm",
    "workers",
    "timing",
    "status",
    "median_seconds",
    "mteps",
    "speedup",
)
_LATEX = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {letter: f"{{{letter}}}" for letter in "[]*"}
_LATEX |= {
    letter: f"\\text{name}{{}}"
    for letter, name in {
        "\\": "backslash",
        "~": "asciitilde",
        "^": "asciicircum",
        "<": "less",
        ">": "greater",
        "|": "bar",
    }.items()
}


def row_of(run: Run, labels: Labels) -> Row:
    summary, is_ok = summarise(run), run.outcome.status == "ok"
    _, low, high = resampling.interval(resampling.speedup(run)) if is_ok else (math.nan,) * 3
    figures = vars(summary) | {
        "speedup_low": low,
        "speedup_high": high,
        "prepare_seconds": run.outcome.prepare_seconds,
    }
    return {
        **{part: labels.of(run, part) for part in ("graph", "machine", "algorithm")},
        "workers": run.workers_used,
        "timing": run.timing,
        "status": run.outcome.status,
        **{name: None if math.isnan(value) else value for name, value in figures.items()},
        "shared_cores": bool(run.provenance.get("shared_cores")),
        "message": run.outcome.message,
        "key": run.key,
    }


def counters_of(run: Run) -> dict[str, float]:
    """The mean for a search, of the counters that are one number."""
    counters = run.outcome.counters.items()
    return {
        name: float(values.mean())
        for name, values in counters
        if values.ndim == 1 and values.dtype.kind in "iuf"
    }


def write_tables(folder: Path, rows: list[Row], counters: list[dict[str, float]]) -> None:
    names = list(dict.fromkeys(name for each in counters for name in each))
    cells = ([*row.values(), *map(each.get, names)] for row, each in zip(rows, counters, strict=True))
    write_csv(folder / "table.csv", [*rows[0], *(f"counters.{name}" for name in names)], cells)
    header, *body = (
        " & ".join(map(_latex, cells)) + r" \\"
        for cells in (_LATEX_COLUMNS, *([row[name] for name in _LATEX_COLUMNS] for row in rows))
    )
    lines = [
        r"\begin{tabular}{lllrllrrr}",
        r"\hline",
        header,
        r"\hline",
        *body,
        r"\hline",
        r"\end{tabular}",
        "",
    ]
    with replacing(folder / "table.tex") as temporary:
        temporary.write_text("\n".join(lines), encoding="utf-8")


def figure(value: float | None) -> str:
    return "" if value is None else f"{value:.3g}" if value < 1000 else f"{value:,.0f}"


def _latex(cell: str | int | float | None) -> str:
    text = cell if isinstance(cell, str) else figure(cell)
    return "".join(_LATEX.get(letter, letter if letter.isprintable() else " ") for letter in text)
