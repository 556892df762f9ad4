import ctypes
import dataclasses
import faulthandler
import os
import re
import signal

import model_kernels as kernels
import numpy as np
import pytest
from running import machine, team_on
from samples import PROJECT

import harness
from harness.engines.model import fibers
from harness.engines.model.probes import cycle_of_lines
from harness.engines.model.profile import Profile
from harness.engines.model.team import DeadlockError
from harness.store.runs import read_run
from harness.support.arrays import aligned_zeros

FILES = {file.stem: file for file in sorted((PROJECT / "conf" / "machine").glob("*.yaml"))}
PROFILES = [name for name in FILES if isinstance(machine(name), Profile)]
SMALL = "graph=uniform graph.vertices=3000 roots=1"


def nanoseconds(kernel, workers, argument=0, data=None, seed=0, **changes):
    team = team_on("xeon_e7_4870", "team", workers, **changes)
    team.seed = seed
    team.bind(kernel, aligned_zeros(4096) if data is None else data, None)(argument)
    return team.elapsed * 1e9


@pytest.mark.parametrize(("kib", "latency"), [(64, 0), (1024, 25), (16384, 125)])
def test_a_load_costs_the_latency_of_the_level_that_holds_the_working_set(kib, latency):
    data, lines = cycle_of_lines(kib * 1024), kib * 16
    prices = {"shared_cache_kib": 2048, "shared_cache_ns": 25, "memory_ns": 125, "access_ns": 1}
    cold, both = (nanoseconds(kernels.chase, 1, laps * lines, data, **prices) for laps in (1, 2))
    assert cold / lines == pytest.approx(126, rel=0.01)
    assert (both - cold) / lines == pytest.approx(1 + latency, rel=0.01)


def test_scaled_caches_make_a_small_working_set_miss():
    data = cycle_of_lines(64 * 1024)
    full, scaled = (nanoseconds(kernels.chase, 1, 10240, data, cache_scale=scale) for scale in (1, 1e-4))
    assert scaled > 8 * full


def test_counters_that_share_a_line_cost_more_than_counters_apart():
    same_word, same_line, apart = (nanoseconds(kernels.count, 8, stride) for stride in (0, 1, 16))
    assert min(same_word, same_line) > 5 * apart


def test_barriers_grow_with_the_workers_and_sleeping_costs_more():
    spinning, sleeping = (
        [nanoseconds(kernels.meet, size, sleeps) for size in (2, 8, 40)] for sleeps in (0, 1)
    )
    assert spinning == sorted(spinning)
    assert sleeping == sorted(sleeping)
    assert all(slow > 5 * quick for quick, slow in zip(spinning, sleeping, strict=True))


def test_the_workers_share_the_bandwidth():
    data = aligned_zeros(2**20)
    written_and_read = 2 * data.nbytes
    assert nanoseconds(kernels.stream, 10, data=data, socket_gb_per_s=4) == pytest.approx(
        written_and_read / 4, rel=0.02
    )


def test_a_deadlock_names_what_each_worker_waits_for():
    with pytest.raises(DeadlockError) as raised:
        nanoseconds(kernels.stuck, 4)
    assert str(raised.value) == (
        "deadlock: worker 0 waiting on state[5], which is 0; "
        "worker 1, 2 waiting at a barrier; worker 3 finished"
    )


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
    text = FILES[name].read_text()
    sourced = re.findall(r"^(\w+): .*  # (?:paper|data sheet|calibration|assumption)", text, re.MULTILINE)
    assert {field.name for field in dataclasses.fields(machine(name))} - set(sourced) <= {
        "cache_scale",
        "jitter_ns",
    }


@pytest.mark.parametrize("name", PROFILES)
def test_every_profile_runs_with_all_its_workers(cli, name):
    assert cli(f"run {SMALL} machine={name} algorithm=acar_pdfs").status == 0


def test_calibrate_writes_a_profile_that_runs(cli, monkeypatch):
    monkeypatch.setattr("harness.engines.model.calibration._MOST_BYTES", 2**24)
    assert "run bfs-harness calibrate" in cli("run machine=calibrated").err
    assert cli("calibrate").status == 0
    assert "modelled" in cli(f"run {SMALL} machine=calibrated algorithm=acar_pdfs").out
