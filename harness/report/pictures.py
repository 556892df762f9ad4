"""Saves a report's figures, which takes most of its time."""

import base64
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from harness.report import style
from harness.report.figures import Drawn
from harness.support import host
from harness.support.files import replacing

_FIGURES_FOR_A_PROCESS = 4
_inherited: list[Drawn] = []  # in a forked process, since a figure is slow to pickle


class Picture(NamedTuple):
    name: str
    caption: str
    source: str  # a data URL
    is_narrow: bool


def save_all(figures: list[Drawn], folder: Path) -> list[Picture]:
    processes = min(host.available_cores(), len(figures) // _FIGURES_FOR_A_PROCESS)
    if processes < 2:
        return [_save(drawn, folder) for drawn in figures]
    with ProcessPoolExecutor(
        processes, multiprocessing.get_context("fork"), _inherited.extend, (figures,)
    ) as pool:
        return list(pool.map(_save_inherited, range(len(figures)), [folder] * len(figures)))


def _save_inherited(index: int, folder: Path) -> Picture:
    return _save(_inherited[index], folder)


def _save(drawn: Drawn, folder: Path) -> Picture:
    _, name, figure = drawn
    for suffix in ("pdf", "svg"):
        with replacing(folder / f"{name}.{suffix}") as temporary:
            figure.savefig(temporary, format=suffix)
        figure.set_layout_engine("none")  # it is laid out now, which takes most of the time
    encoded = base64.b64encode((folder / f"{name}.svg").read_bytes()).decode()
    return Picture(
        name,
        str(figure.get_label()),
        f"data:image/svg+xml;base64,{encoded}",
        figure.get_figwidth() < style.WIDTH,
    )
