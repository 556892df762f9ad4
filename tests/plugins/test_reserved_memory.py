"""What the algorithms reserve must not grow with the workers, and they must be right when a list is full."""

import numpy as np
import pytest
from running import outcome_of
from samples import generated

from harness import Graph
from harness.config.choices import named_algorithm
from harness.engines.model.regions import parts_of
from harness.engines.threads.team import Team
from harness.plugins.zhang import overflow

pytestmark = pytest.mark.slow

# Two hubs in a row, so that one worker finds nearly all of two levels.
HUBS = Graph.from_edges([0] * 3000 + [1] * 3000, range(1, 6001))


class Measuring(Team):
    def bind(self, kernel, state, result, *, alone=False):
        self.bytes = sum(array.nbytes for _, array in parts_of("state", state, np.ndarray))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("openmp_style", {}),
        ("openmp_style", {"merge": "two_lists"}),
        ("lusiani_lists", {}),
        ("lusiani_lists_prange", {}),
    ],
)
def test_more_workers_reserve_no_more(name, options):
    graph, choice = generated("uniform graph.vertices=50000"), named_algorithm(name, **options)
    some, many = Measuring(64), Measuring(512)
    for team in (some, many):
        choice.target.prepare(graph, team, **choice.options)
    assert many.bytes < 1.02 * some.bytes


@pytest.mark.parametrize("name", ["lusiani_lists", "lusiani_lists_prange"])
def test_children_that_fit_no_list_are_kept(name):
    trace = outcome_of(name, HUBS, 40).trace
    assert trace["edges"].sum(axis=1).tolist()[:3] == [3000, 6000, 3000]


@pytest.mark.parametrize("merge", ["atomic", "lock", "ordered", "prefix_sum", "locked_push", "two_lists"])
@pytest.mark.parametrize("with_cas", [False, True])
def test_vertices_that_fit_no_local_list_are_queued_once(monkeypatch, merge, with_cas):
    monkeypatch.setattr(overflow, "WHOLE_LISTS", 1)
    outcome = outcome_of("openmp_style", HUBS, 5, merge=merge, compare_and_swap=with_cas)
    assert outcome.trace["vertices"].sum(axis=1).tolist() == [1, 3000, 3000]
