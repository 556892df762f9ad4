from collections import Counter
from contextlib import closing

import pytest
import sysfs
from running import machine

from harness.engines.machine import Host
from harness.engines.threads.team import Team
from harness.support import arrays, host, load, numa, topology
from harness.support.placement import Placement


@pytest.fixture
def computer(tmp_path, monkeypatch):
    return lambda files, allowed=None: sysfs.use(files, tmp_path, monkeypatch, allowed)


def cpus(workers, placement=None, busy=()):
    return list(Host(placement).place(workers, busy).cpus)


def test_a_recorded_computer_with_two_sockets_and_neighbouring_siblings(computer):
    computer(sysfs.recorded("qemu-2-sockets-smt2"))
    assert (cpus(8), cpus(8, "spread")) == ([0, 2, 4, 6, 1, 3, 5, 7], [0, 4, 2, 6, 1, 5, 3, 7])
    assert Host().place(2) == Placement("compact", (0, 2), "interleave", (0,))
    assert Host().place(3).nodes == Host("spread").place(2).nodes == Host("none").place(1).nodes == (0, 1)
    assert Host("none", "local").place(2) == Placement("none", (), "local", ())


@pytest.mark.parametrize(("size", "pinned", "cores"), [(3, False, 3), (6, False, 4), (3, [0, 1, 2], 2)])
def test_a_team_counts_the_cores_under_its_workers(computer, size, pinned, cores):
    computer(sysfs.recorded("qemu-2-sockets-smt2"))
    with closing(Team(size)) as team:
        team.cpus = pinned or []
        assert team.cores == cores


def test_a_recorded_computer_with_four_threads_a_core_and_odd_nodes(computer):
    """Each socket has two nodes of one core. Node 1 has no memory, and node 4 no CPU."""
    computer(sysfs.recorded("qemu-2-sockets-smt4"))
    assert (cpus(8), cpus(4, "spread")) == ([0, 4, 8, 12, 1, 5, 9, 13], [0, 8, 4, 12])
    assert (Host().place(1).nodes, Host().place(4).nodes) == ((0,), (0, 2, 3))
    counts = {name: topology.hardware()[name] for name in ("sockets", "nodes", "cores", "threads")}
    assert counts == {"sockets": 2, "nodes": 4, "cores": 4, "threads": 16}


def test_128_workers_on_64_cores_of_four_threads_put_two_on_each(computer):
    computer(sysfs.built(caches=32, cores=2, threads=4))
    assert Counter(cpu % 64 for cpu in cpus(128)) == dict.fromkeys(range(64), 2)


@pytest.mark.parametrize("placement", ["compact", "spread"])
def test_a_placement_means_the_same_on_a_profile(computer, placement):
    computer(sysfs.built(sockets=2, caches=3, cores=2, threads=2))
    profile = machine("epyc_rome", cores=12, cores_per_socket=6, cores_per_cache=2, placement=placement)
    for workers in (1, 2, 7, 24, 30):
        found = Host(placement).place(workers)
        assert [cpu % 12 for cpu in found.cpus] == profile.cores_of(workers)
        assert found.nodes == tuple(range(profile.sockets_with_pages(workers)))


def test_busy_cores_are_avoided_as_far_as_others_are_as_good(computer):
    computer(sysfs.built(sockets=2, cores=2, threads=2))
    assert (cpus(2, busy=[4]), cpus(3, busy=[4]), cpus(5, busy=[4])) == ([2, 3], [2, 3, 1], [2, 3, 1, 0, 6])


def test_load_does_not_put_a_run_on_more_sockets_than_its_rivals(computer):
    computer(sysfs.built(sockets=2, cores=4))
    assert (cpus(4, busy=[0, 4]), cpus(3, busy=[0, 4])) == ([0, 1, 2, 3], [1, 2, 3])


