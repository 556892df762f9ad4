"""What makes a measurement fair: cores, memory, warnings, fresh processes, and timeouts."""

import contextlib
import errno
import os
import platform
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sysfs
import whereabouts
from processes import finish, start
from running import machine
from samples import PROJECT
from simulated_times import coverage_over_processes
from synthetic import run_of

import harness
from harness.analysis import resampling
from harness.analysis.run_folders import all_runs
from harness.analysis.statistics import identity, summarise
from harness.config.choices import choose_engine, named_algorithm
from harness.config.plan import plan
from harness.engines.ranks import environment
from harness.running import core_sharing, execution, hazards, provenance, run_key
from harness.running.hazards import _of_governors as of_governors
from harness.running.trials import Trials
from harness.support import host, numa

PATH = harness.Graph.from_edges(range(9), range(1, 10))
SMALL = "graph=grid graph.dimensions=2 graph.vertices=100 out=o"
TWO_CORES = pytest.mark.skipif(host.available_cores() < 2, reason="needs two cores")
SCRIPTED = """
import os, time
from pathlib import Path
import numpy as np
from harness.plugin import Answer, Prepared, prepared_algorithm

@prepared_algorithm(answers="levels", engine="own", parallel=False)
def scripted(graph, team, *, fails_at: int = -1, how: str = "hang"):
    made = []
    os.write(2, b"preparing\\n")

    def search(root):
        if len(made) == fails_at:
            time.sleep(600) if how == "hang" else os._exit(7)
        made.append(root)
        team.elapsed = len(made)
        return Answer(np.abs(np.arange(graph.num_vertices) - root))

    return Prepared(search, lambda: {"pid": os.getpid(), "hash": hash("text")})
"""


@pytest.fixture
def scripted(write, monkeypatch):
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(write("scripted.py", SCRIPTED.encode())))
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)


@pytest.fixture
def _where(monkeypatch):
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", whereabouts.__file__)


def warnings_on(files, tmp_path, monkeypatch, workers=2, busy=(), **keys):
    sysfs.use(files, tmp_path, monkeypatch)
    monkeypatch.setattr(hazards, "_of_governors", of_governors)
    trials = Trials(PATH, named_algorithm("tuned"), workers, [0], machine=machine("host", **keys))
    return hazards.hazards(trials.placed(busy), busy)


@pytest.mark.parametrize(
    ("busy", "words"), [((), None), ([0], None), (range(4), "on other cores"), (range(15), "on the cores of")]
)
def test_other_load_is_warned_of_if_it_matters(tmp_path, monkeypatch, busy, words):
    found = warnings_on(sysfs.built(cores=16), tmp_path, monkeypatch, busy=busy)
    assert [words in each for each in found] == [True] * bool(words)


def test_fresh_processes_without_memory_for_their_copies_are_warned_of():
    trials = Trials(PATH, named_algorithm("tuned"), 1, [0], processes=2, has_room=False).placed()
    assert [each for each in hazards.hazards(trials, ()) if "own copy of the graph" in each]


def test_a_governor_and_a_quota_are_warned_of(tmp_path, monkeypatch, write):
    names = ("performance", "schedutil", "powersave")
    files = sysfs.built(cores=3) | {
        f"system/cpu/cpu{at}/cpufreq/scaling_governor": each for at, each in enumerate(names)
    }
    monkeypatch.setattr(host, "CGROUP_ROOT", write("cpu.max", "150000 100000").parent)
    write("cgroup", "0::/")
    quota, governor = warnings_on(files, tmp_path, monkeypatch)
    assert ("is 1.5, which is below workers=2" in quota, "governor schedutil" in governor) == (True, True)


