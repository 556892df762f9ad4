"""Modelled time by source line, on a search with planted bottlenecks."""

import re
import shutil
from pathlib import Path

import pytest
from samples import PROJECT

import harness
from harness.config import discovery
from harness.engines.model.accounts import CAUSES, SPENT

pytestmark = pytest.mark.slow

SOURCE = PROJECT / "tests" / "support" / "kernels" / "bottlenecks.py"
LINES = SOURCE.read_text().split("\n")
CAUSE_OF = {
    "counter": "transfers",
    "false_sharing": "transfers",
    "serial": "waiting",
    "relay": "waiting",
    "branch": "branches",
    "gather": "misses",
}


def line_with(text):
    (number,) = [at for at, line in enumerate(LINES, 1) if text in line]
    return number


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The plugin's source is gone by the time that the runs are read."""
    place = tmp_path_factory.mktemp("lines")
    plugin = Path(shutil.copy(SOURCE, place))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BFS_HARNESS_PLUGINS", str(plugin))
        keys = (
            "algorithm=bottleneck machine=epyc_rome workers=1,16 graph=uniform graph.vertices=10000 roots=2"
        )
        harness.run(*keys.split(), f"algorithm.plant={','.join(CAUSE_OF)}", f"out={place / 'runs'}")
    discovery.discover()
    plugin.unlink()
    return place / "runs"


@pytest.mark.parametrize("plant", CAUSE_OF)
def test_the_planted_line_comes_first(folder, plant):
    frame = harness.load_lines(folder).query("workers == 16 and `algorithm.plant` == @plant")
    planted, first = line_with(f"# planted: {plant}"), frame.iloc[0]
    assert frame.groupby("line")["seconds"].sum().idxmax() == planted
    assert (Path(first["file"]).name, first["line"], first["cause"]) == (
        SOURCE.name,
        planted,
        CAUSE_OF[plant],
    )
    assert first["code"] == LINES[planted - 1].strip()
    if first["cause"] == "transfers":
        assert first["false_sharing"] == pytest.approx(float(plant == "false_sharing"), abs=0.01)


def test_the_lines_add_up_to_each_cause_and_to_the_whole_time(folder):
    lines, trials = harness.load_lines(folder), harness.load_results(folder)
    assert list(lines) == [
        *("algorithm", "graph", "machine", "workers", "timing", "algorithm.plant"),
        *("file", "line", "cause", "seconds", "false_sharing", "code", "key"),
    ]
    assert lines["seconds"].min() > 0
    for key, own in trials.groupby("key"):
        by_cause = lines[lines["key"] == key].groupby("cause")["seconds"].sum()
        assert by_cause.sum() == pytest.approx((own["seconds"] * own["workers"]).mean())
        for cause in CAUSES:
            assert by_cause.get(cause, 0) == pytest.approx(own[SPENT + cause].map(sum).mean(), abs=1e-12)


def test_a_built_in_helper_is_charged_to_the_line_that_calls_it(folder):
    frame = harness.load_lines(folder).query("workers == 16")
    assert {Path(file).name for file in frame["file"]} == {SOURCE.name}
    contended = set(frame.query("cause == 'transfers'")["line"])
    assert {line_with("queue.flush("), line_with("barrier_sum(")} <= contended


def test_the_command_prints_the_worst_lines_and_who_shares_what(folder, cli):
    parts = re.split("(?m)^bottleneck, plant=", cli("lines --top 2", folder).out)[1:]
    rows = {
        part.split()[0]: [" ".join(row.split()) for row in part.splitlines() if "bottlenecks.py" in row]
        for part in parts
    }
    for plant, kind in (("counter", "true"), ("false_sharing", "false")):
        place = f"bottlenecks.py:{line_with(f'# planted: {plant}')}"
        assert re.match(
            rf"{place} \S+ [mu]s \S+ ms \d\d% transfers \({kind} sharing\) worker.fetch_add", rows[plant][0]
        )
        assert re.fullmatch(rf"counts {kind} sharing \S+ ms {place}", rows[plant][2])
    claim = f"bottlenecks.py:{line_with('compare_and_swap')}"
    assert any(re.fullmatch(rf"levels false sharing \S+ ms {claim} {claim}", row) for row in rows["serial"])


def test_the_report_shades_the_line_that_stops_scaling(folder, cli):
    frame = harness.load_results(folder)
    Path("two/runs").mkdir(parents=True)
    for key in frame[frame["algorithm.plant"] == "counter"]["key"]:
        shutil.copy(folder / "runs" / f"{key}.h5", "two/runs")
    assert cli("report two").status == 0
    page = Path("two/report.html").read_text()
    assert re.findall(r'<tr class="stops [a-z]*"><td class="number">(\d+)<', page) == [
        str(line_with("planted: counter"))
    ]
    assert "if coins &gt;&gt; bit &amp; 1:" in page
