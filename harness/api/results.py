"""`harness.load_results`: stored runs, read from Python."""

import warnings

import pandas as pd

from harness.analysis.frames import trials_frame
from harness.analysis.run_folders import all_runs
from harness.support.files import PathLike


def load_results(path: PathLike) -> pd.DataFrame:
    """One row for each trial, and one for a run that has none. `path` is an output folder or a run file."""
    return trials_frame(all_runs(path, lambda text: warnings.warn(text, stacklevel=4)))
