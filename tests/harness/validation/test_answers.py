import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import graphs, true_levels

from harness import Graph
from harness.plugin import Answer
from harness.validation.answers import WrongAnswerError, validate

# f has an arc into the reached set, and d one back to the root.
GRAPH = Graph.from_edges(list("aabcddf"), list("bcddeab"), directed=True)
LEVELS = {"a": 0, "b": 1, "c": 1, "d": 2, "e": 3, "f": -1}
PARENTS = {"a": 0, "b": 0, "c": 0, "d": 2, "e": 3, "f": -1}


def check(levels=None, parents=None):
    arrays = [
        np.array(list((right | (edit or {})).values()))
        for right, edit in ((LEVELS, levels), (PARENTS, parents))
    ]
    return validate(GRAPH, 0, Answer(*arrays), "levels", with_parents=True)


def test_a_right_answer_passes_and_is_counted():
    coverage = check()
    assert (coverage.vertices, coverage.edges, coverage.depth) == (5, 6, 3)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"levels": {"a": 1}}, "'a' is the root"),
        ({"levels": {"f": 0}}, "'f' has the impossible level 0"),
        ({"levels": {"f": -2}}, "'f' has the impossible level -2"),
        ({"levels": {"e": -1}}, "'e' is unreached, but the reached vertex 'd'"),
        ({"levels": {"e": 4}}, "'e' has level 4, but vertex 'd' on level 2"),
        ({"levels": {"e": 2}}, "'e' has level 2, but no edge"),
        ({"levels": {"f": 2}}, "'f' has level 2, but no edge"),
        ({"parents": {"a": 3}}, "'a' is the root, but is not its own parent"),
        ({"parents": {"f": 1}}, "'f' is unreached, but has a parent"),
        ({"parents": {"b": 5}}, "'b' has a parent"),
        ({"parents": {"e": -1}}, "'e' has a parent"),
        ({"parents": {"e": 2**40}}, "'e' has a parent"),
    ],
)
def test_each_kind_of_wrong_answer_names_a_vertex(edit, message):
    with pytest.raises(WrongAnswerError, match=message):
        check(**edit)


def test_a_parent_on_the_right_level_must_also_be_a_neighbour():
    graph = Graph.from_edges([0, 0, 1], [1, 2, 3])
    with pytest.raises(WrongAnswerError, match="vertex 3 has a parent"):
        validate(graph, 0, Answer(np.array([0, 1, 1, 2]), np.array([0, 0, 0, 2])), "levels")


@pytest.mark.parametrize("answer", [Answer(None), Answer(np.zeros(5, int)), Answer(np.zeros(6))])
def test_an_answer_of_the_wrong_shape_is_wrong(answer):
    with pytest.raises(WrongAnswerError, match="must be 6 signed integers"):
        validate(GRAPH, 0, answer, "levels")


def test_parents_that_were_asked_for_must_be_given():
    with pytest.raises(WrongAnswerError, match="the parents must be"):
        validate(GRAPH, 0, Answer(np.array(list(LEVELS.values()))), "levels", with_parents=True)


@given(graph=graphs(most_vertices=12), shift=st.sampled_from([-2, -1, 1, 2]))
def test_any_single_change_to_a_right_answer_is_caught(graph, shift):
    levels = true_levels(graph, 0).astype(np.int64)
    assert validate(graph, 0, Answer(levels), "levels").vertices == (levels >= 0).sum()
    assert validate(graph, 0, Answer(levels >= 0), "reached").vertices == (levels >= 0).sum()
    for changed in np.eye(graph.num_vertices, dtype=bool):
        with pytest.raises(WrongAnswerError):
            validate(graph, 0, Answer(levels + shift * changed), "levels")
        with pytest.raises(WrongAnswerError, match=f"vertex {np.argmax(changed)} is"):
            validate(graph, 0, Answer((levels >= 0) ^ changed), "reached")
