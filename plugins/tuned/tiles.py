"""The kernel for a graph whose neighbours lie close together, such as a road network, a mesh or a web crawl.

`tiling` has put the vertices into tiles of 32. A *link* is a tile's number above a mask of its vertices, so
one step on a word of the bitmap stands for several edges. For parents, each link travels with its source.

Each tile has an owner, who alone expands its vertices. Each worker has a bitmap of its own, which is exact
for its tiles, and elsewhere may still count a visited vertex as unseen. What it finds in foreign tiles it
posts to the others. So nothing is atomic, and only the posts move between cores.
"""

from typing import NamedTuple

import numpy as np

from harness.plugin import LINE_WORDS, Array, Worker, helper, kernel, rows_apart, span, subroutine
from harness.plugin.bitmaps import count_bits, lowest_bit
from harness.plugin.vectors import LANES, copy_lanes, fill_lanes, prefetch

from . import opening, progress
from .crews import crew_of
from .opening import LEAST_TILED_WIDTH
from .patterns import STREAMS
from .pieces import leaving_edges
from .progress import ALONE, LEFT_TILES_AT, TILED, Opening, Progress, is_queue_whole, save, saved
from .tiling import FIRST_LINK, MASK, ORIGINAL, OWN_MASK, ROW_WORDS, TILE_BITS, Tiling, link_to

BATCH_LINKS = 1024
LINK_LANES = LANES // 2
# Sifting pays where fewer than one link in so many finds a vertex, as in a web crawl.
SIFTING_ODDS = 5
# A search that has come this far will probably win back the tenth of a millisecond that waking takes.
WAKING_VERTICES = 2**13
# A level pays for the exchange of posts from so many vertices, and so many more for each worker.
SHARED_VERTICES, VERTICES_FOR_EACH_POST = 64, 16
# Levels between two looks at whether tiles, or the crew, still pay.
REVIEWED_LEVELS = 64

# A post begins with these words, and its links follow.
STAMP, POSTED, FOUND, HEADER_WORDS = range(4)


class Links(NamedTuple):
    """Lists of links, one in each row."""

    words: Array
    sources: Array  # the vertex of the graph that each leaves, if parents are asked for


class Tiles(NamedTuple):
    opening: Opening
    tiling: Tiling
    owners: Array  # of each tile
    waking_vertices: int
    shared_size: int  # of the smallest level that is worth sharing
    # A row for each worker of the crew, which may be smaller than the team:
    unseen: Array  # a word for each tile
    frontiers: Array
    frontier_parents: Array
    batches: Links
    batch_halves: Array  # the same memory as their words, for `copy_lanes`
    found: Links  # to new vertices
    posts: Links  # two rows each, for even and odd levels


