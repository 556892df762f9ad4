"""The general kernel, which needs no preparation: it picks a step and a crew from what the frontier shows.

Worker 0 decides. A crew then carries on by itself for as long as the decision stands, since all its workers
know the same `Progress`.
"""

from typing import NamedTuple

import numpy as np

from harness.plugin import Array, Worker, helper, kernel, rows_apart, span, subroutine
from harness.plugin.bitmaps import new_bitmaps

from . import bottom_up, crews, opening, progress, top_down
from .crews import DISMISSED, crew_of, crew_size
from .hubs import Hubs
from .opening import LEAST_TILED_WIDTH, NARROW_VERTICES
from .patterns import IRREGULAR, pattern_of
from .progress import (
    ENDLESS,
    HAS_EXPLODED,
    LEFT_TILES_AT,
    RESUME,
    Opening,
    Progress,
    is_queue_whole,
    save,
    saved,
)
from .top_down import Scratch, is_exploding

# Top-down, a vertex costs this many edges. Bottom-up, a hub that is tried costs one.
VERTEX_EDGES = 4
# While the frontier explodes, nearly every edge misses, and costs as much as so many.
MISSED_EDGES = 8
# With no tiles to wait for, narrow levels run for as long as so many openings between two decisions.
NARROW_OPENINGS = 16
# A dense step passes over the bitmap a few times, which pays from one edge for so many vertices. It pays
# sooner while the frontier explodes. The crew's own bitmaps may have so many words for each edge.
VERTICES_FOR_EACH_DENSE_EDGE, VERTICES_FOR_EACH_EXPLODING_EDGE, MARKED_WORDS_FOR_EACH_EDGE = 16, 256, 16
LEAST_DENSE_EDGES = 2**13
# A search that has done this much will probably win back the tenth of a millisecond that waking takes.
WAKING_WORK = 2**14
# A search changes to tiles once it has spent as long without them as the change takes, in which it writes
# so many marks in the time of a vertex.
MARKS_FOR_EACH_VERTEX = 8
# Levels between two looks at a wave's pattern.
REVIEWED_LEVELS = 64
# A crew beats the plain loop only on a lattice so wide, and only so many workers on a stream so wide.
WIDE_LATTICE, MANY_WORKERS, WIDE_STREAM = 384, 8, 2**13


class Directions(NamedTuple):
    opening: Opening
    hubs: Hubs
    has_tiles: bool
    visited: Array  # two bitmaps, between which large levels alternate
    dense_edges: int  # of the smallest level that is large
    weight: int  # of an edge when crews are sized; tests raise it to share tiny levels
    # A row for each worker:
    scratch: Scratch
    misses: Array  # the vertices of a bottom-up batch whose lists are to be scanned
    calls: Array


