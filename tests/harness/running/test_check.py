"""`bfs-harness check` on faulty kernels, and what it leaves of a failure. `make races` tries many more."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from mutants import MUTANTS
from samples import PROJECT, arcs_of, true_levels

from harness import Graph, load_lines
from harness.running import failure_files, shrinking
from harness.running.cases import Case, for_races
from harness.running.contract import Variant


def test_every_mutant_still_fits_its_original(tmp_path):
    for name, mutant in MUTANTS.items():
        changed = mutant.write(tmp_path / name).read_text()
        compile(changed, name, "exec")
        assert (changed != (PROJECT / mutant.original[0]).read_text()) == bool(mutant.changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "array", "codes"),
    [
        ("plain_lowering", "levels", ["old = levels[vertex]", "levels[vertex] = level"]),
        ("plain_bit_in_large_chunks", "bitmaps", ["following[vertex >> 6] |="]),
    ],
)
def test_a_race_fails_with_its_lines_and_replays_exactly(cli, monkeypatch, name, array, codes):
    monkeypatch.setattr(shrinking, "_SECONDS", 2)
    source = MUTANTS[name].write(Path("mine"))
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", "mine")
    finished = cli(*MUTANTS[name].arguments, "out=my failures")
    assert (finished.status, f"race on {array}[" in finished.out) == (1, True)
    lines = source.read_text().split("\n")
    for code in codes:
        (number,) = [at for at, line in enumerate(lines, 1) if line.strip().startswith(code)]
        assert f" it at {source.name}:{number}: {code}" in finished.out
    command = re.search("(?m)^bfs-harness .*", finished.out)[0]
    (stored,) = Path("my failures").iterdir()
    assert json.loads(stored.read_text())["command"] == command
    again = cli(*shlex.split(command)[1:])
    assert (again.status, again.out in finished.out) == (1, True)
    printed = {}
    exec("import harness\n" + "\n".join(finished.out.splitlines()[-2:]), printed)
    assert (
        f"has {printed['graph'].num_vertices:,} vertices and {printed['graph'].num_edges:,} edges"
        in finished.out
    )
    assert name != "plain_lowering" or printed["graph"].num_vertices < 20  # large chunks need a large graph


@pytest.mark.slow
def test_a_race_that_does_no_harm_is_a_warning(cli, monkeypatch):
    mutant = MUTANTS["plain_test_before_the_swap"]
    mutant.write(Path("mine"))
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", "mine")
    graph = Graph.from_edges([0, 0, 1, 2], [1, 2, 3, 3])
    variant = Variant(("machine=xeon_e7_4870", "workers=2"), seeks_races=True)
    failure = failure_files.Failure(
        ["algorithm=my_parallel_bfs", "algorithm.chunk=1", "repeats=2"], variant, Case(graph, 0)
    )
    finished = cli("replay", failure_files.write_failure(Path(), "mine", failure, []))
    assert (finished.status, finished.out) == (
        0,
        "race detector, workers=2: 1 case passed, in 96 schedules\n",
    )
    assert re.findall("warning: .*", finished.err) == ["warning: race on levels[3]:"]


def test_some_case_has_frontiers_and_bitmaps_of_many_thousands():
    graph, root = for_races()[-1]
    assert np.bincount(true_levels(graph, root) + 1)[1:].max() > 50_000
    assert graph.num_vertices // 64 > 4096


@pytest.mark.parametrize(
    ("fails", "size"),
    [
        (lambda sketch: np.bincount(sketch.edges[:, 0], minlength=1).max() >= 3, (4, 3)),
        (lambda sketch: sketch.vertices >= 129, (129, 0)),
        (lambda sketch: True, (1, 0)),
    ],
)
def test_shrinking_removes_vertices_as_well_as_edges(fails, size):
    edges = np.unique(np.random.default_rng(0).integers(0, 5000, (9000, 2)), axis=0)
    smallest = shrinking._smallest(
        shrinking._Sketch(edges[edges[:, 0] != edges[:, 1]], 5000, 4000, False), fails
    )
    assert (smallest.vertices, len(smallest.edges)) == size
    assert 0 <= smallest.root < smallest.vertices


def stored_failure():
    case = Case(Graph.from_edges([2, 0], [1, 2], True, 5), 2)
    failure = failure_files.Failure(["algorithm=scipy"], Variant(("workers=1",)), case)
    return failure, failure_files.write_failure(Path("-odd folder"), "a/b", failure, ["why"])


def test_a_failure_is_read_back_whole(cli):
    failure, path = stored_failure()
    overrides, variant, (graph, root) = failure_files.read_failure(path)
    assert (overrides, variant, root) == (failure.overrides, failure.variant, 2)
    assert (graph.num_vertices, graph.directed, arcs_of(graph)) == (5, True, {(2, 1), (0, 2)})
    assert cli(*shlex.split(failure_files.replay_command(path))[1:]).out == "workers=1: 1 case passed\n"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"root": 5}, "has no vertex 5"),
        ({"format_version": 2}, "later release"),
        ({"graph": {}}, "sources"),
        ({"variant": 3}, "variant"),
    ],
)
def test_a_damaged_failure_is_refused_with_the_cause(cli, change, cause):
    path = stored_failure()[1].rename("failure.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    finished = cli("replay", path)
    assert (finished.status, cause in finished.err, "failure.json" in finished.err) == (2, True, True)


def test_a_run_of_an_earlier_release_has_no_lines(cli):
    path = PROJECT / "tests" / "fixtures" / "run-v1-model.h5"
    assert load_lines(path).empty
    assert "has costs by line" in cli("lines", path).err
