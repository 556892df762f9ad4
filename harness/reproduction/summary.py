"""What was found of one paper, in plain words."""

from collections import Counter
from collections.abc import Iterator

from harness.reproduction.verdict_files import (
    FAILS,
    INCONCLUSIVE,
    MAIN_ROLE,
    NOT_REPRODUCED,
    NOT_RUN,
    OWN_ROLE,
    PASSES,
    REPRODUCED,
    VERDICTS,
    DrawnFigure,
    JudgedClaim,
)
from harness.support.wording import counted, listed

_PHRASES = {
    REPRODUCED: ("was reproduced", "were reproduced"),
    NOT_REPRODUCED: ("was not reproduced", "were not reproduced"),
    INCONCLUSIVE: ("is inconclusive", "are inconclusive"),
    NOT_RUN: ("was not run", "were not run"),
}


def counts(claims: list[JudgedClaim], *, main: bool | None = None) -> dict[str, int]:
    """Of the paper's own claims: all, the main ones or the others."""
    theirs = (claim for claim in claims if claim.role != OWN_ROLE and main in (None, claim.role == MAIN_ROLE))
    found = Counter(claim.verdict for claim in theirs)
    return {verdict: found[verdict] for verdict in VERDICTS}


def totals(claims: list[JudgedClaim]) -> str:
    main, others = counts(claims, main=True), counts(claims, main=False)
    if not any(main.values()):
        return _tally(others, "claim") or "It has no claim."
    return f"{_tally(main, 'main claim')} {_tally(others, 'supporting claim')}".strip()


def findings(claims: list[JudgedClaim]) -> Iterator[tuple[str, list[JudgedClaim]]]:
    """The paper's claims in groups, each under a sentence that says what was found."""
    theirs = [claim for claim in claims if claim.role != OWN_ROLE]
    undecided = [claim for claim in theirs if claim.verdict == INCONCLUSIVE]
    otherwise = [claim for claim in undecided if any(each.outcome == PASSES for each in claim.readings)]
    undecided = [claim for claim in undecided if claim not in otherwise]
    failing = [claim for claim in undecided if claim.condition and claim.condition.outcome == FAILS]
    unsure = [claim for claim in undecided if claim not in failing]
    groups = {
        "These hold here": [claim for claim in theirs if claim.verdict == REPRODUCED],
        "These do not hold": [claim for claim in theirs if claim.verdict == NOT_REPRODUCED],
        "These hold only under another reading of what the paper leaves open": otherwise,
        "Our estimate agrees with these, but is too uncertain to confirm them": [
            claim for claim in unsure if claim.conditions and claim.estimate_holds
        ],
        "Our estimate disagrees with these, but is too uncertain to count against them": [
            claim for claim in unsure if not claim.estimate_holds
        ],
        "These fail here, but our set-up or our reading of the paper could be the cause": failing,
        "These were not run": [claim for claim in theirs if claim.verdict == NOT_RUN],
    }
    return ((sentence, own) for sentence, own in groups.items() if own)


def remarks(claims: list[JudgedClaim], figures: list[DrawnFigure]) -> list[str]:
    partial, (inside, numbers) = sum(claim.is_partial for claim in claims), agreement(claims, figures)
    found = []
    if partial:
        subject = "One verdict is" if partial == 1 else f"{partial} verdicts are"
        found.append(f"{subject} partial: only generated graphs were run, and not the real-world datasets.")
    if numbers:
        found.append(
            f"Of the {counted(numbers, 'published number')} for which we have an interval, "
            f"{inside} ({inside / numbers:.0%}) {'lies' if inside == 1 else 'lie'} inside it."
        )
    return found


def agreement(claims: list[JudgedClaim], figures: list[DrawnFigure]) -> tuple[int, int]:
    """How many published numbers lie inside our interval, of those that have one. Each counts once."""
    checks = [
        check for claim in claims for each in (*claim.conditions, *claim.asides) for check in each.checks
    ]
    numbers = [(check.published, check.value, check.low, check.high) for check in checks]
    numbers += [(mark.published, *mark.ours) for figure in figures for mark in figure.marks if mark.ours]  # type: ignore[misc]
    inside = {
        (f"{published:.6g}", f"{value:.6g}"): low <= published <= high
        for published, value, low, high in numbers
        if published is not None and low < high
    }
    return sum(inside.values()), len(inside)


def _tally(found: dict[str, int], noun: str) -> str:
    parts = [f"{count} {_PHRASES[verdict][count > 1]}" for verdict, count in found.items() if count]
    return f"Of its {counted(sum(found.values()), noun)}, {listed(parts)}." if parts else ""
