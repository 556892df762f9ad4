import bz2
import gzip
import lzma

import pytest
from samples import arcs_of

from harness import InputError, load_graph
from harness.graph.formats import source

NUMBERS = {(1, 2), (2, 30), (30, 1), (4, 2)}
NUMBERS_AS_SAVED = {
    "plain": "1 2 / 2 30 / 30 1 / 4 2",
    "comments": "# a comment / % another / 1 2 / 2 30 # why /  / 30 1 / 4 2",
    "weights": "1 2 0.5 / 2 30 0 / 30 1 -1e3 / 4 2 7",
    "commas": "1,2 / 2,30 / 30,1 / 4,2",
    "commas and blanks": "1, 2 / 2, 30 / 30, 1 / 4, 2",
    "semicolons and decimal commas": "1;2;0,5 / 2;30;1,5 / 30;1;2,5 / 4;2;1,0",
    "pipes": "Person.id|Person.id / 1|2 / 2|30 / 30|1 / 4|2",
    "quotes": '"1","2" / "2","30" / "30","1" / "4","2"',
    "floats": "1.0 2.0 / 2.0 30.0 / 30.0 1.0 / 4.0 2.0",
    "header": "source,target / 1,2 / 2,30 / 30,1 / 4,2",
    "named columns": "weight,Target,Source / 9,2,1 / 9,30,2 / 9,1,30 / 9,2,4",
    "row numbers": ",a,b / 0,1,2 / 1,2,30 / 2,30,1 / 3,4,2",
    "title": "Our network,, / ,, / from,to,km / 1,2,5 / 2,30,5 / 30,1,5 / 4,2,5 / ,,",
    "separator hint": "sep=; / from;to / 1;2 / 2;30 / 30;1 / 4;2",
    "no last line break": b"1 2\n2 30\n30 1\n4 2",
    "old Macintosh": b"1 2\r2 30\r30 1\r4 2\r",
}
NAMES = 'Source,Target\r\nZoë,"Smith, Ann"\r\n"Smith, Ann",José\r\n'


@pytest.mark.parametrize("content", NUMBERS_AS_SAVED.values(), ids=NUMBERS_AS_SAVED)
@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
def test_a_file_as_people_save_it_gives_the_clean_graph(write, name, content):
    assert arcs_of(load_graph(write(name, content))) == NUMBERS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_text_labels_survive_the_usual_encodings(write, encoding):
    graph = load_graph(write("a.csv", NAMES.encode(encoding)))
    assert arcs_of(graph) == {("Zoë", "Smith, Ann"), ("Smith, Ann", "José")}


@pytest.mark.parametrize("other", ["zoë b", "Zoë\xa0B", "Zoë B."])
def test_labels_that_look_alike_are_kept_apart_with_a_note(write, other):
    graph = load_graph(write("a.csv", f"from,to / Zoë B,Al / Al,{other}"))
    assert graph.num_vertices == 3
    assert "look alike" in graph.origin.notes[0]


def test_one_label_in_two_unicode_forms_gets_a_warning(write):
    with pytest.warns(UserWarning, match="Unicode form"):
        load_graph(write("a.csv", "from,to / Zoë,Al / Al,Zoe\u0308"))


def test_a_code_page_can_be_named(write):
    path = write("a.csv", "from,to\nЮля,Иван\n".encode("cp1251"))
    assert "graph.encoding" in " ".join(load_graph(path).origin.notes)
    assert arcs_of(load_graph(path, encoding="cp1251")) == {("Юля", "Иван")}


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compression_is_known_by_content_and_must_be_whole(write, module):
    packed = module.compress(b"1 2\n2 30\n30 1\n4 2\n")
    assert arcs_of(load_graph(write("a.txt", packed))) == NUMBERS
    with pytest.raises(InputError, match="truncated"):
        load_graph(write("b.txt", packed[:-5]))


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r"])
def test_a_line_may_straddle_two_blocks(write, monkeypatch, ending):
    monkeypatch.setattr(source, "BLOCK_BYTES", 37)
    arcs = {(vertex, vertex * 7 + 1) for vertex in range(300)}
    assert arcs_of(load_graph(write("a.txt", b"".join(b"%d %d" % arc + ending for arc in arcs)))) == arcs


