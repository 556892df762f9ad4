"""Faults that are injected for real, and what a sweep makes of them."""

import resource
import signal
from pathlib import Path

import h5py
import pytest
from processes import descendants, eventually, finish, start
from samples import FIXTURES, PROJECT

from harness import load_results

pytestmark = pytest.mark.slow

SMALL = "graph=chain graph.vertices=5 repeats=1"
FIRST = (PROJECT / "docs" / "examples" / "first.py").read_text()
# While the file `stall` exists it starts a process of its own, and spins.
STALLING = FIRST.replace(
    "    levels, f",
    """    if descending and __import__("os").path.exists("stall"):
        __import__("subprocess").Popen(["sh", "-c", "touch stalled; sleep 600"])
        while True:
            pass
    levels, f""",
)
PLUGIN = {"BFS_HARNESS_PLUGINS": "mine.py"}


def test_faults_cost_one_run_each(cli):
    targets = ",".join(f"faulty_plugins.{name}" for name in ("raises", "segfaults", "spins", "is_right"))
    finished = cli(f"run -m {SMALL} timeout=2 algorithm._target_={targets} out=r")
    assert (finished.status, finished.out.count("speed-up")) == (1, 1)
    assert load_results("r")["status"].tolist() == ["crashed", "crashed", "timeout", "ok"]


