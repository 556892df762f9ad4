"""Runs as a pandas frame."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from harness.analysis.statistics import parameters, swept_keys
from harness.store.runs import Run

_RUN_COLUMNS = ("algorithm", "graph", "machine", "workers", "timing", "status")
_TRIAL_COLUMNS = ("root", "seconds", "edges", "mteps", "reached", "depth", "valid")
_LAST_COLUMNS = ("prepare_seconds", "baseline_seconds", "shared_cores", "message", "key")
# Only if a run has them.
_OCCASIONAL = ("process", "edges_examined", "rounds", "peak_memory_bytes", "reorder_seconds")
_COUNTS = ("edges", "reached", "depth")


def trials_frame(runs: list[Run]) -> pd.DataFrame:
    """One row for each trial, and one for a run that has none."""
    swept = swept_keys(runs)
    fixed = [*_RUN_COLUMNS, *_TRIAL_COLUMNS, *swept]
    is_spread = any("process" in run.outcome.trials for run in runs)
    counters = {
        name: f"counters.{name}" if name in (*fixed, *_LAST_COLUMNS, *["process"] * is_spread) else name
        for run in runs
        for name in run.outcome.counters
    }
    rows = [row for run in runs for row in _rows(run, swept, counters)]
    occasional = [name for name in _OCCASIONAL if name not in counters and any(name in row for row in rows)]
    frame = pd.DataFrame(rows, columns=[*fixed, *counters.values(), *occasional, *_LAST_COLUMNS])
    # Beside a missing value, pandas would round 64-bit labels and counts to floats.
    for column in ("root", *_COUNTS):
        if frame[column].isna().any():
            frame[column] = pd.array(
                [row.get(column) for row in rows], dtype=object if column == "root" else "Int64"
            )
    return frame


def _rows(run: Run, swept: list[str], counters: dict[str, str]) -> Iterator[dict[str, Any]]:
    outcome = run.outcome
    common: dict[str, Any] = {name: getattr(run, name, None) for name in (*_RUN_COLUMNS, "key")}
    common |= {
        "status": outcome.status,
        "message": outcome.message,
        "shared_cores": bool(run.provenance.get("shared_cores")),
        "prepare_seconds": outcome.prepare_seconds,
    }
    common |= {key: value for key, value in parameters(run).items() if key in swept}
    known = vars(outcome) | run.graph_summary
    common |= {name: known[name] for name in _OCCASIONAL if known.get(name) is not None}
    columns = outcome.trials | {counters[name]: values for name, values in outcome.counters.items()}
    if not columns:
        yield common | {"valid": False}
    for values in zip(*(column.tolist() for column in columns.values()), strict=True):
        row = common | dict(zip(columns, values, strict=True))
        if outcome.status == "ok":
            row["mteps"] = row["edges"] / row["seconds"] / 1e6
        yield {name: value for name, value in row.items() if name not in _COUNTS or value >= 0}
