"""How numbers are written in a verdict."""

import math

from harness.claims.conditions import Bound

_DIGITS = range(3, 16)


def shown(value: float, bound: Bound | None = None) -> str:
    """With three digits, or as many more as it takes to stay on the same side of the bound."""
    texts = (
        f"{value:.{digits}g}" if abs(value) < 999.5 else f"{value:,.{digits - 3}f}" for digits in _DIGITS
    )
    faithful = (
        text
        for text in texts
        if not bound or bound.side_of(float(text.replace(",", ""))) == bound.side_of(value)
    )
    return next(faithful, repr(value))


def with_interval(value: float, low: float, high: float, bound: Bound | None = None) -> str:
    if math.isnan(value):
        return "no number"
    estimate, *ends = (shown(each, bound) for each in (value, low, high))
    return estimate + f" ({' to '.join(ends)})" * (ends != [estimate, estimate])
