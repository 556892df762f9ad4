"""What each line of a modelled kernel costs, and how that changes with the number of workers."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from harness.analysis.statistics import identity, method
from harness.engines.interface import SourceLine, Transfer
from harness.engines.model.accounts import CAUSES, SPENT
from harness.store.runs import Run, read_run
from harness.support.wording import counted

_LEAST_SHARE = 0.005  # of a search's time, that contention must take to be worth naming
_LEAST_LINE_SHARE = 0.0005  # and a line
_MOST_LINES_NAMED = 3


class Contention(NamedTuple):
    """All transfers of one array's cache lines that are of one kind. The dearest lines come first."""

    array: str
    is_true: bool
    seconds: float
    writers: list[SourceLine]
    readers: list[SourceLine]

    @property
    def kind(self) -> str:
        return "true sharing" if self.is_true else "false sharing"


@dataclass(frozen=True)
class RunLines:
    """Seconds are those of one search, summed over the workers."""

    run: Run

    @cached_property
    def sources(self) -> dict[str, str]:
        return {file: text.decode(errors="replace") for file, text in self.run.outcome.sources.items()}

    @cached_property
    def by_cause(self) -> dict[SourceLine, dict[str, float]]:
        """The dearest line first."""
        files, table = list(self.sources), self.run.outcome.lines
        rows = zip(*(table[name].tolist() for name in ("file", "line", *CAUSES) if table), strict=True)
        costs = {
            SourceLine(files[file], line): dict(zip(CAUSES, rest, strict=True)) for file, line, *rest in rows
        }
        return dict(sorted(costs.items(), key=lambda pair: -sum(pair[1].values())))

    @cached_property
    def total(self) -> float:
        return sum(map(self.seconds, self.by_cause))

    @cached_property
    def transfers(self) -> dict[Transfer, float]:
        files, table = list(self.sources), self.run.outcome.sharing
        rows = (
            dict(zip(table, row, strict=True))
            for row in zip(*(each.tolist() for each in table.values()), strict=True)
        )
        return {
            Transfer(
                row["array"],
                SourceLine(files[row["file"]], row["line"]),
                row["writes"],
                SourceLine(files[row["other_file"]], row["other_line"]),
                row["other_writes"],
                row["is_true"],
            ): row["seconds"]
            for row in rows
        }

    def seconds(self, place: SourceLine) -> float:
        return sum(self.by_cause.get(place, {}).values())

    def matters(self, place: SourceLine) -> bool:
        return self.seconds(place) >= _LEAST_LINE_SHARE * self.total

    def false_share(self, place: SourceLine) -> float:
        """Of the time that the line loses to transfers."""
        own = [(each.is_true, seconds) for each, seconds in self.transfers.items() if each.place == place]
        return sum(seconds for is_true, seconds in own if not is_true) / (
            sum(seconds for _, seconds in own) or 1
        )

    def main_cause(self, place: SourceLine) -> str:
        if not (causes := self.by_cause.get(place)):
            return ""
        cause = max(causes, key=causes.__getitem__)
        if cause == "waiting" and place.text_in(self.sources).startswith(("@", "def ")):
            return "waiting (waking the workers)"
        if cause != "transfers":
            return cause
        return f"transfers ({'false' if self.false_share(place) > 0.5 else 'true'} sharing)"

    def contention(self) -> list[Contention]:
        groups: defaultdict[tuple[str, bool], dict[Transfer, float]] = defaultdict(dict)
        for each, seconds in self.transfers.items():
            groups[each.array, each.is_true][each] = seconds
        found = [
            Contention(*key, sum(own.values()), _lines_that(True, own), _lines_that(False, own))
            for key, own in groups.items()
        ]
        worthy = (each for each in found if each.seconds >= _LEAST_SHARE * self.total)
        return sorted(worthy, key=lambda each: -each.seconds)


def _lines_that(writes: bool, transfers: dict[Transfer, float]) -> list[SourceLine]:
    """Those that take part in a twentieth of the time, or more."""
    seconds: defaultdict[SourceLine, float] = defaultdict(float)
    for each, time in transfers.items():
        for place, does_write in {(each.place, each.writes), (each.other, each.other_writes)}:
            seconds[place] += time * (does_write == writes)
    named = (place for place in sorted(seconds) if seconds[place] >= sum(transfers.values()) / 20)
    return sorted(named, key=lambda place: -seconds[place])[:_MOST_LINES_NAMED]


def fewest_and_most(runs: list[Run]) -> list[list[Run]]:
    """Of each series of modelled runs that differ only in their workers: one run, or two."""
    series = defaultdict(list)
    for run in runs:
        if run.outcome.status == "ok" and SPENT + CAUSES[0] in run.outcome.counters:
            series[identity(replace(run, workers=0)), method(run), run.provenance.get("plugin_code")].append(
                run
            )
    by_workers = ({run.workers_used: run for run in own} for own in series.values())
    return [[own[workers] for workers in sorted({min(own), max(own)})] for own in by_workers]


def with_lines(runs: list[Run]) -> list[RunLines]:
    """Reads them again. One that an earlier release stored has no lines, and is left out."""
    loaded = (RunLines(read_run(run.path or Path(), with_lines=True)) for run in runs)
    return [each for each in loaded if each.by_cause]


def heading_of(run: Run) -> str:
    return counted(run.workers_used, "worker")
