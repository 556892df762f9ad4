"""The values of an override, such as `sort(range(2,7,2))`, as Hydra's manual defines its functions.

Hydra parses the override. Its own functions reverse a range into other values, add up the rounding errors
of a fractional step, and turn the text '007' into the number 7, so the values are worked out here.
"""

import contextlib
import math
import random
import re
import secrets
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser, create_functions
from hydra.core.override_parser.types import (
    ChoiceSweep,
    Glob,
    IntervalSweep,
    Quote,
    QuotedString,
    RangeSweep,
    Sweep,
)
from hydra.errors import HydraException

from harness.support.errors import InputError, nearest

MOST_RUNS = 100_000  # all are composed and checked before the first starts

NAMES = tuple(create_functions().functions)
_SHUFFLE_SEED = secrets.randbits(64)  # a command that expands an override twice needs the same order twice


def require_few_runs(runs: float, subject: str = "the sweep") -> None:
    if runs > MOST_RUNS:
        raise InputError(f"{subject} makes {runs:,.0f} runs, and a sweep has at most {MOST_RUNS:,}; split it")


def values_of(override: str) -> tuple[list[Any], bool]:
    """Its values, and whether it is written as a sweep. For `glob`, Hydra must be initialised."""
    try:
        (parsed,) = _PARSER.parse_overrides([override])
        value = parsed.value()
        if isinstance(value, Glob):
            values = _matches(value, parsed.key_or_group)
        else:
            values = _items(value) if isinstance(value, Sweep) else [_plain(value)]
    except (HydraException, InputError) as error:
        raise InputError(f"cannot understand {override!r}: {_cause(error, override)}") from None
    if not values:
        raise InputError(f"{override} gives no values")
    return values, parsed.is_sweep_override()


def interval_of(override: str) -> IntervalSweep | None:
    """Only a sweeper can choose from one."""
    with contextlib.suppress(HydraException, InputError):
        if isinstance(value := _PARSER.parse_overrides([override])[0].value(), IntervalSweep):
            return value
    return None


def spelled(value: Any) -> str:
    """As Hydra's grammar would read it back, with its type."""
    if isinstance(value, list):
        return f"[{','.join(map(spelled, value))}]"
    if isinstance(value, dict):
        keys = (re.sub(r"([\\()\[\]{}:=,\s])", r"\\\1", str(key)) for key in value)
        return "{" + ",".join(map("{}:{}".format, keys, map(spelled, value.values()))) + "}"
    if isinstance(value, str):
        is_name = value.isascii() and value.isidentifier()
        is_bare = is_name and value.lower() not in ("null", "true", "false", "inf", "nan")
        return value if is_bare else str(QuotedString(value, Quote.single).with_quotes())
    return "null" if value is None else str(value)


def _cause(error: Exception, override: str) -> str:
    lines = [line for line in str(error).splitlines() if not line.startswith("Error parsing override")]
    if function := re.search(r"Unknown function '(\w+)'", lines[0]):
        return f"there is no function {function[1]}; the nearest is {nearest(function[1], NAMES)!r}"
    if re.search(r"\s[+~]*[\w./]+=", re.sub(r"\(.*\)", "", override)):
        return "it holds several keys; give each as an argument of its own"
    return re.sub(r"^\w+ while evaluating '.*?': ", "", lines[0]) or "a function cannot take such a value"


def _items(sweep: Sweep) -> list[Any]:
    if isinstance(sweep, IntervalSweep):
        raise InputError(
            "an interval has no list of values; use range(START,STOP,STEP), or add hydra/sweeper=optuna"
        )
    if isinstance(sweep, RangeSweep):
        return _range(sweep.start, sweep.stop, sweep.step)
    assert isinstance(sweep, ChoiceSweep)
    return list(map(_plain, sweep.list))


def _range(*bounds: Any) -> list[Any]:
    """In decimal arithmetic, so that range(0,0.9,0.3) stops at 0.6."""
    if not bounds[2] or not all(abs(bound) < 1e308 and not isinstance(bound, bool) for bound in bounds):
        raise InputError("a range needs finite numbers, and a step other than 0")
    start, stop, step = (Fraction(str(bound)) for bound in bounds)
    count = math.ceil((stop - start) / step)
    require_few_runs(min(count, 10**308), "the range")
    kind = int if all(isinstance(bound, int) for bound in bounds) else float
    return [kind(start + step * index) for index in range(count)]


def _matches(glob: Glob, group: str) -> list[str]:
    names = GlobalHydra.instance().config_loader().get_group_options(group)
    if not names:
        raise InputError(f"glob chooses among the names of a group, such as algorithm, and {group} is none")
    include, exclude = (list(map(str, _plain(patterns))) for patterns in (glob.include, glob.exclude))
    return Glob(include, exclude).filter(names)


def _plain(value: Any) -> Any:
    if isinstance(value, Sweep | Glob):
        raise InputError("a sweep cannot be an item of a list or of another sweep; write its values out")
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value


def _reordered(order: Callable[[list[Any]], list[Any]], given: tuple[Any, ...], named: dict[str, Any]) -> Any:
    """`sort` and `shuffle` take a sweep, a list, one value, or several values, which make a sweep."""
    if not (given or named) or len(named) + bool(given) > 1:
        raise InputError("sort and shuffle take one sweep, one list, or some values")
    first, *others = (*given, *named.values())
    if others:
        return ChoiceSweep(list=order(_plain([first, *others])), simple_form=True)
    if isinstance(first, Sweep):
        return ChoiceSweep(list=order(_items(first)))
    return order(_plain(first)) if isinstance(first, list) else first


def _sort(*given: Any, reverse: bool = False, **named: Any) -> Any:
    return _reordered(lambda items: sorted(items, reverse=reverse), given, named)


def _shuffle(*given: Any, **named: Any) -> Any:
    def order(items: list[Any]) -> list[Any]:
        return random.Random(_SHUFFLE_SEED).sample(items, len(items))

    return _reordered(order, given, named)


_PARSER = OverridesParser.create()
_PARSER.functions.functions.update(sort=_sort, shuffle=_shuffle)  # Hydra still checks their arguments
