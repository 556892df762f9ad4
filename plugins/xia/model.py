"""Section 3.3: the four stages of a level, and equations 1 and 2 fitted to a run."""

import math

import numpy as np

from harness.plugin import Array


def parallel_time(serial: float, alpha: float, threads: float, levels: int, barrier: float) -> float:
    """Equation 1."""
    return serial / (alpha * threads) + levels * barrier


def least_work(barrier: float, alpha: float, threads: float) -> float:
    """Equation 2: the serial time that a level must exceed for the threads to be of use."""
    return barrier / (1 - 1 / (alpha * threads)) if alpha * threads > 1 else math.inf


def stages(trace: dict[str, Array]) -> dict[str, Array]:
    """They add up to the level's time. If one thread ends before another begins, T_C is zero."""
    first_began, last_began = np.nanmin(trace["began"], axis=1), np.nanmax(trace["began"], axis=1)
    first_ended, last_ended = np.nanmin(trace["ended"], axis=1), np.nanmax(trace["ended"], axis=1)
    return {
        "t_bc": last_began - first_began,
        "t_c": np.maximum(first_ended - last_began, 0),
        "t_cb": last_ended - np.maximum(first_ended, last_began),
        "t_b": np.append(first_began[1:] - last_ended[:-1], 0),
    }


def explain(trace: dict[str, Array]) -> dict[str, Array]:
    """T_S is the time that all threads together spent computing, so alpha measures balance alone."""
    parts = stages(trace)
    levels, threads = trace["began"].shape
    serial = float(np.nansum(trace["ended"] - trace["began"]))
    computing = float(sum(parts[name].sum() for name in ("t_bc", "t_c", "t_cb")))
    alpha = serial / (threads * computing) if computing else 1.0
    barrier = float(parts["t_b"].sum()) / max(levels - 1, 1)
    fit = {
        "fit_serial_seconds": serial,
        "fit_alpha": alpha,
        "fit_barrier_seconds": barrier,
        "fit_parallel_seconds": parallel_time(serial, alpha, threads, levels, barrier),
        "fit_scales": serial / levels > least_work(barrier, alpha, threads),
    }
    return {"lambda": trace["active"].max(axis=1)} | parts | {name: np.array(fit[name]) for name in fit}
