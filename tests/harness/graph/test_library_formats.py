"""What real files have, and a library alone would drop or refuse."""

import pytest
from samples import arcs_of, needs_formats

from harness import InputError, load_graph

pytestmark = needs_formats

MIXED = {(1, 2), (2, 3), (3, 2)}


@pytest.mark.parametrize(
    ("content", "arcs"),
    [
        ("*Vertices 3 / *Arcs / *Edges / 1 2", {(1, 2), (2, 1)}),
        ('*Network n / *Vertices 3 / 1 "a" star / *Arcs :1 "likes" / 1 2 0 c Blue / *Edgeslist / 2 3', MIXED),
        ("*Vertices 3 / *Matrix / 0 1 0 / 0 0 1 / 0 1 0", MIXED),
        ("DL n=3 / format = fullmatrix / data: / 0 1 0 / 0 0 1 / 0 1 0", MIXED),
        ("dl / N=3, format=edgelist1 / data: / 1 2 0 / 2 3 / 3 2", MIXED),
        ("DL N=3 / FORMAT = FULLMATRIX DIAGONAL PRESENT / DATA: / 0 2 0 0 / 0 1 0 7 0", MIXED),
        ("digraph { subgraph cluster_a { 1:n -> 2 } 2 -> { 3 } -> 2 }", MIXED),
        (
            "graph [ directed 1 node [ id 1 ] node [ id 2 ]" + " edge [ source 1 target 2 ]" * 2 + " ]",
            {(1, 2)},
        ),
        (
            'graph [ node [ id 0 label "Zoë" ] node [ id 1 label "&#233;" ] edge [ source 0 target 1 ] ]',
            {("Zoë", "é"), ("é", "Zoë")},
        ),
        (
            '<graphml><key id="w" for="edge" attr.type="int"/><graph edgedefault="directed"><node id="1">'
            '<graph><node id="2"/><node id="3"/><edge source="2" target="3" directed="false"/></graph></node>'
            '<edge source="1" target="2"><data key="w">x</data></edge></graph></graphml>',
            MIXED,
        ),
        (
            '<gexf version="9"><graph><nodes><node id="1"/><node id="2"/><node id="3"/></nodes><edges>'
            '<edge source="1" target="2" type="directed"/><edge source="2" target="3"/>'
            "</edges></graph></gexf>",
            MIXED,
        ),
    ],
)
def test_every_edge_is_kept_with_its_direction(write, content, arcs):
    assert arcs_of(load_graph(write("a.txt", content))) == arcs


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<graphml><graph/><graph/></graphml>", "2 graphs"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("<gexf><graph><nodes>", "truncated"),
        ("digraph { a -> b / } / digraph { c -> d / }", "several graphs"),
        ("digraph { a -> b / c -> ", "syntax error"),
        ("*Vertices 2 / *Edges / 1 3", "Pajek"),
        ("*Vertices 3000000000 / *Edges / 1 3", "limit"),
    ],
)
def test_what_no_graph_can_hold_is_refused(write, content, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(write("a.txt", content))
