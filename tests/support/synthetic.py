"""Runs with chosen times, which no search has made."""

import hashlib
import io

import numpy as np
from rich.console import Console

from harness.store.runs import Outcome, Run, write_run


def run_of(seconds, baseline=np.nan, edges=10**6, *, serial_trials=None, roots=None, **changes):
    """`seconds` has a row for each root and a column for each repeat. `baseline` and `edges` go by root.

    `changes` replace fields of the Run and of its Outcome, `shared_cores`, `checksum`, `directed` and
    `vertices`. Any other is a config key, in which `graph__scale` stands for `graph.scale`.
    """
    times = np.atleast_2d(np.asarray(seconds, float))
    count, repeats = times.shape
    key = hashlib.sha256(repr((times.tobytes(), changes)).encode()).hexdigest()[:16]

    def for_each_trial(values):
        return np.broadcast_to(values, count).repeat(repeats)

    def taken(**defaults):
        return {name: changes.pop(name, default) for name, default in defaults.items()}

    trials = {
        "root": for_each_trial(np.arange(count) if roots is None else roots),
        "seconds": times.ravel(),
        "edges": for_each_trial(edges),
        "reached": for_each_trial(1000),
        "depth": for_each_trial(4),
        "valid": for_each_trial(True),
        "baseline_seconds": for_each_trial(baseline).astype(float),
    }
    if serial_trials is not None:
        trials["baseline_trial_seconds"] = np.ravel(serial_trials).astype(float)
    names = taken(key=key, algorithm="mine", graph="web", machine="host", workers=2, timing="measured")
    names |= taken(workers_used=names["workers"])
    outcome = taken(status="ok", message="", prepare_seconds=0.25, trials=trials, counters={}, trace={})
    outcome |= taken(peak_memory_bytes=None, edges_examined=None, rounds=None)
    summary = taken(checksum=names["graph"], directed=False) | {"edges": 10**6} | taken(vertices=1000)
    provenance = taken(shared_cores=False, started="2025-01-02T03:04:05+00:00", cpu="a processor")
    provenance |= {"versions": {"numba": "1"}, "command": ["bfs-harness", "run"]}
    config = {part: {"name": names[part]} for part in ("algorithm", "graph", "machine")}
    config |= {"workers": names["workers"], "root": None, "roots": None, "repeats": repeats, "seed": 0}
    for name, value in changes.items():
        part, _, option = name.partition("__")
        config[part] = config[part] | {option: value} if option else value
    return Run(
        **names, config=config, graph_summary=summary, provenance=provenance, outcome=Outcome(**outcome)
    )


def stored(folder, *runs):
    """They are read back in this order."""
    (folder / "runs").mkdir(parents=True, exist_ok=True)
    for at, run in enumerate(runs):
        run.provenance["started"] = f"2025-01-02T03:04:{at:02}+00:00"
        write_run(folder, run)
    return folder


def lines_of(shown):
    """Of a table or a command's output, without rules and empty lines, and with | between columns."""
    if not isinstance(shown, str):
        Console(file=(stream := io.StringIO()), width=10_000).print(shown)
        shown = stream.getvalue()
    rows = ([cell.strip() for cell in line.split("  ")] for line in shown.splitlines() if line.strip("─ "))
    return [" | ".join(filter(None, cells)) for cells in rows]
