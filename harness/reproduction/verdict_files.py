"""The verdicts of a folder: `claims.json` for the report, and `claims.csv` for people."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from harness.support.errors import InputError
from harness.support.files import replacing
from harness.support.spreadsheets import write_csv

VERDICTS = REPRODUCED, NOT_REPRODUCED, INCONCLUSIVE, NOT_RUN = (
    "reproduced",
    "not reproduced",
    "inconclusive",
    "not run",
)
_CSV_COLUMNS = ("paper", "claim", "source", "kind", "published", "ours", "verdict")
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


@dataclass
class Verdicts:
    claims: list[JudgedClaim] = field(default_factory=list)
    points: dict[str, dict[str, float]] = field(
        default_factory=dict
    )  # published figures, by the key of our run
    commands: dict[str, list[str]] = field(default_factory=dict)  # for each paper
    inputs: dict[str, list[list[Any]]] = field(default_factory=dict)  # likewise, the checks of its graphs


def read_verdicts(folder: Path) -> Verdicts:
    path = folder / "claims.json"
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        return Verdicts(
            [JudgedClaim(**claim) for claim in content["claims"]],
            content["points"],
            content["commands"],
            content.get("inputs", {}),
        )
    except FileNotFoundError:
        return Verdicts()
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged: {error}") from None


def write_verdicts(folder: Path, verdicts: Verdicts) -> None:
    with replacing(folder / "claims.json") as temporary:
        temporary.write_text(json.dumps(asdict(verdicts), indent=1), encoding="utf-8")
    rows = ([getattr(claim, column) for column in _CSV_COLUMNS] for claim in verdicts.claims)
    write_csv(folder / "claims.csv", _CSV_COLUMNS, rows)
    checks = ([paper, *check] for paper, own in verdicts.inputs.items() for check in own)
    write_csv(folder / "inputs.csv", _INPUT_COLUMNS, checks)
