import ctypes
import dataclasses
import faulthandler
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import model_kernels as kernels
import numpy as np
import pytest
from running import machine, nanoseconds, team_on
from samples import PROJECT

import harness
from harness.config.choices import named_algorithm
from harness.engines.model import fibers
from harness.engines.model.accounts import CAUSES, SPENT, contended_arrays
from harness.engines.model.errors import DeadlockError
from harness.engines.model.profile import Profile
from harness.store.runs import read_run
from harness.support import host
from harness.support.arrays import aligned_zeros

pytestmark = pytest.mark.slow

FILES = {file.stem: file for file in sorted((PROJECT / "conf" / "machine").glob("*.yaml"))}
PROFILES = [name for name in FILES if isinstance(machine(name), Profile)]
NOT_OF_THE_MACHINE = {
    "cache_scale",
    "system_scale",
    "jitter_ns",
    "vertex_ns",
    "edge_ns",
    "access_ns",
    "ranges",
    "calibrated_on",
}
SMALL = "graph=uniform graph.vertices=3000 roots=1"


def test_a_deadlock_names_what_each_worker_waits_for():
    with pytest.raises(DeadlockError) as raised:
        nanoseconds(kernels.stuck, 4)
    lines = Path(kernels.__file__).read_text().split("\n")
    assert re.sub(
        r"model_kernels.py:(\d+)", lambda found: lines[int(found[1]) - 1].strip(), str(raised.value)
    ) == (
        "deadlock: worker 0 waiting on state[5], which is 0 (worker.wait_while(data, 5, 0)); "
        "worker 1, 2 waiting at a barrier (worker.barrier()); worker 3 finished"
    )


def test_a_wait_of_the_users_own_making_ends():
    nanoseconds(kernels.own_waits, 8, data=(data := aligned_zeros(64)))
    assert (data[0], data[32]) == (8, 400)


def test_or_it_is_reported():
    with pytest.raises(DeadlockError) as raised:
        nanoseconds(kernels.own_waits_in_vain, 3)
    assert re.search(
        r"worker 0 waiting on state\[3\], which is 0 \S+ worker 1 waiting on state\[40", str(raised.value)
    )
    assert "worker 2 in a loop that nothing can end" in str(raised.value)


@pytest.mark.parametrize("workers", [1, 8])
def test_a_loop_of_updates_that_succeed_is_no_deadlock(workers):
    nanoseconds(kernels.count_by_swapping, workers, 30_000, data := aligned_zeros(4096))
    assert data[0] == 30_000


@pytest.mark.parametrize("turns", [10, 5000])
def test_a_wait_that_gives_up_does_so_at_once(turns):
    nanoseconds(kernels.waits_that_end_by_themselves, 2, turns, data := aligned_zeros(4096))
    assert 10 * turns < data[32] < 1000 + 20 * turns


def test_the_time_does_not_depend_on_where_anything_lies():
    graph, kept = harness.Graph.from_edges(*np.random.default_rng(0).integers(4000, size=(2, 60000))), []
    for _ in range(6):
        team = team_on("xeon_e7_4870", "team", 10)
        prepared = named_algorithm("openmp_style").target.prepare(graph, team)
        observation = team.observe()
        prepared.search(0)
        kept.append((observation.seconds, observation.caveat, prepared))
    assert {each[:2] for each in kept} == {(kept[0][0], "")}


def test_a_call_that_cannot_be_priced_is_owned_up_to():
    team = team_on("graviton3", "team", 1)
    observation = team.observe()
    team.bind(kernels.talks, aligned_zeros(8), None)(0)
    assert "not modelled" in observation.caveat


def test_workers_that_print_do_not_interrupt_each_other(capfd):
    nanoseconds(kernels.prints, 8, 50, jitter_ns=1000)
    lines = capfd.readouterr().out.splitlines()
    assert sorted(lines) == sorted(f"worker {me} turn {turn}" for me in range(8) for turn in range(50))


def test_a_wait_that_watches_the_clock_ends_on_time():
    nanoseconds(kernels.timed_waits, 2, 10_000, data := aligned_zeros(4096))
    assert data[2] == pytest.approx(20_000, rel=0.05)


def test_an_exception_in_one_worker_reaches_the_caller():
    with pytest.raises(ValueError, match="worker 2 gives up"):
        nanoseconds(kernels.fail, 4)


@pytest.mark.parametrize(
    ("depth", "status"), [(2**20, 0), (fibers.STACK_BYTES, 0), (fibers.STACK_BYTES + 2**16, -signal.SIGSEGV)]
)
def test_a_fiber_has_room_for_unoptimised_code_and_cannot_overflow_into_its_neighbour(depth, status):
    stacks = fibers.Fibers(3)
    if not (child := os.fork()):
        faulthandler.disable()
        ctypes.memset(int(stacks.contexts[1]) - depth, 1, depth)
        os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == status


def test_other_seeds_bring_a_race_out():
    totals = set()
    for seed in range(20):
        nanoseconds(kernels.race, 3, data=(data := aligned_zeros(8)), seed=seed, jitter_ns=2000)
        totals.add(int(data[0]))
    assert totals >= {1, 2}


