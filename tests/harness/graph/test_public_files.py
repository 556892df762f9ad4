import csv

import networkx
import numpy as np
import pytest
from samples import CORRECTED, PUBLIC_GRAPHS, expected_rows, needs_public_graphs, public_graph

import harness

pytestmark = needs_public_graphs


@pytest.mark.parametrize("row", expected_rows())
def test_each_file_gives_its_known_graph(row):
    graph = public_graph(row["file"], row["ask"])
    assert not graph.origin.warnings
    assert (str(graph.directed).lower(), graph.num_vertices, graph.num_edges) == (
        row["directed"],
        int(row["vertices"]),
        int(row["edges"]),
    )


def test_the_corrected_row_is_what_other_tools_give():
    with (PUBLIC_GRAPHS / "stormofswords.csv").open() as stream:
        pairs = [(row["Source"], row["Target"]) for row in csv.DictReader(stream)]
    graph = networkx.Graph(pair for pair in pairs if pair[0] != pair[1])
    levels = networkx.single_source_shortest_path_length(graph, "Aemon").values()
    assert [len(graph), graph.size(), len(levels), sum(levels)] == [*CORRECTED["stormofswords.csv"].values()]


@pytest.mark.parametrize(
    ("answer", "file", "ask", "root"),
    [
        ("example-directed-BFS", "example-directed.e", "-", 1),
        ("p2p-31-BFS", "p2p-31.e", "undirected", 6),
        ("karate-BFS", "karate.mtx", "-", 31),
    ],
)
def test_levels_equal_those_that_others_published(answer, file, ask, root):
    published = np.loadtxt(PUBLIC_GRAPHS / answer, np.int64).tolist()
    graph = public_graph(file, ask)
    ours = dict(zip(graph.labels.tolist(), harness.bfs(graph, root).levels.tolist(), strict=True))
    assert ours == {label: -1 if depth == 2**63 - 1 else depth for label, depth in published}


def test_a_truncated_file_is_refused():
    with pytest.raises(harness.InputError, match="cut short"):
        public_graph("TRUNCATED-soc-Epinions1.txt.gz")


@pytest.mark.parametrize(("file", "vertices", "edges"), [("complex.mtx", 3, 3), ("4.graph", 14, 53)])
def test_a_file_without_a_row_is_read(file, vertices, edges):
    assert (public_graph(file).num_vertices, public_graph(file).num_edges) == (vertices, edges)
