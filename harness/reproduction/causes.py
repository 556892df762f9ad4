"""Why a claim did not hold, or could not be decided."""

from harness.reproduction.cases import Case, changed, obstacle
from harness.reproduction.evidence import NotRunError, WrongRunError
from harness.reproduction.expressions import listed
from harness.reproduction.lines import Line
from harness.reproduction.paper import Claim, Control
from harness.reproduction.ranges import Figures, Range
from harness.reproduction.runner import Runner
from harness.reproduction.verdict_files import INCONCLUSIVE, REPRODUCED, UNKNOWN
from harness.support.errors import InputError

SUBFOLDER = "controls"
_MOST_NAMED = 3


def hangs_on(found: Range, line: Line) -> list[str]:
    """The sources that cross the line alone, the furthest first. If none does, those that come nearest."""
    crossed = [end for end in (line.low, line.high) if found.span.low <= end <= found.span.high]

    def reach(source: str) -> float:
        low, high = found.sources[source]
        return max(
            (found.value - low if end <= found.value else high - found.value for end in crossed), default=0
        )

    ranked = sorted(filter(reach, found.sources), key=reach, reverse=True)
    alone = [source for source in ranked if line.verdict(*found.sources[source]) == INCONCLUSIVE]
    return (
        alone
        or ranked[:_MOST_NAMED]
        or [source for source in found.sources if len(set(found.sources[source])) > 1]
    )


def doubt(found: Range, line: Line) -> str:
    """The cause of an inconclusive verdict."""
    if line.verdict(*found.span) != INCONCLUSIVE:
        return f"its range is not known, since a variation failed: {found.gaps[0]}"
    sources = hangs_on(found, line)
    if line.verdict(*found.sources[sources[0]]) != INCONCLUSIVE:
        return f"it hangs on {listed(sources)} together"
    return "it hangs on " + "; and on ".join(f"{each}, which gives {found.sources[each]}" for each in sources)


def cause_of_failure(claim: Claim, line: Line, figures: Figures, runner: Runner) -> tuple[str, str]:
    """Who is at fault, and the cause: that of the first control which shows the effect come or go."""
    tried = []
    for control in claim.controls:
        try:
            found = _controlled(claim, control, figures, runner)
        except NotRunError:
            continue
        except WrongRunError as error:
            tried.append(f"with {' '.join(control.change)} a run is {error}")
            continue
        tried.append(f"with {' '.join(control.change)}, {control.measure or 'the figure'} is {found}")
        if (control.line or line).verdict(*found.span) == REPRODUCED:
            return control.at_fault, f"{control.at_fault}: {control.cause}; {tried[-1]}"
    return "", UNKNOWN + f"; no control settles it: {'; '.join(tried)}" * bool(tried)


def _controlled(claim: Claim, control: Control, figures: Figures, runner: Runner) -> Range:
    used = figures.evidence(control.ours, claim.names).uses
    try:
        jobs = {case: job for case in used if (job := changed(case.job, control.change))}
    except InputError as error:
        raise InputError(f"cannot make the control {' '.join(control.change)}: {error}") from None
    if reason := next(filter(None, map(obstacle, jobs.values())), "" if jobs else "no run has its keys"):
        raise NotRunError(reason)
    speedups = any(use.needs_baseline for use in used.values())
    results = dict(zip(jobs, runner.run(list(jobs.values()), SUBFOLDER, speedups=speedups), strict=True))
    cases = {
        name: [
            Case(case.asked, case.job, case.job, case.fixed, results.get(case, case.result)) for case in own
        ]
        for name, own in figures.cases.items()
    }
    return Figures(cases).range(control.ours, claim.names)
