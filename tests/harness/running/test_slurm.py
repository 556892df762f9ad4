"""Against a real Slurm of two nodes, which the test starts on this host with a key of its own."""

import contextlib
import os
import shutil
import socket
import subprocess
import sysconfig
import tempfile
from pathlib import Path

import pytest
from processes import eventually, finish, start
from samples import PROJECT

import harness
from harness.store.runs import read_run
from harness.support import host

pytestmark = pytest.mark.slow

PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch")
NODE_MEGABYTES = 2000
SMALL = "run graph.scale=10 roots=1 algorithm=mpi_partitioned out=o"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def configuration(folder):
    node = f"NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory={NODE_MEGABYTES}"
    return f"""
        ClusterName=test
        SlurmctldHost=localhost(127.0.0.1)
        SlurmctldPort={free_port()}
        AuthInfo=socket={folder}/munge.socket
        StateSaveLocation={folder}/state
        SlurmdSpoolDir={folder}/spool-%n
        SlurmctldPidFile={folder}/controller.pid
        SlurmdPidFile={folder}/%n.pid
        SlurmdParameters=config_overrides
        ProctrackType=proctrack/linuxproc
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU_Memory
        SchedulerParameters=batch_sched_delay=0,sched_interval=1
        DefMemPerCPU=100
        NodeName=one {node} Port={free_port()}
        NodeName=two {node} Port={free_port()}
        PartitionName=all Nodes=ALL Default=YES State=UP
    """.replace("        ", "")


@pytest.fixture(scope="module")
def cluster():
    """The environment of a user on its login node."""
    if os.geteuid() or not all(map(shutil.which, PROGRAMS)):
        pytest.skip("starting a Slurm needs root, and its programs and munge's")
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp")))
        (folder / "slurm.conf").write_text(configuration(folder))
        (folder / "key").write_bytes(os.urandom(128))
        (folder / "key").chmod(0o600)
        path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
        user = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": path}
        log = stack.enter_context((folder / "log").open("w"))

        def serve(command):
            daemon = subprocess.Popen(command.split(), env=os.environ | user, stdout=log, stderr=log)
            stack.callback(daemon.wait, 30)
            stack.callback(daemon.terminate)

        files = " ".join(f"--{name}-file={folder}/{name}" for name in ("key", "pid", "seed"))
        serve(f"munged --foreground --force --socket={folder}/munge.socket {files}")
        assert eventually((folder / "munge.socket").exists)
        for command in ("slurmctld -D", "slurmd -D -N one", "slurmd -D -N two"):
            serve(command)
        stack.callback(slurm, user, "scancel --user=root")
        if not eventually(lambda: slurm(user, "sinfo --noheader --format=%D%t").strip() == "2idle", 40):
            pytest.skip(f"Slurm does not start here: {(folder / 'log').read_text()[-500:]}")
        yield user


def slurm(user, command):
    return subprocess.run(
        command.split(), env=os.environ | user, capture_output=True, text=True, timeout=200
    ).stdout


def test_the_batch_script_of_the_docs_runs_on_two_nodes(cluster):
    slurm(cluster, f"sbatch --wait --output=log {PROJECT}/docs/examples/graph500.sbatch 10")
    assert "NBFS: 64" in Path("log").read_text()
    assert set(harness.load_results("graph500-10")["workers"]) == {4}


@pytest.mark.parametrize(("plugin", "cause"), [("none", "2 tasks without MPI"), ("pmix", "offers PMIx")])
def test_an_srun_that_cannot_join_the_ranks_is_refused_once(cluster, plugin, cause):
    status, output = finish(start(SMALL, environment=cluster, launcher=["srun", "-n2", f"--mpi={plugin}"]))
    if "Invalid MPI type" in output:
        pytest.skip("this Slurm has no PMIx")
    assert (status, output.count(cause), "--mpi=pmi2" in output) == (2, 1, True), output
    assert not Path("o").exists()


@pytest.mark.parametrize("way", ["srun", "srun of two nodes", "launcher"])
def test_a_run_starts_its_own_ranks_within_a_step(cluster, way):
    launchers = {
        "srun": "srun --ntasks=1 --cpus-per-task=2",
        "srun of two nodes": "salloc --nodes=2 --exclusive srun --nodes=1 --ntasks=1",
    }
    keys = "" if way in launchers else pytest.importorskip("submitit") and "hydra/launcher=slurm_exclusive"
    command = f"{SMALL} workers=2 timeout=100 {keys}"
    status, output = finish(start(command, environment=cluster, launcher=launchers.get(way, "").split()))
    assert status == 0, output
    assert harness.load_results("o")[["workers", "valid"]].to_numpy().tolist() == [[2, True]] * 3


def test_a_job_resumes_on_another_node(cluster):
    """The nodes share one computer, so each step gets a name and a CPU of its own."""
    if host.available_cores() < 2 or subprocess.run(["unshare", "--uts", "true"]).returncode:
        pytest.skip("it needs two cores, and a namespace for the host's name")
    Path("as_node").write_text('hostname "$SLURMD_NODENAME" && exec taskset --cpu-list "$@"')
    outputs = [
        finish(
            start(
                "run graph.scale=10 roots=1 algorithm=serial_bfs out=o",
                environment=cluster,
                launcher=f"srun --nodelist={node} unshare --uts sh as_node {cpu}".split(),
            )
        )[1]
        for node, cpu in zip(("one", "two"), host.allowed_cpus(), strict=False)
    ]
    assert ["is already stored" in output for output in outputs] == [False, True], outputs
    assert [read_run(path).provenance["host"] for path in Path("o/runs").glob("*.h5")] == ["one"]


@pytest.mark.parametrize(("keys", "memory"), [("", "0"), ("hydra.launcher.mem_gb=1", "1G")])
def test_a_launched_run_gets_the_nodes_cores_and_memory_and_time_for_its_baseline(cluster, keys, memory):
    pytest.importorskip("submitit")
    one_core = ["taskset", "--cpu-list", str(host.allowed_cpus()[0])]
    command = f"run graph.scale=10 roots=1 timeout=600 hydra/launcher=slurm_exclusive out=o {keys}"
    status, output = finish(start(command, environment=cluster, launcher=one_core))
    assert status == 0, output
    (run,) = map(read_run, Path("o/runs").glob("*.h5"))
    assert run.workers == host.available_cores()
    job = slurm(cluster, "scontrol --oneliner show job").splitlines()[-1].split()
    assert {"TimeLimit=00:50:00", f"MinMemoryNode={memory}"} <= set(job)