@pytest.mark.parametrize("death", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_leaves_whole_runs_and_no_process_and_resumes(death):
    Path("mine.py").write_text(STALLING)
    Path("stall").touch()
    command = f"run -m {SMALL} algorithm=my_bfs algorithm.descending=false,true out=r"
    process = start(command, environment=PLUGIN)
    assert eventually(Path("stalled").exists, seconds=100)
    process.send_signal(death)
    assert "Traceback" not in finish(process)[1]
    assert eventually(lambda: not descendants())
    assert load_results("r")["status"].tolist() == ["ok"]

    Path("stall").unlink()
    status, output = finish(start(command, environment=PLUGIN))
    assert (status, output.count("already stored"), len(load_results("r"))) == (0, 1, 2)
    Path("mine.py").write_text(STALLING + "# edited\n")
    assert "already stored" not in finish(start(command, environment=PLUGIN))[1]


def test_a_full_disk_spoils_no_finished_run(cli):
    assert cli(f"run {SMALL} out=r").status == 0

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    status, output = finish(start(f"run -m {SMALL} workers=1,3 out=r", preexec_fn=fill_disk))
    assert (status, "cannot store results in r" in output, "Traceback" in output) == (2, True, False)
    assert [path.suffix for path in Path("r/runs").iterdir()] == [".h5"]
    assert load_results("r")["valid"].all()


def test_an_edited_graph_or_a_failed_run_is_not_reused(cli, write):
    for edges, depth in (("0 1", 1), ("0 1 / 1 2", 2)):
        write("g.txt", edges)
        assert "already stored" not in cli("run graph=file graph.path=g.txt root=0 out=r").err
        assert load_results("r")["depth"].iloc[-1] == depth
    assert [cli(f"run {SMALL} timeout={seconds} out=s").status for seconds in (0.001, 100)] == [1, 0]
    assert load_results("s")["status"].tolist() == ["ok"]


def test_sweeps_at_once_lose_nothing_and_are_flagged():
    meeting = "    Path(f'here{os.getpid()}').touch()\n"
    meeting += "    while len(list(Path().glob('here*'))) < 2:\n        pass\n"
    Path("mine.py").write_text(
        "import os\nfrom pathlib import Path\n" + FIRST.replace("    levels, f", meeting + "    levels, f")
    )
    sweeps = [
        start(
            f"run -m {SMALL} algorithm=my_bfs seed={seeds} machine.placement=none out=r", environment=PLUGIN
        )
        for seeds in ("1,3", "2,3")
    ]
    for status, output in map(finish, sweeps):
        assert (status, "* shared its cores" in output) == (0, True)
    frame = load_results("r").set_index("seed")
    assert sorted(frame.index) == [1, 2, 3]
    assert frame["shared_cores"][[1, 2]].all()


def test_a_run_that_is_alone_is_not_flagged(cli):
    assert "shared" not in cli(f"run -m {SMALL} workers=1,2").out


def test_interleaved_runs_take_turns(cli, monkeypatch):
    Path("mine.py").write_text(
        FIRST.replace("    levels, f", "    print(int(descending), end='', flush=True)\n    levels, f")
    )
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", "mine.py")
    finished = cli(
        f"run -m {SMALL} repeats=3 algorithm=my_bfs algorithm.descending=false,true interleave=true"
    )
    assert finished.out.startswith("01" + "0011" * 3)


@pytest.mark.parametrize("launcher", ["joblib hydra.launcher.n_jobs=2", "submitit_local"])
def test_hydras_launchers(launcher):
    Path("mine.py").write_text(FIRST)
    status, output = finish(
        start(f"run -m {SMALL} algorithm=my_bfs,tuned out=r hydra/launcher={launcher}", environment=PLUGIN)
    )
    assert (status, output.count("speed-up ")) == (0, 1), output
    assert sorted(load_results("r")["algorithm"]) == ["my_bfs", "tuned"]


def test_graph500_prints_the_specifications_fields(cli):
    lines = cli("run experiment=graph500 graph.scale=9 out=r").out.splitlines()
    fields = {
        name: float(value)
        for name, _, value in (line.partition(": ") for line in lines)
        if name.startswith(("bfs_", "SCALE", "edgef", "NBFS", "constr"))
    }
    frame = load_results("r")
    assert (len(fields), fields["SCALE"], fields["edgefactor"], fields["NBFS"]) == (25, 9, 16, 64)
    assert fields["construction_time"] > frame["prepare_seconds"][0]
    assert fields["bfs_median_time"] == pytest.approx(frame["seconds"].median())
    assert fields["bfs_harmonic_mean_TEPS"] == pytest.approx(64e6 / (1 / frame["mteps"]).sum())


def test_replay_matches_and_notices_a_difference(cli):
    assert (
        cli(
            "run graph=uniform graph.vertices=900 roots=1 machine=opteron_2350 algorithm=acar_pdfs out=r"
        ).status
        == 0
    )
    (path,) = Path("r/runs").iterdir()
    finished = cli("replay", path)
    assert (finished.status, finished.out.count("the same")) == (0, 4)
    with h5py.File(path, "r+") as file:
        file["counters/splits"][0] += 1
        file.attrs["provenance"] = file.attrs["provenance"].replace('"cpu": "', '"cpu": "old ')
    finished = cli("replay", path)
    assert (finished.status, finished.out.count("DIFFERENT")) == (1, 2)
    assert "  splits: " in finished.out


def test_a_run_file_of_version_1_replays(cli):
    assert "answers: the same" in cli("replay", FIXTURES / "run-v1.h5").out


def test_an_absent_peer_is_skipped_with_the_reason(cli, monkeypatch):
    monkeypatch.setattr("harness.plugin.requirements.Package.distribution", "not-installed")
    finished = cli(f"run -m {SMALL} algorithm=gap,igraph")
    assert finished.status == 0
    assert "algorithm.binary or BFS_HARNESS_GAP must name" in finished.out
    assert "pip install not-installed" in finished.out


@pytest.mark.parametrize(
    ("verdict", "nodes", "expected"),
    [
        ("PASS", 5, "checked by GAP's verifier, not ours"),
        ("FAIL", 5, "verifier rejected"),
        ("PASS", 4, "5 are reachable"),
    ],
)
def test_gap_is_judged_by_its_own_verifier_and_clock(cli, write, verdict, nodes, expected):
    said = f"Trial Time: 0.00250\\nBFS Tree has {nodes} nodes and 4 edges\\nVerification: {verdict}\\n"
    write("bfs", f'#!/bin/sh / test -s "$2" && printf "{said}"').chmod(0o755)
    assert expected in cli(f"run {SMALL} algorithm=gap algorithm.binary=./bfs out=r").out
    assert load_results("r")["seconds"].tolist() == [0.0025]
