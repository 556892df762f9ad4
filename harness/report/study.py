"""The usual views of a study's runs, which its figures, tables and opening sentences share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from harness.analysis import ratios
from harness.analysis.arrangement import Arena, Contest, arenas
from harness.store.runs import Run


@dataclass(frozen=True)
class Views:
    arenas: list[Arena]
    against: dict[str, str]
    contests: list[Contest]  # for each machine, as few as show all its graphs


def views_of(runs: list[Run], against: Sequence[str]) -> Views:
    chosen, found = ratios.selection(against, runs), arenas(runs)
    valid = (arena for arena in found if any(run.outcome.status == "ok" for run in arena.runs))
    return Views(found, chosen, [contest for arena in valid for contest in _widest(arena, chosen)])


def _widest(arena: Arena, against: dict[str, str]) -> Iterator[Contest]:
    """First the one that compares on the most graphs, with the most workers."""

    def extent(contest: Contest) -> tuple[int, int]:
        compared = {graph for each in ratios.comparisons(contest, against) for graph in each.by_graph}
        return len(compared), contest.workers

    shown: set[str] = set()
    for contest in sorted(arena.contests(), key=extent, reverse=True):
        if not shown.issuperset(contest.runs):
            shown.update(contest.runs)
            yield contest
