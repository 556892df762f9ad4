"""Stored runs, read from Python."""

import warnings
from typing import TYPE_CHECKING

import pandas as pd

from harness.analysis.frames import trials_frame
from harness.analysis.line_frames import lines_frame
from harness.analysis.run_folders import all_runs
from harness.analysis.trace_frames import traces_frame
from harness.support.files import PathLike, user_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def load_results(path: PathLike) -> pd.DataFrame:
    """Reads the times and counters of stored runs.

    Args:
        path: an output folder, or one run file.

    Returns:
        A frame with a row for each trial, and one for a run that has none. `docs/python.md` has the columns.

    Example:
        harness.load_results("study").groupby("algorithm")["seconds"].median()
    """
    return trials_frame(all_runs(path, _warn))


def load_traces(path: PathLike) -> pd.DataFrame:
    """Reads what each worker did at each level, in the search from each stored run's first root.

    Args:
        path: an output folder, or one run file.

    Returns:
        A frame with a row for each run, level and worker. `docs/python.md` has the columns.

    Example:
        harness.load_traces("study").groupby(["algorithm", "level"])["edges"].sum()
    """
    return traces_frame(all_runs(path, _warn, with_trace=True))


def load_lines(path: PathLike) -> pd.DataFrame:
    """Reads what each source line of the modelled runs' kernels costs.

    Args:
        path: an output folder, or one run file.

    Returns:
        A frame with a row for each run, line and cause. Its `seconds` are modelled, for one search, and
        summed over the workers. `docs/python.md` has the columns.

    Example:
        harness.load_lines("study").groupby(["workers", "file", "line"])["seconds"].sum().nlargest(5)
    """
    return lines_frame(all_runs(path, _warn, with_lines=True))


def load_figures(path: PathLike) -> dict[str, "Figure"]:
    """Draws the report's figures with matplotlib, so that you can change or save them.

    Args:
        path: an output folder, or one run file.

    Returns:
        The figures, by their names in the report's folder `figures`. A figure's label is its caption.

    Example:
        for name, figure in harness.load_figures("study").items():
            figure.savefig(f"{name}.png")
    """
    from harness.report import figures, style  # late, since matplotlib is slow to load

    content = figures.content_of(user_path(path))
    with style.drawing():
        drawn = {each.name: each.figure for each in figures.of_report(content)}
    for note in content.notes:
        warnings.warn(note, stacklevel=2)
    return drawn


def _warn(text: str) -> None:
    warnings.warn(text, stacklevel=4)
