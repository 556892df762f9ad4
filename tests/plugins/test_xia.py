import numpy as np
import pytest
from running import outcome_of
from samples import generated

from harness import Graph, InputError
from harness.engines.threads.team import Team
from harness.plugins.xia import model, tasks, thresholds

GOOD_1 = "good1 graph.vertices=4000"
RAND = "uniform graph.vertices=20000"


def test_lambda_falls_to_1_on_good_1_and_the_others_idle():
    trace = outcome_of("xia_adaptive", generated(GOOD_1), workers=4, thresholds=[500, 2000]).trace
    assert trace["lambda"].tolist() == [4] + [1] * (len(trace["lambda"]) - 1)
    assert np.isnan(trace["began"][1:, 1:]).all()


@pytest.mark.parametrize("workers", [4, 6])
def test_lambda_follows_the_workload_through_the_table_on_rand(workers):
    trace = outcome_of("xia_adaptive", generated(RAND), workers, thresholds=[100, 2000]).trace
    workloads = trace["edges"].sum(axis=1)[:-1]
    assert np.array_equal(trace["lambda"][1:], 1 + (workloads >= 100) + 2 * (workloads >= 2000))
    assert trace["lambda"][:4].tolist() == [4, 1, 2, 4]
    assert np.array_equal(np.isfinite(trace["began"]).sum(axis=1), trace["lambda"])


def test_threads_may_sleep_and_wake_at_every_level():
    graph = generated("trees graph.vertices=20000 graph.arities=[3,20]")
    trace = outcome_of("xia_adaptive", graph, workers=4, thresholds=[10, 10]).trace
    assert np.count_nonzero(np.diff(trace["lambda"])) > 600


@pytest.mark.parametrize("name", ["xia_spinlock", "xia_pthread"])
def test_a_baseline_keeps_every_thread_on_its_own_partition(name):
    trace = outcome_of(name, generated(GOOD_1), workers=3).trace
    assert (trace["lambda"] == 3).all()
    assert trace["vertices"].sum(axis=0).tolist() == [1334, 1333, 1333]


def test_the_table_is_equation_2(monkeypatch):
    monkeypatch.setattr(thresholds, "_costs_of", lambda team: thresholds.Costs(2.0, {2: 400, 4: 900}, {}))
    assert thresholds.table_for(Team(4), alpha=1) == {1: 0, 2: 400, 4: 600}


def test_too_few_thresholds_are_refused():
    with pytest.raises(InputError, match="each of 2, 4 threads"):
        outcome_of("xia_adaptive", generated(GOOD_1), workers=4, thresholds=[5])


def test_stages_and_fit_of_a_known_trace():
    began, ended = np.array([[0.0, 1.0], [10.0, 14.0]]), np.array([[4.0, 7.0], [12.0, 16.0]])
    found = model.explain({"began": began, "ended": ended, "active": np.full((2, 2), 2)})
    assert [found[name].tolist() for name in ("t_bc", "t_c", "t_cb", "t_b")] == [
        [1, 4],
        [3, 0],
        [3, 2],
        [3, 0],
    ]
    assert (found["fit_serial_seconds"], found["fit_barrier_seconds"]) == (14, 3)
    assert found["fit_alpha"] == pytest.approx(14 / 26)
    assert found["fit_parallel_seconds"] == pytest.approx(19)
    assert not found["fit_scales"]


@pytest.mark.parametrize("name", ["xia_adaptive", "xia_pthread"])
def test_node_tasks_are_run_and_checked(name, monkeypatch):
    graph = Graph.from_edges(range(20), range(1, 21), directed=True)
    outcome_of(name, graph, root=5, task_size=10)
    monkeypatch.setattr(tasks, "_SHIFTS", 7)  # the compiled tasks keep the old value
    with pytest.raises(AssertionError, match="the task of vertex"):
        outcome_of(name, graph, root=5, task_size=10)
