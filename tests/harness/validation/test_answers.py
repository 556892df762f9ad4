import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import graphs, true_levels

from harness import Graph
from harness.plugin import Answer, CheckedElsewhere
from harness.support import host
from harness.validation import in_parts, rules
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
        ({"levels": {"f": 6}}, "'f' has the impossible level 6"),
        ({"levels": {"f": -2}}, "'f' has the impossible level -2"),
        ({"levels": {"e": -1}}, "'e' is unreached, but the reached vertex 'd'"),
        ({"levels": {"e": 4}}, "'e' has level 4, but vertex 'd' on level 2"),
        ({"levels": {"e": 2}}, "'e' has level 2, but no edge"),
        ({"levels": {"f": 2}}, "'f' has level 2, but no edge"),
        ({"parents": {"a": 3}}, "'a' is the root, but is not its own parent"),
        ({"parents": {"f": 1}}, "'f' is unreached, but has a parent"),
        ({"parents": {"b": 5}}, r"'b' has a parent \(index 5\)"),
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
    with pytest.raises(WrongAnswerError, match="the levels must be 6 signed integers"):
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


@given(graph=graphs(most_vertices=7))
def test_a_parent_passes_only_if_it_has_an_arc_from_the_level_before(graph):
    root = graph.num_vertices - 1
    levels = true_levels(graph, root).astype(np.int64)
    sources = np.repeat(np.arange(graph.num_vertices), np.diff(graph.offsets))
    arcs = list(zip(sources.tolist(), graph.targets.tolist(), strict=True))
    right = [
        [root]
        if level == 0
        else [one for one, other in arcs if other == vertex and 0 <= levels[one] == level - 1] or [-1]
        for vertex, level in enumerate(levels)
    ]
    for vertex in range(graph.num_vertices):
        for parent in range(-2, graph.num_vertices + 1):
            parents = np.array([parent if at == vertex else each[0] for at, each in enumerate(right)])
            if parent in right[vertex]:
                assert validate(graph, root, Answer(levels, parents), "levels").depth == levels.max()
            else:
                with pytest.raises(WrongAnswerError, match=f"^vertex {vertex} "):
                    validate(graph, root, Answer(levels, parents), "levels")


@pytest.mark.parametrize("depth", [254, 255, 256, 300])
def test_levels_that_no_byte_holds_are_proved_too(depth):
    graph = Graph.from_edges(np.arange(depth), np.arange(depth) + 1, True, depth + 2)
    levels = np.append(np.arange(depth + 1), -1)
    assert validate(graph, 0, Answer(levels), "levels").depth == depth
    levels[depth] = -1
    with pytest.raises(
        WrongAnswerError, match=f"{depth} is unreached, but the reached vertex {depth - 1} has"
    ):
        validate(graph, 0, Answer(levels), "levels")


def test_the_vertex_that_is_named_as_a_witness_has_the_edge():
    graph = Graph.from_edges([0, 0, 2], [1, 2, 3], directed=True)
    with pytest.raises(WrongAnswerError, match="vertex 3 is unreached, but the reached vertex 2 has"):
        validate(graph, 0, Answer(np.array([0, 1, 1, -1])), "levels")


def test_an_answer_may_be_a_column_of_a_table():
    table = np.array([list(LEVELS.values()), list(PARENTS.values())], np.int32).T.copy()
    assert validate(GRAPH, 0, Answer(table[:, 0], table[:, 1]), "levels").depth == 3


def test_a_level_is_not_cut_to_32_bits():
    with pytest.raises(WrongAnswerError, match="'e' has the impossible level 4294967299"):
        check(levels={"e": 2**32 + 3})


