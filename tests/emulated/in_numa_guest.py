"""Checks where threads and pages land. CPUs 0 to 3 are one socket and node, and 0 and 1 share a core."""

import contextlib
import os
import sys
import tempfile
from pathlib import Path

SUPPORT = Path(__file__).parents[1] / "support"
sys.path.append(str(SUPPORT))
VERTICES = 128**3  # so that each array has several huge pages
os.environ |= {
    "BFS_HARNESS_PLUGINS": str(SUPPORT / "whereabouts.py"),
    "BFS_HARNESS_GAP": str(Path("gap").absolute()),
    "VERTICES": str(VERTICES),
}

import whereabouts  # noqa: E402
from running import machine  # noqa: E402

import harness  # noqa: E402
from harness.analysis.run_folders import all_runs  # noqa: E402
from harness.config.choices import choose_engine  # noqa: E402
from harness.engines.model.calibration import timings  # noqa: E402
from harness.running import core_sharing  # noqa: E402
from harness.support import host, load, numa, topology  # noqa: E402

KEYS = f"graph=grid graph.dimensions=3 graph.vertices={VERTICES} roots=1 repeats=1 warmup=0 trace=false"
failures = []
load.busy_cpus = frozenset  # emulated CPUs wait for real ones, and so may seem busy


def run_of(keys):
    given = {each.partition("=")[0]: each for each in f"{KEYS} {keys}".split()}
    with tempfile.TemporaryDirectory() as out:
        harness.run(*given.values(), f"out={out}")
        (run,) = all_runs(out, print)
    assert run.outcome.status == "ok", run.failure
    return run


def expect(subject, found, wanted):
    print(f"{'ok    ' if found == wanted else 'FAILED'} {subject}: {found}", flush=True)
    failures.extend([f"{subject}: {found}, and not {wanted}"] * (found != wanted))


def nodes_of(share_on_1):
    return {0: "node 0", 1: "node 1"}.get(share_on_1, "both" if 0.25 <= share_on_1 <= 0.75 else "uneven")


def expect_of_team(keys, cpus, graph, levels):
    counters = run_of(f"algorithm=where {keys}").outcome.counters
    pages = [nodes_of(counters[f"{name}_on_1"][-1]) for name in ("graph", "levels")]
    expect(f"{keys}: CPUs, graph, levels", [counters["cpu"][-1].tolist(), *pages], [cpus, graph, levels])


def check_teams():
    expect_of_team("workers=1", [0], "node 0", "node 0")
    expect_of_team("workers=2", [0, 2], "node 0", "node 0")
    expect_of_team("workers=6", [0, 2, 4, 6, 1, 3], "both", "both")
    expect_of_team("workers=2 machine.placement=spread", [0, 4], "both", "both")
    expect_of_team("workers=2 machine.placement=spread machine.memory=local", [0, 4], "node 0", "both")
    expect_of_team("workers=2 machine.placement=none", [-1, -1], "both", "both")
    expect_of_team("workers=4 processes=2 repeats=2", [0, 2, 4, 6], "both", "both")
    with core_sharing.watched([0]):
        expect_of_team("workers=2 warmup=1", [4, 6], "node 1", "node 1")
    with numa.following("interleave", [1]):  # as under numactl
        expect_of_team("workers=3", [0, 2, 4], "node 1", "node 1")


def check_rivals():
    counters = run_of("algorithm=where_own workers=4").outcome.counters
    expect(
        "a library's CPUs and graph",
        (counters["allowed"][0], nodes_of(counters["graph_on_1"][0])),
        (0b1010101, "both"),
    )
    run_of("algorithm=gap workers=4")
    expect("GAP's policy and CPUs", Path("gap.txt").read_text(), "interleave:0-1 0 2 4 6")
    engine = choose_engine("ranks", machine("host", placement="spread")).placed(2)
    with contextlib.closing(engine.team(2)) as team:
        ranks = whereabouts.of_ranks(team)
    expect(
        "the ranks' CPUs and policy",
        [(each["cpus"], each["policy"]) for each in ranks],
        [([0], "local"), ([4], "local")],
    )
    expect("no rank has a thread for each CPU", max(each["threads"] for each in ranks) < 8, True)


def check_calibration():
    """It is started on the other socket, and stopped before it times anything."""
    timings._MOST_BYTES, choose, layout = 2**24, timings._on_one_core, timings.read_layout()

    def look(layout):
        probe = choose(layout)["other socket"]
        expect(
            "calibrate's far probe",
            (probe.cpus, nodes_of(whereabouts.share_on_node_1(probe.data))),
            ((6,), "node 0"),
        )
        raise StopIteration

    timings._on_one_core = look
    with host.confined_to([4]), contextlib.suppress(StopIteration):
        timings.time_probes(layout)


if __name__ == "__main__":
    if "--compile" in sys.argv:
        run_of("algorithm=where workers=2 warmup=1 processes=2 repeats=2")
        run_of("algorithm=gap workers=2")
        with contextlib.closing(choose_engine("ranks", machine("host")).team(1)) as team:
            whereabouts.of_ranks(team)
        sys.exit()
    found = topology.hardware()
    expect(
        "sockets, nodes, cores, threads",
        [found[each] for each in ("sockets", "nodes", "cores", "threads")],
        [2, 2, 4, 8],
    )
    check_teams()
    check_rivals()
    check_calibration()
    print("\n".join(failures) or "all is where it should be")
    sys.exit(bool(failures))
