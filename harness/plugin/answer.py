"""What an algorithm hands back: a prepared search, and that search's answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from harness.kernel.search_tree import SearchTree
from harness.kernel.trace import Trace
from harness.support.arrays import Array

Answers = Literal["levels", "reached"]
Counters = Mapping[str, int | float | Array]
Twin = Callable[[Any], "Prepared"]


@dataclass(frozen=True)
class Deferred:
    """Takes the place of an array in an `Answer`, so that converting a library's result is not timed.

    Args:
        convert: returns the array. The harness calls it after the clock has stopped.

    Example:
        Answer(Deferred(lambda: np.array(distances, np.int32)))
    """

    convert: Callable[[], Array]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.convert(), dtype, copy=copy)


@dataclass(frozen=True)
class CheckedElsewhere:
    """Takes the place of the levels in an `Answer`, for a program that checks them but does not output them.

    Args:
        verifier: the name of what checked the answer, which is shown with the results.
        has_passed: whether it accepted the answer.
        reached: the number of vertices that the search reached, which the harness compares with its own.
    """

    verifier: str
    has_passed: bool
    reached: int


class Answer(NamedTuple):
    """The result of one search. The harness reads it before the next search, which may reuse the arrays.

    Args:
        found: each vertex's level as a signed integer, -1 if unreached; or a mask of the reached vertices.
        parents: the index of each vertex's parent, -1 if unreached. The root is its own parent.

    Example:
        Answer(levels, parents)
    """

    found: ArrayLike | CheckedElsewhere
    parents: ArrayLike | None = None

    @classmethod
    def of(cls, tree: SearchTree) -> "Answer":
        """Returns an answer that refers to the levels of `tree`, and to its parents if it has them."""
        return cls(tree.levels, tree.parents if len(tree.parents) else None)


@dataclass(frozen=True)
class Prepared:
    """An algorithm that is ready to search one graph.

    Args:
        search: takes the root's index and returns an `Answer`. Only this function is timed as the search.
        counters: returns a dict of the latest search's counts. Each is a number, or an array with a number
            for each worker.
        verify: checks any further results of the latest search. It takes the mask of reached vertices, and
            returns a description of what is wrong, or None.
        notes: names for the slots of `Worker.note`.
        explain: takes the trace, and returns a dict of further arrays for the run file.
        twin: takes another Team of the same size, and returns a `Prepared` that shares only read-only data
            with this one. `harness.bfs` then need not copy answers, and prepares once for all its callers.
        is_outgrown: for a search that was prepared with the options of `first_call`. It takes the seconds
            that `harness.bfs` has spent in it, and returns whether to prepare in full now. By default the
            second call does.

    Example:
        Prepared(team.bind(search, state, Answer(levels)), counters=lambda: {"steals": steals})
    """

    search: Callable[[int], Answer]
    counters: Callable[[], Counters] = dict
    verify: Callable[[Array], str | None] = lambda reached: None
    notes: tuple[str, ...] = ()
    explain: Callable[[Trace], Trace] = lambda trace: {}
    twin: Twin | None = None
    is_outgrown: Callable[[float], bool] = lambda seconds: True
