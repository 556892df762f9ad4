import csv
import json
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import pytest
from papers import claims_of
from samples import PROJECT

pytestmark = pytest.mark.slow

PAPER = """
sizes: {quick: {n: 2000}}
experiments:
  pair: machine=opteron_2350 graph=good1 graph.vertices={n} root=0 algorithm=xia_adaptive,xia_spinlock
  absent: graph=web-Stanford
points:
  - {at: "run('pair', algorithm='xia_adaptive')", mteps: 83}
claims:
  - claim: =adaptive wins
    source: Table 2
    published: 5.8
    ours: run('pair', algorithm='xia_spinlock').seconds / run('pair', algorithm='xia_adaptive').seconds
    test: at least 1.05
  - claim: on the web
    source: Table 1
    published: 3.8
    ours: run('absent').speedup
    stand_in: {good1: "run('pair', algorithm='xia_adaptive').levels"}
    test: within 30% of 3.8
"""
HOSTILE = "=cmd|<img src=x onerror=alert(1)>_$a^$ & 50%\\b{"


def test_a_sixth_paper_gets_verdicts_and_a_broken_algorithm_turns_them(cli):
    finished, (wins, absent) = claims_of(cli, PAPER, "r")
    assert finished.status == 0
    assert ",".join(wins) == "paper,claim,source,kind,published,ours,verdict,low,high,cause,id,role"
    assert (wins["claim"], wins["kind"], wins["verdict"]) == ("'=adaptive wins", "modelled", "reproduced")
    assert (absent["verdict"], absent["ours"]) == (
        "not run",
        "web-Stanford is not downloaded; download=true fetches it; the stand-in good1 gives 251",
    )
    assert "sixth: 1 reproduced, 0 not reproduced, 0 inconclusive, 1 not run" in finished.out
    assert "=adaptive wins" in Path("r/report.html").read_text()

    broken = PAPER.replace("algorithm=xia_adaptive,xia_spinlock", "algorithm={row}").replace(
        "  pair: ",
        "  pair:\n    for: \"['xia_spinlock', 'xia_adaptive algorithm.thresholds=[0,0,0]']\"\n    run: ",
    )
    again, rows = claims_of(cli, PAPER, "r", "only=sixth-2")
    assert ([row["id"] for row in rows], "replace" in again.err) == (["sixth-1", "sixth-2"], False)
    assert "replace those of sixth at size quick" in claims_of(cli, PAPER, "r", "only=sixth-2 seed=1")[0].err

    finished, (wins, _) = claims_of(cli, broken, "r")  # its barrier never idles a thread
    assert (wins["verdict"], finished.err.count("already stored")) == ("inconclusive", 1)
    assert "the error of the model" in wins["cause"]  # which cannot tell a tie from a lead of 5%


def test_the_manuals_paper_gets_its_verdict(cli, monkeypatch):
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(PROJECT / "docs/examples"))
    finished = cli("reproduce bottom_up size.scale=9 only=up-1 out=r")
    assert (finished.status, "(up-1, main)" in finished.out, len(list(Path("r/runs").iterdir()))) == (
        0,
        True,
        4,
    )


def test_the_cells_design_is_refuted_by_a_count_and_that_is_no_failed_run(cli):
    module = """
from harness.claims import at_most, claim, require

@claim("c")
def right(study):
    graph = "graph=file graph.path=arcs.txt graph.directed=true root=0"
    words = "machine=cell_be algorithm=cell_subgraph algorithm.first_neighbour=true workers=1"
    words += " algorithm.least_share=0"
    yield require("it", study.run(graph, words, may_be_wrong=True).wrong_levels, at_most(0))
"""
    Path("arcs.txt").write_text("0 1\n0 2\n1 2\n1 3\n3 4\n5 4\n")
    Path("outputs/conf/paper").mkdir(parents=True)
    Path("outputs/conf/paper/own.py").write_text(module)
    Path("outputs/conf/paper/own.tsv").write_text(
        "id\trole\twhere\tclaim\tpasses_if\nc\tmain\ts\tRight.\t0\n"
    )
    finished, (row,) = claims_of(cli, "claims: own.py", "r")
    assert (finished.status, row["verdict"], row["kind"], row["low"]) == (
        0,
        "not reproduced",
        "counted",
        "2.0",
    )
    assert "Failed runs (0)" in Path("r/report.html").read_text()


def test_a_wrong_answer_is_not_reproduced(cli):
    run = "graph=chain graph.vertices=5 algorithm._target_=faulty_plugins.too_deep"
    claim = "{claim: c, source: s, published: p, ours: \"run('one').speedup\", test: at least 0}"
    finished, (row,) = claims_of(cli, f"experiments: {{one: {run}}}\nclaims: [{claim}]", "r")
    assert (finished.status, row["verdict"]) == (1, "not reproduced")
    assert "vertex 4" in row["ours"]


@pytest.fixture
def reported(cli, write):
    write(HOSTILE, "0 1 / 1 2 / 0 3")
    assert (
        cli(
            "run -m graph=file root=0 workers=1,2,3 out=r algorithm=openmp_style", f"graph.path={HOSTILE}"
        ).status
        == 0
    )
    assert cli("run graph=chain graph.vertices=5 out=r algorithm._target_=faulty_plugins.raises").status == 1
    write("r/runs/damaged.h5", "not HDF5")
    return cli("report r")


