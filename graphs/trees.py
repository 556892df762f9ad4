"""Acar et al.'s trees. All are directed away from vertex 0."""

import itertools
import operator

import numpy as np

from harness.graph import random
from harness.graph.generator import Edges, Generator, edge_count
from harness.support.errors import InputError
from harness.support.options import Positive


@Generator
def binary_tree(*, vertices: Positive) -> Edges:
    """The largest perfect binary tree that has at most `vertices`."""
    vertices = 2 ** ((vertices + 1).bit_length() - 1) - 1
    edge_count(vertices, 1, directed=True)
    children = np.arange(1, vertices, dtype=np.int32)
    return Edges(vertices, (children - 1) // 2, children, directed=True, rooted=True)


@Generator
def trees(*, vertices: Positive, arities: list[Positive], seed: int) -> Edges:
    """A chain of equal trees, each rooted at a random leaf of the one before.

    A tree's level k has the out-degree `arities[k]`. If not even one tree fits, the arities shrink alike.
    """
    if not arities:
        raise InputError("graph.arities needs the out-degree of at least one level")
    edge_count(vertices, 1, directed=True)
    arities = _shrunk(arities, max(vertices - 1, len(arities)))
    widths = _widths(arities)
    size = sum(widths)  # without the root, which belongs to the tree before
    count = max((vertices - 1) // size, 1)
    # Each vertex's parent within one tree, whose root is 0.
    starts = [0, *itertools.accumulate([1, *widths])]
    shape = np.concatenate(
        [
            np.repeat(np.arange(starts[k], starts[k + 1], dtype=np.int32), arity)
            for k, arity in enumerate(arities)
        ]
    )
    bases = np.arange(count, dtype=np.int32) * size
    parents = bases[:, None] + shape
    leaves = bases[1:] - random.integers(random.stream(seed, "leaves"), count - 1, widths[-1])
    parents[1:, : arities[0]] = leaves[:, None]
    children = np.arange(1, 1 + count * size, dtype=np.int32)
    note = f"{count} trees of arities {arities}"
    return Edges(1 + count * size, parents.ravel(), children, directed=True, rooted=True, notes=(note,))


def _widths(arities: list[int]) -> list[int]:
    return list(itertools.accumulate(arities, operator.mul))


def _shrunk(arities: list[int], room: int) -> list[int]:
    while (size := sum(_widths(arities))) > room:
        factor = (room / size) ** (1 / len(arities))
        arities = [max(min(int(arity * factor), arity - 1), 1) for arity in arities]
    return arities
