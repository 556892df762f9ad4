import contextlib
import mmap
import sys
import threading
from typing import NamedTuple

import numpy as np
import pytest

from harness.engines.threads.team import Team
from harness.plugin import aligned_zeros, peek, poke
from harness.support import host
from harness.support.jit import kernel

ROUNDS = 2000
ADDED, SWAPPED, LOCKED, LOCK, FAULTS, BITS = range(6)


class Cells(NamedTuple):
    shared: np.ndarray
    own: np.ndarray


@kernel
def contend(worker, state, failing):
    shared, own = state
    worker.fetch_or(shared, BITS, 1 << worker.me)
    for turn in range(ROUNDS):
        worker.fetch_add(shared, ADDED, 1)
        seen = worker.load(shared, SWAPPED)
        while not worker.compare_and_swap(shared, SWAPPED, seen, seen + 1):
            seen = worker.load(shared, SWAPPED)
        worker.lock(shared, LOCK)
        shared[LOCKED] += 1
        worker.unlock(shared, LOCK)
        if worker.me == failing and turn == 7:
            raise ValueError("on purpose")
        own[worker.me] = turn
        total = worker.barrier_sum(worker.me, 1)
        if total != (worker.size * (worker.size - 1) // 2, worker.size) or own[worker.me - 1] != turn:
            worker.fetch_add(shared, FAULTS, 1)
        if worker.sleeping_barrier_sum(2, 0)[0] != 2 * worker.size:
            worker.fetch_add(shared, FAULTS, 1)
    for _ in range(50):  # a token goes round
        if worker.me:
            worker.sleep()
        if worker.me == failing - 10:
            raise ValueError("on purpose")
        worker.fetch_add(shared, FAULTS, own[0] % worker.size != (ROUNDS - 1 + worker.me) % worker.size)
        own[0] += 1
        worker.wake((worker.me + 1) % worker.size)
        if not worker.me:
            worker.sleep()


@contextlib.contextmanager
def contending(size):
    with contextlib.closing(Team(size)) as team:
        cells = Cells(np.zeros(6, np.int64), np.zeros(size, np.int64))
        yield team.bind(contend, cells, cells.shared)


@pytest.mark.parametrize("size", [1, 2, 5])
def test_atomics_locks_and_barriers_lose_nothing(size):
    with contending(size) as run:
        assert run(-1).tolist() == [ROUNDS * size] * 3 + [0, 0, 2**size - 1]


@pytest.mark.parametrize("failing", [0, 2, 11])
def test_an_exception_on_any_worker_reaches_the_caller_and_the_team_goes_on(failing):
    with contending(3) as run:
        with pytest.raises(ValueError, match="on purpose"):
            run(failing)
        assert run(-1)[FAULTS] == 0


def test_threads_last_as_long_as_the_team():
    before = set(threading.enumerate())
    with contending(3) as run:
        helpers = set(threading.enumerate()) - before
        run(-1)
        assert len(helpers) == 2
        assert all(helper.is_alive() for helper in helpers)
    assert not any(helper.is_alive() for helper in helpers)


@kernel
def count_workers(worker, state, root):
    state[worker.me] = worker.barrier_sum(1, 0)[0]


def test_a_kernel_for_fewer_workers_wakes_no_more():
    before, team = set(threading.enumerate()), Team(5)
    for workers, expected in ((3, [3, 3, 3, 0, 0]), (1, [1, 0, 0, 0, 0]), (3, [3, 3, 3, 0, 0])):
        counts = aligned_zeros(5)
        assert team.bind(count_workers, counts, counts, workers=workers)(0).tolist() == expected
    assert len(set(threading.enumerate()) - before) == 2
    assert team.bind(count_workers, counts, counts, workers=9)(0).tolist() == [5] * 5
    with pytest.raises(ValueError, match="at least 1 worker, not 0"):
        team.bind(count_workers, counts, counts, workers=0)
    team.close()
    assert not set(threading.enumerate()) - before


def test_a_cgroup_quota_limits_the_cores(tmp_path, write, monkeypatch):
    (tmp_path / "job" / "step").mkdir(parents=True)
    write("job/cpu.max", "250000 100000")
    write("job/step/cpu.max", "max 100000")
    monkeypatch.setattr(host, "CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(host, "CGROUP_MEMBERSHIP", write("membership", "0::/job/step"))
    monkeypatch.setattr(host, "allowed_cpus", lambda: list(range(64)))
    assert host.available_cores() == 3


@kernel
def mark(worker, state, root):
    mask, seen = state
    poke(mask, 0, 2)
    worker.store(mask, 1, True)
    seen[0], seen[1] = worker.compare_and_swap(mask, 2, 0, 1), worker.compare_and_swap(mask, 2, 0, 1)
    seen[2], seen[3] = worker.fetch_or(mask, 3, 1), worker.fetch_or(mask, 3, 1)
    seen[4], seen[5] = peek(mask, 0), worker.load(mask, 4)


def test_atomic_operations_take_a_mask_of_booleans():
    cells = Cells(np.zeros(5, bool), np.full(6, -1))
    with contextlib.closing(Team(1)) as team:
        team.bind(mark, cells, None)(0)
    assert cells.shared.view(np.uint8).tolist() == [1, 1, 1, 1, 0]
    assert cells.own.tolist() == [1, 0, 0, 1, 1, 0]


@kernel
def renew(worker, array, root):
    worker.reallocate(array)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may keep the pages")
@pytest.mark.parametrize("pages", [0, 1, 5])
def test_reallocating_an_array_releases_its_whole_pages_and_nothing_beside_it(pages):
    page = mmap.PAGESIZE
    memory = np.frombuffer(mmap.mmap(-1, 8 * page, flags=mmap.MAP_PRIVATE), np.uint8)
    memory.fill(1)
    with contextlib.closing(Team(1)) as team:
        team.bind(renew, memory[page - 3 : (1 + pages) * page + 3], None)(0)
    assert np.flatnonzero(memory == 0).tolist() == list(range(page, (1 + pages) * page))
