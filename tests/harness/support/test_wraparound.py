"""`wraparound=False` removes the test for a negative index, and changes nothing else."""

from contextlib import closing
from typing import NamedTuple

import numpy as np
import pytest
from numba import TypingError

from harness import Graph
from harness.engines.threads.team import Team
from harness.plugin import compiled, helper, kernel, outgoing, span


class Rows(NamedTuple):
    flat: np.ndarray
    square: np.ndarray


@helper
def item(array, index):
    return array[index]


def before_the_start(worker, state, index):
    flat, square = state
    flat[0], flat[1] = item(flat, index), item(square[1], index)
    flat[2], flat[3] = square[1, index], span(flat, 5, 7)[index]
    square[1, index] = 99


def outcome_of(decorator):
    """The arrays are parts of a larger one, so what lies before their start is known."""
    memory = np.arange(20)
    with closing(Team(1)) as team:
        team.bind(decorator(before_the_start), Rows(memory[2:10], memory[10:].reshape(2, 5)), None)(-1)
    return memory[2:6].tolist(), np.flatnonzero(memory == 99).tolist()


def test_a_negative_index_counts_from_the_end_unless_the_kernel_says_otherwise():
    assert outcome_of(kernel(wraparound=False)) == ([1, 14, 14, 6], [14])
    assert outcome_of(kernel) == ([9, 19, 19, 8], [19])


@pytest.mark.slow
def test_such_arrays_work_as_others_do():
    def busy(values, rows, scale=2):
        other = np.zeros_like(values) if scale else values
        values = values[1:] if scale > 5 else values
        rows[1, 1:3] = values[:2] * scale
        for position, value in enumerate(values[::-1]):
            other[position] += value + rows[0, position] + values[-1] + rows[-1][-1] + rows[1, 0]
        other[-1] = 77
        return other, np.sort(values)[values > 1], rows.sum(), rows[1]

    def results(function):
        return [
            np.asarray(each).tolist() for each in function(np.array([3, 1, 2]), np.arange(8).reshape(2, 4))
        ]

    assert results(compiled(wraparound=False)(busy)) == results(busy)


@compiled
def _walk(array, start, stop, seen):
    part = span(array, start, stop)
    for position, item in enumerate(part):
        seen[position] = item
    for item in part:
        seen[-1] += item


@pytest.mark.parametrize("dtype", [np.bool_, np.uint8, np.uint32, np.float64])
@pytest.mark.parametrize(("start", "stop"), [(0, 0), (3, 2), (2, 3), (1, 12)])
def test_a_loop_over_a_span_meets_the_items_of_the_slice_in_order(dtype, start, stop):
    array, seen = (np.arange(13) % 5).astype(dtype), np.zeros(13)
    _walk(array, start, stop, seen)
    assert seen[:-1].tolist() == [*array[start:stop], *[0] * (12 - len(array[start:stop]))]
    assert seen[-1] == array[start:stop].sum()


def test_a_span_has_a_size_and_slices_with_steps():
    @kernel(wraparound=False)
    def walk(worker, state, root):
        part, seen, count = span(state.flat, 1, 8), state.square[0], 2
        seen[0], seen[1] = part.size, part.shape[0]
        for item in part[::-3]:
            seen[count] = item
            count += 1
        for item in part[5:]:
            seen[count] = item
            count += 1

    state = Rows(np.arange(10), np.zeros((1, 7), int))
    with closing(Team(1)) as team:
        team.bind(walk, state, None)(0)
    assert state.square.tolist() == [[7, 7, 7, 4, 1, 6, 7]]


@pytest.mark.parametrize("wraparound", [True, False])
def test_one_variable_may_hold_a_row_of_the_graph_or_another_span(wraparound):
    @kernel(wraparound=wraparound)
    def add_up(worker, state, choice):
        graph, queue, totals = state
        part = graph.row(0) if choice == 0 else span(queue, 0, 2) if choice == 1 else span(queue, 0, 4)[::2]
        for item in part:
            totals[choice] += item

    graph, totals = outgoing(Graph.from_edges([0, 0, 1], [1, 2, 2])), np.zeros(3, int)
    with closing(Team(1)) as team:
        search = team.bind(add_up, (graph, np.array([10, 20, 40, 80], np.uint32), totals), None)
        for choice in range(3):
            search(choice)
    assert totals.tolist() == [3, 30, 50]


def test_a_span_cannot_reach_python_as_an_array():
    """Nothing would keep its memory alive."""

    def pick(array, is_part):
        return span(array, 0, 4) if is_part else array

    with pytest.raises(TypingError, match="unify"):
        compiled(pick)(np.full(100, 7), True)
