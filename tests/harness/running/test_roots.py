"""Roots that reach little."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import harness
from harness.analysis import resampling
from harness.analysis.run_folders import all_runs
from harness.analysis.statistics import summarise
from harness.graph import random
from harness.running.reach import roots_that_reach
from harness.running.roots import choose_roots

RING_AND_PAIR = " / ".join([*(f"{v} {(v + 1) % 300}" for v in range(300)), "300 301"])
KEYS = "run graph=file graph.path=g.txt graph.directed=true algorithm=serial_bfs roots=301 repeats=1 out=a"


@settings(max_examples=300)
@given(st.integers(2, 40), st.integers(1, 60), st.integers(0, 10**6), st.integers(1, 40))
def test_the_roots_are_the_first_of_the_usual_order_that_reach_enough(vertices, arcs, seed, needed):
    ends = np.append(np.random.default_rng(seed).integers(0, vertices, (2, arcs)), [[0], [1]], axis=1)
    graph, other = harness.Graph.from_edges(*ends, True, vertices), nx.DiGraph(ends.T.tolist())
    needed = min(needed, vertices) // 2 + 1
    expected = [
        v for v in choose_roots(graph, None, vertices, 7) if len(nx.descendants(other, v)) + 1 >= needed
    ]
    request = (graph, needed / vertices, 5, random.stream(7, "roots"))
    if expected:
        assert roots_that_reach(*request) == expected[:5]
    else:
        with pytest.raises(harness.InputError, match="no root reaches so many"):
            roots_that_reach(*request)


@pytest.mark.timeout(60)
def test_many_roots_that_lead_into_one_giant_are_refused_without_flooding_it_from_each():
    size = 500_000
    ring = np.arange(size)
    graph = harness.Graph.from_edges(
        np.append(ring, ring + size), np.tile((ring + 1) % size, 2), directed=True
    )
    with pytest.raises(harness.InputError, match="one reaches 500,00"):
        roots_that_reach(graph, 0.9, 8, 0)


def test_a_root_that_reaches_little_is_stored_but_kept_out_of_the_figures(cli, write):
    write("g.txt", RING_AND_PAIR)
    assert "leave out 1 of 301 roots" in " ".join(cli(KEYS).out.split())
    frame, (run,) = harness.load_results("a"), all_runs("a", print)
    expected = 1 / (1 / frame[frame["root"] != 300]["mteps"]).mean()
    assert len(frame) == 301
    assert [summarise(run).mteps, resampling.mteps(run)[0]] == pytest.approx([expected] * 2)


def test_graph500_counts_every_root(cli, write):
    write("g.txt", RING_AND_PAIR)
    finished = cli(f"{KEYS} summary=graph500")
    assert ("leave out" in finished.out, "bfs_min_nedge: 1\n" in finished.out) == (False, True)
    expected = 1 / (1 / harness.load_results("a")["mteps"]).mean()
    assert summarise(*all_runs("a", print)).mteps == pytest.approx(expected)
    assert "leave out" in cli(KEYS).out
    assert "drop min_reach" in cli(f"{KEYS} summary=graph500 min_reach=0.5").err


def test_min_reach_draws_only_roots_that_reach_so_much(cli, write):
    write("g.txt", RING_AND_PAIR)
    assert "g.txt has only 300 vertices with enough reach" in cli(f"{KEYS} min_reach=0.5").err
    assert set(harness.load_results("a")["reached"]) == {300}
    assert "one reaches 300" in cli(f"{KEYS} min_reach=1").err
