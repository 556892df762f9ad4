"""A few sentences on one paper's verdicts: what held, what did not, and why."""

from collections import Counter
from collections.abc import Iterator

from harness.reproduction.expressions import listed
from harness.reproduction.paper import BY_THE_AMOUNT, DIRECTION, SIZE
from harness.reproduction.verdict_files import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_RUN,
    REPRODUCED,
    VERDICTS,
    JudgedClaim,
)

_MOST_NAMED = 3


def counts(claims: list[JudgedClaim]) -> dict[str, int]:
    """Of the paper's own claims."""
    found = Counter(claim.verdict for claim in claims if not claim.is_own)
    return {verdict: found[verdict] for verdict in VERDICTS}


def sentences(claims: list[JudgedClaim]) -> list[str]:
    theirs = [claim for claim in claims if not claim.is_own]
    with_verdict = {verdict: [claim for claim in theirs if claim.verdict == verdict] for verdict in VERDICTS}
    found = [*_overall([claim for claim in theirs if claim.verdict != NOT_RUN])]
    if held := [claim for claim in with_verdict[REPRODUCED] if claim.question != SIZE]:
        found.append(f"Held: {_quoted(held)}.")
    found += _failures(with_verdict[NOT_REPRODUCED])
    sources = Counter(
        claim.hangs_on[0].partition(" (")[0] for claim in with_verdict[INCONCLUSIVE] if claim.hangs_on
    )
    if sources:
        found.append(f"The inconclusive ones hang most on {_commonest(sources)}.")
    if reasons := Counter(claim.cause.partition(";")[0] for claim in with_verdict[NOT_RUN] if claim.cause):
        found.append(f"Not run: {_commonest(reasons)}.")
    return found


def _overall(ran: list[JudgedClaim]) -> Iterator[str]:
    if not ran:
        yield "None of its claims was run."
        return
    yield f"Of its {len(ran)} {'verdict' if len(ran) == 1 else 'verdicts'}, {_tally(ran)}."
    for question in (DIRECTION, SIZE):
        if own := [claim for claim in ran if claim.question == question]:
            yield f"Of those on a {question}, {_tally(own)}."


def _tally(claims: list[JudgedClaim]) -> str:
    held, failed, undecided = map(counts(claims).get, (REPRODUCED, NOT_REPRODUCED, INCONCLUSIVE))
    return f"{held} held, {failed} did not, and {undecided} could go either way"


def _failures(failed: list[JudgedClaim]) -> Iterator[str]:
    """One sentence for each cause."""
    causes: dict[str, list[JudgedClaim]] = {}
    for claim in failed:
        causes.setdefault(claim.cause.partition("; with ")[0] if claim.at_fault else "", []).append(claim)
    for cause, own in causes.items():
        at_fault, _, why = cause.partition(": ")
        reason = f"The cause lies with {at_fault}: {why}." if cause else "No control has shown why."
        yield f"Did not hold: {_quoted(own)}. {reason}"


def _quoted(claims: list[JudgedClaim]) -> str:
    """A size is not named beside its own direction."""
    stems = [claim.claim.removesuffix(".") for claim in claims]
    titles = [f"“{stem}”" for stem in stems if not any(f"{other}{BY_THE_AMOUNT}" == stem for other in stems)]
    rest = len(titles) - _MOST_NAMED
    return listed(titles[:_MOST_NAMED] + [f"{rest} more"] * (rest > 0))


def _commonest(texts: Counter[str]) -> str:
    named = [f"{text} ({count})" for text, count in texts.most_common(_MOST_NAMED)]
    rest = sum(count for _, count in texts.most_common()[_MOST_NAMED:])
    return listed(named + [f"others ({rest})"] * (rest > 0))
