"""The kernels of `tuned` on small graphs of any shape, with thresholds so low that every step runs."""

import functools
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from running import machine
from samples import generated, true_levels

from harness import Graph
from harness.plugin import Team, compiled, outgoing
from harness.plugins.tuned import directions, tiles, tiling, top_down
from harness.plugins.tuned.hubs import find_hubs, no_hubs
from harness.plugins.tuned.patterns import CLIQUES, IRREGULAR, LATTICE, STREAM, has_runs, pattern_of
from harness.plugins.tuned.progress import new_opening
from harness.plugins.tuned.search import in_stages
from harness.validation.answers import validate

team_of = functools.cache(Team)


def search_of(graph, workers, parents, low, aid=None, team=None):
    out_edges = outgoing(graph)
    start = new_opening(out_edges, parents, 1 + low // 2, workers)
    hubs = find_hubs(graph) if aid == "hubs" else no_hubs(graph)
    general = directions.new_state(start, hubs, aid == "tiles", workers)._replace(
        dense_edges=low**2, weight=5000 // low
    )
    tiled = None
    if aid == "tiles":
        layout, crew = tiling.tiled(out_edges, *tiling.grown_order(out_edges, 64), 32), min(workers, 3)
        tiled = tiles.new_state(general.opening, layout, crew)
        tiled = tiled._replace(waking_vertices=low, shared_size=low // 2) if crew > 1 else tiled
    return in_stages(team or team_of(workers), general, tiled)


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


def require_right(graph, search, root, parents):
    answer = search(root)
    assert np.array_equal(answer.found, true_levels(graph, root))
    validate(graph, root, answer, "levels", parents, {})


@pytest.mark.parametrize("aid", [None, "hubs", "tiles"])
@given(graph=graphs(), workers=st.sampled_from([1, 2, 3, 11]), low=st.integers(1, 60), parents=st.booleans())
def test_a_search_is_right_on_any_graph(aid, graph, workers, low, parents):
    search = search_of(graph, workers, parents, low, aid)
    for root in range(0, graph.num_vertices, 1 + graph.num_vertices // 4):
        require_right(graph, search, root, parents)


@pytest.mark.slow
@pytest.mark.parametrize("aid", [None, "hubs", "tiles"])
def test_the_race_detector_finds_nothing_as_crews_come_and_go(aid):
    from harness.engines.model.races.team import WatchedTeam  # importing it compiles it

    random, sizes = np.random.default_rng(0), [1, 6, 250, 400, 3, 1, 220, 900, 210, 30] * 2
    starts = np.cumsum([0, *sizes])
    layers = [random.integers(start, stop, 3000) for start, stop in itertools.pairwise(starts)]
    graph = Graph.from_edges(np.hstack(layers[:-1]), np.hstack(layers[1:]), num_vertices=starts[-1])
    for low in (20, 150):
        team = WatchedTeam(11, machine("xeon_e7_4870", cache_scale=0.001), 0, 10**6)
        search = search_of(graph, 11, True, low, aid, team)
        for schedule in range(8):
            team.observe(schedule)
            require_right(graph, search, schedule * 500, True)
        plain = [race for race in team.races() if not (race.earlier.is_declared and race.later.is_declared)]
        assert not plain, "\n".join(map(str, plain))


def test_nothing_is_lost_when_a_stretch_overflows():
    shape = f"parallel_chains graph.chains={3 * top_down.STRETCH_VERTICES} graph.vertices=400000"
    graph = generated(f"{shape} graph.shuffle=true")
    require_right(graph, search_of(graph, 2, True, 5000), graph.source, True)


@pytest.mark.parametrize("aid", [None, "tiles"])
def test_a_shared_lattice_is_right(aid):
    graph = generated("grid graph.sides=[300,300]")
    require_right(graph, search_of(graph, 3, True, 200, aid), 45150, True)


@functools.cache
def crawl(shuffled=False):
    """Each page links to the 40 pages of one site, and to the first page of another."""
    random, pages = np.random.default_rng(0), np.arange(8000)
    sites = 40 * random.integers(0, 200, (2, len(pages)))
    targets = np.column_stack([sites[0][:, None] + np.arange(40), sites[1]])
    ends = np.array([pages.repeat(41), targets.ravel()])
    return Graph.from_edges(*(random.permutation(pages)[ends] if shuffled else ends), True, len(pages))


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("shuffled", [False, True])
def test_a_dense_step_takes_flags_for_runs_and_leaves_them_clear(shuffled, workers):
    graph = crawl(shuffled)
    assert compiled(has_runs)(outgoing(graph), np.arange(8000, dtype=np.uint32)) != shuffled
    start = new_opening(outgoing(graph), False, 1, workers)
    general = directions.new_state(start, no_hubs(graph), False, workers)
    search = in_stages(team_of(workers), general._replace(weight=1000), None)
    for root in (7, 4321):
        general.scratch.flags[:, root] = 1  # harmless, and only a step that uses the flags clears it
        require_right(graph, search, root, False)
        assert general.scratch.flags.any() == shuffled


@pytest.mark.parametrize("parents", [False, True])
def test_tiles_are_right_where_most_links_find_nothing(parents):
    require_right(crawl(), search_of(crawl(), 3, parents, 50, "tiles"), 7, parents)


@pytest.mark.parametrize(
    ("shape", "level", "pattern"),
    [
        ("grid graph.sides=[3000,30]", 500, STREAM),
        ("grid graph.sides=[100,100]", 90, STREAM),
        ("trees graph.vertices=100000", 1, STREAM),
        ("uniform graph.vertices=300 graph.degree=6000", 1, CLIQUES),
        ("grid graph.sides=[300,300]", 250, LATTICE),
        ("grid graph.sides=[300,300] graph.shuffle=true", 100, IRREGULAR),
        ("road graph.vertices=30000", 60, IRREGULAR),
    ],
)
def test_a_frontier_shows_its_pattern(shape, level, pattern):
    graph = generated(shape)
    frontier = np.flatnonzero(true_levels(graph, 0) == level).astype(np.uint32)
    assert compiled(pattern_of)(outgoing(graph), frontier) == pattern
