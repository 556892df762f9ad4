"""A paper's file: its published numbers, its experiments, its claims and its figures."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType, SimpleNamespace
from typing import Any, NamedTuple

from harness.config import catalogue
from harness.reproduction.expressions import evaluate, filled, parsed
from harness.reproduction.lines import Line
from harness.support.errors import InputError, unknown

Names = dict[str, Any]

DIRECTION, SIZE = "direction", "size"
BY_THE_AMOUNT = ", by the published amount"
AT_FAULT = ("the paper", "our setting", "the model")
_REPEATING = {"for", "where"}
_CLAIM_KEYS = {"claim", "source", "published", "ours"}
_OPTIONAL_KEYS = {
    "measure",
    "test",
    DIRECTION,
    SIZE,
    "kind",
    "stand_in",
    "beside",
    "controls",
    "suspect",
    "own",
}


@dataclass(frozen=True)
class Control:
    """A claim's runs again, with the suspected thing changed."""

    at_fault: str
    cause: str
    change: list[str]
    ours: str
    measure: str  # if it is not the claim's
    line: Line | None  # by default the claim's


@dataclass(frozen=True)
class Claim:
    text: str
    measure: str
    source: str
    published: str
    ours: str
    lines: dict[str, Line]  # for its direction and its size, or under "" for a test of its own
    kind: str | None  # by default that of the figures which `ours` uses
    stand_in: dict[str, str]  # shown if the claim is not run
    beside: dict[str, str]  # always shown; neither decides anything
    controls: list[Control]
    suspect: str  # named where no control settles a failure
    is_own: bool  # the project's, and not the paper's
    names: Names


@dataclass(frozen=True)
class InputFact:
    """Its texts are filled in for each graph that it applies to."""

    text: str
    source: str
    applies: str
    ours: str
    test: str
    names: Names


@dataclass(frozen=True)
class Experiment:
    name: str
    sweeps: list[list[str]]
    may_be_wrong: bool


class Mark(NamedTuple):
    panel: str
    series: str
    at: str | float
    published: float | None
    ours: str
    names: Names


class PaperFigure(NamedTuple):
    title: str
    across: str
    measure: str
    marks: list[Mark]


@dataclass(frozen=True)
class Paper:
    name: str
    size: str
    inputs: list[InputFact]
    experiments: list[Experiment]
    varied: list[Experiment]  # the same, at the size at which ranges are taken
    claims: list[Claim]
    points: list[tuple[dict[str, Any], Names]]
    figures: list[PaperFigure]
    untested: list[dict[str, str]]


def size_variables(name: str, size: str) -> Names:
    sizes = catalogue.entry("paper", name).get("sizes", {size: {}})
    if size not in sizes:
        raise unknown("size", size, sizes)
    return dict(sizes[size])


def load_paper(name: str, size: str, variables: Mapping[str, Any] = MappingProxyType({})) -> Paper:
    """`variables` replace those of the size. One that the size lacks is passed over."""
    content, own = catalogue.entry("paper", name), size_variables(name, size)
    changed = {key: variables[key] for key in own if key in variables}
    smaller = size_variables(name, content["ranges_at"]) if "ranges_at" in content else own | changed
    try:
        tables = {
            title: [SimpleNamespace(**dict(zip(table["columns"], row, strict=True))) for row in table["rows"]]
            for title, table in content.get("published", {}).items()
        }
        names = tables | own | changed
        return Paper(
            name,
            size + "".join(f", with {key}={value}" for key, value in changed.items()),
            [_input(*each) for each in _repeated(content.get("inputs", []), names)],
            _experiments(content["experiments"], names),
            _experiments(content["experiments"], tables | smaller),
            [_claim(*each) for each in _repeated(content["claims"], names)],
            list(_repeated(content.get("points", []), names)),
            [_figure(entry, names) for entry in content.get("figures", [])],
            [_untested(entry) for entry in content.get("untested", [])],
        )
    except Exception as error:
        raise InputError(f"the paper {name} is malformed: {type(error).__name__}: {error}") from None


def _repeated(entries: list[dict[str, Any]], names: Names) -> Iterator[tuple[dict[str, Any], Names]]:
    """An entry with `for` is repeated, with each item as `row`."""
    for entry in entries:
        for row in evaluate(entry.get("for", "[None]"), names):
            scope = names | {"row": row} if "for" in entry else {"row": None} | names
            if evaluate(entry.get("where", True), scope):
                yield entry, scope


