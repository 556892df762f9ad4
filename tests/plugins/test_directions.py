import numpy as np
import pytest
from running import outcome_of
from samples import generated, true_levels


@pytest.mark.parametrize("name", ["direction_optimizing", "tuned"])
def test_bottom_up_steps_spare_most_edges_of_a_small_world(name):
    graph = generated("kronecker graph.scale=12 graph.shuffle=false")
    trace = outcome_of(name, graph, root=99).trace
    assert trace["bottom_up"].any()
    assert trace["edges"].sum() < len(graph.targets) / 4


def test_ligras_rule_goes_bottom_up_above_a_twentieth_of_the_edges():
    graph = generated("uniform graph.vertices=20000 graph.degree=6")
    trace = outcome_of("direction_optimizing", graph, rule="ligra").trace
    levels = true_levels(graph, 0)
    work = np.bincount(levels[levels >= 0], 1 + np.diff(graph.offsets)[levels >= 0])
    assert np.array_equal(trace["bottom_up"][:, 0], work > len(graph.targets) / 20)
