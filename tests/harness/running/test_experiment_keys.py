"""Weak scaling, vertex orders, keys that only some have, and the further columns."""

import sys
from pathlib import Path

import numpy as np
import pytest
from samples import generated
from synthetic import lines_of

import harness
from harness import InputError
from harness.config.plan import plan
from harness.plugin import Answer, Prepared, prepared_algorithm

ONCE = ["repeats=1", "warmup=0"]


def planned(words, *keys):
    configs = [job.config for job in plan(words.split(), sweep=True, warn=pytest.fail)]
    return [tuple(config[key.split(".")[0]].get(key.split(".")[1]) for key in keys) for config in configs]


def test_a_key_goes_to_the_algorithms_and_graphs_that_have_it(write):
    assert planned(
        "algorithm=openmp_style,tuned algorithm.chunk=1,64", "algorithm.name", "algorithm.chunk"
    ) == [
        ("openmp_style", 1),
        ("openmp_style", 64),
        ("tuned", None),
    ]
    path = write("a.txt", "0 1")
    assert planned(
        f"graph=kronecker,chain,file graph.scale=5 graph.path={path}", "graph.scale", "graph.path"
    ) == [
        (5, None),
        (None, None),
        (None, str(path)),
    ]
    assert planned("machine=host,epyc_rome machine.cache_scale=0.5", "machine.cache_scale") == [
        (None,),
        (0.5,),
    ]


@pytest.mark.parametrize(
    "words", ["algorithm=openmp_style,tuned algorithm.chunks=1", "graph=chain,road graph.scale=3"]
)
def test_a_key_that_none_has_is_refused(words):
    with pytest.raises(InputError, match="unknown key"):
        plan(words.split(), sweep=True)


def test_parents_for_only_some_get_a_warning():
    plan(["algorithm=openmp_style,tuned", "algorithm.parents=true"], True, (warnings := []).append)
    assert warnings == [
        "algorithm=openmp_style cannot return parents, so it does less than the algorithms that can"
    ]


@pytest.mark.parametrize(
    ("graph", "key", "sizes"),
    [
        ("chain graph.vertices=10 workers=1,3", "vertices", [10, 30]),
        ("kronecker graph.scale=4 workers=1,8", "scale", [4, 7]),
        ("rmat graph.scale=4 workers=3", "vertices", [48]),
    ],
)
def test_weak_scaling_grows_the_graph_with_the_workers(graph, key, sizes):
    assert [
        job.sized_graph.options[key] for job in plan(f"scaling=weak graph={graph}".split(), True)
    ] == sizes


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        ("kronecker workers=3", "power of two"),
        ("roadNet-CA", "has neither"),
        ("grid graph.sides=[2,2]", "graph.sides"),
    ],
)
def test_weak_scaling_refuses_a_graph_that_cannot_grow(graph, cause):
    with pytest.raises(InputError, match=cause):
        plan(f"scaling=weak graph={graph}".split(), True)


def test_a_weak_run_searches_the_grown_graph_and_replays(cli):
    finished = cli(
        "run -m algorithm=serial_bfs graph=chain graph.vertices=5 scaling=weak workers=1,2 out=w", *ONCE
    )
    assert [line.split(" | ")[1] for line in lines_of(finished.out)[1:4]] == ["vertices", "5", "10"]
    assert harness.load_results("w")["reached"].tolist() == [5, 10]
    assert cli("replay w").out.count("graph: the same") == 2


def test_every_order_has_the_same_roots_and_answers_and_shows_its_time(cli, write):
    write("a.csv", "from,to / a,b / b,c / c,d / b,e / f,e / d,g")
    keys = (
        "algorithm=serial_bfs graph=file graph.path=a.csv graph.order=given,random,degree,rcm roots=3 out=o"
    )
    assert " reorder " in cli(f"run -m {keys}", *ONCE).out
    frame = harness.load_results("o")
    answers = {
        order: own[["root", "reached", "depth"]].to_numpy().tolist()
        for order, own in frame.groupby("graph.order")
    }
    assert answers == dict.fromkeys(["given", "random", "degree", "rcm"], answers["given"])
    assert (frame["reorder_seconds"] > 0).tolist() == [False] * 3 + [True] * 9
    assert cli("convert a.csv b.h5 graph.order=degree").status == 0
    assert harness.load_graph("b.h5").labels[0] == "b"


def test_a_generator_keeps_its_own_option_called_order(monkeypatch, write):
    plugin = "from harness import Graph / from harness.plugin import graph_generator / @graph_generator / "
    plugin += "def path(order=3): return Graph.from_edges(range(order - 1), range(1, order))"
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(write("own_order.py", plugin)))
    assert (
        harness.run("graph=path", "graph.order=7", "root=0", *ONCE, algorithm="serial_bfs")["reached"].item()
        == 7
    )


def test_edges_examined_and_rounds_are_columns_on_request(cli):
    keys = "run algorithm=serial_bfs graph=chain graph.vertices=7 out=c"
    header, row = (
        line.split(" | ") for line in lines_of(cli(f"{keys} columns=rounds,edges_examined").out)[1:3]
    )
    assert {"rounds": "7", "edges examined": "6"}.items() <= dict(zip(header, row, strict=True)).items()
    assert "rounds" not in (again := cli(keys)).out
    assert "already stored" in again.err
    assert harness.load_results("c")[["edges_examined", "rounds"]].to_numpy().tolist() == [[6, 7]] * 3
    assert "needs trace=true" in cli(f"{keys} columns=rounds trace=false").err


@prepared_algorithm(answers="levels", engine="own")
def hungry(graph, team, kept=0, passing=0):
    """In MiB."""
    table, unused = np.ones(kept << 17), np.empty(1 << 27)

    def search(root):
        np.ones(passing << 17)
        return Answer(np.arange(graph.num_vertices) + 0 * (len(table) + len(unused)))

    return Prepared(search)


@pytest.mark.skipif(
    sys.platform != "linux" or not Path("/proc/self/clear_refs").exists(), reason="needs Linux"
)
def test_peak_memory_is_what_is_kept_and_what_a_search_adds():
    keys = ["graph=chain", "graph.vertices=5", "algorithm.kept=0,40", "algorithm.passing=0,24", *ONCE]
    frame = harness.run(*keys, algorithm=hungry)
    assert (frame["peak_memory_bytes"] / 2**20).tolist() == pytest.approx([0, 24, 40, 64], abs=4)


def test_bfs_takes_an_algorithms_options(monkeypatch, write):
    plugin = "import numpy as np / from harness.plugin import algorithm / @algorithm(answers='levels') / "
    plugin += "def flat(graph, root, level: int = 0): return np.full(graph.num_vertices, level)"
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(write("flat.py", plugin)))
    graph = generated("chain graph.vertices=3")
    found = [
        harness.bfs(graph, 0, "flat", **options).levels[0] for options in ({}, {"level": 4}, {"level": 5}, {})
    ]
    assert found == [0, 4, 5, 0]
    with pytest.raises(InputError, match="unknown option 'levle'; the nearest is 'level'"):
        harness.bfs(graph, 0, "flat", levle=1)
    with pytest.raises(InputError, match="level must be a whole number"):
        harness.bfs(graph, 0, "flat", level=0.5)
