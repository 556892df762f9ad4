"""Puts a reproduction's verdicts into the papers' pages, and its totals into the README.

Usage: verdict_tables.py FOLDER [PAPER ...].
The prose around the tables, and the size that it names, stay as they are.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from harness.reproduction.paper import BY_THE_AMOUNT
from harness.reproduction.summary import counts
from harness.reproduction.verdict_files import NOT_RUN, JudgedClaim, read_verdicts

ROOT = Path(__file__).parents[1]
JUDGED = ["claim", "measure", "published", "needs", "ours", "verdict", "cause"]
MOST_DOUBTS = 3


def follows_its_direction(claim: JudgedClaim) -> bool:
    return claim.claim.endswith(f"{BY_THE_AMOUNT}.")


def short_cause(claim: JudgedClaim) -> str:
    doubts = list(dict.fromkeys(doubt.partition(" (")[0] for doubt in claim.hangs_on))
    if len(doubts) > MOST_DOUBTS:
        doubts[MOST_DOUBTS:] = [f"and {len(doubts) - MOST_DOUBTS} more"]
    return f"hangs on {'; '.join(doubts)}" if doubts else claim.cause


def judged_rows(claims: list[JudgedClaim]) -> Iterator[list[str]]:
    above = ""
    for claim in claims:
        cause = short_cause(claim)
        if follows_its_direction(claim):
            shown = "the same" if cause and cause == above else cause
            yield ["By the published amount.", "", "", claim.test, "", claim.verdict, shown]
        else:
            figure, *asides = claim.ours.split("; ")
            ours = "; ".join([f"{figure}, {claim.kind}", *asides])
            title = f"{claim.claim} ({claim.source})"
            yield [title, claim.measure, claim.published, claim.test, ours, claim.verdict, cause]
        above = cause


def not_run_rows(claims: list[JudgedClaim]) -> Iterator[list[str]]:
    for claim in claims:
        if follows_its_direction(claim):
            yield ["By the published amount.", "the same"]
        else:
            yield [f"{claim.claim} ({claim.source})", re.sub(r"; download=true[^;]*", "", claim.ours)]


def line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def table(heads: list[str], rows: list[list[str]]) -> str:
    return line(heads) + "|---" * len(heads) + "|\n" + "".join(map(line, rows)) + "\n" if rows else ""


def publish(paper: str, claims: list[JudgedClaim]) -> None:
    page, readme = ROOT / "docs" / "papers" / f"{paper}.md", ROOT / "README.md"
    text = page.read_text(encoding="utf-8")
    judged = table(JUDGED, list(judged_rows([claim for claim in claims if claim.verdict != NOT_RUN])))
    not_run = table(["not run", "why"], list(not_run_rows([c for c in claims if c.verdict == NOT_RUN])))
    before, after = text[: text.index(line(JUDGED))], text[text.index("| not tested |") :]
    page.write_text(before + judged + not_run + after, encoding="utf-8")

    totals = line([str(count) for count in counts(claims).values()])
    row = rf"(\(docs/papers/{paper}\.md\) \| [^|]+)\|.*\n"
    readme.write_text(re.sub(row, rf"\1{totals}", readme.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    by_paper = read_verdicts(Path(sys.argv[1])).by_paper()
    for name in sys.argv[2:] or by_paper:
        publish(name, by_paper[name])
