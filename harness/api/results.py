"""Stored runs, read from Python."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from harness.analysis.frames import trials_frame
from harness.analysis.line_frames import lines_frame
from harness.analysis.run_folders import all_runs, newest_runs, with_distinct_graph_names
from harness.analysis.study_frames import profile_frame, ratios_frame, scaling_frame
from harness.analysis.trace_frames import traces_frame
from harness.support.errors import InputError
from harness.support.files import PathLike, user_path
from harness.support.options import checked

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


def load_figures(path: PathLike, against: str | Sequence[str] = ()) -> dict[str, "Figure"]:
    """Draws the report's figures with matplotlib, so that you can change or save them.

    Args:
        path: an output folder, or one run file.
        against: what the others are compared with, such as "openmp_style" or "graph.order=given".

    Returns:
        The figures, by their names in the report's folder `figures`. A figure's label is its caption.

    Example:
        for name, figure in harness.load_figures("study").items():
            figure.savefig(f"{name}.png")
    """
    from harness.report import figures, style  # late, since matplotlib is slow to load

    content = figures.content_of(user_path(path), _words(against))
    with style.drawing():
        drawn = {each.name: each.figure for each in figures.of_report(content)}
    for note in content.notes:
        warnings.warn(note, stacklevel=2)
    return drawn


@dataclass(frozen=True, eq=False)
class Study:
    """What `load_study` has worked out. `docs/python.md` has the frames' columns.

    Attributes:
        scaling: self-relative speed-up and efficiency, for each number of workers.
        ratios: each algorithm's speed-up over its reference, on each graph and in the geometric mean.
        profile: the steps of each algorithm's performance profile.
        latex: the text of each file in the report's folder `tables`, by its name.
        setup: the paragraph on the hardware and the software.
        findings: the sentences with which the report opens.
    """

    scaling: pd.DataFrame
    ratios: pd.DataFrame
    profile: pd.DataFrame
    latex: dict[str, str]
    setup: str
    findings: list[str]


def load_study(path: PathLike, against: str | Sequence[str] = ()) -> Study:
    """Works out the numbers and the text that a paper usually needs.

    Args:
        path: an output folder, or one run file.
        against: what the others are compared with, such as "openmp_style" or "graph.order=given".

    Returns:
        A `Study`, with `scaling`, `ratios`, `profile`, `latex`, `setup` and `findings`.

    Example:
        harness.load_study("study", against="openmp_style").ratios
    """
    from harness.report import findings, grids, latex, setup, study

    if not (runs := with_distinct_graph_names(newest_runs(path, _warn))):
        raise InputError(f"no run file in {path} can be read")
    views, paragraph = study.views_of(runs, _words(against)), setup.paragraph(runs)
    contests = [contest for arena in views.arenas for contest in arena.contests()]
    return Study(
        scaling_frame(views.arenas),
        ratios_frame(contests, views.against),
        profile_frame(contests),
        latex.files(grids.grids(views), paragraph),
        paragraph,
        findings.findings(runs, views),
    )


def _words(against: str | Sequence[str]) -> list[str]:
    given = (
        against.split()
        if isinstance(against, str)
        else list(against)
        if isinstance(against, tuple)
        else against
    )
    return list(checked("against", given, list[str]))


def _warn(text: str) -> None:
    warnings.warn(text, stacklevel=4)
