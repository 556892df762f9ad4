import pytest

from harness import Graph
from harness.support.wording import counted, listed


@pytest.mark.parametrize(
    ("number", "text"), [(0, "0 runs"), (1, "1 run"), (2, "2 runs"), (1200, "1,200 runs")]
)
def test_a_noun_agrees_with_its_count(number, text):
    assert counted(number, "run") == text


def test_a_list_ends_with_and():
    assert [listed(list("abc"[:size])) for size in range(4)] == ["", "a", "a and b", "a, b and c"]


def test_a_graph_of_one_vertex_or_one_edge_says_so():
    assert repr(Graph.from_edges([0], [0])) == "<Graph: undirected, 1 vertex, 0 edges>"
    assert repr(Graph.from_edges([0], [1])) == "<Graph: undirected, 2 vertices, 1 edge>"
