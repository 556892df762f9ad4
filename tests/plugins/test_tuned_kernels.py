"""Each kernel of `tuned` on small graphs of any shape, with thresholds so low that every step runs."""

import functools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import generated, true_levels

from harness import Graph
from harness.plugin import Team, incoming, outgoing
from harness.plugins.tuned import directions, tiles, tiling, waves
from harness.plugins.tuned.choice import Choice
from harness.plugins.tuned.hubs import find_hubs
from harness.plugins.tuned.opening import new_opening
from harness.plugins.tuned.search import in_stages
from harness.validation.answers import validate

team_of = functools.cache(Team)


def with_tiles(graph, workers, low):
    order = tiling.grown_order(outgoing(graph), 64)
    layout = tiling.tiled(outgoing(graph), order, tiling.places_of(order), 32)
    crew = min(workers, 3)
    waking = {"waking_vertices": low} if crew > 1 else {}
    return Choice(tiles.search, lambda start: tiles.new_state(start, layout, crew)._replace(**waking), crew)


def with_waves(graph, workers, low):
    sharing = {"shared_size": low, "waking_vertices": low} if workers > 1 else {}
    return Choice(waves.search, lambda start: waves.new_state(start, workers)._replace(**sharing), workers)


def with_directions(graph, workers, low):
    hubs = find_hubs(outgoing(graph), incoming(graph) if low % 3 else None)
    return Choice(
        directions.search,
        lambda start: directions.new_state(start, hubs, workers)._replace(dense_edges=low),
        workers,
    )


@st.composite
def graphs(draw):
    """Runs of blobs, bands and paths, so that a frontier widens and narrows again."""
    random, parts, start = np.random.default_rng(draw(st.integers(0, 999))), [], 0
    part = st.tuples(st.integers(2, 300), st.sampled_from([1, 3, 12]), st.sampled_from([1, 9, 300]))
    for size, degree, reach in draw(st.lists(part, min_size=1, max_size=5)):
        sources = np.repeat(np.arange(size), degree)
        parts.append(
            start
            + np.array([sources, np.minimum(sources + random.integers(1, reach + 1, len(sources)), size)])
        )
        start += size
    return Graph.from_edges(*random.permutation(start + 1)[np.hstack(parts)], draw(st.booleans()), start + 3)


@pytest.mark.parametrize("choose", [with_tiles, with_waves, with_directions])
@given(graph=graphs(), workers=st.sampled_from([1, 2, 3, 5]), low=st.integers(1, 60), parents=st.booleans())
def test_a_kernel_is_right_on_any_graph(choose, graph, workers, low, parents):
    parents &= choose is not with_tiles
    start = new_opening(outgoing(graph), parents, 1 + low // 2)
    search = in_stages(team_of(workers), start, choose(graph, workers, low))
    for root in range(0, graph.num_vertices, 1 + graph.num_vertices // 4):
        answer = search(root)
        assert np.array_equal(answer.found, true_levels(graph, root))
        validate(graph, root, answer, "levels", parents, {})


def test_nothing_is_lost_when_a_stretch_overflows():
    graph = generated(f"parallel_chains graph.chains={5 * waves.STRETCH_VERTICES} graph.vertices=200000")
    search = in_stages(team_of(2), new_opening(outgoing(graph), True, 100), with_waves(graph, 2, 100))
    assert validate(graph, 0, search(0), "levels", True, {}).vertices == graph.num_vertices
