"""GraphML, GEXF and GML: names, leniency and limits; and METIS's."""

import igraph
import networkx as nx
import pytest

from chordalbench.datasets import FormatError, read_graph
from chordalbench.datasets.files import load

NAMES = ("ash", "R & D", "cedar")


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml])
def test_an_attribute_names_the_vertices(write):
    network = nx.path_graph("xyz")
    nx.set_node_attributes(network, dict(zip("xyz", NAMES, strict=True)), "name")
    nx.set_edge_attributes(network, "an edge", "kind")
    write(network, "g")
    assert load("g").graph.labels == tuple("xyz")
    assert load("g", labels="name").graph.labels == NAMES
    assert load("g", labels="id").graph.labels in (tuple("xyz"), tuple("012"))
    with pytest.raises(
        FormatError, match=r"no node has an attribute 'kind'; choose from id, .*name"
    ):
        load("g", labels="kind")


def test_a_notice_points_out_the_names_of_igraph_and_of_yed(write, cli):
    network = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": list(NAMES)})
    network.write_graphml("g.graphml")
    with pytest.warns(UserWarning, match="--labels name"):
        assert read_graph("g.graphml").labels == ("n0", "n1", "n2")
    assert not cli("convert", "g.graphml", "g.csv", "--labels", "name").stderr
    assert load("g.csv").graph.labels == NAMES
    shown = '<data key="d6"><y:Shape><y:NodeLabel>{}<y:Model/>\n</y:NodeLabel></y:Shape></data>'
    text = f"""<graphml xmlns:y="urn:y"><key id="d6" yfiles.type="nodegraphics"/><graph>
        <node id="a">{shown.format("group")}<graph><node id="b">{shown.format("ash")}</node></graph>
        </node><node id="c"/></graph></graphml>"""
    assert "--labels label" in load(write("y.graphml", text)).notices[0]
    assert load("y.graphml", labels="label").graph.labels == ("group", "ash", "c")


@pytest.mark.parametrize(
    ("name", "text", "shape", "remark"),
    [
        ("g.xml", '<node id="a"/>\n<edge source="a" target="b"/>', (2, 1), "names 'b'"),
        ("g.xml", '<node id="a"/>\n<node id="a"/>', (1, 0), "line 2: the id 'a' is used twice"),
        ("g.xml", '<node id="a"><x:node id="b"/><data><node id="c"/></data></node>', (1, 0), ""),
        ("g.gml", "graph [ node [ id 1 ]\nnode [ ] node [ ] ]", (3, 0), "line 2: a node has no id"),
        ("g.gml", r'graph [ node [ id 1 label "C:\" ] node [ id 2 label "x" ] ]', (2, 0), ""),
        ("g.gml", r'graph [ node [ id 1 label "a \"b\" c" ] ]', (1, 0), "is read as a quote"),
        ("g.graph", "2 1 1\n2 0.5\n1 5e-1\n", (2, 1), "not whole numbers"),
        ("g.graph", "2 2\n1 2\n1\n", (2, 1), "list themselves"),
    ],
)  # fmt: skip
def test_what_other_libraries_read_is_read_with_a_notice(write, name, text, shape, remark):
    text = f"<graphml><graph>{text}</graph></graphml>" if name == "g.xml" else text
    reading = load(write(name, text))
    assert (reading.graph.n, reading.graph.m) == shape
    assert len(reading.notices) == bool(remark) and remark in "".join(reading.notices)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n\n<graphml><graph>\n<desc>R & D</desc>", "line 4: .*a bare & must be written"),
        ('<graphml><graph><node id="a&b"/>', "a bare &"),
        ('<graphml><graph><node id="a<b"/>', "a bare <"),
        ("<graphml><graph><desc>\x01", "control character U\\+0001"),
        ("<graphml><graph>" + "<edge source='a' target='b'>" * 2000, "over the limit of 1000 deep"),
        ("<gexf>" + "<a>" * 40_000, "over the limit of 1000 deep"),
        ("graph [ " + "a [ " * 40_000, "over the limit of 100 deep"),
    ],
    ids=range(7),
)
def test_a_refusal_names_the_cause(write, text, cause):
    with pytest.raises(FormatError, match=cause):
        load(write("g", text.encode()))


def test_gml_edges_are_the_same_however_they_are_written(write):
    edges = [
        "edge [ source 1 target 2 ]",
        'edge [ id 7 source 2 target 3 label "a ] b" w -1.5 ]',
        "EDGE [ target 4 # a comment\n Source 3 graphics [ source 9 ] ]",
        'edge[source 4 target "5"]',
    ]
    nodes = " ".join(f"node [ id {v} ]" for v in range(1, 6))
    graph = load(write("g.gml", f"graph [ {nodes} {' '.join(edges)} ]")).graph
    assert graph.edges().tolist() == [[0, 1], [1, 2], [2, 3], [3, 4]]


def test_runs_of_plain_edges_count_only_where_they_are_edges_of_the_graph(write):
    def run(*names):
        return "".join(f'<edge source="{u}" target="{v}"/>\n' for u, v in names)

    nodes = "".join(f'<node id="{name}"/>' for name in "abcde")
    for hidden in ("<!-- {} -->", "<desc><![CDATA[{}]]></desc>", "<data>{}</data>"):
        body = run("ab", "bc") + hidden.format(run("ac", "ad", "ae")) + run("cd", "de")
        text = f"<graphml><graph>{nodes}{body}</graph><graph>{run('xy', 'yz')}</graph></graphml>"
        assert load(write("g", text)).graph.edges().tolist() == [[0, 1], [1, 2], [2, 3], [3, 4]]
    with pytest.raises(FormatError, match=r"line 4: .*a bare &"):
        load(write("g", f"<graphml><graph>{nodes}{run('ab', 'bc', 'cd')}a & b"))