def test_an_undirected_edge_counts_once_and_the_levels_have_their_widths():
    graph = Graph.from_edges([0, 0, 1, 2, 4], [1, 2, 2, 3, 5])
    levels = np.array([0, 1, 1, 2, -1, -1])
    coverage = validate(graph, 0, Answer(levels), "levels")
    assert (coverage.vertices, coverage.edges, coverage.depth) == (4, 4, 2)
    assert isinstance(coverage.edges, int)
    assert (coverage.widths().tolist(), coverage.reached.tolist()) == ([1, 2, 1], [True] * 4 + [False] * 2)


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int32])
def test_a_reached_set_is_any_array_of_marks(dtype):
    coverage = validate(GRAPH, 0, Answer(np.array([1, 2, 1, 1, 1, 0]).astype(dtype)), "reached")
    assert (coverage.vertices, coverage.edges, coverage.depth, coverage.widths()) == (5, 6, -1, None)
    assert coverage.reached.tolist() == [True] * 5 + [False]


@pytest.mark.parametrize(
    ("marks", "message"),
    [
        ([1, 1, 1, 1, 0, 0], "vertex 'e' is reachable, but is not marked"),
        ([1, 1, 1, 1, 1, 1], "vertex 'f' is marked, but is not reachable"),
        ([1.0] * 6, r"the reached set must be 6 booleans, not float64 of shape \(6,\)"),
        (None, "the reached set must be 6 booleans, not None"),
    ],
)
def test_a_wrong_reached_set_says_what_is_wrong(marks, message):
    with pytest.raises(WrongAnswerError, match=f"^{message}$"):
        validate(GRAPH, 0, Answer(marks), "reached")


def test_an_answer_that_another_program_checked_must_have_the_right_size():
    def claimed(has_passed, reached):
        claim = CheckedElsewhere(verifier="GAP", has_passed=has_passed, reached=reached)
        return validate(GRAPH, 0, Answer(claim), "levels")

    coverage = claimed(True, 5)
    assert (coverage.vertices, coverage.edges, coverage.depth, coverage.reached.sum()) == (5, 6, -1, 5)
    with pytest.raises(WrongAnswerError, match="GAP rejected the answer"):
        claimed(False, 5)
    with pytest.raises(WrongAnswerError, match="it reached 6 vertices, and 5 are reachable"):
        claimed(True, 6)


@pytest.mark.parametrize(("answers", "rule"), [("levels", "check_levels"), ("reached", "check_reached")])
def test_a_proof_serves_only_the_same_answer_from_the_same_root(monkeypatch, answers, rule):
    def answer(levels):
        return Answer(np.array(levels) if answers == "levels" else np.array(levels) >= 0)

    proofs, right = {}, list(LEVELS.values())
    validate(GRAPH, 0, answer(right), answers, proofs=proofs)
    for root, levels in ((4, right), (0, [*right[:4], -1, -1])):
        with pytest.raises(WrongAnswerError):
            validate(GRAPH, root, answer(levels), answers, proofs=proofs)
    monkeypatch.delattr(rules, rule)
    assert validate(GRAPH, 0, answer(right), answers, proofs=proofs).edges == 6


@pytest.mark.parametrize("length", [100, 126, 127, 300])  # around the depth up to which marks are bytes
@pytest.mark.parametrize("cpus", [list, host.allowed_cpus])
def test_every_fault_is_found_wherever_the_parts_end(monkeypatch, length, cpus):
    monkeypatch.setattr(in_parts, "PART_ITEMS", 32)
    path, right = Graph.from_edges(range(length - 1), range(1, length)), np.arange(length)
    parents = np.maximum(right - 1, 0)
    coverage = validate(path, 0, Answer(right, parents), "levels", True, None, cpus)
    assert (coverage.vertices, coverage.edges, coverage.depth) == (length, length - 1, length - 1)
    for vertex in (15, 16, 17, 32, length - 1):
        for wrong in (
            Answer(np.where(right == vertex, level, right)) for level in (-1, vertex - 1, vertex + 1)
        ):
            with pytest.raises(WrongAnswerError, match=f"vertex ({vertex}|{vertex + 1}) "):
                validate(path, 0, wrong, "levels", False, None, cpus)
        with pytest.raises(WrongAnswerError, match=f"vertex {vertex} has a parent"):
            validate(
                path, 0, Answer(right, np.where(right == vertex, 0, parents)), "levels", True, None, cpus
            )
