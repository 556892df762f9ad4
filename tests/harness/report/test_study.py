"""The usual figures and tables of a paper, from runs with chosen times."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import sysfs
from scipy import stats
from synthetic import run_of, stored

import harness
from harness.report import setup
from harness.support import topology

ROOTS = np.array([[1.0], [2], [4], [8]]) * 1e-3  # so unlike that only pairing gives a narrow interval
NOISE = np.array([[1.0], [1.02], [0.98], [1.01]])


def three_graphs(names=("a", "b", "c")):
    """The rival takes 2, 8 and 1/2 times as long. The third is wrong on the last graph."""
    runs = []
    for graph, factor in zip(names, (2, 8, 0.5), strict=True):
        status = "wrong" if graph == names[2] else "ok"
        runs += [
            run_of(ROOTS, graph=graph),
            run_of(ROOTS * factor * NOISE, graph=graph, algorithm="rival"),
            run_of(ROOTS * 3, graph=graph, algorithm="third", status=status),
        ]
    return stored(Path("study"), *runs)


def scaling_runs(*workers_and_factors, **changes):
    return [
        run_of(ROOTS * factor, 0.002, workers=workers, **changes) for workers, factor in workers_and_factors
    ]


def test_ratios_are_paired_by_root_and_have_a_geometric_mean():
    frame = (
        harness.load_study(three_graphs(), against="rival")
        .ratios.query("algorithm == 'mine'")
        .set_index("graph")
    )
    noise = (ROOTS * NOISE).sum() / ROOTS.sum()
    assert frame["speedup"].to_dict() == pytest.approx(
        {"a": 2 * noise, "b": 8 * noise, "c": noise / 2, "geometric mean": 2 * noise}
    )
    left_out = np.log([np.delete(ROOTS * NOISE, at).sum() / np.delete(ROOTS, at).sum() for at in range(4)])
    error = math.sqrt(3) * left_out.std()  # the jackknife's
    widths = np.log(frame["speedup_high"] / frame["speedup"])
    assert widths["a"] == pytest.approx(stats.t.ppf(0.975, 3) * error)
    assert widths["geometric mean"] == pytest.approx(stats.t.ppf(0.975, 9) * error / math.sqrt(3))


def test_each_contestant_meets_the_reference_that_is_most_like_it():
    runs = [
        run_of(ROOTS * time, algorithm=name, graph__order=order)
        for name, order, time in (("x", "given", 6), ("y", "given", 4), ("x", "rcm", 2), ("y", "rcm", 1))
    ]
    frame = harness.load_study(stored(Path("s"), *runs), "graph.order=given").ratios.query("graph == 'web'")
    assert frame[["algorithm", "against"]].to_numpy().tolist() == [
        [f"{name} (order=rcm)", f"{name} (order=given)"] for name in "xy"
    ]
    assert frame["speedup"].tolist() == pytest.approx([3, 4])
    with pytest.raises(harness.InputError, match=r"the nearest is 'graph\.order=rcm'"):
        harness.load_study("s", "graph.order=rmc")


def test_each_graph_counts_once_and_none_is_dropped():
    def pair(**keys):
        return [run_of(ROOTS * time, algorithm=name, **keys) for name, time in (("x", 2), ("y", 1))]

    runs = [*pair(graph="a"), *pair(graph="b"), *pair(graph="a", scaling="weak"), *pair(graph="c", workers=8)]
    study = harness.load_study(stored(Path("s"), *runs))
    assert study.findings[1:5] == [
        "With 2 workers of the host, y has the shortest measured time on 2 of 2 graphs.",
        "The speed-up of y over x is, in the geometric mean over 2 graphs, 2.00.",
        "With 8 workers of the host, y has the shortest measured time on c.",
        "The speed-up of y over x is 2.00.",
    ]
    seeds = stored(Path("seeds"), *pair(seed=0), *pair(seed=1))
    assert harness.load_study(seeds).findings[1].endswith("on 2 of 2 cases.")


def test_files_of_one_name_are_told_apart_by_their_folders():
    runs = [
        run_of(ROOTS, graph="e.csv", checksum=year, graph__path=f"/data/{year}/raw/e.csv")
        for year in ("19", "20")
    ]
    assert "on 19/raw/e.csv and 20/raw/e.csv." in harness.load_study(stored(Path("s"), *runs)).findings[0]


def test_a_mean_over_fewer_graphs_does_not_stand_beside_the_others():
    *_, last, mean = (
        line for line in harness.load_study(three_graphs()).latex["ratios-1"].splitlines() if "&" in line
    )
    assert (last.endswith(r"& wrong \\"), mean.endswith(r"& -- \\")) == (True, True)


def test_the_performance_profile_is_dolan_and_mores():
    folder = three_graphs()
    steps = {
        name: own[["factor", "share"]].to_numpy()
        for name, own in harness.load_study(folder).profile.groupby("algorithm")
    }
    np.testing.assert_allclose(steps["mine"], [[1, 2 / 3], [2, 1]], rtol=0.01)
    np.testing.assert_allclose(steps["rival"], [[1, 1 / 3], [2, 2 / 3], [8, 1]], rtol=0.01)
    np.testing.assert_allclose(steps["third"], [[1, 0], [3, 2 / 3]])
    (axis,) = harness.load_figures(folder)["profile-1"].axes
    for line, name in zip(axis.lines, ("mine", "rival", "third"), strict=True):
        assert line.get_drawstyle() == "steps-post"
        np.testing.assert_allclose(line.get_xydata()[:-1], steps[name])


@pytest.mark.parametrize(("time", "words"), [(1 / 2, "scales best"), (2, "is slowed least")])
def test_the_best_of_those_that_slow_down_is_not_said_to_scale(time, words):
    runs = scaling_runs((1, 1), (4, time)) + scaling_runs((1, 1), (4, 3), algorithm="rival")
    finding = harness.load_study(stored(Path("s"), *runs)).findings[-1]
    assert f"mine {words}. It has a speed-up of {1 / time:#.3g}," in finding


def test_strong_and_weak_scaling():
    runs = scaling_runs((1, 1), (4, 1 / 3), (16, 1 / 4)) + scaling_runs(
        (2, 1), (8, 1 / 2), algorithm="from_two"
    )
    weak = [
        run_of(ROOTS * time, workers=count, scaling="weak", checksum=str(count), vertices=vertices)
        for count, vertices, time in ((1, 1000, 1), (4, 3200, 1))
    ]
    folder = stored(Path("s"), *runs, *weak)
    frame = harness.load_study(folder).scaling
    np.testing.assert_allclose(frame["speedup"], [1, 3, 4, 2, 4, np.nan, np.nan])
    np.testing.assert_allclose(frame["efficiency"], [1, 0.75, 0.25, 1, 0.5, 1, 0.8])
    figures = harness.load_figures(folder)
    for name, first, ideal in (
        ("strong", [1, 3, 4], [1, 2, 4, 8, 16]),
        ("efficiency", [1, 0.75, 0.25], [1] * 5),
        ("weak", [1, 0.8], [1, 1]),
    ):
        (axis,) = figures[f"{name}-1"].axes
        np.testing.assert_allclose(axis.containers[0].lines[0].get_ydata().astype(float), first)
        np.testing.assert_allclose(axis.lines[-1].get_ydata(), ideal)
    assert harness.load_study(folder).findings[-2:] == [
        "From 1 to 16 workers of the host, measured, mine has a speed-up of 4.00, which is an efficiency "
        "of 25%.",
        "From 1 to 4 workers of the host, measured, mine has a weak-scaling efficiency of 80% "
        "(95% confidence interval 16% to 402%).",  # two graphs have different roots, which cannot be paired
    ]


def test_the_report_opens_with_what_the_runs_show_and_has_only_their_sections(cli):
    assert harness.load_study(three_graphs(), "rival").findings[:3] == [
        "This study has 9 runs of 3 algorithms on a, b and c. Of these, 1 gave a wrong answer.",
        "With 2 workers of the host, mine has the shortest measured time on 2 of 3 graphs.",
        "The speed-up of mine over rival is, in the geometric mean over 3 graphs, 2.01 (95% confidence "
        "interval 1.98 to 2.03).",
    ]
    cli("report", stored(Path("one"), run_of(ROOTS)))
    page = Path("one/report.html").read_text()
    assert re.findall('<h2 id="(.*?)"', page) == ["scaling", "tables", "provenance", "runs"]
    assert "modelled</span>" not in page


def test_a_latex_table_has_graphs_by_algorithms_with_the_best_in_bold():
    text = harness.load_study(three_graphs()).latex["times-1"]
    plain = re.sub(
        r"\\begin\{tabular\}\[\w\]\{@\{\}\w@\{\}\}|\\\\\{\\scriptsize (.*?)\}\\end\{tabular\}",
        lambda found: f" [{found[1]}]" * bool(found[1]),
        text,
    )
    rows = [line for line in plain.splitlines() if "&" in line]
    assert rows[:2] == [r" & \multicolumn{3}{c}{Time (ms)} \\", r"Graph & mine & rival & third \\"]
    assert [re.sub(r" \[.*?\]", "", row) for row in rows[2:]] == [
        r"a & \textbf{3.75} & 7.52 & 11.2 \\",
        r"b & \textbf{3.75} & 30.1 & 11.2 \\",
        r"c & 3.75 & \textbf{1.88} & wrong \\",
    ]
    left_out = np.log(ROOTS.sum() - ROOTS)
    factor = math.exp(stats.t.ppf(0.975, 3) * math.sqrt(3) * left_out.std())
    assert f"{{3.75}} [{3.75 / factor:.3f}--{3.75 * factor:.3g}]" in rows[2]
    assert "measured on 2 workers of the host" in text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_tables_and_figures_fit_a_two_column_paper(cli):
    folder = three_graphs(
        ("100%_of_$a$ & {b} #1^2~\\", "[Zürich] 北京 <|>", "soc-LiveJournal1-with-a-very-long-name.txt.gz")
    )
    others = [
        run_of(ROOTS * at, graph="web", algorithm=f"a_long_name.with_a_prefix_{at}", machine="other")
        for at in range(1, 13)
    ]
    stored(folder, *others, *scaling_runs((1, 1), (4, 1 / 3), graph="d", machine="third"))
    assert cli("report", folder).status == 0
    figures = sorted(folder.glob("figures/*.pdf"))
    assert {path.stem.partition("-")[0] for path in figures} == {
        "scaling",
        "strong",
        "efficiency",
        "ratios",
        "profile",
    }
    for content in map(Path.read_bytes, figures):
        assert (b"/FontFile2" in content, b"/Type3" in content) == (True, False)
    body = [rf"\input{{{path}}}\clearpage" for path in sorted(folder.glob("tables/*.tex"))]
    body += [rf"\noindent\includegraphics{{{path}}}\clearpage" for path in figures]
    preamble = r"\documentclass[twocolumn]{article}\usepackage{graphicx}\textwidth=7in\columnsep=0.33in"
    Path("paper.tex").write_text("\n".join([preamble, r"\begin{document}", *body, r"\end{document}"]))
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "paper.tex"],
        capture_output=True,
        text=True,
        errors="replace",
        timeout=120,
    )
    assert (done.returncode, re.findall(r"Overfull.*|Float too large.*|multiply defined", done.stdout)) == (
        0,
        [],
    ), done.stdout


def test_the_paragraph_names_the_hardware_and_the_software(monkeypatch, tmp_path):
    sysfs.use(sysfs.built(sockets=2, cores=2, threads=2), tmp_path, monkeypatch)
    run = run_of(ROOTS, cpu="a Xeon")
    run.provenance |= {
        "hardware": topology.hardware(),
        "cores": 6,
        "memory_bytes": 2**36,
        "platform": "Linux",
        "llvm": "20.1",
        "placement": {"arrangement": "compact", "memory": "interleave"},
    }
    run.provenance |= {
        "versions": {"bfs-harness": "9", "python": "3.12", "numba": "1"},
        "dependency": "cc 14: cc -O3; its files x",
    }
    assert setup.paragraph([run, run]) == (
        "The runs were measured on a Xeon, with 2 sockets, 4 cores (8 hardware threads), 2 NUMA nodes, 48 "
        "KiB of L1 cache for every core, 1.25 MiB of L2 cache for every core, 16 MiB of L3 cache for every "
        "2 cores and 64 GiB of memory, under Linux. They could use 6 hardware threads. Workers were pinned "
        "to neighbouring cores. Pages were interleaved over the sockets in use. The software was "
        "bfs-harness 9, Python 3.12 and numba 1. numba compiled the kernels with LLVM 20.1. mine used cc "
        "14: cc -O3."
    )
