"""How every search begins: with the textbook loop on one worker, for as long as nothing would be quicker.

A root that reaches little, or only a chain or a strip, thus costs what it costs a serial search. Lists
are read with `while`, which numba compiles to a shorter start than `for`: a fifth of the time on a chain.
"""

from harness.plugin import UNREACHED, Worker, helper, kernel, span, subroutine
from harness.plugin.vectors import prefetch

from .patterns import LATTICE, STREAM, pattern_of
from .pieces import leaving_edges
from .progress import ALONE, DIRECTIONS_ALONE, ENDLESS, LEFT_TILES_AT, Opening, Progress, advance, save

# Some microseconds of work, which is what it costs to start another kernel.
OPENING_EDGES = 4096
# No other step is quicker on a level of so few vertices.
THIN_VERTICES = 4
# From about here on a batch of `pieces` pays for its passes.
NARROW_VERTICES = 192
# With fewer vertices in a level, the plain loop is as quick as tiles: in any graph, and in a lattice.
LEAST_TILED_WIDTH, LEAST_TILED_LATTICE = 8, 250


@helper
def is_stream(state: Opening, at: Progress) -> bool:
    """Whether nothing would be quicker than the loop of `serial_bfs`. Uncounted edges may hide a hub."""
    level = span(state.queue, at.head, at.head + at.size)
    judged = state.graph.row(level[0]) if at.size == 1 and at.edges > state.edges else level  # a hub's list
    if not THIN_VERTICES < len(judged) <= state.widest_stream:
        return 0 < at.size <= THIN_VERTICES and at.edges <= state.edges
    return pattern_of(state.graph, judged) >= (LATTICE if len(judged) <= state.widest_lattice else STREAM)


@subroutine
def _unchecked_levels(worker: Worker, state: Opening, at: Progress, widest: int) -> Progress:
    """That very loop, until a level is wider than `widest`. A test for each vertex would slow a chain."""
    graph, tree, queue = state.graph, state.tree, state.queue
    level, head, tail = at.level, at.head, at.head + at.size
    while 0 < tail - head <= widest:
        worker.begin_level(level)
        end, size, edges = tail, tail - head, 0
        while head < end:
            vertex, head = queue[head], head + 1
            edge, stop = graph.first_edge(vertex), graph.first_edge(vertex + 1)
            edges += stop - edge
            while edge < stop:
                neighbour, edge = graph.targets[edge], edge + 1
                if tree.levels[neighbour] == UNREACHED:
                    tree.attach(worker, neighbour, vertex, level + 1)
                    queue[tail], tail = neighbour, tail + 1
        worker.note(level, ALONE, 1)
        worker.end_level(level, size, edges)
        level += 1
    return Progress(level, head, tail - head, 0, at.reached + tail - at.head - at.size)


@subroutine
def _counted_levels(worker: Worker, state: Opening, at: Progress, spare_edges: int) -> Progress:
    """For as long as `spare_edges` last. It fetches each list that it finds, and counts the next edges."""
    graph, tree, queue = state.graph, state.tree, state.queue
    widest = NARROW_VERTICES if worker.size > 1 else ENDLESS  # a team is awake, and so needs no new kernel
    while 0 < at.size <= widest and at.edges <= min(spare_edges, state.edges):
        worker.begin_level(at.level)
        end, tail, edges = at.head + at.size, at.head + at.size, 0
        for vertex in span(queue, at.head, end):
            edge, stop = graph.first_edge(vertex), graph.first_edge(vertex + 1)
            while edge < stop:
                neighbour, edge = graph.targets[edge], edge + 1
                if tree.levels[neighbour] == UNREACHED:
                    tree.attach(worker, neighbour, vertex, at.level + 1)
                    queue[tail] = neighbour
                    tail, edges = tail + 1, edges + graph.degree(neighbour)
                    prefetch(graph.targets, graph.first_edge(neighbour))
        worker.note(at.level, ALONE, 1)
        worker.end_level(at.level, at.size, at.edges)
        at, spare_edges = advance(at, end, tail - end, edges), spare_edges - at.edges
    return at


@subroutine
def plain_levels(worker: Worker, state: Opening, at: Progress, spare_edges: int) -> Progress:
    """Runs levels for as long as `spare_edges` last, and then for as long as they are a stream."""
    at = _counted_levels(worker, state, at, spare_edges)
    if not is_stream(state, at):
        return at
    while is_stream(state, at):
        at = _unchecked_levels(worker, state, at, THIN_VERTICES if at.size <= THIN_VERTICES else 2 * at.size)
    edges = leaving_edges(state.graph, span(state.queue, at.head, at.head + at.size), at.size)
    return Progress(at.level, at.head, at.size, edges, at.reached)


@helper
def begin(worker: Worker, state: Opening, root: int) -> None:
    """The others come back as soon as the tree is clear."""
    state.tree.clear_share(worker)
    worker.barrier()
    if worker.me == 0:
        state.tree.attach(worker, root, root, 0)
        state.queue[0], state.handover[LEFT_TILES_AT] = root, 0
        at = plain_levels(worker, state, Progress(0, 0, 1, state.graph.degree(root), 1), state.edges)
        save(state.handover, at, DIRECTIONS_ALONE)


@kernel(wraparound=False)
def search(worker: Worker, state: Opening, root: int) -> None:
    """For one worker. With so little state, it starts a microsecond sooner than `directions.search`."""
    begin(worker, state, root)


@kernel(wraparound=False)
def whole_search(worker: Worker, state: Opening, root: int) -> None:
    """For one worker, and a graph that is too small for anything else."""
    state.tree.clear_share(worker)
    state.tree.attach(worker, root, root, 0)
    state.queue[0] = root
    _unchecked_levels(worker, state, Progress(0, 0, 1, 0, 1), ENDLESS)