def new_state(start: Opening, hubs: Hubs, has_tiles: bool, workers: int) -> Directions:
    vertices = len(start.tree.levels)
    visited = new_bitmaps(2, vertices)
    streams = vertices // 2 if len(hubs.sampled_edges) else ENDLESS  # a wider one, as in a star, goes up
    streams = min(streams, WIDE_STREAM) if workers >= MANY_WORKERS else streams
    lattices = 0 if has_tiles else WIDE_LATTICE if workers > 1 else ENDLESS
    return Directions(
        start._replace(widest_stream=streams, widest_lattice=lattices),
        hubs,
        has_tiles,
        visited,
        max(vertices // VERTICES_FOR_EACH_EXPLODING_EDGE, LEAST_DENSE_EDGES),
        1,
        top_down.new_scratch(workers, visited.shape[1], len(start.graph.targets)),
        rows_apart(workers, bottom_up.BATCH_WORDS * 64, np.uint32),
        rows_apart(workers, 1),
    )


@helper
def _work(state: Directions, at: Progress) -> int:
    """In edges, of a top-down step."""
    return state.weight * (at.edges * (MISSED_EDGES if is_exploding(at) else 1) + VERTEX_EDGES * at.size)


@helper
def _upward_gain(state: Directions, at: Progress) -> int:
    """In edges: what going bottom-up would save if no list had to be scanned."""
    return at.edges + VERTEX_EDGES * at.size - bottom_up.least_cost(state.hubs, at.reached)


@subroutine
def _goes_up(worker: Worker, state: Directions, visited: Array, at: Progress) -> bool:
    """Its barrier also keeps the next step from changing the bitmap under the sample."""
    gain = _upward_gain(state, at)
    return gain > 0 and worker.barrier_sum(bottom_up.scanning_cost(worker, state.hubs, visited), 0)[0] < gain


@helper
def _is_dense(state: Directions, at: Progress) -> bool:
    is_large = at.edges * VERTICES_FOR_EACH_DENSE_EDGE >= len(state.opening.tree.levels)
    pays_for_marks = at.edges * MARKED_WORDS_FOR_EACH_EDGE >= len(state.calls) * state.visited.shape[1]
    return at.edges >= state.dense_edges and (is_large or is_exploding(at)) and pays_for_marks


@helper
def _is_large(state: Directions, at: Progress) -> bool:
    return at.size > 0 and (_is_dense(state, at) or _upward_gain(state, at) > 0)


@helper
def _are_tiles_due(state: Directions, at: Progress) -> bool:
    """To change, the search clears a bitmap and marks in it what the queue or else the levels show."""
    if not state.has_tiles or at.size < LEAST_TILED_WIDTH:
        return False
    vertices = len(state.opening.tree.levels)
    done = at.reached - state.opening.handover[LEFT_TILES_AT] + at.edges // VERTEX_EDGES
    change = (vertices // 32 + (at.reached if is_queue_whole(at) else vertices)) // MARKS_FOR_EACH_VERTEX
    return bool(change <= done)


@helper
def _run_on_bitmaps(worker: Worker, state: Directions, at: Progress, goes_up: bool) -> Progress:
    """One level in either direction, and more for as long as they go bottom-up.

    Counting a new frontier's edges would take a pass over it, so it is taken to be of the mean degree.
    """
    start, first, second = state.opening, state.visited[0], state.visited[1]
    degree, bitmaps = 1 + len(start.graph.targets) // len(start.tree.levels), (first, second)
    while True:
        if goes_up:
            size = bottom_up.step(worker, state.hubs, start.tree, bitmaps, state.misses[worker.me], at)
        else:
            size = top_down.dense_step(worker, start, state.scratch, bitmaps, at)
        at = Progress(at.level + 1, 0, size, size * degree, at.reached + size)
        bitmaps = bitmaps[1], bitmaps[0]
        goes_up = _goes_up(worker, state, bitmaps[0], at)
        if not goes_up:
            edges = bottom_up.queue_last_level(worker, start, first, second) if size else 0
            return Progress(at.level, 0, size, edges, at.reached)


@subroutine
def _run_large_levels(worker: Worker, state: Directions, at: Progress) -> Progress:
    if worker.me == 0 and is_exploding(at):
        state.opening.handover[HAS_EXPLODED] = True
    bottom_up.mark_reached(worker, state.opening, state.visited[0], at)
    while _is_large(state, at) and not opening.is_stream(state.opening, at):
        goes_up = _goes_up(worker, state, state.visited[0], at)
        if not (goes_up or _is_dense(state, at)):
            return top_down.wave_step(worker, state.opening, state.scratch, at, False)
        at = _run_on_bitmaps(worker, state, at, goes_up)
    return at


@subroutine
def _run_waves(worker: Worker, state: Directions, at: Progress) -> Progress:
    """A crew carries on down to half its work, or a ragged frontier would change it at every level."""
    frontier = span(state.opening.queue, at.head, at.head + at.size)
    is_plain = at.size > NARROW_VERTICES and pattern_of(state.opening.graph, frontier) != IRREGULAR
    for _ in range(REVIEWED_LEVELS):
        at = top_down.wave_step(worker, state.opening, state.scratch, at, is_plain)
        work, workers = _work(state, at), len(state.calls)
        fits = crew_size(work, workers) < 2 * worker.size <= 2 * crew_size(2 * work, workers)
        is_alike = NARROW_VERTICES < at.size <= 2 * len(frontier)
        if not (fits and is_alike) or _is_large(state, at) or _are_tiles_due(state, at):
            break
    return at


@subroutine
def _run_in_crew(worker: Worker, state: Directions, at: Progress, size: int) -> Progress:
    crew = crew_of(worker, size)
    crews.pass_on(worker, state.calls, size, size)
    at = _run_large_levels(crew, state, at) if _is_large(state, at) else _run_waves(crew, state, at)
    crew.long_barrier()  # the one barrier that reads no sums, which the next crew would be overwriting
    return at


@helper
def _lead(worker: Worker, state: Directions) -> None:
    """On one worker of a larger team, it ends once the others are worth waking."""
    start, workers = state.opening, len(state.calls)
    at, stage = saved(start.handover), progress.DIRECTIONS_SHARED
    while at.size:
        if opening.is_stream(start, at):
            at = opening.plain_levels(worker, start, at, 0)
        elif _are_tiles_due(state, at):
            stage = progress.TILES_ALONE
            break
        elif at.size <= NARROW_VERTICES and at.edges <= start.edges:
            spare_edges = start.edges * (1 if state.has_tiles else NARROW_OPENINGS)
            at = opening.plain_levels(worker, start, at, spare_edges)
        else:
            work = _work(state, at)
            size = workers if _is_large(state, at) else crew_size(work, workers)
            if size > worker.size and state.weight * at.reached + work // VERTEX_EDGES >= WAKING_WORK:
                break
            save(start.handover, at, stage)
            at = _run_in_crew(worker, state, at, min(size, worker.size))
    save(start.handover, at, stage)


@kernel(wraparound=False)
def search(worker: Worker, state: Directions, root: int) -> None:
    if root != RESUME:
        opening.begin(worker, state.opening, root)
    if worker.me == 0:
        _lead(worker, state)
    while worker.me:
        size = crews.await_call(worker, state.calls)
        if size == DISMISSED:
            break
        _run_in_crew(worker, state, saved(state.opening.handover), size)
    crews.pass_on(worker, state.calls, DISMISSED, worker.size)
