"""A paper's file: its published numbers, its experiments and its claims."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from harness.config import catalogue
from harness.support.errors import InputError, unknown

_CLAIM_KEYS = {"claim", "source", "published", "ours", "test"}
_OPTIONAL_KEYS = {"for", "where", "kind", "stand_in", "beside"}
_INPUT_KEYS = {"fact", "source", "applies", "ours", "test"}


def evaluate(expression: Any, names: dict[str, Any]) -> Any:
    """A paper's file is trusted as a plugin is: its expressions are Python."""
    return eval(f"({expression})", dict(names))


def filled(template: Any, names: dict[str, Any]) -> str:
    return re.sub(r"\{([^{}]+)\}", lambda part: str(evaluate(part[1], names)), str(template))


def shown(figure: float) -> str:
    return f"{figure:.3g}" if abs(figure) < 999.5 else f"{figure:,.0f}"


@dataclass(frozen=True)
class Line:
    """The values that would reproduce a claim."""

    low: float
    high: float
    text: str

    @classmethod
    def of(cls, test: str) -> "Line":
        match test.split():
            case ["at", "least", number]:
                return cls(float(number), math.inf, test)
            case ["at", "most", number]:
                return cls(-math.inf, float(number), test)
            case ["between", low, "and", high]:
                return cls(float(low), float(high), test)
            case ["within", percent, "of", number] if percent.endswith("%"):
                reach = abs(float(number)) * float(percent[:-1]) / 100
                return cls(float(number) - reach, float(number) + reach, test)
        raise ValueError(
            f"the test {test!r} is not 'at least X', 'at most X', 'between X and Y' or 'within P% of X'"
        )


@dataclass(frozen=True)
class Claim:
    text: str
    source: str
    published: str
    ours: str
    line: Line
    kind: str | None  # by default that of the figures which `ours` uses
    stand_in: dict[str, str]  # shown if the claim is not run
    beside: dict[str, str]  # always shown; neither decides anything
    names: dict[str, Any]


@dataclass(frozen=True)
class InputFact:
    """Its texts are filled in for each graph that it applies to."""

    text: str
    source: str
    applies: str
    ours: str
    test: str
    names: dict[str, Any]


@dataclass(frozen=True)
class Experiment:
    name: str
    sweeps: list[list[str]]
    may_be_wrong: bool


@dataclass(frozen=True)
class Paper:
    name: str
    inputs: list[InputFact]
    experiments: list[Experiment]
    claims: list[Claim]
    points: list[tuple[dict[str, Any], dict[str, Any]]]  # each with the names for its expressions


def load_paper(name: str, size: str) -> Paper:
    content = catalogue.entry("paper", name)
    if size not in content.get("sizes", [size]):
        raise unknown("size", size, content["sizes"])
    try:
        tables = {
            title: [SimpleNamespace(**dict(zip(table["columns"], row, strict=True))) for row in table["rows"]]
            for title, table in content.get("published", {}).items()
        }
        names = tables | content.get("sizes", {}).get(size, {})
        inputs = [
            _input(entry, scope) for entry in content.get("inputs", []) for scope in _scopes(entry, names)
        ]
        experiments = [_experiment(title, entry, names) for title, entry in content["experiments"].items()]
        claims = [_claim(entry, scope) for entry in content["claims"] for scope in _scopes(entry, names)]
        points = [(entry, scope) for entry in content.get("points", []) for scope in _scopes(entry, names)]
    except Exception as error:
        raise InputError(f"the paper {name} is malformed: {type(error).__name__}: {error}") from None
    return Paper(name, inputs, experiments, claims, points)


def _scopes(entry: dict[str, Any], names: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """An entry with `for` is repeated, with each item as `row`."""
    for row in evaluate(entry.get("for", "[None]"), names):
        if evaluate(entry.get("where", True), names | {"row": row}):
            yield names | {"row": row}


def _experiment(name: str, entry: Any, names: dict[str, Any]) -> Experiment:
    entry = entry if isinstance(entry, dict) else {"run": entry}
    sweeps = [filled(entry["run"], scope).split() for scope in _scopes(entry, names)]
    return Experiment(name, sweeps, bool(entry.get("may_be_wrong")))


def _require_keys(entry: dict[str, Any], subject: str, needed: set[str], optional: set[str]) -> None:
    if odd := (needed - entry.keys()) | (entry.keys() - needed - optional):
        raise ValueError(
            f"the {subject} {entry.get(subject)!r} lacks or should not have {', '.join(sorted(odd))}"
        )


def _input(entry: dict[str, Any], names: dict[str, Any]) -> InputFact:
    _require_keys(entry, "fact", _INPUT_KEYS, {"for", "where"})
    return InputFact(entry["fact"], entry["source"], entry["applies"], entry["ours"], entry["test"], names)


def _claim(entry: dict[str, Any], names: dict[str, Any]) -> Claim:
    _require_keys(entry, "claim", _CLAIM_KEYS, _OPTIONAL_KEYS)
    text, source, published, test = (
        filled(entry[key], names) for key in ("claim", "source", "published", "test")
    )
    compile(f"({entry['ours']})", text, "eval")  # before any run is made
    return Claim(
        text,
        source,
        published,
        entry["ours"],
        Line.of(test),
        entry.get("kind"),
        entry.get("stand_in", {}),
        entry.get("beside", {}),
        names,
    )
