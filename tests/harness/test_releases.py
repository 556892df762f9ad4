"""What users hold of the releases: their stored runs, YAML files and plugins."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import h5py
import pytest
from formula_runs import planned
from samples import FIXTURES

import harness
from harness.config.plan import plan

pytestmark = pytest.mark.slow

RELEASES = {number: zipfile.Path(FIXTURES / f"release-{number}.zip") for number in (1, 2)}
NEEDS = {"file": ["graph.path=old/graph/old_file.yaml"]}


each_release = pytest.mark.parametrize("release", RELEASES)


def names(release, group):
    return [file.stem for file in (RELEASES[release] / "conf" / group).iterdir()]


@pytest.fixture
def copies(monkeypatch, release, group):
    """Of one group, since each file slows every plan."""
    Path("old", group).mkdir(parents=True)
    for file in filter(zipfile.Path.is_file, (RELEASES[release] / "conf" / group).iterdir()):
        Path("old", group, f"old_{file.name}").write_bytes(file.read_bytes())
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", "old")


@pytest.mark.parametrize(
    ("engine", "counters"), [("threads", []), ("model", []), ("cell", ["deterministic"])]
)
def test_a_stored_run_of_each_engine_replays(cli, engine, counters):
    finished = cli("replay", FIXTURES / f"run-v1-{engine}.h5")
    assert finished.status == 0, finished.out
    assert re.findall(r"(?m)^(\w+).*: the same$", finished.out) == ["graph", "answers", *counters]


def test_a_stored_run_of_a_search_that_now_works_otherwise_has_the_same_answers_and_says_what_differs(cli):
    out = cli("replay", FIXTURES / "run-v1-ranks.h5").out
    assert out.startswith("graph: the same\nanswers: the same\n")
    counts = out.partition("environment")[0]
    assert re.findall(r"(?m)^  (\w+): \[", counts) == ["worker_edges", "control_bytes"]


@each_release
@pytest.mark.parametrize("group", ["algorithm", "graph", "machine"])
def test_a_copy_of_each_yaml_file_names_the_same_code(copies, release, group):
    for name in names(release, group):
        rest = [
            *NEEDS.get(name, []),
            *["algorithm=cell_naive"] * name.startswith("cell_") * (group == "machine"),
        ]
        (old,), (new,) = (plan([f"{group}={each}", *rest], sweep=False) for each in (f"old_{name}", name))
        old, new = (getattr(job, group).target for job in (old, new))
        assert type(old) is type(new) if group == "machine" else old is new


@each_release
@pytest.mark.parametrize("group", ["paper"])
@pytest.mark.parametrize("name", sorted(names(1, "paper")))
def test_a_copy_of_each_paper_can_be_planned(copies, name):
    reproduction = planned(f"old_{name}", "quick")
    assert len(reproduction.requests) >= 10
    assert all(claim.ours.endswith("download=true fetches it") for claim in reproduction.claims)


@each_release
def test_the_example_plugins_run(cli, monkeypatch, release):
    shutil.unpack_archive(FIXTURES / f"release-{release}.zip")
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", "docs/examples")
    small = "run graph=ring graph.vertices=300 roots=1 repeats=1"
    for keys in ("algorithm=my_bfs", "algorithm=my_parallel_bfs machine=two_sockets"):
        finished = cli(f"{small} {keys}")
        assert (finished.status, "warning" in finished.err) == (0, False)


def test_copies_of_the_built_in_plugins_run(cli, monkeypatch):
    """All are imported, and those that use the most of the plugin API are run."""
    shutil.unpack_archive(FIXTURES / "release-2.zip")
    for folder in list(filter(Path.is_dir, Path("plugins").iterdir())):
        folder.rename(folder.with_name(f"old_{folder.name}"))
    Path("plugins/__init__.py").unlink()
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", "plugins")
    chosen = "zhang.openmp_style acar.acar_pbfs tuned.tuned cell.cell_naive distributed.mpi_partitioned"
    algorithms = ",".join(f"old_{name}" for name in chosen.split())
    finished = cli(f"run -m graph.scale=13 roots=1 repeats=1 workers=2 algorithm={algorithms}")
    assert (finished.status, "warning" in finished.err, finished.out.count("1/1")) == (0, False, 5)


@pytest.mark.parametrize(("release", "group"), [(1, "machine")])
def test_a_copy_of_a_profile_keeps_its_prices_for_a_vertex_and_an_edge(copies, cli):
    keys = "graph=chain graph.vertices=1000 root=0 algorithm=serial_bfs machine=old_xeon_e7_4870"
    assert cli(f"run -m {keys} machine.vertex_ns=1000 machine.edge_ns=0,500 out=old").status == 0
    assert sorted(harness.load_results("old")["seconds"]) == pytest.approx([1e-3, 1.5e-3], rel=0.1)


def test_compare_pairs_a_run_with_one_that_has_newer_options(cli):
    assert cli("run graph=chain graph.vertices=9 algorithm=serial_dfs out=new").status == 0
    shutil.copytree("new", "old")
    with h5py.File(next(Path("old/runs").iterdir()), "r+") as file:
        config = json.loads(file.attrs["config"])
        del config["algorithm"]["visited_bytes"]
        file.attrs["config"] = json.dumps(config)
    assert "no clear change" in cli("compare old new").out