def test_a_forbidden_policy_is_a_warning_unless_it_was_asked_for(tmp_path, monkeypatch, cli):
    def forbidden(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(numa, "_get", forbidden)
    (warning,) = warnings_on(sysfs.built(sockets=2), tmp_path, monkeypatch)
    assert warning.startswith("memory is not interleaved, because the system does not let")
    assert warnings_on({}, tmp_path, monkeypatch, memory="system") == []
    finished = cli(f"run {SMALL} machine.memory=local")
    assert (finished.status, "machine.memory=local is not possible" in finished.err) == (2, True)


def test_a_warning_comes_before_the_run_and_is_stored(cli, monkeypatch, scripted):
    monkeypatch.setattr(execution.load, "busy_cpus", lambda: frozenset(host.allowed_cpus()))
    finished = cli(f"run {SMALL} algorithm=scripted algorithm.fails_at=0 algorithm.how=exit")
    assert finished.err.index("other programs are busy") < finished.err.index("preparing")
    assert all_runs("o", print)[0].provenance["hazards"][0].startswith("other programs are busy")


@pytest.mark.parametrize(
    ("nodes", "others", "starts_steps"),
    [(1, "", True), (1, "SLURMD_NODENAME", False), (2, "SLURMD_NODENAME", True), (2, "SLURM_STEP_ID", False)],
)
def test_ranks_go_through_slurm_if_the_job_has_another_node(monkeypatch, nodes, others, starts_steps):
    monkeypatch.setattr(os, "environ", {"SLURM_JOB_NUM_NODES": str(nodes), others: "0"})
    assert environment.may_start_slurm_steps() == starts_steps


def key_on(keys, name, allowed, model, tmp_path, monkeypatch):
    sysfs.use(sysfs.built(sockets=2, cores=2), tmp_path, monkeypatch, allowed)
    monkeypatch.setattr(platform, "node", lambda: name)
    monkeypatch.setattr(host, "cpu_model", lambda: model)
    monkeypatch.setattr(run_key, "_kind_of_host", lambda *_: provenance.kind_of_host())
    monkeypatch.setattr(provenance, "_hardware", dict)
    (job,) = plan([keys, "workers=2"], sweep=False)
    return run_key.key_of(job, PATH, run_key.Code("", "", {}))


def test_a_measured_run_is_keyed_on_the_kind_of_machine_and_a_modelled_one_on_none(tmp_path, monkeypatch):
    hosts = [("a", [0, 1], "Zen"), ("b", [2, 3], "Zen"), ("a", [0, 2], "Zen"), ("a", [0, 1], "Xeon")]
    measured, modelled = (
        [key_on(keys, *each, tmp_path, monkeypatch) for each in hosts]
        for keys in ("machine=host", "machine=epyc_rome")
    )
    assert (list(map(measured.index, measured)), len(set(modelled))) == ([0, 0, 2, 3], 1)


def test_a_run_of_an_earlier_release_pairs_with_one_that_leaves_the_new_keys_alone():
    new = run_of([[1]], machine__placement=None, machine__memory=None, processes=1)
    assert identity(run_of([[1]])) == identity(new) != identity(run_of([[1]], machine__placement="none"))


def test_the_interval_is_across_the_processes():
    run = run_of([[1, 1, 2, 2, 3, 3]], processes=3)
    run.outcome.trials |= {"process": np.arange(3).repeat(2), "baseline_seconds": np.full(6, 8.0)}
    error = np.sqrt(2) * np.log([5, 4, 3]).std()  # the jackknife's
    assert summarise(run).speedup == resampling.speedup(run).value == 4
    assert resampling.seconds(run).interval() == pytest.approx(
        2 * np.exp(np.array([-1, 1]) * 4.302653 * error)
    )


def test_only_an_interval_across_processes_covers_what_differs_between_them():
    spread, in_one = coverage_over_processes(8, 5, 200)
    assert (0.9 < spread < 1, in_one < 0.7) == (True, True)


def test_a_speedup_is_from_the_roots_that_the_serial_search_finished():
    run = run_of([[1], [2], [50]], [4, 8, np.nan])
    assert summarise(run).speedup == resampling.speedup(run).value == 4


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("processes=3 repeats=2", "repeats=2 cannot be spread over processes=3"),
        ("processes=3 machine=epyc_rome", "processes must be 1"),
        ("machine.placement=close", "machine.placement"),
    ],
)
def test_keys_that_cannot_apply_are_refused(cli, keys, cause):
    finished = cli(f"run {SMALL} {keys}")
    assert (finished.status, cause in finished.err) == (2, True), finished.err


@pytest.mark.slow
@pytest.mark.parametrize("interleave", ["false", "true"])
def test_repeats_are_spread_over_fresh_processes(scripted, interleave):
    keys = (
        "algorithm=scripted",
        "roots=2",
        "repeats=3",
        "processes=2",
        "warmup=0",
        f"interleave={interleave}",
    )
    frame = harness.run(*keys, graph=PATH)
    assert frame["process"].tolist() == [0, 0, 1] * 2
    assert frame["seconds"].tolist() == [1, 2, 1, 3, 4, 2]
    assert (frame["pid"].nunique(), frame["hash"].nunique(), frame["baseline_seconds"].nunique()) == (2, 2, 4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ("timeout=3", "timeout"),
        ("algorithm.how=exit", "crashed"),
        ("algorithm.how=exit processes=2", "crashed"),
    ],
)
def test_finished_trials_outlive_their_process(scripted, keys, status):
    harness.run("algorithm=serial_bfs", graph=PATH)  # which compiles the validator
    given = f"algorithm=scripted algorithm.fails_at=3 roots=2 repeats=4 warmup=0 {keys}"
    with pytest.warns(UserWarning, match="3 of 8 trials had finished, and are kept"):
        frame = harness.run(*given.split(), graph=PATH)
    assert frame[["status", "seconds", "reached", "valid"]].to_numpy().tolist() == [
        [status, seconds, 10, True] for seconds in (1, 2, 3)
    ]


