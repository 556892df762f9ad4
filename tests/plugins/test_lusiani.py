import numpy as np
import pytest
from running import outcome_of
from samples import generated

from harness import Graph
from harness.config.choices import named_algorithm
from harness.engines.threads.team import Team
from harness.plugins.lusiani import application, model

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


def test_a_parallel_for_gives_each_worker_one_block():
    star = Graph.from_edges([0] * 40, range(60, 100), directed=True, num_vertices=100)
    assert outcome_of("lusiani_bitmap_prange", star).trace["vertices"][1].tolist() == [0, 40]
    assert outcome_of("lusiani_lists_prange", star).trace["vertices"][1].tolist() == [20, 20]


def test_the_growth_leaves_out_the_roots_first_jump():
    tree = generated("trees graph.vertices=7001 graph.arities=[1000,2,2]")
    assert outcome_of("lusiani_bitmap", tree).trace["fit_growth"] == pytest.approx(2)


def test_each_vertex_has_a_block_of_the_heap_as_malloc_would_give_it():
    graph = Graph.from_edges([0] * 7 + [2, 3], [*range(1, 8), 1, 1], directed=True)
    nodes = application.new_application(graph, 0).nodes.offsets.reshape(-1, 4)
    assert (4 * nodes[[0, 2, 3], application.FIRST_CHILD]).tolist() == [0, 48, 80]


def test_the_trace_gives_the_constants_of_equation_1():
    trace = outcome_of("lusiani_bitmap", generated("binary_tree graph.vertices=4095")).trace
    assert trace["fit_growth"] == pytest.approx(2)
    assert trace["fit_explore_seconds"] * 4095 == pytest.approx(np.nansum(trace["ended"] - trace["began"]))
    assert trace["fit_update_seconds"] * 4094 == pytest.approx(trace["t_update"].sum())
    assert trace["t_update"].sum() > 0


@pytest.mark.parametrize(("workers", "speedup"), [(1, 0.25), (60, 2.88), (np.inf, 3.50)])
def test_equation_1_gives_equation_2_from_the_papers_constants(workers, speedup):
    assert model.speedup(workers, 4308.47, 16035.34, 723.12, 1.7) == pytest.approx(speedup, abs=0.005)
