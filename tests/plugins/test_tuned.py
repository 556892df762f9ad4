"""What `tuned` prepares for which graph, when it does so, and how its stages share the work."""

import copy
import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from running import outcome_of
from samples import generated, true_levels

from harness import Graph, bfs
from harness.plugin import compiled, outgoing
from harness.plugins.tuned import choice, crews, directions, tiling
from harness.plugins.tuned.hubs import no_hubs
from harness.plugins.tuned.progress import Progress, new_opening
from harness.plugins.tuned.search import _useful_workers
from harness.running.roots import choose_roots

pytestmark = pytest.mark.slow

MESH = "grid graph.dimensions=2 graph.vertices=160000 graph.triangulated=true graph.shuffle=true"
WIDE_BAND = "uniform graph.vertices=200000 graph.degree=10 graph.band=1500"
BAND = "uniform graph.vertices=30000 graph.degree=16 graph.band=30"


def crawl(sites=300, pages=100):
    """Each site's pages are numbered together and link to its first 20. A few link to other sites."""
    random, vertices = np.random.default_rng(0), np.arange(sites * pages)
    menus = (vertices // pages * pages)[:, None] + np.arange(20)
    far = random.integers(len(vertices), size=(2, 4 * sites))
    return Graph.from_edges(np.r_[np.repeat(vertices, 20), far[0]], np.r_[menus.ravel(), far[1]])


def joined(first, second):
    """With one edge, from the last vertex of the first to the first vertex of the second."""
    shift = first.num_vertices
    sources = [np.repeat(np.arange(each.num_vertices), np.diff(each.offsets)) for each in (first, second)]
    return Graph.from_edges(
        np.r_[sources[0], shift + sources[1], shift - 1],
        np.r_[first.targets, shift + second.targets, shift],
        num_vertices=shift + second.num_vertices,
    )


def aid_for(graph):
    aids = choice.prepared(graph, True, True)
    return "tiles" if aids.tiling else "hubs" if len(aids.hubs.likeliest) else None


@pytest.mark.parametrize(
    ("shape", "aid"),
    [
        (MESH, "tiles"),
        (BAND, "tiles"),
        ("road graph.vertices=30000", "tiles"),
        (WIDE_BAND, None),
        ("kronecker graph.scale=12", "hubs"),
        ("rmat graph.scale=12", "hubs"),
        ("uniform graph.vertices=1000 graph.degree=400", "hubs"),
        ("grid graph.sides=[9000,12]", None),
        ("grid graph.sides=[100,100]", None),
        ("grid graph.sides=[300,300]", None),
        ("grid graph.sides=[600,600]", "tiles"),
        ("chain graph.vertices=9000", None),
        ("trees graph.vertices=100000", None),
        ("parallel_chains graph.vertices=100000", None),
        ("parallel_chains graph.vertices=100000 graph.shuffle=true", "tiles"),
    ],
)
def test_what_is_prepared_follows_from_the_shape(shape, aid):
    assert aid_for(generated(shape)) == aid


@pytest.mark.parametrize("once", [False, True])
def test_a_strip_is_left_to_the_plain_loop_and_the_small_world_behind_it_goes_bottom_up(once):
    graph = joined(generated("grid graph.sides=[2000,40]"), generated("uniform graph.vertices=80000"))
    trace = outcome_of("tuned", graph, root=0, once=once).trace
    assert trace["alone"][:2000, 0].all()
    assert trace["bottom_up"][2000:].any()


@pytest.mark.parametrize("once", [False, True])
@pytest.mark.parametrize(
    "shape",
    [
        "phases graph.vertices=200000 graph.layers=10",
        "trees graph.vertices=300000 graph.arities=[50000]",
        "parallel_chains graph.vertices=300000 graph.chains=50000",
    ],
)
def test_wide_streams_behind_a_hub_are_left_to_the_plain_loop(shape, once):
    assert outcome_of("tuned", generated(shape), root=0, once=once).trace["alone"][:, 0].all()


@pytest.mark.parametrize("width", [14000, 30000], ids=["a wave", "a dense step"])
def test_the_plain_loop_takes_over_from_a_crew_when_a_stream_begins(width):
    """The root leads to two hubs, each of which leads to half of the first of 20 layers."""
    layers = 3 + np.arange(20 * width).reshape(20, -1)
    sources = np.r_[0, 0, np.repeat([1, 2], width // 2), layers[:-1].ravel()]
    graph = Graph.from_edges(sources, np.r_[1, 2, layers.ravel()], directed=True, num_vertices=2**22)
    is_alone = outcome_of("tuned", graph, root=0, once=True).trace["alone"][:, 0]
    assert np.flatnonzero(is_alone == 0).tolist() == [1]


def test_the_leaves_of_a_star_are_not_expanded():
    star = Graph.from_edges(np.zeros(200000, int), np.arange(1, 200001))
    assert outcome_of("tuned", star, root=0).trace["edges"].sum() == 200000


@pytest.mark.parametrize("workers", [1, 2])
def test_a_search_leaves_the_tiles_for_a_chain_and_comes_back_to_them(workers):
    graph = joined(joined(generated(MESH), generated("chain graph.vertices=3000")), generated(MESH))
    is_tiled = outcome_of("tuned", graph, workers, 0, parents=True).trace["tiled"].any(axis=1)
    assert np.diff(is_tiled.astype(int), prepend=0).clip(0).sum() == 2
    assert not is_tiled[1000:3000].any()


def test_a_crawl_is_tiled_in_its_own_order():
    trace = outcome_of("tuned", crawl()).trace
    assert trace["tiled"].any()
    assert trace["edges"].sum() < len(crawl().targets) / 5


def test_the_links_are_the_graphs_edges_and_take_no_more_memory():
    graph = generated(MESH)
    order, places = tiling.grown_order(outgoing(graph), 256)
    layout = tiling.tiled(outgoing(graph), order, places, 256)
    rows, links = layout.rows.reshape(-1, tiling.ROW_WORDS), layout.link_halves.reshape(-1, 2)
    assert np.array_equal(np.sort(order), np.arange(graph.num_vertices))
    for vertex in range(0, graph.num_vertices, 997):
        (first, own, original), (stop, *_) = rows[places[vertex] :][:2].tolist()
        pairs = [(own, int(places[vertex]) // 32), *links[first:stop].tolist()]
        linked = [order[32 * tile + bit] for mask, tile in pairs for bit in range(32) if mask >> bit & 1]
        assert (original, sorted(linked)) == (
            vertex,
            graph.targets[slice(*graph.offsets[vertex:][:2])].tolist(),
        )
    exact = 1 + len(links) / graph.num_vertices
    assert tiling.links_when_placed(outgoing(graph), places) == pytest.approx(exact, rel=0.1)
    assert sum(array.nbytes for array in layout[:3]) < graph.offsets.nbytes + graph.targets.nbytes


@pytest.mark.parametrize("workers", [2, 3, 8])
@pytest.mark.parametrize(
    ("shape", "options"),
    [(MESH, {}), (MESH, {"parents": True}), (WIDE_BAND, {}), (WIDE_BAND, {"parents": True})],
    ids=["tiles", "tiles with parents", "waves", "waves with parents"],
)
def test_a_deep_search_is_shared_and_seldom_expands_a_vertex_twice(shape, options, workers):
    graph = generated(shape)
    trace = outcome_of("tuned", graph, workers, **options).trace
    is_top_down, sizes = ~trace["bottom_up"].any(axis=1), np.bincount(true_levels(graph, 0) + 1)[1:]
    repeated = (trace["vertices"].sum(axis=1) - sizes[: len(is_top_down)])[is_top_down]
    assert repeated.min() == 0
    assert repeated.sum() < graph.num_vertices / 20
    assert trace["tiled"].any() == (shape == MESH)
    assert trace["vertices"][:, 0].sum() < 0.8 * graph.num_vertices
    assert trace["alone"][0, 0]


@pytest.mark.parametrize(
    "shape", ["kronecker graph.scale=15", "rmat graph.scale=15", "uniform graph.vertices=80000"]
)
@pytest.mark.parametrize("workers", [2, 3, 8])
def test_a_small_world_is_shared_in_both_directions(shape, workers):
    graph = generated(shape)
    for options in ({"parents": True}, {"transpose": False}):
        trace = outcome_of("tuned", graph, workers, choose_roots(graph, None, None, 0)[0], **options).trace
        assert np.isfinite(trace["began"][:, min(workers, 4) - 1]).any()
        assert trace["bottom_up"].any() == ("parents" in options or not graph.directed)


def test_it_stays_top_down_while_the_unvisited_would_scan_their_lists_in_vain():
    """Beamer's rule turns at the first core, whose frontier holds far more than a fifteenth of the edges."""
    core = generated("uniform graph.vertices=4000 graph.degree=60")
    sources, targets = np.repeat(np.arange(4000), np.diff(core.offsets)), core.targets
    path = np.r_[0, np.arange(16000, 16010), 4000, 8000, 12000]
    ends = [
        np.concatenate([*(end + 4000 * each for each in range(4)), link])
        for end, link in ((sources, path[:-1]), (targets, path[1:]))
    ]
    trace = outcome_of("tuned", Graph.from_edges(*ends), root=1).trace
    assert trace["edges"][:5].sum() > len(targets) * 0.9
    assert not trace["bottom_up"][:8].any()


@pytest.mark.parametrize("shape", [MESH, WIDE_BAND, "kronecker graph.scale=15"])
def test_a_root_that_reaches_little_wakes_nobody(shape):
    graph = generated(shape)
    vertices, sources = graph.num_vertices, np.repeat(np.arange(graph.num_vertices), np.diff(graph.offsets))
    islet = np.arange(vertices, vertices + 50)
    with_islet = Graph.from_edges(
        np.r_[sources, islet[1:]], np.r_[graph.targets, islet[:-1]], False, vertices + 50
    )
    trace = outcome_of("tuned", with_islet, root=vertices).trace
    assert trace["vertices"].sum(axis=0).tolist() == [50, 0]
    assert not trace["tiled"].any()


@pytest.fixture
def built(monkeypatch):
    parts, transposed, tiled = [], Graph.transposed, tiling.tiled
    monkeypatch.setattr(Graph, "transposed", lambda graph: parts.append("transpose") or transposed(graph))
    monkeypatch.setattr(tiling, "tiled", lambda *given: parts.append("layout") or tiled(*given))
    return parts


@pytest.mark.parametrize(("shape", "part"), [("rmat graph.scale=15", "transpose"), (BAND, "layout")])
def test_a_part_is_built_once_the_searches_have_paid_for_it_and_never_again(shape, part, built, monkeypatch):
    graph = copy.copy(generated(shape))
    root = choose_roots(graph, None, None, 0)[0]
    monkeypatch.setattr("harness.api.search.timed", lambda call: (call(), 1.0))
    monkeypatch.setattr(choice, "_likely_ns", lambda *_: 3.5e9 * choice.PREPARING_SHARE)
    for expected in [[]] * 4 + [[part]] * 2:
        assert np.array_equal(bfs(graph, root).levels, true_levels(graph, root))
        assert built == expected
    bfs(graph, root, workers=3, parents=True, once=False)
    assert built == [part]


def test_what_is_prepared_serves_every_later_call_at_once(monkeypatch):
    graph, aids, prepared = copy.copy(generated(BAND)), [], choice.prepared
    monkeypatch.setattr(choice, "prepared", lambda *given: aids.append(prepared(*given)) or aids[-1])
    for options in ({}, {"once": False}, {}, {"workers": 1, "parents": True}):
        bfs(graph, 0, **options)
    assert len(aids) == 3
    assert len({id(each.tiling) for each in aids}) == 1


def test_a_held_result_does_not_hide_that_later_searches_explode(monkeypatch):
    ends = np.random.default_rng(0).integers(1, 30000, (2, 200000))
    graph, asked = Graph.from_edges(*ends, num_vertices=30000), []
    monkeypatch.setattr(choice, "_likely_ns", lambda *given: asked.append(given[-1]) or np.inf)
    held = [bfs(graph, root, workers=1) for root in (0, 5, 5)]
    assert asked == [False, True]
    assert held[0].reached.sum() == 1


def test_a_run_prepares_on_its_own_clock_what_a_call_has_already_prepared(built):
    graph = copy.copy(generated(BAND))
    bfs(graph, 0, once=False)
    outcome_of("tuned", graph)
    assert built.count("layout") >= 2


def test_many_small_parts_are_not_tiled():
    piece = generated("road graph.vertices=900")
    sources = np.repeat(np.arange(piece.num_vertices), np.diff(piece.offsets))
    shifts = piece.num_vertices * np.arange(60)[:, None]
    assert aid_for(Graph.from_edges((sources + shifts).ravel(), (piece.targets + shifts).ravel())) is None


def test_threads_share_one_layout(monkeypatch):
    built, tiled, graph, together = [], tiling.tiled, copy.copy(generated(MESH)), threading.Barrier(4)
    monkeypatch.setattr(tiling, "tiled", lambda *parts: built.append(1) or tiled(*parts))

    def search(root):
        together.wait(60)
        return all(
            np.array_equal(
                bfs(graph, root, workers=1 + root % 2, once=False).levels, true_levels(graph, root)
            )
            for _ in range(4)
        )

    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(search, range(4)))
    assert built == [1]


@pytest.mark.parametrize("once", [True, False])
def test_a_searched_graph_is_freed_as_soon_as_it_is_dropped(once):
    graph = copy.copy(generated(BAND))
    for _ in range(3):
        bfs(graph, 0, once=once)
    gc.disable()
    try:
        alive = weakref.ref(graph)
        del graph
        assert alive() is None
    finally:
        gc.enable()


@pytest.mark.slow
@pytest.mark.parametrize("shape", [MESH, WIDE_BAND, "kronecker graph.scale=16"])
def test_modelled_workers_speed_each_kernel_up(shape):
    graph = generated(shape)
    root = choose_roots(graph, None, None, 0)[0]
    one, eight = (
        outcome_of("tuned", graph, size, root, "epyc_milan").trials["seconds"][0] for size in (1, 8)
    )
    assert one > 1.5 * eight


def test_a_level_of_few_edges_passes_over_no_bitmaps_of_a_large_team():
    """The hub's level explodes, and is dense for 2 workers. 32 bitmaps would be 50 words for each edge."""
    hub = Graph.from_edges(np.zeros(20000, int), np.arange(1, 20001), num_vertices=2**21)
    graph = joined(hub, generated("uniform graph.vertices=40000"))
    few, many = (outcome_of("tuned", graph, size, 1).trace["edges"][1] for size in (2, 32))
    assert few.sum() == many.sum() == 20000
    state = directions.new_state(new_opening(outgoing(graph), False, 1, 32), no_hubs(graph), False, 32)
    is_dense, level = compiled(directions._is_dense), Progress(1, 1, 1, 20000, 2)
    assert is_dense(state._replace(calls=state.calls[:2]), level)
    assert not is_dense(state, level)


@pytest.mark.parametrize(
    ("scale", "size", "cores", "workers"),
    [
        (22, 64, 64, 64),
        (22, 128, 64, 64),
        (22, 128, 128, 72),
        (24, 128, 64, 128),
        (24, 100, 64, 64),
        (20, 3, 2, 3),
    ],
)
def test_it_takes_the_second_threads_of_all_cores_of_a_large_machine_or_of_none(scale, size, cores, workers):
    graph = SimpleNamespace(offsets=range(2**scale), targets=range(30 * 2**scale))
    assert _useful_workers(graph, SimpleNamespace(size=size, cores=cores)) == workers


def test_a_larger_crew_cuts_the_same_work_into_fewer_chunks_for_each():
    assert [compiled(crews.chunk_count)(10**5, size) / size for size in (2, 8, 16, 24, 64)] == [8, 8, 4, 2, 1]


@pytest.mark.parametrize(
    ("shape", "sizes"),
    [
        ("kronecker graph.scale=16", (2, 8, 128)),
        ("kronecker graph.scale=19", (16, 128)),  # its hubs' level is just large enough for a dense step
        ("road graph.vertices=100000", (2, 8, 128)),
    ],
)
def test_more_modelled_workers_never_slow_it(shape, sizes):
    graph = generated(shape)
    root = choose_roots(graph, None, None, 0)[0]
    seconds = [outcome_of("tuned", graph, size, root, "epyc_milan").trials["seconds"][0] for size in sizes]
    assert max(seconds / np.minimum.accumulate(seconds)) < 1.1
