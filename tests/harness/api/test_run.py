import warnings
from pathlib import Path

import hydra
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hydra.core.global_hydra import GlobalHydra
from matplotlib.figure import Figure

import harness
from harness.plugin import algorithm
from harness.store.runs import read_run

pytestmark = pytest.mark.slow

PATH = harness.Graph.from_edges(range(5), range(1, 6))


def along_the_path(step):
    @algorithm(answers="levels")
    def mine(graph, root, unused=1):
        return step * np.abs(np.arange(graph.num_vertices) - root)

    return mine


def test_a_sweep_on_a_given_graph_returns_what_it_stored():
    frame = harness.run("algorithm=serial_bfs,scipy", "roots=4", "repeats=2", graph=PATH)
    assert frame["algorithm"].tolist() == ["serial_bfs"] * 8 + ["scipy"] * 8
    assert set(zip(frame["valid"], frame["reached"], frame["graph"], strict=True)) == {(True, 6, "given")}
    pd.testing.assert_frame_equal(frame, harness.load_results(frame.attrs["out"]))
    assert not Path("outputs/cache").exists()
    run = read_run(next(Path(frame.attrs["out"], "runs").iterdir()))
    assert run.provenance["command"][1:4] == ["run", "-m", "algorithm=serial_bfs,scipy"]


def test_another_graph_is_not_taken_for_the_stored_one():
    keys = ("algorithm=serial_bfs", "root=0", "repeats=1", "out=same")
    first, again = (harness.run(*keys, graph=PATH) for _ in range(2))
    other = harness.run(*keys, graph=harness.Graph.from_edges([0], [1]))
    assert first["seconds"].tolist() == again["seconds"].tolist()
    assert other["reached"].tolist() == [2]


def test_labels_that_are_neither_numbers_nor_text_are_stored_as_text():
    frame = harness.run(
        "algorithm=serial_bfs", "roots=4", graph=harness.Graph.from_networkx(nx.grid_2d_graph(2, 2))
    )
    assert set(harness.load_results(frame.attrs["out"])["root"]) == {"(0, 0)", "(0, 1)", "(1, 0)", "(1, 1)"}


def test_an_algorithm_that_is_defined_again_is_run_again(cli):
    keys = ("root=2", "repeats=1", "algorithm.unused=1,2", "out=same")
    assert harness.run(*keys, graph=PATH, algorithm=along_the_path(1))["valid"].tolist() == [True, True]
    with pytest.warns(UserWarning, match="wrong: mine on given") as caught:
        frame = harness.run(*keys, graph=PATH, algorithm=along_the_path(2))
    assert (set(frame["status"]), caught.pop(UserWarning).filename) == ({"wrong"}, __file__)
    assert "mine" not in cli("list").out.split()
    assert "in a Python program" in cli("replay", next(Path("same/runs").iterdir())).err


def test_an_experiment_does_not_describe_a_given_graph():
    with pytest.warns(UserWarning, match="only 6 vertices"):
        frame = harness.run("experiment=graph500", "algorithm=serial_bfs", graph=PATH)
    assert "scale" not in read_run(next(Path(frame.attrs["out"], "runs").iterdir())).config["graph"]


@pytest.mark.parametrize(
    ("overrides", "objects", "message"),
    [
        (["graph=grid"], {"graph": PATH}, "graph=grid has no effect"),
        (["graph.scale=3"], {"graph": PATH}, "graph.scale=3 has no effect"),
        ([], {"graph": "grid"}, "not str; .* a name is"),
        ([], {"graph": nx.path_graph(2)}, "from_networkx"),
        ([], {"algorithm": [along_the_path(1), along_the_path(2)]}, "two algorithms are called mine"),
        ([], {"algorithm": algorithm(answers="levels")(lambda graph, root: None)}, "needs a name"),
        ([PATH], {}, "an override is text"),
        ([], {"algorithm": len}, "decorated with"),
        (["algorithm=tuned"], {"algorithm": "scipy"}, "given twice"),
        (["rots=3"], {}, "the nearest is 'roots'"),
    ],
)
def test_bad_arguments_are_named(overrides, objects, message):
    with pytest.raises(harness.InputError, match=message):
        harness.run(*overrides, **objects)


def test_it_runs_inside_a_program_that_uses_hydra_itself(tmp_path):
    with hydra.initialize_config_dir(str(tmp_path), version_base="1.3"):
        own = GlobalHydra.instance().hydra
        assert harness.run("algorithm=serial_bfs", "root=0", graph=PATH)["valid"].all()
        assert GlobalHydra.instance().hydra is own


def test_traces_have_a_row_for_each_level_and_worker():
    star = harness.Graph.from_edges([0] * 9, range(1, 10))
    with warnings.catch_warnings(action="ignore"):  # of a host with one core
        harness.run("algorithm=openmp_style,xia_adaptive,scipy", "workers=2", "root=0", "out=a", graph=star)
    traces = dict(list(harness.load_traces("a").groupby("algorithm")))
    zhang, scipy = traces["openmp_style"], traces["scipy"]
    assert zhang[["level", "worker", "frontier"]].to_numpy().tolist() == [
        [0, 0, 1],
        [0, 1, 1],
        [1, 0, 9],
        [1, 1, 9],
    ]
    assert zhang.groupby("level")[["vertices", "edges"]].sum().to_numpy().tolist() == [[1, 9], [9, 9]]
    assert (zhang["ended"] >= zhang["began"]).all()
    assert (scipy["frontier"].tolist(), scipy["worker"].isna().all()) == ([1, 9], True)
    assert traces["xia_adaptive"]["t_b"].notna().any()
    assert not {"thresholds", "fit_alpha"} & set(zhang.columns)


def test_runs_without_a_trace_give_an_empty_frame_with_the_columns():
    harness.run("algorithm=serial_bfs", "trace=false", "roots=1", "out=a", graph=PATH)
    traces = harness.load_traces("a")
    assert (len(traces), {"level", "worker", "key"} <= set(traces.columns)) == (0, True)


def test_the_figures_are_those_of_the_report(cli):
    harness.run("algorithm=serial_bfs,openmp_style", "workers=1", "roots=2", "out=a", graph=PATH)
    figures = harness.load_figures("a")
    assert not Path("a/figures").exists()
    assert cli("report a").status == 0
    assert set(figures) == {path.stem for path in Path("a/figures").iterdir()}
    assert all(isinstance(figure, Figure) and figure.get_label() for figure in figures.values())
