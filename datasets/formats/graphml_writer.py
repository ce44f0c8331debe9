"""Writing GraphML, with the labels as ids."""

from typing import BinaryIO

from ...algorithms.structures.graph import Graph, distinct_labels
from .xml_graphs import NOT_IN_XML


def write(graph: Graph, stream: BinaryIO) -> None:
    from xml.sax.saxutils import quoteattr  # late, as it imports the HTTP client

    names = distinct_labels([NOT_IN_XML.sub(" ", str(label)) or "-" for label in graph.labels])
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
