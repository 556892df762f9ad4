"""Both implementations under FastFlow's parallel-for with reduction, which `threads` describes.

Without a chunk size each worker gets one block, as in the paper. With one, workers claim chunks as they go.
"""

from harness import Graph
from harness.plugin import Prepared, Team, prepared_algorithm

from .application import Chunk, Value
from .bitmap import prepare_bitmap
from .lists import prepare_lists
from .threads import new_threads


@prepared_algorithm(answers="levels")
def lusiani_bitmap_prange(graph: Graph, team: Team, *, x: Value = 0, chunk: Chunk | None = None) -> Prepared:
    return prepare_bitmap(graph, team, x, new_threads(team.size, True, chunk))


@prepared_algorithm(answers="levels")
def lusiani_lists_prange(graph: Graph, team: Team, *, x: Value = 0, chunk: Chunk | None = None) -> Prepared:
    return prepare_lists(graph, team, x, new_threads(team.size, True, chunk))