@pytest.mark.parametrize(
    ("name", "content", "labels", "edges"),
    [
        ("a.el", "# Nodes: 3 Edges: 2 / 5 6 / 6 7", [5, 6, 7], 2),
        ("a.txt", "4 9 0.5 / 4 2 1.5", [2, 4, 9], 2),
        ("a.tsv", "kiwi\tplum / plum\tfig", ["fig", "kiwi", "plum"], 2),
        ("a.txt", "900000001 70000002", [70000002, 900000001], 1),
        ("a.txt", "9007199254740993 -4", [-4, 2**53 + 1], 1),
        ("a.txt", "18446744073709551615 1", [1, 2**64 - 1], 1),
        ("a.txt", "007 010 / 010 011", ["007", "010", "011"], 2),
        ("out.a", "% sym unweighted / % 1 4 4 / 1 2", [1, 2, 3, 4], 1),
        ("out.a", "% bip unweighted / % 2 2 1 / 1 1 / 2 1", [1, 2, 3], 2),
    ],
)
def test_labels_are_the_files_own(write, name, content, labels, edges):
    graph = load_graph(write(name, content))
    assert (graph.labels.tolist(), graph.num_edges) == (labels, edges)


def test_a_vertex_file_adds_isolated_vertices_and_must_be_complete(write):
    write("a.v", "1 / 2 / 9")
    assert load_graph(write("a.e", "1 2")).labels.tolist() == [1, 2, 9]
    with pytest.raises(InputError, match=r"line 2: vertex 3 is not in the \.v file"):
        load_graph(write("a.e", "1 2 / 2 3"))


@pytest.mark.parametrize(
    ("content", "asked", "directed", "assumed"),
    [
        ("1 2 / 5 2", None, True, True),
        ("1 2 / 5 2", True, True, False),
        ("1 2 / 5 2", False, False, False),
        ("# Undirected graph: a.txt / 1 2", None, False, False),
        ("# Directed graph / 1 2", None, True, False),
        ("Source,Target,Type / 1,2,Undirected", None, False, False),
    ],
)
def test_direction_comes_from_the_caller_or_the_file(write, content, asked, directed, assumed):
    graph = load_graph(write("a.txt", content), directed=asked)
    assert (graph.directed, graph.origin.direction_assumed) == (directed, assumed)


def test_self_loops_and_duplicates_are_dropped_and_counted(write):
    graph = load_graph(write("a.txt", "1 2 / 2 1 / 1 2 / 3 3"), directed=False)
    assert (graph.num_vertices, graph.num_edges) == (3, 1)
    assert (graph.origin.self_loops, graph.origin.duplicates) == (1, 2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no edges"),
        ("1 2 / 2 3 / 4", "line 3: expected labels"),
        (b"1 2 0.5\n2 3 0.5\n3 4", "line 3: .*truncated"),
        ("# Nodes: 9 Edges: 7 / 1 2", "line 1: .*7"),
        ("1 2 / 2 3 / 3 4 / NA 5 / 5 6", "line 4: 'NA' is not a whole number"),
        ("0 1 2 3 / 1 2 / 2 0 3", r"adjacency list.*graph\.columns"),
        ("4 3 / 1 2 / 2 3 / 3 4", r"counts of vertices and edges.*graph\.header"),
        ("id,a,b / 1,2,3 / 2,3,4", r"graph\.columns"),
        ("a,b / 4.39805E+12,1 / 2,1", "line 2: a spreadsheet rounded"),
        ("1,2 / #N/A,3 / 3,4", "line 2: #N/A is a spreadsheet's error"),
        ("from,to / a,b / b,#REF!", "line 3: #REF! is a spreadsheet's error"),
        ("1;2 / 2;3.000", "line 2: '3.000' may mean 3 or 3000"),
        ('a,b / "c,d / e,f', "quotation mark"),
        ("Source,Target,Type / 1,2,Directed / 2,3,Undirected", r"graph\.directed"),
        (b"1 2\n\0\0\0\0\0\0\0\0", "NUL"),
        ("<!DOCTYPE html> / <p>Not found</p>", "HTML"),
    ],
)
def test_a_damaged_or_ambiguous_file_is_refused(write, content, cause):
    with pytest.raises(InputError, match=rf"a\.txt.*{cause}"):
        load_graph(write("a.txt", content))


@pytest.mark.parametrize(
    ("content", "option", "arcs"),
    [
        ("id,a,b / 1,2,3", {"columns": ["a", "b"]}, {(2, 3)}),
        ("id,a,b / 1,2,3", {"columns": [3, 2]}, {(3, 2)}),
        ("4 3 / 1 2 / 2 3 / 3 4", {"header": True}, {(1, 2), (2, 3), (3, 4)}),
        ("4 3 / 1 2 / 2 3 / 3 4", {"header": False}, {(4, 3), (1, 2), (2, 3), (3, 4)}),
        ("1:2 / 2:3", {"separator": ":"}, {(1, 2), (2, 3)}),
        ("1 2 / 2 NA", {"labels": "text"}, {("1", "2"), ("2", "NA")}),
    ],
)
def test_an_option_settles_it(write, content, option, arcs):
    assert arcs_of(load_graph(write("a.txt", content), **option)) == arcs
