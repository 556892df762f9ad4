"""From runs to a verdict."""

import contextlib
import math
from collections.abc import Iterator

import numpy as np

from harness.analysis.resampling import interval
from harness.reproduction.evidence import Evidence, NotRunError, Results, WrongRunError
from harness.reproduction.paper import Claim, Line, Paper, evaluate, shown
from harness.reproduction.verdict_files import INCONCLUSIVE, NOT_REPRODUCED, NOT_RUN, REPRODUCED, JudgedClaim
from harness.support.errors import InputError


def verdict_of(low: float, high: float, line: Line) -> str:
    if line.low <= low and high <= line.high:
        return REPRODUCED
    return NOT_REPRODUCED if high < line.low or low > line.high else INCONCLUSIVE


def judge(paper: str, claim: Claim, results: Results) -> JudgedClaim:
    evidence = Evidence(results)
    try:
        value, low, high = _estimate(claim, claim.ours, evidence)
        ours, verdict = _shown(value, low, high), verdict_of(low, high, claim.line)
    except WrongRunError as error:
        ours, verdict = str(error), NOT_REPRODUCED
    except NotRunError as error:
        ours, verdict = str(error), NOT_RUN
        ours += "".join(_asides(claim, claim.stand_in, "the stand-in ", evidence))
    ours += "".join(_asides(claim, claim.beside, "", Evidence(results)))
    kinds = " and ".join(sorted(evidence.kinds - {"counted"} or evidence.kinds))
    texts = (
        claim.text,
        claim.source,
        kinds or claim.kind or "",
        claim.published,
        ours,
        verdict,
        claim.line.text,
    )
    return JudgedClaim(paper, *texts, list(evidence.keys))


def _asides(claim: Claim, expressions: dict[str, str], prefix: str, evidence: Evidence) -> Iterator[str]:
    for name, expression in expressions.items():
        with contextlib.suppress(NotRunError, WrongRunError):
            yield f"; {prefix}{name} gives {_shown(*_estimate(claim, expression, evidence))}"


def published_points(paper: Paper, results: Results) -> dict[str, dict[str, float]]:
    points: dict[str, dict[str, float]] = {}
    for entry, names in paper.points:
        with contextlib.suppress(NotRunError):
            key = evaluate(entry["at"], names | Evidence(results).names()).stored.key
            figures = {
                name: float(evaluate(entry[name], names)) for name in ("speedup", "mteps") if name in entry
            }
            points[key] = points.get(key, {}) | figures
    return points


def _estimate(claim: Claim, expression: str, evidence: Evidence) -> tuple[float, float, float]:
    try:
        with np.errstate(all="ignore"):
            value, low, high = interval(evaluate(expression, claim.names | evidence.names()))
    except (NotRunError, WrongRunError):
        raise
    except Exception as error:
        raise InputError(
            f"cannot compute the claim {claim.text!r}: {type(error).__name__}: {error}"
        ) from None
    if math.isnan(value + low + high) and not math.isinf(value):
        raise NotRunError("its runs give no number")
    return value, low, high


def _shown(*figures: float) -> str:
    value, low, high = map(shown, figures)
    return value if low == high else f"{value} ({low} to {high})"
