import pytest
import sysfs
from running import machine

from harness.engines.model.calibration import constants, timings
from harness.engines.model.calibration.probes import Probe, cycle_of_lines, dependent_loads
from harness.support.errors import InputError


def test_the_layout_comes_from_the_system(tmp_path, monkeypatch):
    sysfs.use(sysfs.built(sockets=2, caches=2, cores=2, threads=2), tmp_path, monkeypatch)
    assert timings.read_layout() == (16, list(range(8)), [1], 4, {1: 48, 2: 1280, 3: 16384})


def test_a_profile_describes_the_big_cores(tmp_path, monkeypatch):
    files = sysfs.built(cores=4) | {
        f"system/cpu/cpu{cpu}/cpu_capacity": 400 + 624 * (cpu > 1) for cpu in range(4)
    }
    sysfs.use(files, tmp_path, monkeypatch)
    assert timings.read_layout().cores == [2, 3]


def test_a_far_socket_that_is_quicker_is_an_error_and_not_a_distance():
    assert constants.remote_extra(100, timings.Timing(None, 150, 160, 170))[0] == 60
    assert constants.remote_extra(100, timings.Timing(None, 95, 99, 104))[0] == 0
    with pytest.raises(InputError, match="160 ns from the socket that filled it, and only 100 ns"):
        constants.remote_extra(160, timings.Timing(None, 90, 100, 110))


@pytest.mark.slow
def test_the_solver_finds_the_value_that_made_a_timing():
    from harness.engines.model.calibration.solver import Solver  # late, since it compiles the simulator

    probe = Probe(dependent_loads, cycle_of_lines(2**22), 2**14)
    solver = Solver(machine("graviton3", shared_cache_kib=64, private_cache_kib=64))
    typical = solver.modelled(probe, memory_ns=333)
    found = solver.solve(
        "memory_ns", timings.Timing(probe, 0.9 * typical, typical, typical), (10.0, 2000.0), ""
    )
    assert found.value == pytest.approx(333, rel=0.02)
    assert found.ends == pytest.approx((300, 333), rel=0.02)


@pytest.mark.slow
def test_calibrate_writes_a_profile_that_runs_and_says_how_far_off_it_is(cli, monkeypatch):
    monkeypatch.setattr(timings, "_MOST_BYTES", 2**24)
    monkeypatch.setattr(timings, "_PASSES", 3)
    monkeypatch.setattr("harness.running.model_error.GRAPHS", {"uniform": "graph.vertices=3000"})
    assert "run bfs-harness calibrate" in cli("run machine=calibrated").err
    finished = cli("calibrate")
    assert (finished.status, "90th percentile" in finished.out) == (0, True)
    assert (
        "modelled" in cli("run graph=uniform graph.vertices=3000 machine=calibrated algorithm=acar_pdfs").out
    )
