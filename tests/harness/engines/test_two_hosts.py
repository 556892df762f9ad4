"""A job on two network namespaces, which have names of their own and only TCP between them."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from processes import MPIEXEC, descendants, eventually, finish, start

import harness

pytestmark = pytest.mark.slow

ADDRESSES = {"near": "10.77.0.1", "far": "10.77.0.2"}
ONLY_TCP = {
    "MPIR_CVAR_NOLOCAL": "1",
    "MPIR_CVAR_CH4_NETMOD": "ofi",
    "FI_PROVIDER": "tcp",
    "FI_TCP_IFACE": "link",
}
TIMEOUT = 25


class Hosts:
    def __init__(self, folder):
        self.names = {host: f"bfs-{os.getpid()}-{host}" for host in ADDRESSES}
        self.shell = folder / "remote-shell"
        # What mpiexec takes for ssh. Like ssh's, the remote command outlives it.
        self.shell.write_text(
            f"#!/bin/sh\nexec ip netns exec {self.names['far']} setsid --wait unshare --uts "
            """sh -c 'hostname far; shift; eval "$@"' "$@"\n"""
        )
        self.shell.chmod(0o755)

    def connect(self):
        near, far = self.names.values()
        for name in (near, far):
            ip(f"netns add {name}")
        ip(f"-n {near} link add name link type veth peer name link netns {far}")
        for host, name in self.names.items():
            ip(f"-n {name} address add {ADDRESSES[host]}/24 dev link")
            ip(f"-n {name} link set dev link up")
            ip(f"-n {name} link set dev lo up")
        # Linux takes up to a second to report the carrier, and until then MPI finds no interface and hangs.
        assert eventually(
            lambda: all("state UP" in ip(f"-n {name} link show dev link") for name in (near, far))
        )

    def start(self, command, ranks):
        """Half of the ranks, or one more, are on the near host."""
        placing = f"{ADDRESSES['near']}:{ranks - ranks // 2},{ADDRESSES['far']}:{ranks // 2}"
        mpiexec = [
            MPIEXEC,
            "-launcher",
            "ssh",
            "-launcher-exec",
            self.shell,
            "-iface",
            "link",
            "-hosts",
            placing,
        ]
        return start(
            command, environment=ONLY_TCP, launcher=["ip", "netns", "exec", self.names["near"], *mpiexec]
        )

    def bytes_between(self):
        counters = [f"/sys/class/net/link/statistics/{way}_bytes" for way in ("rx", "tx")]
        return sum(map(int, ip(f"netns exec {self.names['far']} cat {' '.join(counters)}").split()))

    def cut(self):
        ip(f"-n {self.names['far']} link set dev link down")

    def kill_a_far_rank(self):
        processes = ip(f"netns pids {self.names['far']}").split()
        ranks = [
            each
            for each in processes
            if Path("/proc", each, "cmdline").read_text().startswith(sys.executable)
        ]
        os.kill(int(ranks[0]), signal.SIGKILL)

    def remove(self):
        for name in self.names.values():
            subprocess.run(
                f"ip netns pids {name} | xargs -r kill -9; ip netns delete {name}",
                shell=True,
                capture_output=True,
            )


def ip(command):
    return subprocess.run(["ip", *command.split()], check=True, capture_output=True, text=True).stdout


@pytest.fixture
def hosts(tmp_path):
    if missing := [name for name in ("ip", "unshare", "setsid") if not shutil.which(name)]:
        pytest.skip(f"network namespaces need the program {missing[0]}")
    made = Hosts(tmp_path)
    try:
        try:
            made.connect()
        except subprocess.CalledProcessError as error:
            pytest.skip(f"network namespaces cannot be made here: {error.stderr.strip()}")
        yield made
    finally:
        made.remove()


@pytest.mark.parametrize(
    ("command", "ranks"),
    [
        ("experiment=graph500 algorithm=mpi_partitioned graph.scale=14 roots=4", 4),
        ("graph.scale=8 roots=1 algorithm=cell_subgraph machine=cell_be", 3),
        ("graph.scale=6 roots=1 repeats=1 warmup=0 trace=false algorithm=cell_subgraph", 3),
    ],
    ids=["partitioned", "cell in turns", "cell at once"],
)
def test_a_search_is_right_across_the_link(hosts, command, ranks):
    status, output = finish(hosts.start(f"run {command} out=o", ranks))
    assert status == 0, output
    assert harness.load_results("o")["valid"].all()
    assert hosts.bytes_between() > 50_000  # starting the job takes a few thousand


@pytest.mark.parametrize(
    ("fault", "status", "cause"),
    [
        (Hosts.cut, "timeout", "no word from rank 1 on far: the link or the host may be down"),
        (Hosts.kill_a_far_rank, "crashed", "a rank was killed"),
    ],
)
def test_a_fault_ends_the_job_with_its_cause_and_keeps_the_finished_runs(hosts, fault, status, cause):
    harness.run("graph.scale=12", "algorithm=mpi_partitioned", "roots=1", "workers=2")  # compiles
    command = (
        f"run -m graph.scale=12 algorithm=mpi_partitioned roots=1 repeats=1,500000 timeout={TIMEOUT} out=o"
    )
    process = hosts.start(command, 2)
    assert eventually(lambda: len(list(Path("o/runs").glob("*.h5"))) == 2, seconds=100)
    time.sleep(2)
    fault(hosts)
    assert finish(process, TIMEOUT + 20)[0] != 0
    assert eventually(lambda: not descendants())
    runs = harness.load_results("o").drop_duplicates("status").set_index("status")  # it keeps its trials
    assert sorted(runs.index) == sorted(["ok", status])
    assert cause in runs.loc[status, "message"]
