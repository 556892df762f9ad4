import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import generated, graphs
from scipy.sparse import csgraph, csr_array

from harness import Graph
from harness.graph.ordering import reordered


def labelled_arcs(graph):
    sources = np.arange(graph.num_vertices).repeat(np.diff(graph.offsets))
    return set(zip(graph.labels[sources].tolist(), graph.labels[graph.targets].tolist(), strict=True))


@given(graph=graphs(), order=st.sampled_from(["random", "degree", "rcm"]))
def test_every_vertex_keeps_its_label_and_its_neighbours(graph, order):
    result, new_index = reordered(graph, order, seed=3)
    assert (result.directed, labelled_arcs(result)) == (graph.directed, labelled_arcs(graph))
    assert result.labels[new_index].tolist() == graph.labels.tolist()
    assert result.origin.given_checksum == graph.checksum
    Graph(result.offsets, result.targets, directed=graph.directed)  # which checks the rows


def test_a_generators_source_and_values_move_with_their_vertices():
    graph = generated("lusiani_dag graph.vertices=50")
    result, new_index = reordered(graph, "random", seed=0)
    assert result.source == new_index[graph.source] != graph.source
    assert result.values[new_index].tolist() == graph.values.tolist()
    assert reordered(graph, "random", seed=0).graph.checksum == result.checksum
    assert reordered(graph, "random", seed=1).graph.checksum != result.checksum


def test_degree_puts_the_hubs_first_and_counts_both_directions():
    graph = Graph.from_edges(["a", "b", "c", "c"], ["d", "d", "d", "e"], directed=True)
    assert reordered(graph, "degree", 0).graph.labels.tolist() == ["d", "c", "a", "b", "e"]


@settings(max_examples=15)
@given(graph=graphs())
def test_rcm_is_scipys_with_ties_in_the_order_of_the_indices(graph):
    both_ways, argsort = graph.with_direction(False), np.argsort
    matrix = csr_array(
        (np.ones(len(both_ways.targets)), both_ways.targets, both_ways.offsets), (graph.num_vertices,) * 2
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(np, "argsort", lambda values: argsort(values, kind="stable"))
        expected = csgraph.reverse_cuthill_mckee(matrix, symmetric_mode=True)
    assert reordered(graph, "rcm", 0).graph.labels.tolist() == graph.labels[expected].tolist()
