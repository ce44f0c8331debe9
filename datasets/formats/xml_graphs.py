"""GraphML and GEXF, through expat. No entity is expanded, and nothing is fetched."""

import re
from typing import BinaryIO
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from ...algorithms.graph import Graph, distinct_labels
from ..text import Text
from .declared import Declared, pick
from .scanner import RawGraph

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read(text: Text, network: int | None = None) -> RawGraph:
    """Nested graphs are merged into the one that holds them."""
    parser, path, graphs = expat.ParserCreate("utf-8"), [], []

    def refuse(cause: str) -> None:
        raise text.error_on_line(parser.CurrentLineNumber, cause)

    def start(name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], parser.CurrentLineNumber
        if not path and tag not in ("graphml", "gexf"):
            refuse(f"this is XML of the kind <{tag[:30]}>, and neither GraphML nor GEXF")
        if "data" in path:  # anything may be stored there
            pass
        elif tag == "graph" and "graph" not in path:
            graphs.append(Declared(text))
        elif tag == "node" and "graph" in path:
            graphs[-1].add_vertex(line, attributes.get("id"), attributes.get("label"))
        elif tag == "edge" and "graph" in path:
            graphs[-1].links.append((line, attributes.get("source"), attributes.get("target")))
        elif tag in ("hyperedge", "locator"):
            refuse(f"a {tag} cannot be read as part of a simple graph")
        path.append(tag)

    parser.StartElementHandler, parser.EndElementHandler = start, lambda name: path.pop()
    parser.EntityDeclHandler = lambda *_: refuse("the file declares an entity; none is expanded")
    parser.SkippedEntityHandler = lambda *_: refuse("the file uses an entity; none is expanded")
    try:
        parser.Parse(text.data.lstrip(), True)
    except expat.ExpatError as error:
        raise text.error_on_line(
            error.lineno, f"not valid XML: {expat.ErrorString(error.code)}"
        ) from None
    return pick(text, graphs, network)


def write_graphml(graph: Graph, stream: BinaryIO) -> None:
    names = distinct_labels([_NOT_IN_XML.sub(" ", str(label)) or "-" for label in graph.labels])
    ids = list(map(quoteattr, names))
    stream.write(
        b'<?xml version="1.0" encoding="UTF-8"?>\n'
        b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        b'<graph edgedefault="undirected">\n'
    )
    stream.write("".join(f"<node id={id}/>\n" for id in ids).encode())
    edges = graph.edges()
    for start in range(0, graph.m, 1 << 16):
        part = edges[start : start + (1 << 16)].tolist()
        stream.write(
            "".join(f"<edge source={ids[u]} target={ids[v]}/>\n" for u, v in part).encode()
        )
    stream.write(b"</graph>\n</graphml>\n")