def new_state(start: Opening, tiling: Tiling, crew: int) -> Tiles:
    """The lists have room for any level, but take memory only as far as they are used."""
    vertices, with_parents = len(start.tree.levels), len(start.tree.parents) > 0
    tiles = (vertices >> TILE_BITS) + 1

    def links(rows: int, length: int) -> Links:
        return Links(rows_apart(rows, length), rows_apart(rows, length * with_parents, np.uint32))

    batches = links(crew, BATCH_LINKS + tiling.most_links + 2 * LANES)
    return Tiles(
        start,
        tiling,
        (np.arange(tiles) // tiling.region_tiles % crew).astype(np.uint8),
        WAKING_VERTICES if crew > 1 else progress.ENDLESS,
        SHARED_VERTICES + VERTICES_FOR_EACH_POST * crew,
        rows_apart(crew, tiles, np.uint32),
        rows_apart(crew, vertices + LANES, np.uint32),
        rows_apart(crew, (vertices + LANES) * with_parents, np.uint32),
        batches,
        batches.words.view(np.uint32),
        links(crew, 2 * vertices + batches.words.shape[1]),  # with room for the whole part that is claimed
        links(2 * crew, HEADER_WORDS + (vertices + 1) * (crew > 1)),
    )


@helper
def _part(state: Tiles, lists: Links, row: int, start: int, stop: int) -> tuple[Array, Array]:
    """The words and the sources, of which there are none without parents."""
    sources = span(lists.sources[row], start, stop if len(state.opening.tree.parents) else start)
    return span(lists.words[row], start, stop), sources


@helper
def _gather(me: int, state: Tiles, frontier: Array, position: int) -> tuple[int, int]:
    """Fills a batch with the links of `frontier[position:]`. Returns the new position and its length."""
    rows, all_halves, count = state.tiling.rows, state.tiling.link_halves, 0
    batch, halves, sources = state.batches.words[me], state.batch_halves[me], state.batches.sources[me]
    with_sources = len(state.opening.tree.parents) > 0
    while position < len(frontier) and count < BATCH_LINKS:
        vertex = np.int64(frontier[position])
        row = ROW_WORDS * vertex
        first = rows[row + FIRST_LINK]
        links = np.int64(rows[row + ROW_WORDS + FIRST_LINK]) - first
        batch[count] = vertex >> TILE_BITS << 32 | rows[row + OWN_MASK]
        copy_lanes(all_halves, 2 * first, halves, 2 * count + 2)
        if with_sources:
            fill_lanes(sources, count, rows[row + ORIGINAL])
        lane = LINK_LANES
        while lane < links:
            copy_lanes(all_halves, 2 * (first + lane), halves, 2 * (count + lane) + 2)
            if with_sources:
                fill_lanes(sources, count + lane, rows[row + ORIGINAL])
            lane += LINK_LANES
        position, count = position + 1, count + links + 1
    return position, count


@helper
def _sift(me: int, state: Tiles, count: int) -> int:
    """Keeps the links of the batch that lead to an unseen vertex. It waits for no store to their words."""
    (links, sources), unseen, kept = _part(state, state.batches, me, 0, count), state.unseen[me], 0
    for index in range(count):
        links[kept] = link = links[index]
        if len(sources):
            sources[kept] = sources[index]
        kept += unseen[link >> 32] & link != 0
    return kept


@helper
def _claim(me: int, state: Tiles, part: tuple[Array, Array], held: int) -> int:
    """Appends to `found` the part of each link that was unseen, and returns the new `held`.

    In one loop, each load of a word would wait to learn where the link before it is stored.
    """
    (links, sources), unseen = part, state.unseen[me]
    found, found_sources = state.found.words[me], state.found.sources[me]
    claimed = span(found, held, held + len(links))
    for index in range(len(links)):
        link, word = links[index], unseen[links[index] >> 32]
        unseen[link >> 32], claimed[index] = word & ~link, link & (word | ~MASK)
    for index in range(len(links)):
        found[held] = link = claimed[index]
        if len(sources):
            found_sources[held] = sources[index]
        held += link & MASK != 0
    return held


@helper
def _keep_own(me: int, state: Tiles, held: int, post: tuple[Array, Array]) -> int:
    """Moves the other workers' links to `post`, unless that is empty, and returns how many are left."""
    (found, sources), (foreign, foreign_sources), own = _part(state, state.found, me, 0, held), post, 0
    for position in range(held):
        link = found[position]
        found[own] = link
        if len(foreign):
            foreign[position - own] = link
        if len(foreign_sources):
            foreign_sources[position - own] = sources[position]
        if len(sources):
            sources[own] = sources[position]
        own += state.owners[link >> 32] == me
    return own


@helper
def _settle(me: int, state: Tiles, held: int, size: int, level: int) -> int:
    """Attaches the vertices of the links found, appends them to the frontier and returns its size."""
    (found, sources), rows, start = _part(state, state.found, me, 0, held), state.tiling.rows, size
    frontier, parents, tree = state.frontiers[me], state.frontier_parents[me], state.opening.tree
    for index in range(held):
        link = found[index]
        base, at = link >> 32 << TILE_BITS, size
        size += count_bits(link & MASK)
        mask = link | 3 << 32  # three are written whether they exist or not, which spares most branches
        prefetch(rows, ROW_WORDS * (base + lowest_bit(mask)))
        if len(sources):
            fill_lanes(parents, at, sources[index])
        for _ in range(3):
            frontier[at] = base + lowest_bit(mask)
            at, mask = at + 1, mask & mask - 1
        while at < size:
            frontier[at] = base + lowest_bit(mask)
            if len(sources):
                parents[at] = sources[index]
            at, mask = at + 1, mask & mask - 1
    for position in range(start, size):
        row = ROW_WORDS * frontier[position]
        prefetch(state.tiling.link_halves, 2 * rows[row + FIRST_LINK])
        tree.levels[rows[row + ORIGINAL]] = level
        if len(sources):
            tree.parents[rows[row + ORIGINAL]] = parents[position]
    return size


@helper
def _expand(worker: Worker, state: Tiles, level: int, size: int) -> int:
    """Returns the number of links found. The trace counts links as edges."""
    worker.begin_level(level)
    me, frontier = worker.me, span(state.frontiers[worker.me], 0, size)
    position = held = links = 0
    while position < size:
        position, count = _gather(me, state, frontier, position)
        kept = _sift(me, state, count) if SIFTING_ODDS * held < links else count
        held, links = _claim(me, state, _part(state, state.batches, me, 0, kept), held), links + count
    worker.note(level, TILED, 1)
    worker.end_level(level, size, links)
    return held


@helper
def _adopt(worker: Worker, state: Tiles, at: Progress) -> None:
    """Translates what the search has done, into the rows of worker 0."""
    unseen, places = state.unseen[0], state.tiling.places
    queue, levels = state.opening.queue, state.opening.tree.levels
    worker.fill(unseen, MASK)
    is_listed = is_queue_whole(at)
    for position in range(at.reached if is_listed else len(levels)):
        vertex = np.int64(queue[position]) if is_listed else position
        if is_listed or levels[vertex] >= 0:
            unseen[places[vertex] >> TILE_BITS] &= ~link_to(places[vertex])
    for position in range(at.size):
        state.frontiers[0][position] = places[queue[at.head + position]]


@subroutine
def _queue_frontier(worker: Worker, state: Tiles, size: int, start: int) -> None:
    for position in range(size):
        place = state.frontiers[worker.me][position]
        state.opening.queue[start + position] = state.tiling.rows[ROW_WORDS * place + ORIGINAL]


@subroutine
def _hand_back(worker: Worker, state: Tiles, level: int, size: int, reached: int) -> None:
    """`size` and `reached` are this worker's parts. The barrier publishes the queue."""
    _queue_frontier(worker, state, size, worker.reserve(size))
    size, reached = worker.barrier_sum(size, reached)
    if worker.me == 0:
        start = state.opening
        edges = leaving_edges(start.graph, span(start.queue, 0, size), size)
        save(start.handover, Progress(level, 0, size, edges, reached), progress.DIRECTIONS_ALONE)
        start.handover[LEFT_TILES_AT] = reached


@helper
def _suits_the_plain_loop(worker: Worker, state: Tiles, size: int, lately_reached: int) -> bool:
    if size > STREAMS:
        return False
    _queue_frontier(worker, state, size, 0)
    is_thin = lately_reached < LEAST_TILED_WIDTH * REVIEWED_LEVELS
    return is_thin or opening.is_stream(state.opening, Progress(0, 0, size, 0, 0))


@helper
def _run_alone(worker: Worker, state: Tiles, at: Progress) -> None:
    level, size, reached, reviewed = at.level, at.size, at.reached, at.reached
    while size:
        if size >= state.shared_size and reached >= state.waking_vertices:
            save(state.opening.handover, Progress(level, 0, size, 0, reached), progress.TILES_SHARED)
            return
        held = _expand(worker, state, level, size)
        worker.note(level, ALONE, 1)
        size = _settle(0, state, held, 0, level + 1)
        level, reached = level + 1, reached + size
        if (level - at.level) % REVIEWED_LEVELS == 0:
            if _suits_the_plain_loop(worker, state, size, reached - reviewed):
                break
            reviewed = reached
    _hand_back(worker, state, level, size, reached)


@helper
def _take_over(worker: Worker, state: Tiles, size: int) -> int:
    """Copies what worker 0 knows, and returns the size of this worker's part of its frontier."""
    me, own = worker.me, 0
    state.posts.words[2 * me, STAMP] = state.posts.words[2 * me + 1, STAMP] = 0
    if me:
        worker.copy(state.unseen[0], state.unseen.shape[1], state.unseen[me], 0)
    for turn in range(2):  # worker 0 overwrites its frontier once the others have read it
        for position in range(size if turn == (me == 0) else 0):
            vertex = state.frontiers[0][position]
            state.frontiers[me][own] = vertex
            own += state.owners[vertex >> TILE_BITS] == me
        if turn == 0:
            worker.barrier()
    return own


@helper
def _shared_level(worker: Worker, state: Tiles, level: int, size: int) -> tuple[int, int]:
    """Returns this worker's next size, and the links that the whole crew found.

    The stamp releases a post, and stands in for a barrier. A post is written again two levels later. By then
    everyone has stamped the level between, and so has finished reading it.
    """
    me, posts, parity = worker.me, state.posts, level & 1
    held = everyones = _expand(worker, state, level, size)
    own = _keep_own(me, state, held, _part(state, posts, 2 * me + parity, HEADER_WORDS, HEADER_WORDS + held))
    post = posts.words[2 * me + parity]
    post[POSTED], post[FOUND] = held - own, held
    worker.store(post, STAMP, level + 1)
    for other in range(worker.size):  # the last to post keeps all waiting, and finds theirs ready
        for word in range(0, HEADER_WORDS + held - own, LINE_WORDS // 2):
            prefetch(posts.words[2 * other + parity], word)
    size, held = _settle(me, state, own, 0, level + 1), 0
    for other in range(worker.size):
        if other != me:
            post, spins = posts.words[2 * other + parity], 0
            while worker.load(post, STAMP) != level + 1:
                spins = worker.relax(spins)
            everyones += post[FOUND]
            part = _part(state, posts, 2 * other + parity, HEADER_WORDS, HEADER_WORDS + post[POSTED])
            held = _claim(me, state, part, held)
    own = _keep_own(me, state, held, _part(state, posts, 2 * me, 0, 0))
    return _settle(me, state, own, size, level + 1), everyones


@helper
def _run_together(worker: Worker, state: Tiles, at: Progress) -> None:
    level, size, reached = at.level, _take_over(worker, state, at.size), at.reached * (worker.me == 0)
    everyones, lately_found = 1, 0
    while everyones:
        size, everyones = _shared_level(worker, state, level, size)
        level, reached, lately_found = level + 1, reached + size, lately_found + everyones
        if (level - at.level) % REVIEWED_LEVELS == 0:
            if 4 * lately_found < state.shared_size * REVIEWED_LEVELS:
                break
            lately_found = 0
    _hand_back(worker, state, level, size, reached)


@kernel(wraparound=False)
def search(worker: Worker, state: Tiles, root: int) -> None:
    """Goes on from the handover: first on one worker, and on the team once the others are worth waking."""
    if worker.me < len(state.unseen):
        at = saved(state.opening.handover)
        if worker.size == 1:
            _adopt(worker, state, at)
            _run_alone(worker, state, at)
        else:
            _run_together(crew_of(worker, len(state.unseen)), state, at)
