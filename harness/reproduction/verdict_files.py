"""The verdicts of a folder: `claims.json` for the report, and `claims.csv` for people."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from harness.support.errors import InputError
from harness.support.files import replacing
from harness.support.spreadsheets import write_csv

VERDICTS = REPRODUCED, NOT_REPRODUCED, INCONCLUSIVE, NOT_RUN = (
    "reproduced",
    "not reproduced",
    "inconclusive",
    "not run",
)
UNKNOWN = "unknown"
_CSV_COLUMNS = ("paper", "claim", "source", "kind", "published", "ours", "verdict", "low", "high", "cause")
_INPUT_COLUMNS = ("paper", "fact", "source", "needs", "counted", "holds")


@dataclass(frozen=True)
class JudgedClaim:
    paper: str
    claim: str
    source: str
    kind: str
    published: str
    ours: str
    verdict: str
    test: str
    evidence: list[str]  # the keys of the runs
    value: float | None = None
    low: float | None = None
    high: float | None = None
    cause: str = ""
    at_fault: str = ""  # if a control has shown it
    hangs_on: list[str] = field(default_factory=list)
    measure: str = ""
    question: str = ""  # direction or size, unless it has a test of its own
    is_own: bool = False


class DrawnMark(NamedTuple):
    panel: str
    series: str
    at: str | float
    published: float | None
    ours: list[float] | None  # the value, and the ends of its range


class DrawnFigure(NamedTuple):
    title: str
    across: str
    measure: str
    kind: str
    marks: list[DrawnMark]


@dataclass
class PaperNotes:
    setting: str = ""  # the size and the machines
    figures: list[DrawnFigure] = field(default_factory=list)
    untested: list[dict[str, str]] = field(default_factory=list)


@dataclass
class Verdicts:
    claims: list[JudgedClaim] = field(default_factory=list)
    # Published figures, by the key of our run.
    points: dict[str, dict[str, float]] = field(default_factory=dict)
    commands: dict[str, list[str]] = field(default_factory=dict)  # for each paper
    inputs: dict[str, list[list[Any]]] = field(default_factory=dict)  # likewise, the checks of its graphs
    notes: dict[str, PaperNotes] = field(default_factory=dict)

    def by_paper(self) -> dict[str, list[JudgedClaim]]:
        papers = dict.fromkeys(claim.paper for claim in self.claims)
        return {paper: [claim for claim in self.claims if claim.paper == paper] for paper in papers}


def read_verdicts(folder: Path) -> Verdicts:
    path = folder / "claims.json"
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        return Verdicts(
            [JudgedClaim(**claim) for claim in content["claims"]],
            content["points"],
            content["commands"],
            content.get("inputs", {}),
            {paper: _notes(**notes) for paper, notes in content.get("notes", {}).items()},
        )
    except FileNotFoundError:
        return Verdicts()
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged: {error}") from None


def write_verdicts(folder: Path, verdicts: Verdicts) -> None:
    with replacing(folder / "claims.json") as temporary:
        temporary.write_text(json.dumps(asdict(verdicts), indent=1), encoding="utf-8")
    write_csv(folder / "claims.csv", _CSV_COLUMNS, map(_row, verdicts.claims))
    checks = ([paper, *check] for paper, own in verdicts.inputs.items() for check in own)
    write_csv(folder / "inputs.csv", _INPUT_COLUMNS, checks)


def _row(claim: JudgedClaim) -> list[Any]:
    ours = claim.ours + f"; the measure is {claim.measure}" * bool(claim.measure and claim.value is not None)
    return [ours if column == "ours" else getattr(claim, column) for column in _CSV_COLUMNS]


def _notes(setting: str, figures: list[list[Any]], untested: list[dict[str, str]]) -> PaperNotes:
    read = [DrawnFigure(*figure) for figure in figures]
    marked = [figure._replace(marks=[DrawnMark(*mark) for mark in figure.marks]) for figure in read]
    return PaperNotes(setting, marked, untested)