def test_an_old_kernel_has_masks_and_no_links_and_ends_files_with_a_nul(computer):
    files = {"system/node/online": "0,2\n\0", "system/cpu/cpu0/cpufreq/cpuinfo_max_freq": 2_000_000}
    files |= {
        "system/node/node0/cpumap": "00000000,00000005",
        "system/node/node2/cpumap": "00000000,0000000a",
    }
    for cpu in range(4):
        files[f"system/cpu/cpu{cpu}/topology/thread_siblings"] = "00000000,0000000" + "5a"[cpu % 2]
    computer(files)
    assert [topology.place_of(cpu)[1::2] for cpu in range(4)] == [(0, 0), (2, 1)] * 2
    assert (topology.nodes_with_memory(), topology.hardware()["little_cores"]) == ([0, 2], 0)


def test_a_second_thread_whose_first_is_forbidden_has_its_core_to_itself(computer):
    computer(sysfs.built(cores=2, threads=2), allowed=[0, 2, 3])
    assert cpus(3) == [0, 3, 2]


@pytest.mark.parametrize(
    "marks",
    [
        {"cpu_atom/cpus": "0-1"},
        {f"system/cpu/cpu{cpu}/cpu_capacity": size for cpu, size in enumerate((446, 446, 1024, 1000))},
        {f"system/cpu/cpu{cpu}/cpufreq/cpuinfo_max_freq": mhz for cpu, mhz in enumerate((33, 33, 49, 51))},
    ],
)
def test_big_cores_come_first_even_if_they_are_busy(computer, marks):
    computer(sysfs.built(cores=4) | marks)
    assert (cpus(4), cpus(1, busy=[2, 3]), topology.hardware()["little_cores"]) == ([2, 3, 0, 1], [2], 2)


def test_more_workers_than_cpus_are_pinned_only_on_request(computer):
    computer(sysfs.built(cores=2))
    assert (cpus(3), cpus(3, "compact")) == ([], [0, 1, 0])


def test_the_usual_policy_respects_a_cpuset_and_numactl(computer, write, monkeypatch):
    computer(sysfs.built(sockets=2, nodes=2))
    write("status", "Mems_allowed_list:\t1-2")
    assert Host().place(4).nodes == (1, 2)
    monkeypatch.setattr(numa, "is_inherited", lambda: True)
    assert (Host().place(4).memory, Host(memory="interleave").place(4).memory) == ("system", "interleave")


def test_a_cpu_is_busy_if_it_works_more_than_half_of_the_time(monkeypatch, write):
    def times(*rows):
        return "cpu 9 9 9 9 9 9 9 9 / " + " / ".join(
            f"cpu{at} {row} 0 0 0 0 0" for at, row in enumerate(rows)
        )

    def sleep(seconds):
        if seconds > 0.05:
            write("stat", times("104 0 3 503 0", "52 0 0 54 4", "0 9 0 1 0"))

    monkeypatch.setattr(load, "LOAD", write("loadavg", "0.1 0.1 0.1 3/200 77"))
    monkeypatch.setattr(load, "TIMES", write("stat", times("100 0 0 500 0", "50 0 0 50 0", "0 0 0 0 0")))
    monkeypatch.setattr(load.time, "sleep", sleep)
    assert load._busy_cpus.__wrapped__(0) == {0, 2}


def test_an_arm_processor_is_named_by_its_numbers(monkeypatch, write):
    text = "CPU implementer\t: 0x41 / CPU part\t: 0xd05 / CPU implementer\t: 0x41 / CPU part\t: 0xd0b"
    monkeypatch.setattr(host, "CPU_INFO", write("cpuinfo", text))
    assert host.cpu_model() == "ARM part 0xd05 and 0xd0b by implementer 0x41"


@pytest.mark.parametrize(("size", "is_huge"), [(2**20, False), (2**23, True)])
def test_arrays_follow_the_systems_size_of_a_huge_page(monkeypatch, write, size, is_huge):
    monkeypatch.setattr(arrays, "HUGE_PAGE_SIZE", write("size", str(2**25)))
    monkeypatch.setattr(arrays, "huge_page_bytes", arrays.huge_page_bytes.__wrapped__)
    array = arrays.aligned_zeros(size, "u1")
    assert (len(array), array.base.nbytes > 2**25) == (size, is_huge)
    assert array.ctypes.data % 2**25 < 2**15 or not is_huge
