"""The table of runs: as text for the page and for LaTeX, and as numbers for CSV."""

import math
from pathlib import Path

from harness.analysis import prediction, resampling
from harness.analysis.counted_roots import left_out
from harness.analysis.statistics import summarise
from harness.analysis.table import (
    FIGURES,
    PREDICTIONS,
    figure_cells,
    figures_of,
    footnotes,
    optional_figures,
    workers_cell,
)
from harness.report.labels import Labels
from harness.report.latex import escaped
from harness.store.runs import Run
from harness.support import spreadsheets
from harness.support.files import replacing

_PARTS = ("graph", "machine", "algorithm")
NUMERIC = ("workers", *FIGURES[:-1], *PREDICTIONS, "memory", "edges examined", "rounds", "reorder")


def columns_of(runs: list[Run]) -> list[str]:
    """The further ones that any of their commands asked for."""
    return list(dict.fromkeys(name for run in runs for name in run.config.get("columns", ())))


def text_rows(runs: list[Run]) -> list[dict[str, str]]:
    """With the terminal's own cells. A column that would be empty is left out."""
    labels, figures = Labels(runs), figures_of(runs, columns_of(runs))
    rows = [
        {part: labels.of(run, part) for part in _PARTS}
        | {"settings": labels.settings(run), "workers": workers_cell(run), "timing": run.timing}
        | dict(zip(figures, figure_cells(run, figures), strict=True))
        for run in runs
    ]
    filled = [name for name in rows[0] if any(row[name] for row in rows)]
    return [{name: row[name] for name in filled} for row in rows]


def counters_of(run: Run) -> dict[str, float]:
    """The mean for a search, of the counters that are one number."""
    counters = run.outcome.counters.items()
    return {
        name: float(values.mean())
        for name, values in counters
        if values.ndim == 1 and values.dtype.kind in "iuf"
    }


def write_csv(path: Path, runs: list[Run]) -> None:
    labels = Labels(runs)
    rows = [
        _numbers(run, labels) | {f"counters.{name}": mean for name, mean in counters_of(run).items()}
        for run in runs
    ]
    names = list(dict.fromkeys(name for row in rows for name in row))
    spreadsheets.write_csv(path, names, ([row.get(name) for name in names] for row in rows))


def write_latex(path: Path, runs: list[Run]) -> None:
    rows = text_rows(runs)
    names = list(rows[0])
    header, *body = (" & ".join(map(escaped, cells)) + r" \\" for cells in (names, *map(dict.values, rows)))
    lines = [
        rf"\begin{{tabular}}{{{''.join('r' if name in NUMERIC else 'l' for name in names)}}}",
        r"\hline",
        header,
        r"\hline",
        *body,
        r"\hline",
        *(
            rf"\multicolumn{{{len(names)}}}{{l}}{{{escaped(note)}}} \\"
            for note in footnotes(runs, columns_of(runs))
        ),
        r"\end{tabular}",
        "",
    ]
    with replacing(path) as temporary:
        temporary.write_text("\n".join(lines), encoding="utf-8")


def figure(value: float) -> str:
    return f"{value:.3g}" if abs(value) < 999.5 else f"{value:,.0f}"


def _numbers(run: Run, labels: Labels) -> dict[str, object]:
    outcome, is_ok = run.outcome, run.outcome.status == "ok"
    is_predicted = is_ok and prediction.is_predicted(run)
    speedup = (
        prediction.speedup(run) if is_predicted else resampling.speedup(run).interval() if is_ok else None
    )
    low, high = speedup or (math.nan, math.nan)
    figures = vars(summarise(run)) | {
        "speedup_low": low,
        "speedup_high": high,
        "prepare_seconds": outcome.prepare_seconds,
    }
    return {
        **{part: labels.of(run, part) for part in _PARTS},
        "workers": run.workers_used,
        "timing": run.timing,
        "status": outcome.status,
        **{name: None if math.isnan(value) else value for name, value in figures.items()},
        "shared_cores": bool(run.provenance.get("shared_cores")),
        "message": outcome.message,
        "key": run.key,
        "settings": labels.settings(run),
        "workers_given": run.workers,
        "valid_trials": len(outcome.trials["valid"]) if is_ok else None,
        "prepare_timing": "measured",
        "note": left_out(run),
        "interval": prediction.NAME if is_predicted else "95% confidence interval" if speedup else None,
        **(_predicted_ends(run) if is_predicted else {}),
        **{
            "peak_memory_bytes" if name == "memory" else name: value
            for name, value in optional_figures(run).items()
        },
        **{name: run.graph_summary[name] for name in run.graph_summary.keys() & {"reorder_seconds"}},
    }


def _predicted_ends(run: Run) -> dict[str, object]:
    summary = summarise(run)
    return {
        f"{name}_{side}": end
        for name in ("median_seconds", "mteps")
        for side, end in zip(
            ("low", "high"), prediction.seconds(run, getattr(summary, name)) or (), strict=False
        )
    }
