import numpy as np
import pytest
from running import outcome_of
from samples import generated

from harness import Graph
from harness.config.choices import named_algorithm
from harness.engines.threads.team import Team
from harness.plugins.lusiani import model

DAG = "lusiani_dag graph.vertices=5000"
ON_TEAM = ["lusiani_serial", "lusiani_bitmap", "lusiani_lists"]


@pytest.mark.parametrize("name", [*ON_TEAM, "lusiani_bitmap_prange", "lusiani_lists_prange"])
def test_the_vertices_that_hold_x_are_counted(name):
    graph, options = generated(DAG), {} if name == "lusiani_serial" else {"chunk": 7}
    counted = outcome_of(name, graph, 1 if name == "lusiani_serial" else 3, x=4, **options).counters
    assert counted["occurrences"].tolist() == [np.count_nonzero(graph.values == 4)]


def test_a_graph_without_values_gets_seeded_ones_and_a_wrong_count_is_caught():
    graph, choice = generated("chain graph.vertices=2200"), named_algorithm("lusiani_serial")
    first, second = (choice.target.prepare(graph, Team(1), x=0) for _ in range(2))
    first.search(0), second.search(0)
    assert first.counters() == second.counters()
    assert 150 < first.counters()["occurrences"] < 250
    assert first.verify(np.ones(2200, bool)) is None
    assert "were counted" in first.verify(np.arange(2200) < 1000)


def test_chunks_go_round_robin_by_id_in_a_bitmap_and_by_position_in_a_list():
    star = Graph.from_edges([0] * 40, range(60, 100), directed=True, num_vertices=100)
    shares = {name: outcome_of(name, star).trace["vertices"][1].tolist() for name in ON_TEAM[1:]}
    assert shares == {"lusiani_bitmap": [32, 8], "lusiani_lists": [32, 8]}
    assert outcome_of("lusiani_bitmap", star, chunk=64).trace["vertices"][1].tolist() == [4, 36]
    assert outcome_of("lusiani_lists", star, chunk=64).trace["vertices"][1].tolist() == [40, 0]


def test_the_trace_gives_the_constants_of_equation_1():
    trace = outcome_of("lusiani_bitmap", generated("binary_tree graph.vertices=4095")).trace
    assert trace["fit_growth"] == pytest.approx(2)
    assert trace["fit_explore_seconds"] * 4095 == pytest.approx(np.nansum(trace["ended"] - trace["began"]))
    assert trace["fit_update_seconds"] * 4094 == pytest.approx(trace["t_update"].sum())
    assert trace["t_update"].sum() > 0


@pytest.mark.parametrize(("workers", "speedup"), [(1, 0.25), (60, 2.88), (np.inf, 3.50)])
def test_equation_1_gives_equation_2_from_the_papers_constants(workers, speedup):
    assert model.speedup(workers, 4308.47, 16035.34, 723.12, 1.7) == pytest.approx(speedup, abs=0.005)
