"""Graphs for tests, and answers that come from SciPy."""

import csv
import functools
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

import harness
from harness.running.cases import SHAPES as SHAPES
from harness.running.cases import generated as generated

PROJECT = Path(__file__).parents[2]
FIXTURES = PROJECT / "tests" / "fixtures"
PUBLIC_GRAPHS = Path(os.environ.get("PUBLIC_GRAPHS") or FIXTURES / "public").absolute()

needs_public_graphs = pytest.mark.skipif(
    not PUBLIC_GRAPHS.is_dir(), reason="PUBLIC_GRAPHS names no folder of public graph files"
)

needs_formats = pytest.mark.slow  # which installs the extra

# The listed answer (106 vertices, 350 edges) is what comes of cutting "Jon Arryn" and "Robert Arryn" at the
# space. `test_public_files.py` derives these figures with Python's csv module and NetworkX.
CORRECTED = {"stormofswords.csv": {"vertices": 107, "edges": 352, "reached": 107, "level_sum": 272}}


def expected_rows():
    if not PUBLIC_GRAPHS.is_dir():
        return [pytest.param({}, marks=needs_public_graphs)]
    with (PUBLIC_GRAPHS / "expected.tsv").open() as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    return [pytest.param(row | CORRECTED.get(row["file"], {}), id=row["file"]) for row in rows]


@functools.cache
def public_graph(file, ask="-"):
    return harness.load_graph(PUBLIC_GRAPHS / file, directed=False if ask == "undirected" else None)


def true_levels(graph, index):
    arrays = (np.ones(len(graph.targets)), graph.targets.copy(), graph.offsets.astype(np.int32))
    matrix = csr_array(arrays, shape=(graph.num_vertices,) * 2)
    distances = shortest_path(matrix, method="D", unweighted=True, indices=index)
    return np.where(np.isinf(distances), -1, distances).astype(np.int32)


def arcs_of(graph):
    """As pairs of labels."""
    sources = np.repeat(graph.labels, np.diff(graph.offsets))
    return set(zip(sources.tolist(), graph.labels[graph.targets].tolist(), strict=True))


@st.composite
def graphs(draw, most_vertices=40):
    count = draw(st.integers(1, most_vertices))
    vertex = st.integers(0, count - 1)
    ends = np.array(draw(st.lists(st.tuples(vertex, vertex), max_size=4 * count)), np.int64).reshape(-1, 2)
    return harness.Graph.from_edges(ends[:, 0], ends[:, 1], draw(st.booleans()), count)
