"""Sends items to the ranks that own them, a batch at a time. All ranks call each function together."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from harness.engines.ranks.world import complete, mpi
from harness.support.arrays import Array
from harness.support.jit import compiled

Item = TypeVar("Item")

BATCH = 2**18
_SAMPLES_FOR_EACH_RANK = 512


def anyone(comm: Any, is_true: bool) -> bool:
    flag = np.array([is_true], np.int8)
    complete(comm.Iallreduce(mpi().IN_PLACE, flag, mpi().MAX))
    return bool(flag[0])


def everyones(comm: Any, item: Item) -> list[Item]:
    complete(comm.Ibarrier())  # the gathering itself would spin
    return list(comm.allgather(item))


def in_step(comm: Any, batches: Iterable[Item], nothing: Item) -> Iterator[Item]:
    """The batches, and then `nothing` for as long as another rank has more."""
    for batch in itertools.chain(batches, itertools.repeat(None)):
        if not anyone(comm, batch is not None):
            return
        yield nothing if batch is None else batch


def pieces(array: Array) -> Iterator[Array]:
    return (array[start : start + BATCH] for start in range(0, len(array), BATCH))


def exchanged(comm: Any, items: Array, counts: Array, arriving: Array, starts: Array | None = None) -> Array:
    """Sends `counts[r]` items to each rank r, and returns the `arriving[r]` of each, in the ranks' order."""
    inbox = np.empty(arriving.sum(), items.dtype)
    starts = np.cumsum(counts) - counts if starts is None else starts
    complete(comm.Ialltoallv([items, (counts, starts)], [inbox, (arriving, np.cumsum(arriving) - arriving)]))
    return inbox


def arriving_counts(comm: Any, counts: Array) -> Array:
    arriving = np.empty_like(counts)
    complete(comm.Ialltoall(counts, arriving))
    return arriving


class Route(NamedTuple):
    """Of one batch of keys. What goes with them can follow, and answers can come back."""

    comm: Any
    order: Array
    counts: Array
    arriving: Array

    def there(self, items: Array) -> Array:
        return exchanged(self.comm, items.take(self.order), self.counts, self.arriving)

    def back(self, answers: Array) -> Array:
        in_order = np.empty(len(self.order), answers.dtype)
        in_order[self.order] = exchanged(self.comm, answers, self.arriving, self.counts)
        return in_order


def route(comm: Any, bounds: Array, keys: Array) -> Route:
    """Rank r owns the keys from `bounds[r]` up to `bounds[r + 1]`. The first and the last have no limit."""
    order, counts = np.empty(len(keys), np.int64), np.zeros(comm.size, np.int64)
    _order_by_owner(np.array(bounds[1:-1], np.int64), np.array(keys, np.int64), order, counts)
    return Route(comm, order, counts, arriving_counts(comm, counts))


def looked_up(comm: Any, bounds: Array, own_part: Array, keys: Array) -> Array:
    """`table[keys]`, where each rank holds its range of the table."""
    way = route(comm, bounds, keys)
    return way.back(own_part.take(way.there(keys) - bounds[comm.rank]))


def even_bounds(count: int, ranks: int) -> Array:
    return np.array([count * rank // ranks for rank in range(ranks + 1)], np.int64)


def balanced_bounds(comm: Any, arrays: list[Array]) -> Array:
    """For `route`, so that all ranks' keys are shared about evenly. The first and the last are 0."""
    total = sum(everyones(comm, sum(map(len, arrays))))
    stride = max(total // (_SAMPLES_FOR_EACH_RANK * comm.size), 1) | 1
    skipped = itertools.accumulate(map(len, arrays), initial=0)
    own = [array[-before % stride :: stride] for array, before in zip(arrays, skipped, strict=False)]
    sample = np.sort(np.concatenate(everyones(comm, np.concatenate([np.empty(0, np.int64), *own]))))
    bounds = np.zeros(comm.size + 1, np.int64)
    if len(sample):
        bounds[1:-1] = sample[even_bounds(len(sample), comm.size)[1:-1]]
    return bounds


@compiled
def _order_by_owner(splitters: Array, keys: Array, order: Array, counts: Array) -> None:
    """Keeps each owner's keys in their order, and leaves the owners in `keys`."""
    for position in range(len(keys)):
        owner, length = 0, len(splitters) + 1
        while length > 1:  # a bisection without a branch to mispredict
            half = length >> 1
            owner, length = owner + half * (splitters[owner + half - 1] <= keys[position]), length - half
        keys[position] = owner
        counts[owner] += 1
    cursors = np.cumsum(counts) - counts
    for position in range(len(keys)):
        order[cursors[keys[position]]] = position
        cursors[keys[position]] += 1
