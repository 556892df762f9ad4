"""Traces as a pandas frame."""

from typing import Any

import numpy as np
import pandas as pd

from harness.analysis.statistics import parameters, swept_keys
from harness.store.runs import Run, Table

_RUN_COLUMNS = ("algorithm", "graph", "machine", "workers", "timing")
_TRACE_COLUMNS = ("level", "worker", "frontier", "began", "ended", "vertices", "edges")


def traces_frame(runs: list[Run]) -> pd.DataFrame:
    """One row for each run, level and worker. A run that records no workers has one for each level."""
    runs = [run for run in runs if run.outcome.trace]
    swept = swept_keys(runs)
    first = [*_RUN_COLUMNS, *swept, "root", *_TRACE_COLUMNS]
    parts = [_frame_of(run, swept, {*first, "key"}) for run in runs]
    own = [name for part in parts for name in part.columns if name != "key"]
    whole = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return whole.reindex(columns=list(dict.fromkeys([*first, *own, "key"])))


def _frame_of(run: Run, swept: list[str], taken: set[str]) -> pd.DataFrame:
    trace = run.outcome.trace
    recorded, workers = trace["began"].shape if "began" in trace else (0, 1)
    levels = max(recorded, len(trace.get("frontier", ())))
    level, worker = np.divmod(np.arange(levels * workers), workers)
    columns: dict[str, Any] = {
        "level": level,
        "worker": pd.arrays.IntegerArray(worker, np.full(len(worker), not recorded)),
    }
    for name, values in _by_level(trace, recorded, workers).items():
        cells = pd.array(values.ravel() if values.ndim == 2 else values.repeat(workers))
        padded = pd.Series(cells).reindex(range(len(level)))
        is_clash = name in taken and name not in _TRACE_COLUMNS[2:]
        columns[f"trace.{name}" if is_clash else name] = (
            padded.astype(float) if values.dtype.kind == "f" else padded
        )
    common = {name: getattr(run, name) for name in (*_RUN_COLUMNS, "key")}
    common |= {key: value for key, value in parameters(run).items() if key in swept}
    common["root"] = run.outcome.trials["root"].item(0)
    return pd.DataFrame(columns | {name: [value] * len(level) for name, value in common.items()})


def _by_level(trace: Table, recorded: int, workers: int) -> Table:
    """A plugin may store other arrays too, such as a table of its own."""
    return {
        name: values
        for name, values in trace.items()
        if name == "frontier" or values.shape in ((recorded,), (recorded, workers))
    }
