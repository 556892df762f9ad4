"""Whether new runs agree with the stored ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from harness.analysis import differences, resampling
from harness.analysis.estimates import Interval
from harness.artifact.manifest import Entry, Manifest
from harness.artifact.remaking import Remade
from harness.reproduction.verdict_files import read_verdicts
from harness.store.runs import Run
from harness.support.wording import counted

# Unless a run has several processes, its interval covers the noise within one. Two often differ by more.
FURTHER_MEASUREMENTS = 2
_ANOTHER_MODEL = "they repeat only with the archive's harness, its numba and its minor version of Python"


@dataclass
class Finding:
    subject: str
    if_sound: str = "identical"
    compared: int = 0
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    differing: int = 0

    def add(self, title: str, faults: list[str]) -> None:
        self.compared, self.differing = self.compared + 1, self.differing + bool(faults)
        self.faults += (f"{title}: {fault}" for fault in faults)


def exact_findings(entries: list[Entry], old: dict[str, Run], new: dict[str, Remade | str]) -> list[Finding]:
    graphs, answers, counters, times = map(Finding, ("graphs", "answers", "counters", "modelled times"))
    for entry in entries:
        before, after = old[entry.key], new[entry.key]
        if isinstance(after, str):
            answers.add(entry.title, [f"it could not be made: {after}"])
            continue
        graphs.add(entry.title, differences.of_graphs(before, after.run))
        answers.add(entry.title, differences.of_answers(before, after.run))
        if before.outcome.status != after.run.outcome.status:
            continue
        answers.remarks += [f"{entry.title}: wrong, as it was in the archive"] * (
            before.outcome.status == "wrong"
        )
        is_modelled = before.timing == "modelled"
        if is_modelled or before.workers_used == 1 or after.counts_repeat:
            counters.add(entry.title, differences.of_counts(before, after.run)[1])
        if is_modelled:
            times.add(entry.title, differences.of_modelled_times(before, after.run)[1])
            if times.faults and before.provenance.get("model") != after.run.provenance.get("model"):
                times.remarks = [_ANOTHER_MODEL]
    return [graphs, answers, counters, times]


def speedups(
    entries: list[Entry],
    old: dict[str, Run],
    new: dict[str, Remade | str],
    measure_again: Callable[[list[Entry], int], dict[str, Remade | str]],
) -> Finding:
    """Two agree if their 95% confidence intervals overlap. One that does not is measured again."""
    finding, tries = Finding("measured speed-ups", "within their intervals"), dict[str, list[Run]]()
    for entry in entries:
        before, after = old[entry.key], new[entry.key]
        if _has_speedup(before) and isinstance(after, Remade) and after.run.outcome.status == "ok":
            if reason := _why_not_comparable(before, after.run):
                finding.remarks.append(f"{entry.title}: not compared, since {reason}")
            else:
                tries[entry.key] = [after.run]
    compared = [entry for entry in entries if entry.key in tries]
    for number in range(2, 2 + FURTHER_MEASUREMENTS):
        if doubtful := [each for each in compared if not _agree(old[each.key], tries[each.key])]:
            for key, again in measure_again(doubtful, number).items():
                tries[key] += (
                    [again.run] if isinstance(again, Remade) and again.run.outcome.status == "ok" else []
                )
    for entry in compared:
        before, runs = old[entry.key], tries[entry.key]
        text = f"{_shown(before)} -> {', then '.join(map(_shown, runs))}"
        finding.add(entry.title, [] if _agree(before, runs) else [text])
        if len(runs) > 1 and _agree(before, runs):
            finding.remarks.append(f"{entry.title}: agrees only when it is measured again: {text}")
    finding.remarks += ["the same command shows these measurements again; a new --out makes new ones"] * bool(
        finding.faults
    )
    return finding


def _has_speedup(run: Run) -> bool:
    """The serial search is its own baseline."""
    is_measured = run.timing == "measured" and run.outcome.status == "ok"
    return is_measured and abs(resampling.speedup(run).value - 1) > 1e-12


def _why_not_comparable(old: Run, new: Run) -> str:
    if new.provenance["cores"] < min(old.workers_used, old.provenance["cores"]):
        return f"this computer has only {counted(new.provenance['cores'], 'core')} for it"
    return "" if _interval(old) and _interval(new) else "it has too few trials for an interval"


def _interval(run: Run) -> Interval | None:
    return resampling.speedup(run).interval()


def _agree(old: Run, tries: list[Run]) -> bool:
    """Measurements on both sides of the stored interval enclose it."""
    ends = [each for each in map(_interval, tries) if each]
    stored = _interval(old)
    assert stored is not None  # or they would not be compared
    return min(each.low for each in ends) <= stored.high and max(each.high for each in ends) >= stored.low


def _shown(run: Run) -> str:
    ends = _interval(run)
    return f"{resampling.speedup(run).value:.3g}" + (f" ({ends.low:.3g} to {ends.high:.3g})" if ends else "")


def verdicts(old: Path, new: Path) -> Finding:
    before, after = (
        {(each.paper, each.id or each.claim): each.label for each in read_verdicts(folder).claims}
        for folder in (old, new)
    )
    finding = Finding("verdicts")
    for claim, label in before.items():
        now = after.get(claim, "not judged")
        finding.add(claim[1], [f"{label} -> {now}"] * (now != label))
    return finding


def environment(manifest: Manifest, pairs: list[tuple[Run, Run]]) -> Iterator[str]:
    """A user's plugin is the archive's own, although its digest changes with its place.

    The archive's wheel knows no commit, and the digests tell whether its code is the same.
    """
    for old, new in pairs:
        is_own = bool(old.provenance.get("own_code", {}).get("plugins"))
        ignored = ("plugin_code",) * is_own + ("commit",) * (new.provenance.get("commit") is None)
        yield from (line for line in differences.of_environment(old, new) if not line.startswith(ignored))
        installed = new.provenance["packages"]
        for name, version in manifest.packages.items():
            if name not in new.provenance["versions"] and installed.get(name) != version:
                yield f"{name}: {version} -> {installed.get(name)}"
