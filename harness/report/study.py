"""The usual views of a study's runs, which its figures, tables and opening sentences share."""

from collections.abc import Sequence
from dataclasses import dataclass

from harness.analysis import ratios
from harness.analysis.arrangement import Arena, Contest, arenas
from harness.store.runs import Run


@dataclass(frozen=True)
class Views:
    arenas: list[Arena]
    against: dict[str, str]
    # For each machine: the most workers with which contestants met, or else the most at all.
    contests: list[Contest]


def views_of(runs: list[Run], against: Sequence[str]) -> Views:
    chosen, found = ratios.selection(against, runs), arenas(runs)
    widest = (
        max(arena.contests(), key=lambda each: (bool(ratios.comparisons(each, chosen)), each.workers))
        for arena in found
        if any(run.outcome.status == "ok" for run in arena.runs)
    )
    return Views(found, chosen, list(widest))
