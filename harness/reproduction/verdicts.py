"""From a claim's conditions to its one verdict, with the cause in words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from harness.claims import Condition, Departure
from harness.reproduction.controls import tried
from harness.reproduction.evidence import Evidence
from harness.reproduction.intervals import Evaluation, Evaluator, other_answers
from harness.reproduction.outcomes import deciding, judged, outcome_of
from harness.reproduction.paper import THE_PAPER, Claim, Control
from harness.reproduction.verdict_files import (
    FAILS,
    INCONCLUSIVE,
    NO_NUMBER,
    NOT_REPRODUCED,
    NOT_RUN,
    OPEN,
    PASSES,
    REPRODUCED,
    JudgedClaim,
    JudgedCondition,
    JudgedReading,
)
from harness.support.wording import listed

_PARTIAL = "Partial: only the generated graphs were run."


class _Blame(NamedTuple):
    standing: list[str]  # departures that could explain the failure
    remarks: list[str]  # what the controls have shown besides
    conditions: list[Condition]  # that fail with nothing of ours to explain it


def judge(paper: str, claim: Claim, evaluator: Evaluator, changes: list[Departure]) -> JudgedClaim | None:
    """None while it needs runs. `changes` are the user's departures from the paper's set-up."""
    found = evaluator.evaluate(claim.test, evaluator.primary)
    evidence = found.evidence
    is_run = not evidence.problems and (found.is_pending or any(each.needed for each in found.items))
    ways = list(other_answers({question: len(each) for question, each in evidence.readings.items()}))
    others = [evaluator.evaluate(claim.test, evaluator.under(answers)) for answers in ways if is_run]
    shown = claim.beside if is_run else [*claim.stand_ins, *claim.beside]
    asides = [(evaluator.evaluate(function, evaluator.primary), function) for function in shown]
    if any(each.is_pending for each in (found, *others, *(aside for aside, _ in asides))):
        return None
    row = JudgedClaim(
        paper,
        claim.text,
        claim.source,
        evidence.kind or claim.kind,
        claim.published or NO_NUMBER,
        "",
        NOT_RUN,
        claim.passes_if,
        list(dict.fromkeys(run.key for run in evidence.runs.values())),
        id=claim.id,
        role=claim.role,
        cases=claim.cases,
        left_open=claim.left_open,
        note=claim.note,
        contradiction=claim.contradiction,
        asides=[
            condition
            for aside, function in asides
            if not aside.evidence.problems
            for condition in judged(aside, evaluator.published(function))
        ],
    )
    if not is_run:
        reported = [] if evidence.problems else judged(found, evaluator.published(claim.test))
        return _without_numbers(replace(row, asides=reported + row.asides), claim, evidence)
    conditions = judged(found, evaluator.published(claim.test))
    departures = [*evidence.departures, *_moves(evidence), *changes]
    row = replace(
        row,
        is_partial=bool(evidence.absent),
        conditions=[each for each in conditions if each.needed],
        asides=[each for each in conditions if not each.needed] + row.asides,
        readings=list(map(_reading, others)),
        departures=[each.text for each in _all_of(departures, found.items)],
    )
    row = _decided_by(deciding(conditions), row)
    if evidence.gaps and row.low == row.high:  # equal ends would say that it is exact
        row = replace(row, low=None, high=None)
    if outcome_of(conditions) == PASSES:
        return _finished(row, REPRODUCED)
    if outcome_of(conditions) == OPEN or any(reading.outcome != FAILS for reading in row.readings):
        doubtful = [
            item for item, each in zip(found.items, conditions, strict=True) if not each.estimate_holds
        ]
        return _finished(row, INCONCLUSIVE, *_doubts(row, evidence.gaps, _all_of(departures, doubtful)))
    failing = [item for item, each in zip(found.items, conditions, strict=True) if each.outcome == FAILS]
    blame = _blame(claim, failing, departures, evaluator)
    return blame and _failed(row, blame)


def _without_numbers(row: JudgedClaim, claim: Claim, evidence: Evidence) -> JudgedClaim:
    reason = evidence.problems[0] if evidence.problems else claim.note or "its test requires nothing"
    row = replace(row, ours=reason, cause=reason, note="" if reason == claim.note else claim.note)
    if evidence.wrong and claim.fails_if_wrong:
        return replace(
            row, verdict=NOT_REPRODUCED, ours=evidence.wrong[0], cause=f"a run is {evidence.wrong[0]}"
        )
    return row


def _decided_by(condition: JudgedCondition, row: JudgedClaim) -> JudgedClaim:
    check, at = condition.decider, row.conditions.index(condition)
    return replace(
        row, deciding=at, kind=check.kind, ours=check.ours, value=check.value, low=check.low, high=check.high
    )


def _finished(row: JudgedClaim, verdict: str, *sentences: str) -> JudgedClaim:
    return replace(row, verdict=verdict, cause=" ".join([*[_PARTIAL] * row.is_partial, *sentences]))


def _reading(other: Evaluation[Condition]) -> JudgedReading:
    evidence = other.evidence
    answers = [evidence.readings[question][at] for question, at in evidence.scenario.answers.items() if at]
    if evidence.problems:
        return JudgedReading(listed(answers), OPEN, False, f"Not run: {evidence.problems[0]}.", is_run=False)
    conditions = judged(other, {})
    holds = all(each.estimate_holds for each in conditions)
    return JudgedReading(listed(answers), outcome_of(conditions), holds, deciding(conditions).sentence)


def _doubts(row: JudgedClaim, gaps: list[str], suspects: list[Departure]) -> Iterator[str]:
    """The cause of a verdict that the intervals or the readings leave open."""
    condition = deciding(row.conditions)
    if gaps:
        yield f"Its interval is not known, since {gaps[0]}."
    elif condition.outcome == FAILS:
        yield f"It fails under the primary reading of the paper{_hope_in(row.readings)}."
    else:
        ours, other = ("passes", "a failure") if row.estimate_holds else ("fails", "a pass")
        sources = listed(condition.decider.depends_on)
        yield f"Our estimate {ours}, but given {sources}, {other} is possible too."
    if holding := [each.name for each in row.readings if each.outcome == PASSES]:
        yield f"It holds with {holding[0]}."
    elif not row.estimate_holds and (hopeful := [each.name for each in row.readings if each.estimate_holds]):
        yield f"Our estimate passes with {hopeful[0]}."
    if not row.estimate_holds and suspects:
        yield f"Our own set-up could be the cause: {'; '.join(each.text for each in suspects)}."


def _hope_in(readings: list[JudgedReading]) -> str:
    if any(each.estimate_holds for each in readings):
        return ""
    (hopeful, *_) = (each for each in readings if each.outcome != FAILS)
    if not hopeful.is_run:
        return f", and was not run with {hopeful.short_name}"
    return (
        f". Our estimate fails under the others too, but with {hopeful.short_name} the interval allows a pass"
    )


def _moves(evidence: Evidence) -> list[Departure]:
    moved = dict.fromkeys(
        each.job.machine.name for each in evidence.used if each.is_moved and each in evidence.timed
    )
    return [Departure(f"it ran on {name}, which is not the paper's machine") for name in moved]


def _all_of(departures: list[Departure], conditions: list[Condition]) -> list[Departure]:
    return list(
        dict.fromkeys([*(each for condition in conditions for each in condition.unless), *departures])
    )


def _blame(
    claim: Claim, failing: list[Condition], departures: list[Departure], evaluator: Evaluator
) -> _Blame | None:
    """A departure stands unless the claim still fails under its control. None while controls need runs."""
    suspects, measures = _all_of(departures, failing), {each.measure for each in failing}

    def test(study: Evidence) -> list[Condition]:
        return [each for each in claim.test(study) if each.measure in measures]

    controls = {each: Control(each.text, each.control.split(), test) for each in suspects if each.control}
    controls |= {Departure(each.cause, " ".join(each.change)): each for each in claim.controls}
    trials = {departure: tried(control, evaluator) for departure, control in controls.items()}
    standing, remarks = {each: each.text for each in suspects if each not in trials}, []
    for departure, trial in trials.items():
        if trial is None:
            return None
        if controls[departure].at_fault == THE_PAPER:
            remarks += [f"The cause lies with {departure.text}; {trial.text}."] * (trial.outcome == PASSES)
        elif trial.outcome == FAILS:
            remarks.append(f"A control rules out this cause: {departure.text}; {trial.text}.")
        else:
            standing[departure] = f"{departure.text}; {trial.text}"
    own = {each for condition in failing for each in condition.unless} - set(departures)
    unexplained = [
        each for each in failing if standing.keys() <= own and standing.keys().isdisjoint(each.unless)
    ]
    return _Blame(list(standing.values()), remarks, unexplained)


def _failed(row: JudgedClaim, blame: _Blame) -> JudgedClaim:
    if not blame.conditions:
        cause = f"It fails here, but our own set-up could be the cause: {'; '.join(blame.standing)}."
        return _finished(row, INCONCLUSIVE, cause, *blame.remarks)
    measures = {each.measure for each in blame.conditions}
    condition = deciding([each for each in row.conditions if each.measure in measures])
    is_whole = any(each.is_for_each_graph for each in blame.conditions)
    row = replace(_decided_by(condition, row), is_partial=row.is_partial and not is_whole)
    alone = "We know of no departure of ours that could explain this."
    return _finished(row, NOT_REPRODUCED, condition.sentence, *blame.remarks, alone)
