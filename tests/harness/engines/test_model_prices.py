"""Each price of the model, on a kernel whose time can be worked out on paper."""

import model_kernels as kernels
import numpy as np
import pytest
from running import machine, nanoseconds, team_on

from harness.engines.model.calibration.probes import cycle_of_lines
from harness.support.arrays import aligned_zeros

pytestmark = pytest.mark.slow

ROUND_PRICES = {
    "first_cache_ns": 2,
    "private_cache_ns": 5,
    "shared_cache_ns": 25,
    "memory_ns": 125,
    "shared_cache_kib": 2048,
    "page_kib": 2**20,
    "core_gb_per_s": 8,
    "socket_gb_per_s": 1000,
}


@pytest.mark.parametrize("kernel", [kernels.chase, kernels.plain_chase])
@pytest.mark.parametrize(("kib", "latency"), [(4, 2), (96, 5), (1024, 25), (8192, 125)])
def test_a_load_costs_the_latency_of_the_level_that_the_last_search_left_it_in(kernel, kib, latency):
    steps = max(kib * 16, 2**14)
    spent = nanoseconds(kernel, 1, steps, cycle_of_lines(kib * 1024), rounds=2, **ROUND_PRICES)
    assert spent / steps == pytest.approx(latency, rel=0.2)


def test_scaled_caches_make_a_small_working_set_miss():
    data = cycle_of_lines(256 * 1024)
    full, scaled = (
        nanoseconds(kernels.chase, 1, 4096, data, rounds=2, cache_scale=scale) for scale in (1, 1e-4)
    )
    assert scaled > 8 * full


def test_small_pages_add_a_walk():
    data = cycle_of_lines(2**24, 512)
    huge, small = (
        nanoseconds(kernels.chase, 1, 4096, data, rounds=2, page_kib=kib, walk_ns=40) / 4096
        for kib in (2048, 4)
    )
    assert 40 <= small - huge < 60


@pytest.mark.parametrize("overlap", [1, 4])
def test_independent_misses_overlap_as_far_as_the_profile_lets_them(overlap):
    spent = nanoseconds(kernels.independent, 1, 4096, aligned_zeros(2**20), overlap=overlap, **ROUND_PRICES)
    assert spent / 4096 == pytest.approx(125 / overlap, rel=0.05)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_stream_is_prefetched_although_each_load_needs_the_last(direction):
    spent = nanoseconds(kernels.walk, 1, direction, aligned_zeros(2**17), **ROUND_PRICES)
    assert spent / 2**14 == pytest.approx(64 / 8, rel=0.1)


def test_half_of_the_random_branches_are_mispredicted_and_none_of_a_pattern():
    def mispredicted(data):
        dear, free = (nanoseconds(kernels.branch, 1, 0, data.copy(), mispredict_ns=ns) for ns in (1000, 0))
        return (dear - free) / 1000 / len(data)

    assert mispredicted(np.random.default_rng(0).integers(2, size=2**15)) == pytest.approx(0.5, abs=0.05)
    assert mispredicted(np.resize([1, 1, 0, 1, 0], 2**15)) < 0.01


def test_arithmetic_is_counted_and_what_is_declared_is_added():
    assert 4 <= nanoseconds(kernels.arithmetic, 1, 10**5, instruction_ns=1) / 10**5 <= 8
    assert nanoseconds(kernels.declared, 1, 10**5, operation_ns=3) == pytest.approx(3e5, rel=0.01)


def test_the_released_price_of_an_access_is_added_to_each():
    data = cycle_of_lines(4096)
    assert nanoseconds(kernels.chase, 1, 10**4, data, access_ns=100) == pytest.approx(1e6, rel=0.02)


def test_vectors_and_global_tables_are_priced_and_still_right():
    data = aligned_zeros(2**16)
    lines = (data.nbytes + kernels.TABLE.nbytes) / 64
    assert nanoseconds(kernels.look_up, 1, 0, data, socket_gb_per_s=1) >= 0.95 * 64 * lines
    np.testing.assert_array_equal(data, np.arange(2**16) * 9 % 2**16)


def test_counters_that_share_a_line_cost_more_than_counters_apart():
    same_word, same_line, apart = (nanoseconds(kernels.count, 8, stride) for stride in (0, 1, 16))
    assert min(same_word, same_line) > 5 * apart


def test_so_do_views_that_share_one():
    data = aligned_zeros(64)
    beside, apart = (nanoseconds(kernels.own_views, 2, 0, (data[:1], data[at : at + 1])) for at in (1, 32))
    assert beside > 1.2 * apart


def test_a_sine_is_no_single_instruction():
    assert nanoseconds(kernels.mathematics, 1, 1000, instruction_ns=1) > 50 * 1000