@pytest.mark.slow
def test_a_serial_search_that_runs_out_of_time_still_gives_a_speedup(cli, monkeypatch):
    cli(f"run {SMALL} algorithm=openmp_style out=warm")
    trial = Trials._trial

    def stalling(self, searcher, root, seed, log):
        if self.algorithm.name == "serial_bfs" and len(log.rows) == 3:
            time.sleep(600)
        trial(self, searcher, root, seed, log)

    monkeypatch.setattr(Trials, "_trial", stalling)
    finished = cli(f"run {SMALL} algorithm=openmp_style roots=5 repeats=1 timeout=4")
    assert "speed-ups on grid are from 3 of 5 roots" in " ".join(finished.out.split())
    assert harness.load_results("o")["baseline_seconds"].notna().tolist() == [True] * 3 + [False] * 2


def test_so_does_one_that_runs_out_of_time_in_each_of_its_processes(cli, monkeypatch):
    def run_isolated(tasks, progress):
        (trials,) = [task.work.args[0] for task in tasks]
        if trials.algorithm.name != "serial_bfs":
            return [trials.run()]
        return [replace(replace(trials, roots=trials.roots[:3]).run(), status="timeout")]

    monkeypatch.setattr(execution, "run_isolated", run_isolated)
    finished = cli(f"run {SMALL} algorithm=scipy workers=1 roots=5 processes=2 machine.placement=none")
    assert "speed-ups on grid are from 3 of 5 roots" in " ".join(finished.out.split())


@TWO_CORES
@pytest.mark.slow
@pytest.mark.usefixtures("_where")
def test_a_run_leaves_a_taken_core_alone_and_so_does_a_library(cli):
    first = machine("host").place(1).cpus[0]
    with core_sharing.watched([first]) as has_shared:
        assert cli(f"run -m {SMALL} algorithm=where,where_own workers=1 roots=1").status == 0
        assert not has_shared()
    for run in all_runs("o", print):
        (cpu,) = run.provenance["placement"]["cpus"]
        assert (cpu != first, run.outcome.counters["allowed"][0], run.provenance["shared_cores"]) == (
            True,
            1 << cpu,
            False,
        )


@TWO_CORES
@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_gap_gets_the_cores_of_a_built_in_search(cli, monkeypatch):
    subprocess.run(["cc", "-fopenmp", "-o", "gap", PROJECT / "tests/emulated/gap_stand_in.c"], check=True)
    monkeypatch.setenv("VERTICES", "100")
    for placement, cpus in (("compact", machine("host").place(2).cpus), ("none", (-1, -1))):
        assert (
            cli(
                f"run {SMALL} algorithm=gap algorithm.binary=gap workers=2 machine.placement={placement}"
            ).status
            == 0
        )
        assert tuple(map(int, Path("gap.txt").read_text().split()[1:])) == cpus


@TWO_CORES
@pytest.mark.slow
def test_ranks_are_pinned_and_start_no_pool_of_threads():
    engine = choose_engine("ranks", machine("host")).placed(2)
    with contextlib.closing(engine.team(2)) as team:
        ranks = whereabouts.of_ranks(team)
    assert [(each["cpus"], each["blas_threads"]) for each in ranks] == [
        ([cpu], "1") for cpu in engine.placement.cpus
    ]


@pytest.mark.slow
def test_the_ranks_of_the_users_own_mpiexec_are_not_placed():
    status, output = finish(start(f"run {SMALL} algorithm=mpi_partitioned machine.placement=spread", ranks=2))
    assert (status, "their launcher's own options" in output) == (2, True), output


@pytest.mark.slow
def test_a_system_without_linuxs_calls_works_without_them(write):
    write("sitecustomize.py", "import os / del os.waitid, os.sched_getaffinity, os.sched_setaffinity")
    command = [sys.executable, "-m", "harness", "run", "-m", *SMALL.split(), "algorithm=openmp_style,scipy"]

    def run(*keys):
        variables = os.environ | {"PYTHONPATH": str(Path.cwd())}
        return subprocess.run([*command, *keys], env=variables, capture_output=True, text=True, timeout=200)

    usual, pinned = run("interleave=true"), run("machine.placement=compact")
    assert (usual.returncode, "cannot pin threads" in usual.stderr) == (0, True), usual.stderr
    assert (pinned.returncode, "which this system does not allow" in pinned.stderr) == (2, True)
