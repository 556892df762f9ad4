"""The costs of a run's source lines, as the tables of its file. `docs/file-formats.md` has their columns."""

from collections import defaultdict

import numpy as np

from harness.engines.interface import LineCosts, SourceLine
from harness.engines.model.accounts import CAUSES
from harness.store.runs import Table

_TRANSFERS = CAUSES.index("transfers")


def line_tables(costs: LineCosts, trials: int) -> tuple[Table, Table, dict[str, bytes]]:
    """The tables `lines` and `sharing` and their sources, for the mean of so many trials."""
    if not costs.lines:
        return {}, {}, {}
    files, places = sorted(costs.sources), sorted(costs.lines)
    seconds = np.array([costs.lines[place] for place in places]) / trials
    lines = {
        "file": np.array([files.index(place.file) for place in places]),
        "line": np.array([place.line for place in places]),
    } | dict(zip(CAUSES, seconds.T, strict=True))
    sources = {file: costs.sources[file].encode() for file in files}
    return lines, _sharing(costs, files, trials), sources


def _sharing(costs: LineCosts, files: list[str], trials: int) -> Table:
    """Transfers overlap with other work, so the time that a line loses is shared among them by length."""
    travelled = defaultdict[SourceLine, float](float)
    for transfer, seconds in costs.transfers.items():
        travelled[transfer.place] += seconds
    rows = [
        {
            "array": each.array,
            "file": files.index(each.place.file),
            "line": each.place.line,
            "writes": each.writes,
            "other_file": files.index(each.other.file),
            "other_line": each.other.line,
            "other_writes": each.other_writes,
            "is_true": each.is_true,
            "seconds": costs.lines[each.place][_TRANSFERS] / trials * seconds / travelled[each.place],
        }
        for each, seconds in sorted(costs.transfers.items())
        if seconds and each.place in costs.lines and costs.lines[each.place][_TRANSFERS]
    ]
    names = rows[0] if rows else ()
    return {
        name: np.array([row[name] for row in rows], object if name == "array" else None) for name in names
    }