@pytest.mark.parametrize(
    ("kernel", "workers", "cause"), [(kernels.count, 1, "atomics"), (kernels.stream, 32, "bandwidth")]
)
def test_the_time_is_blamed_on_its_cause(kernel, workers, cause):
    team = team_on("xeon_e7_4870", "team", workers, socket_gb_per_s=1)
    observation = team.observe()
    team.bind(kernel, aligned_zeros(2**19), None)(0)
    assert observation.accounts[f"seconds_in.{cause}"].mean() > 0.6 * observation.seconds


def test_so_does_a_plain_reader_beside_a_writer():
    beside, apart = (nanoseconds(kernels.read_beside_a_writer, 2, distance) for distance in (2, 64))
    assert beside > 2 * apart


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


@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_search_wakes_the_team_once_however_many_kernels_it_runs(scale):
    costs = {"wake_ns": 10_000 / scale, "sleep_ns": 25_000 / scale, "cache_scale": scale}
    team, began = team_on("xeon_e7_4870", "team", 4, **costs), aligned_zeros(4)
    run = team.bind(kernels.idle, began, None)
    for _ in range(2):
        observation = team.observe()
        run(0)
        assert began == pytest.approx([30_000, 35_000, 45_000, 55_000], abs=200)
        run(0)
        assert began.max() < 200
        assert observation.accounts["system_calls"] == 3


@pytest.mark.parametrize(("page_kib", "each_ns"), [(4, 5000 + 512), (2048, 5000 / 512 + 512)])
def test_a_fresh_page_costs_a_fault_and_its_clearing_when_it_is_first_touched(page_kib, each_ns):
    prices = ROUND_PRICES | {"page_kib": page_kib, "page_fault_ns": 5000}
    fresh, used = (
        nanoseconds(kernels.touch_pages, 1, flag, aligned_zeros(2**19), rounds=2, **prices) for flag in (1, 0)
    )
    assert (fresh - used) / 512 == pytest.approx(each_ns, abs=40)


RUNTIME_COSTS = {
    "openmp_barrier_ns": 1e4,
    "openmp_region_ns": 2e5,
    "cilk_spawn_ns": 3e6,
    "cilk_steal_ns": 4e7,
}


@pytest.mark.parametrize("scale", [1, 0.5])
def test_each_call_of_a_runtime_has_its_own_cost(scale):
    spent = nanoseconds(kernels.call_runtimes, 1, 1234, system_scale=scale, **RUNTIME_COSTS)
    assert spent == pytest.approx(scale * (4 * 1e4 + 3 * 2e5 + 2 * 3e6 + 4e7), abs=2000)


def test_a_parallel_region_adds_a_barrier_only_on_a_profile_that_has_openmp():
    barrier = nanoseconds(kernels.meet, 40) / 20
    with_openmp, without = (nanoseconds(kernels.call_runtimes, 40, 90, openmp_region_ns=ns) for ns in (1, 0))
    assert with_openmp / 9 == pytest.approx(barrier, rel=0.2)
    assert without < barrier / 4


@pytest.mark.parametrize(
    ("placement", "cores", "sockets"),
    [("compact", [0, 1, 2, 3, 4, 5, 6, 7, 0], 1), ("spread", [0, 4, 2, 6, 1, 5, 3, 7, 0], 2)],
)
def test_workers_are_placed_side_by_side_or_as_far_apart_as_possible(placement, cores, sockets):
    profile = machine("xeon_5580", cores_per_socket=4, cores_per_cache=2, placement=placement)
    assert (profile.cores_of(9), profile.sockets_with_pages(2)) == (cores, sockets)


def test_spread_workers_pay_for_transfers_between_sockets():
    prices = {"transfer_ns": 50, "remote_transfer_ns": 500}
    near, far = (nanoseconds(kernels.meet, 2, placement=each, **prices) for each in ("compact", "spread"))
    assert far > 5 * near


@pytest.mark.parametrize(
    ("memory", "is_prepared", "latency"),
    [("interleave", False, 200), ("local", False, 100), ("local", True, 300), ("system", True, 300)],
)
def test_pages_are_dealt_out_or_lie_where_they_were_first_touched(memory, is_prepared, latency):
    data, prices = aligned_zeros(2**23), ROUND_PRICES | {"memory_ns": 100, "remote_memory_ns": 300}
    data[-2] = is_prepared
    spent = nanoseconds(
        kernels.second_worker_misses, 2, 4000, data, placement="spread", memory=memory, **prices
    )
    assert spent / 4000 == pytest.approx(latency, rel=0.1)


def test_pages_on_one_socket_have_its_bandwidth_alone():
    data, prices = aligned_zeros(2**20) + 1, ROUND_PRICES | {"socket_gb_per_s": 4, "placement": "spread"}
    dealt, local = (
        nanoseconds(kernels.stream, 8, 0, data, memory=each, **prices) for each in ("interleave", "local")
    )
    assert local / dealt == pytest.approx(4, rel=0.1)
