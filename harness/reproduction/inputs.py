"""Holds a paper's graphs to the facts that it states of them, before anything is timed on them."""

from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from harness.graph.graph import Graph
from harness.reproduction.expressions import evaluate, filled, shown
from harness.reproduction.lines import Line
from harness.reproduction.paper import InputFact
from harness.support.arrays import Array
from harness.support.errors import InputError
from harness.support.jit import compiled


class InputCheck(NamedTuple):
    fact: str
    source: str
    test: str
    counted: str
    holds: bool

    @property
    def failure(self) -> str:
        return f"its input fails a check: {self.fact} is {self.counted}, and {self.source} needs {self.test}"


class Counted:
    """A fact's `counted`. From `widths` on, its figures are of a search from the run's first root."""

    def __init__(self, graph: Graph, root: int) -> None:
        self._graph, self._root = graph, root
        self.vertices, self.edges, self.directed = graph.num_vertices, graph.num_edges, graph.directed
        self.degree = len(graph.targets) / graph.num_vertices

    @cached_property
    def most_parents(self) -> int:
        return int(np.bincount(self._graph.targets, minlength=1).max())

    @property
    def degrees(self) -> Array:
        return np.diff(self._graph.offsets)

    @cached_property
    def widths(self) -> Array:
        return _widths(self._graph.offsets, self._graph.targets, self._root)

    @property
    def reached(self) -> int:
        return int(self.widths.sum())

    @property
    def depth(self) -> int:
        return len(self.widths) - 1

    @property
    def width(self) -> float:
        return float(self.widths.mean())


def check_inputs(
    facts: list[InputFact], config: dict[str, Any], graph: Graph, roots: list[int]
) -> list[list[InputCheck]]:
    """For each root. `config` has the graph's name and options."""
    by_root = {}
    for root in dict.fromkeys(roots):
        known = {"graph": SimpleNamespace(**config), "counted": Counted(graph, root)}
        by_root[root] = [check for fact in facts if (check := _check(fact, fact.names | known))]
    return [by_root[root] for root in roots]


def unused_facts(facts: list[InputFact], configs: list[dict[str, Any]]) -> list[str]:
    """Those that apply to none of the graphs, as after a slip in `applies`."""

    def may_apply(fact: InputFact, config: dict[str, Any]) -> bool:
        try:
            return bool(evaluate(fact.applies, fact.names | {"graph": SimpleNamespace(**config)}))
        except Exception:  # it needs the graph itself, and `check_inputs` reports any fault
            return True

    return [fact.text for fact in facts if not any(may_apply(fact, config) for config in configs)]


def _check(fact: InputFact, names: dict[str, Any]) -> InputCheck | None:
    try:
        if not evaluate(fact.applies, names):
            return None
        line, value = Line.of(filled(fact.test, names)), float(evaluate(fact.ours, names))
        texts = (filled(fact.text, names), filled(fact.source, names), line.text, shown(value))
    except Exception as error:
        raise InputError(f"cannot check the fact {fact.text!r}: {type(error).__name__}: {error}") from None
    return InputCheck(*texts, line.low <= value <= line.high)


@compiled
def _widths(offsets: Array, targets: Array, root: int) -> Array:
    """The vertices of each level."""
    is_seen, queue = np.zeros(len(offsets) - 1, np.bool_), np.empty(len(offsets) - 1, np.int32)
    is_seen[root], queue[0] = True, root
    head, tail, widths = 0, 1, []
    while head < tail:
        widths.append(tail - head)
        level, head = queue[head:tail], tail
        for vertex in level:
            for target in targets[offsets[vertex] : offsets[vertex + 1]]:
                if not is_seen[target]:
                    is_seen[target], queue[tail] = True, target
                    tail += 1
    return np.array(widths)