def test_a_report_has_its_files_and_keeps_names_as_text(reported):
    page = Path("r/report.html").read_text()
    assert (reported.status, "damaged.h5" in reported.err) == (0, True)
    assert all(text in page for text in ("damaged.h5", "ZeroDivisionError", "&lt;img src=x"))
    assert not re.findall(r'<img src=x|(?:src|href)="(?!data:|#)', page)
    assert {path.name for path in Path("r/figures").iterdir()} == {
        f"{name}.{suffix}"
        for name in [
            "scaling-1",
            "scaling-2",
            "strong-1",
            "efficiency-1",
            "profile-1",
            "frontiers",
            "stages",
            "timelines",
        ]
        for suffix in ("pdf", "svg")
    }
    with Path("r/table.csv").open() as stream:
        assert next(csv.DictReader(stream))["graph"] == f"'{HOSTILE}"
    assert r"\_\$a\textasciicircum{}\$ \& 50\%\textbackslash{}b\{" in Path("r/table.tex").read_text()
    spans = [
        [event for event in json.loads(path.read_text())["traceEvents"] if event["ph"] == "X"]
        for path in Path("r/timelines").iterdir()
    ]
    assert [sum(span["args"]["vertices"] for span in each) for each in spans] == [4, 4, 4]


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_browser_draws_every_figure(reported, write):
    # The report allows no script, so a page beside it looks into it.
    look = "document.title = [...frames[0].document.images].map(image => image.naturalWidth > 0)"
    frame = write("r/frame.html", f'<title></title><iframe src="report.html" onload="{look}"></iframe>')
    flags = (
        "--headless --no-sandbox --disable-background-networking --allow-file-access-from-files --dump-dom"
    )
    command = ["chromium", *flags.split(), "--user-data-dir=profile", frame.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=100, check=True).stdout
    assert f"<title>{','.join(['true'] * 8)}</title>" in shown


@pytest.mark.parametrize(
    ("seconds", "slowdown", "drift", "status", "verdict"),
    [
        (1, 1.1, 1, 0, "no clear change"),
        (1, 1.4, 1, 1, "slower"),
        (1, 2, 2, 0, "no clear change"),
        (1, 0.5, 1, 0, "faster"),
        (0.001, 1.4, 1, 0, "too few trials to tell"),
        (0.001, 2, 1, 1, "slower"),
        (1, 1.8, "is its own baseline", 0, "may be the machine"),
        (1, 3, "is its own baseline", 1, "slower"),
    ],
)
def test_compare_tells_a_slowdown_from_noise_and_from_a_slower_machine(
    cli, seconds, slowdown, drift, status, verdict
):
    assert cli("run graph=uniform graph.vertices=500 out=a").status == 0
    (name,) = (path.name for path in Path("a/runs").iterdir())
    shutil.copytree("a", "b")
    for folder, own, serial in (("a", 1, 1), ("b", slowdown, drift)):
        with h5py.File(Path(folder, "runs", name), "r+") as file:
            file["trials/seconds"][:] = [seconds * own * (1 + 0.01 * (trial % 7)) for trial in range(24)]
            is_baseline = drift == "is its own baseline"
            file["trials/baseline_seconds"][:] = file["trials/seconds"][:] if is_baseline else 3 * serial
            file.attrs["provenance"] = file.attrs["provenance"].replace('"cpu": "', f'"cpu": "{folder}')
    finished = cli("compare a b")
    assert (finished.status, verdict in finished.out) == (status, True)
    assert "the environment differs in cpu" in finished.out


CHECKED = """
inputs:
  - fact: the width of {graph.name}
    source: Section 3
    applies: graph.degree == 16
    ours: counted.width
    test: within 5% of 30
experiments:
  band: graph=good2 graph.vertices=4000 root=1000,2000 algorithm=serial_bfs repeats=1
claims:
  - for: "[1000, 2000]"
    claim: from {row}
    source: s
    published: p
    ours: run('band', root=str(row)).edges
    beside: {its depth: "run('band', root=str(row)).levels"}
    test: at least 1
  - {claim: open, source: s, published: p, ours: "either([2, 0])", test: at least 1}
  - {claim: vacuous, source: s, published: p, ours: "given(0, 'no race happened')", test: at least 1}
"""


def test_a_claim_on_an_input_that_fails_its_check_is_not_run(cli):
    finished, (middle, end, unsettled, vacuous) = claims_of(cli, CHECKED, "r")
    assert (middle["verdict"], "; its depth gives 1" in middle["ours"]) == ("reproduced", True)
    assert (end["verdict"], end["ours"]) == (
        "not run",
        "its input fails a check: the width of good2 is 14.9, and Section 3 needs within 5% of 30",
    )
    assert len(list(Path("r/runs").iterdir())) == 1
    assert "1 of 2 checks" in finished.err
    assert Path("r/inputs.csv").read_text().count("the width of good2") == 2
    assert (unsettled["ours"], unsettled["verdict"]) == ("2 (0 to 2)", "inconclusive")
    assert (vacuous["ours"], vacuous["verdict"]) == ("no race happened", "not run")


def test_a_fact_that_applies_to_no_graph_is_pointed_out(cli):
    finished, _ = claims_of(cli, CHECKED.replace("graph.degree == 16", "graph.name == 'good-2'"), "r")
    assert "applies to none of its graphs" in finished.err