def test_a_seed_fixes_the_schedule_the_counters_and_the_time(cli, tmp_path):
    for out, seed in (("a", 1), ("b", 1), ("c", 2)):
        command = f"run {SMALL} graph.seed=0 root=1 machine=xeon_e7_4870 algorithm=acar_pdfs"
        assert cli(command, f"seed={seed}", f"out={out}").status == 0
    first, again, other = (
        read_run(next(tmp_path.glob(f"{out}/runs/*.h5")), with_trace=True) for out in "abc"
    )
    assert (first.timing, first.workers) == ("modelled", 40)
    assert first.outcome.trace["began"].shape[1] == 40
    for run in (first, again):
        del run.outcome.counters["wall_seconds"]
    for table in ("trials", "counters", "trace"):
        np.testing.assert_equal(getattr(first.outcome, table), getattr(again.outcome, table))
    assert first.outcome.trials["seconds"] != other.outcome.trials["seconds"]


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [
        ("workers=9", "more than the machine's 8 threads"),
        ("algorithm=scipy", "does not run on the Team"),
    ],
)
def test_what_a_profile_cannot_run_is_refused(cli, overrides, reason):
    finished = cli(f"run {SMALL} machine=opteron_2350 {overrides}")
    assert finished.status == 2
    assert reason in finished.err


def test_in_a_sweep_it_is_skipped(cli):
    assert cli(f"run -m {SMALL} machine=opteron_2350 algorithm=acar_pdfs workers=8,9 out=results").status == 0
    assert harness.load_results("results")["status"].tolist() == ["ok", "skipped"]


@pytest.mark.parametrize("name", [name for name in FILES if name != "host"])
def test_every_value_of_a_profile_says_where_it_comes_from(name):
    pattern = r"^(\w+): .*  # (?:paper|data sheet|published|calibration|assumption)"
    sourced = re.findall(pattern, FILES[name].read_text(), re.MULTILINE)
    assert {field.name for field in dataclasses.fields(machine(name))} - set(sourced) <= NOT_OF_THE_MACHINE


@pytest.mark.parametrize("name", PROFILES)
def test_a_value_lies_in_its_range_and_no_assumed_time_lacks_one(name):
    profile = machine(name)
    assert all(least <= getattr(profile, key) <= most for key, (least, most) in profile.ranges.items())
    assumed = re.findall(r"^(\w+_ns): .*  # assumption(?!: unused)", FILES[name].read_text(), re.MULTILINE)
    assert set(assumed) <= set(profile.ranges)


@pytest.mark.parametrize(
    ("override", "reason"),
    [("page_kib=3", "not a power of two"), ("ranges.memory_ns=[9,1]", "must be [least, most]")],
)
def test_a_profile_that_makes_no_sense_is_refused(cli, override, reason):
    finished = cli(f"run {SMALL} machine=graviton3 machine.{override}")
    assert (finished.status, reason in finished.err) == (2, True)


def test_a_run_stores_where_the_time_went_and_the_report_draws_it(cli, tmp_path):
    command = (
        f"run -m {SMALL} machine=xeon_e7_4870 algorithm=openmp_style algorithm.chunk=1 workers=1,40 out=why"
    )
    assert cli(command).status == 0
    runs = [read_run(path) for path in tmp_path.glob("why/runs/*.h5")]
    (widest,) = (run.outcome for run in runs if run.workers_used == 40)
    spent = sum(widest.counters[SPENT + cause][0] for cause in CAUSES)
    assert spent == pytest.approx([widest.trials["seconds"][0]] * 40)
    assert next(iter(contended_arrays(widest.counters))) == "claim"
    assert cli("report why").status == 0
    assert "most contended with 40: claim" in (tmp_path / "why/figures/causes-1.svg").read_text()


@pytest.mark.parametrize("name", PROFILES)
def test_every_profile_runs_with_all_its_workers(cli, name):
    assert cli(f"run {SMALL} machine={name} algorithm=acar_pdfs").status == 0


def test_host_code_that_is_loaded_later_calls_no_modelled_function():
    """The two searches share a function that is not inlined. A new process has loaded neither."""
    script = """if True:
        import gc, harness, running
        chain = harness.Graph.from_edges(range(999), range(1, 1000))
        for algorithm, machine in [("acar_pdfs", "xeon_e7_4870"), ("acar_pbfs", "host")]:
            running.outcome_of(algorithm, chain, on=machine)
            gc.collect()
    """
    subprocess.run([sys.executable, "-c", script], cwd=PROJECT / "tests/support", check=True, timeout=200)


def test_a_kernel_is_instrumented_once_whether_it_was_compiled_or_loaded(write):
    write(
        "mine.py",
        "from harness.plugin import kernel / @kernel / def clear(worker, state, root): worker.fill(state, 0)",
    )
    script = "import mine, running; running.nanoseconds(mine.clear, 1)"
    paths = os.pathsep.join([".", str(PROJECT / "tests" / "support")])
    for _ in range(2):
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": paths}, check=True, timeout=200
        )
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or "__pycache__")
    assert len(list(folder.rglob("clear-*.o"))) == 1


@pytest.mark.skipif(host.available_cores() < 2, reason="it takes two cores")
def test_a_sweep_makes_modelled_runs_side_by_side_and_gives_them_in_its_own_order(cli):
    keys = [*SMALL.split(), "algorithm=openmp_style", "machine=opteron_2350,host", "workers=1,2"]
    assert "and 1 more, 2 at a time" in cli("run -m", *keys, "out=together").err
    together = harness.run(*keys, "out=together").drop_duplicates(["machine", "workers"])
    assert together["machine"].tolist() == ["opteron_2350"] * 2 + ["host"] * 2
    alone = harness.run(*keys[:-2], "machine=opteron_2350", "workers=2", "out=alone")
    assert alone["seconds"].tolist() == [together["seconds"].iloc[1]]