def _require_keys(entry: dict[str, Any], subject: str, needed: set[str], optional: set[str]) -> None:
    if odd := (needed - entry.keys()) | (entry.keys() - needed - optional):
        raise ValueError(
            f"the {subject} {entry.get(subject)!r} lacks or should not have {', '.join(sorted(odd))}"
        )


def _experiments(entries: dict[str, Any], names: Names) -> list[Experiment]:
    found = []
    for name, given in entries.items():
        entry = given if isinstance(given, dict) else {"run": given}
        sweeps = [filled(entry["run"], scope).split() for _, scope in _repeated([entry], names)]
        found.append(Experiment(name, sweeps, bool(entry.get("may_be_wrong"))))
    return found


def _input(entry: dict[str, Any], names: Names) -> InputFact:
    _require_keys(entry, "fact", {"fact", "source", "applies", "ours", "test"}, _REPEATING)
    return InputFact(entry["fact"], entry["source"], entry["applies"], entry["ours"], entry["test"], names)


def _claim(entry: dict[str, Any], names: Names) -> Claim:
    _require_keys(entry, "claim", _CLAIM_KEYS, _OPTIONAL_KEYS | _REPEATING)
    text, measure, source, published = (
        filled(entry.get(key, ""), names) for key in ("claim", "measure", "source", "published")
    )
    parsed(str(entry["ours"]))  # before any run is made
    return Claim(
        text,
        measure,
        source,
        published,
        entry["ours"],
        _lines(entry, names),
        entry.get("kind"),
        entry.get("stand_in", {}),
        entry.get("beside", {}),
        [_control(each, scope, entry["ours"]) for each, scope in _repeated(entry.get("controls", []), names)],
        filled(entry.get("suspect", ""), names),
        bool(entry.get("own")),
        names,
    )


def _lines(entry: dict[str, Any], names: Names) -> dict[str, Line]:
    if ("test" in entry) == (DIRECTION in entry or SIZE in entry):
        raise ValueError(f"the claim {entry['claim']!r} needs either a test, or a direction or a size")
    if "test" in entry:
        return {"": Line.of(filled(entry["test"], names))}
    lines = {DIRECTION: Line.of_direction(filled(entry[DIRECTION], names))} if DIRECTION in entry else {}
    if SIZE in entry:
        lines[SIZE] = Line.of_size(float(filled(entry[SIZE], names)), lines.get(DIRECTION))
    return lines


def _control(entry: dict[str, Any], names: Names, claimed: str) -> Control:
    _require_keys(entry, "cause", {"cause", "at_fault", "change"}, {"ours", "measure", "test", "where"})
    if entry["at_fault"] not in AT_FAULT:
        raise ValueError(f"at_fault is {entry['at_fault']!r}, and not one of {', '.join(AT_FAULT)}")
    change = filled(entry["change"], names).split()
    if not change or not all("=" in override for override in change):
        raise ValueError(f"the change {entry['change']!r} is not of the form key=value")
    parsed(ours := str(entry.get("ours", claimed)))
    line = Line.of(filled(entry["test"], names)) if "test" in entry else None
    cause, measure = (filled(entry.get(key, ""), names) for key in ("cause", "measure"))
    return Control(entry["at_fault"], cause, change, ours, measure, line)


def _figure(entry: dict[str, Any], names: Names) -> PaperFigure:
    needed = {"figure", "across", "measure", "at", "ours"}
    _require_keys(entry, "figure", needed, {"panel", "series", "published"} | _REPEATING)
    parsed(str(entry["ours"]))
    marks = [
        Mark(
            filled(entry.get("panel", ""), scope),
            filled(entry.get("series", ""), scope),
            evaluate(entry["at"], scope),
            evaluate(entry.get("published"), scope),
            entry["ours"],
            scope,
        )
        for _, scope in _repeated([entry], names)
    ]
    return PaperFigure(str(entry["figure"]), str(entry["across"]), str(entry["measure"]), marks)


def _untested(entry: dict[str, Any]) -> dict[str, str]:
    _require_keys(entry, "claim", {"claim", "source", "reason"}, set())
    return {key: str(text) for key, text in entry.items()}
