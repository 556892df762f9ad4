"""Lusiani's random DAG: a random tree, and shortcuts from vertices to their own descendants."""

import numpy as np

from harness.graph import random
from harness.graph.generator import Edges, Generator, edge_count
from harness.support.arrays import Array
from harness.support.jit import compiled, helper
from harness.support.options import Positive

VALUES = 11  # each vertex holds one of 0..10


@Generator
def lusiani_dag(*, vertices: Positive, out_bound: Positive, seed: int) -> Edges:
    edge_count(vertices, 3, directed=True)  # two edges a vertex at most, and room for the growing lists
    first_child, tree_degree, rounds = _grow_tree(random.stream(seed, "tree"), vertices, out_bound)
    sources, targets = _add_shortcuts(random.stream(seed, "walks"), first_child, tree_degree, rounds)
    values = random.integers(random.stream(seed, "values"), vertices, VALUES)
    return Edges(vertices, sources, targets, directed=True, rooted=True, values=values)


@compiled
def _grow_tree(key: int, vertices: int, out_bound: int) -> tuple[Array, Array, int]:
    """Each round, every active vertex draws its children. One that draws none stays active."""
    first_child, degree = np.zeros(vertices, np.int32), np.zeros(vertices, np.int32)
    active = np.zeros(1, np.int64)
    made, rounds, draws = 1, 0, 0
    while made < vertices:
        made_before = made
        for parent in active:
            degree[parent] = min(random.below(key, draws, out_bound + 1), vertices - made)
            first_child[parent] = made
            made += degree[parent]
            draws += 1
        active = np.concatenate((active[degree[active] == 0], np.arange(made_before, made)))
        rounds += 1
    return first_child, degree, rounds


@helper
def _walk(key: int, vertex: int, most_steps: int, starts: Array, degree: Array, pool: Array) -> int:
    for step in range(random.below(key, 0, most_steps + 1)):
        if not degree[vertex]:
            break
        vertex = pool[starts[vertex] + random.below(key, 1 + step, degree[vertex])]
    return vertex


@compiled
def _add_shortcuts(key: int, first_child: Array, tree_degree: Array, rounds: int) -> tuple[Array, Array]:
    """Later walks may take earlier shortcuts, so the lists of children grow, each moving when it is full."""
    vertices = len(first_child)
    starts, degree, capacity = first_child.astype(np.int64), tree_degree.copy(), tree_degree.copy()
    pool, used = np.arange(2 * vertices).astype(np.int32), vertices  # the tree's children are consecutive
    shortcuts = {np.int64(-1)}
    for attempt in range(vertices):
        parent = _walk(random.draw(key, 2 * attempt), 0, rounds, starts, degree, pool)
        child = _walk(random.draw(key, 2 * attempt + 1), parent, rounds // 2, starts, degree, pool)
        in_tree = first_child[parent] <= child < first_child[parent] + tree_degree[parent]
        if child == parent or in_tree or parent << 32 | child in shortcuts:
            continue
        shortcuts.add(np.int64(parent << 32 | child))
        if degree[parent] == capacity[parent]:
            capacity[parent] *= 2
            if used + capacity[parent] > len(pool):
                pool = np.concatenate((pool, np.empty(len(pool) + capacity[parent], np.int32)))
            for position in range(degree[parent]):
                pool[used + position] = pool[starts[parent] + position]
            starts[parent], used = used, used + capacity[parent]
        pool[starts[parent] + degree[parent]] = child
        degree[parent] += 1

    sources, targets = np.empty(degree.sum(), np.int32), np.empty(degree.sum(), np.int32)
    edge = 0
    for parent in range(vertices):
        for position in range(degree[parent]):
            sources[edge], targets[edge] = parent, pool[starts[parent] + position]
            edge += 1
    return sources, targets
