"""Algorithms, graphs and machines from outside the project, the guide's examples among them."""

import re
import runpy
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from running import team_on
from samples import PROJECT, generated

import harness
from harness.analysis.run_folders import all_runs
from harness.config import discovery

pytestmark = pytest.mark.slow

EXAMPLES = PROJECT / "docs" / "examples"
FIRST = (EXAMPLES / "first.py").read_text()
SMALL = "graph.vertices=300 roots=2 repeats=1"


@pytest.fixture
def plugins(monkeypatch, tmp_path):
    """Writes files into a folder of plugins."""
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(tmp_path / "mine"))

    def add(**sources):
        (tmp_path / "mine").mkdir(exist_ok=True)
        for name, source in sources.items():
            (tmp_path / "mine" / f"{name}.py").write_text(source)

    return add


def test_the_guide_quotes_its_examples_as_they_are():
    guide = "".join((PROJECT / "docs" / page).read_text() for page in ("plugins.md", "adding-a-paper.md"))
    for file in {*EXAMPLES.rglob("*.py"), *EXAMPLES.glob("*/*.yaml")} - {EXAMPLES / "batched.py"}:
        assert file.read_text() in guide
    reference = (PROJECT / "docs" / "plugin-reference.md").read_text()
    level = re.search(r"```python\n(.*?)```", reference, re.DOTALL)[1]
    assert textwrap.indent(level, " " * 8) in (EXAMPLES / "batched.py").read_text()


def test_a_yaml_file_names_a_set_of_options(cli, monkeypatch):
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(EXAMPLES))
    assert (
        cli(f"run -m graph=ring {SMALL} algorithm=my_parallel_bfs,small_chunks,my_batched_bfs out=a").status
        == 0
    )
    chunks = {run.algorithm: run.config["algorithm"].get("chunk") for run in all_runs("a", print)}
    assert chunks == {"my_parallel_bfs": 64, "small_chunks": 8, "my_batched_bfs": None}


def test_a_yaml_file_that_a_plugin_hides_is_pointed_out(cli, plugins, write):
    plugins(first=FIRST)
    Path("mine/algorithm").mkdir()
    write("mine/algorithm/my_bfs.yaml", "descending: true")
    assert "my_bfs.yaml is left out, since your plugin my_bfs has that name" in cli("list").err


def test_the_guides_plugin_graph_and_machine_run(cli, monkeypatch):
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(EXAMPLES))
    assert "my_bfs" in cli("list").out
    assert (
        cli(f"run -m graph=ring {SMALL} algorithm=my_bfs algorithm.descending=false,true out=a").status == 0
    )
    assert harness.load_results("a")["algorithm.descending"].tolist() == [False, False, True, True]
    assert (
        cli(
            f"run -m graph=ring {SMALL} algorithm=my_parallel_bfs machine=two_sockets,xeon_e7_4870 out=b"
        ).status
        == 0
    )
    assert set(harness.load_results("b")["workers"]) == {20, 40}
    assert harness.bfs(generated("chain graph.vertices=4"), 0, "my_bfs").levels.tolist() == [0, 1, 2, 3]
    assert cli("check my_parallel_bfs").out.count("passed") == 11


def test_the_guides_cell_program_runs(monkeypatch):
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(EXAMPLES / "on_the_cell.py"))
    discovery.discover()
    cell = team_on("cell_ps3", "cell", 1)
    assert sys.modules["bfs_harness_plugin_on_the_cell"].total(cell, np.arange(256)) == 255 * 128
    cell.close()


def test_an_entry_point_is_found(cli, tmp_path, monkeypatch):
    (info := tmp_path / "site" / "idea-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: idea\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[harness.algorithms]\nmy_idea = installed_idea:my_bfs\n")
    (info.parent / "installed_idea.py").write_text(FIRST)
    monkeypatch.syspath_prepend(info.parent)
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(info))  # a path of its own, so that discovery runs afresh
    assert cli(f"run graph=uniform {SMALL} algorithm=my_idea").status == 0


def test_a_plugin_that_fails_to_import_is_named_and_the_others_work(cli, plugins):
    plugins(
        good=FIRST,
        broken="\nimport no_such_module",
        quits="raise SystemExit",
        taken=FIRST.replace("my_bfs", "tuned"),
    )
    finished = cli(f"run graph=uniform {SMALL} algorithm=my_bfs")
    assert finished.status == 0
    for text in (
        "broken.py failed to import at line 2: ModuleNotFoundError",
        "quits.py failed",
        "tuned is left out",
    ):
        assert text in finished.err


@pytest.mark.parametrize(
    ("fault", "report"),
    [
        ("levels[v] < 0 and levels.max() < 2", "has 4 vertices and 3 edges"),
        ("levels[v] < 0 and (len(row) < 3 or __import__('os').abort())", "has 4 vertices and 3 edges"),
        ("levels[v] < 0 or __import__('time').sleep(99)", "timeout: not finished after 0.5 seconds"),
    ],
)
def test_check_prints_the_smallest_failing_graph(cli, plugins, write, fault, report):
    plugins(faulty="import faulthandler; faulthandler.disable()\n" + FIRST.replace("levels[v] < 0", fault))
    finished = cli("check my_bfs timeout=0.5")
    assert finished.status == 1
    assert report in finished.out
    printed = write("printed.py", "import harness / " + " / ".join(finished.out.splitlines()[-2:]))
    assert runpy.run_path(str(printed))["graph"].num_vertices <= 5


def test_a_plugin_cannot_change_the_graph(cli, plugins):
    vandal = (
        "    __import__('ctypes').memset(graph.offsets.ctypes.data, 0, graph.offsets.nbytes)\n    levels, f"
    )
    plugins(vandal=FIRST.replace("    levels, f", vandal))
    assert cli("run -m graph=chain graph.vertices=9 algorithm=my_bfs,tuned repeats=1 out=r").status == 1
    first, second = harness.load_results("r").itertuples()
    assert (first.status, "changed the graph" in first.message) == ("wrong", True)
    assert (second.status, second.reached) == ("ok", 9)


def test_a_package_in_a_folder_takes_nothing_from_the_files_that_are_listed(cli, tmp_path, monkeypatch):
    files = {
        "a/old/__init__.py": FIRST.replace("my_bfs", "from_init"),
        "a/old/archived.py": FIRST.replace("Level by level", "Archived"),
        "a/old/script.py": "open('ran', 'w')",
        "a/listed/__init__.py": "",
        "a/listed/util.py": "def later():\n    from .idea import twice",
        "a/listed/idea.py": "import util\n" + FIRST.replace("my_bfs", "twice"),
        "b/current.py": FIRST,
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", "a:b:a/listed")
    finished = cli("list")
    assert all(name in finished.out for name in ("from_init", "twice", "Level by level"))
    assert (finished.err.count("warning"), "archived.py" in finished.err) == (1, True)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(("name", "fault"), [("absent", "does not exist"), ("notes.txt", "is no folder")])
def test_a_listed_path_that_cannot_be_a_plugin_is_named_with_the_cause(cli, monkeypatch, write, name, fault):
    write("notes.txt", "hello")
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", name)
    assert f"{name}, from BFS_HARNESS_PLUGINS, {fault}" in cli("list").err
