"""Reading GraphML and GEXF, through expat. No entity is expanded, and nothing is fetched."""

import re
from xml.parsers import expat

from ..text import Text, excerpt
from .declared import Declared, pick
from .scanner import RawGraph

MOST_NESTING = 1000

NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_RUN = 10_000  # edges, to keep the peak low
# An edge as programs write it. Whatever this matches is well-formed, and has nothing escaped.
_TEXT = r'[^"&<=>\x00-\x1f]*+'
_EDGE = (
    rf'<edge(?: id="{_TEXT}")? source="{_TEXT}" target="{_TEXT}"(?: weight="{_TEXT}")? ?'
    rf'(?:/>|>(?:[ \t\r\n]*+<data key="{_TEXT}">{_TEXT}</data>)*+[ \t\r\n]*+</edge>)'
)
_PLAIN_EDGE = re.compile(_EDGE.encode())
_PLAIN_EDGES = re.compile(rf"(?:[ \t\r\n]*+{_EDGE}){{,{_LONGEST_RUN}}}+".encode())
# The value of a source or target attribute.
_ENDS = re.compile(r'="(?:(?<=source=")|(?<=target="))([^"]*+)')
_NAMING = ("name", "label")  # attributes that a notice points out
_YED_LABEL = "label"  # what --labels calls the text that yEd shows on a node


def read(text: Text, network: int | None = None, labels: str | None = None) -> RawGraph:
    """Read GraphML or GEXF. Nested graphs are merged into the one that holds them."""
    graph = pick(text, _Reader(text, labels).read(), network, labels)
    naming = [name for name in graph.attributes if name.lower() in _NAMING]
    if naming and labels is None and all(id == label for id, label in graph.labels.items()):
        remark = f"vertices are named by their ids; --labels {naming[0]} takes the file's names"
        text.notices.append(f"{text.name}: {remark}")
    try:
        return graph.numbered()
    except KeyError:
        undeclared = graph.undeclared()
    line = text.line_number(max(text.data.find(f'"{undeclared[0]}"'.encode()), 0))
    remark = f"an edge names {excerpt(undeclared[0])}, which is no node, so it is added"
    text.notices.append(f"{text.name}, line {line}: {remark}")
    graph.labels |= {id: id for id in undeclared}
    return graph.numbered()


class _Reader:
    def __init__(self, text: Text, labels: str | None) -> None:
        self._text = text
        self._wanted = labels
        self._data = text.data.lstrip()
        self._parser = expat.ParserCreate("utf-8")
        self._graphs: list[Declared] = []
        self._open: list[str] = []  # the elements around us; "" for any that is not the format's
        self._nodes: list[str] = []  # the ids of those that are nodes
        self._root_prefix = ""
        self._namespace = ""
        self._titles: dict[str, str] = {}  # the attributes' names, by their keys
        self._label: list[str] | None = None  # the text so far, while a wanted value is read
        # The depths of the open label, data and graph elements, or 0 where none is open.
        self._label_depth = 0
        self._data_depth = 0
        self._graph_depth = 0
        self._edge_start = -1  # where the latest edge starts in the bytes that expat was given
        self._passed_over = 0  # bytes that it was not given

    def read(self) -> list[Declared]:
        parser = self._parser
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = lambda *_: self._refuse(
            "the file declares an entity; none is expanded"
        )
        parser.SkippedEntityHandler = lambda *_: self._refuse(
            "the file uses an entity; none is expanded"
        )
        try:
            self._feed()
        except expat.ExpatError as error:
            self._refuse(f"not valid XML: {self._cause(error)}")
        return self._graphs

    def _feed(self) -> None:
        """Give the text to expat, except for long runs of plain edges.

        A call from expat for each edge would take most of the time. So once expat has taken the
        first edge of a run as an edge of the graph, a regular expression takes the rest.
        """
        data = self._data
        parser = self._parser
        at = 0
        while first := _PLAIN_EDGE.search(data, at):
            parser.Parse(data[at : first.start()], False)
            self._edge_start = -1
            parser.Parse(first[0], False)
            at = first.end()
            if (
                self._edge_start != first.start() - self._passed_over
            ):  # it was no edge, but inside a comment
                break
            # expat gets only the run's line ends, so that it still counts lines rightly.
            run = _PLAIN_EDGES.match(data, at)
            assert run
            self._graphs[-1].add_edges(_ENDS.findall(run[0].decode()))
            line_ends = b"\n" * run[0].count(b"\n")
            parser.Parse(line_ends, False)
            at = run.end()
            self._passed_over = self._passed_over + len(run[0]) - len(line_ends)
        parser.Parse(data[at:], True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= MOST_NESTING:
            self._refuse(f"elements are nested over the limit of {MOST_NESTING} deep")
        tag = self._own_tag(name, attributes)
        self._open.append(tag)
        if tag != "edge" or not self._graph_depth:
            return self._start_other(tag, name, attributes)
        if not {"source", "target"} <= attributes.keys():
            self._refuse("an edge lacks an end")
        self._edge_start = self._parser.CurrentByteIndex
        self._graphs[-1].add_edge(attributes["source"], attributes["target"])

    def _own_tag(self, name: str, attributes: dict[str, str]) -> str:
        """Return an element's tag, or "" if it is of another namespace or is stored as data."""
        prefix, _, tag = name.rpartition(":")
        if not self._open:
            if tag not in ("graphml", "gexf"):
                self._refuse(f"this is XML of the kind <{tag[:30]}>, and neither GraphML nor GEXF")
            self._root_prefix = prefix
            self._namespace = attributes.get("xmlns", "")
            return tag
        is_foreign = prefix not in ("", self._root_prefix)
        if self._namespace and attributes.get("xmlns", self._namespace) != self._namespace:
            is_foreign = True
        return "" if is_foreign or self._data_depth or not self._open[-1] else tag

    def _start_other(self, tag: str, name: str, attributes: dict[str, str]) -> None:
        depth = len(self._open)
        if tag == "data":
            self._data_depth = depth
            key = attributes.get("key", "")
            title = self._titles.get(key, key)
            if title and self._open[-2] == "node":
                self._start_value(title)
        elif tag == "graph" and not self._graph_depth:
            self._graph_depth = depth
            self._graphs.append(Declared())
        elif tag == "node" and self._graph_depth:
            self._add_node(attributes)
        elif tag == "key":  # yEd's drawings have no name, and hold no text of their own
            id = attributes.get("id", "")
            self._titles[id] = attributes.get(
                "attr.name", "" if "yfiles.type" in attributes else id
            )
        elif tag == "attribute" and "id" in attributes:  # GEXF's; an edge's may reuse the id
            self._titles.setdefault(attributes["id"], attributes.get("title", attributes["id"]))
        # GEXF nests node, attvalues and attvalue. An edge's values are not wanted.
        elif tag == "attvalue" and self._open[-3:-2] == ["node"]:
            key = attributes.get("for", attributes.get("id", ""))
            self._set(self._titles.get(key, key), attributes.get("value", ""))
        elif tag in ("hyperedge", "locator"):
            self._refuse(f"a {tag} cannot be read as part of a simple graph")
        elif (
            name.endswith(":NodeLabel")  # yEd's label, inside the data of a node
            and self._open[self._data_depth - 2] == "node"
            and self._data_depth
        ):
            self._start_value(_YED_LABEL)

    def _add_node(self, attributes: dict[str, str]) -> None:
        graph = self._graphs[-1]
        id = attributes.get("id")
        if id is None:
            return self._refuse("a node has no id")
        if id in graph.labels:
            remark = f"the id {excerpt(id)} is used twice, and is read as one vertex"
            graph.note(self._text, self._line(), "repeated", remark)
        graph.labels.setdefault(id, (self._wanted is None and attributes.get("label")) or id)
        self._nodes.append(id)
        if "label" in attributes:
            self._set("label", attributes["label"])

    def _start_value(self, title: str) -> None:
        if self._nodes:
            self._graphs[-1].attributes[title] = None
        if title == self._wanted and self._nodes and self._label is None:
            self._label = []
            self._label_depth = len(self._open)
            self._parser.CharacterDataHandler = self._label.append

    def _set(self, title: str, value: str) -> None:
        """Note an attribute of the open node. A node keeps the first label that it is given."""
        if self._nodes:
            graph = self._graphs[-1]
            id = self._nodes[-1]
            graph.attributes[title] = None
            if title == self._wanted and value and graph.labels[id] == id:
                graph.labels[id] = value

    def _end(self, name: str) -> None:
        depth = len(self._open)
        tag = self._open.pop()
        if self._label is not None and depth == self._label_depth:
            self._set(self._wanted or "", "".join(self._label).strip())
            self._label = None
            self._parser.CharacterDataHandler = None
        if depth == self._data_depth:
            self._data_depth = 0
        elif depth == self._graph_depth:
            self._graph_depth = 0
        elif tag == "node" and self._graph_depth:
            self._nodes.pop()

    def _cause(self, error: expat.ExpatError) -> str:
        at = self._parser.ErrorByteIndex + self._passed_over
        is_after_ampersand = re.search(rb"&[\w#]*\Z", self._data[max(at - 80, 0) : at])
        if is_after_ampersand and not self._data.startswith(b";", at):
            return "a bare & must be written as &amp;"
        if odd := NOT_IN_XML.match(self._data[at : at + 3].decode(errors="ignore")):
            return f"it holds the control character U+{ord(odd[0]):04X}, which XML forbids"
        if (
            self._data.startswith(b"<", at)
            and error.code == expat.errors.codes[expat.errors.XML_ERROR_INVALID_TOKEN]
        ):
            return "a bare < must be written as &lt;"
        return expat.ErrorString(error.code)

    def _line(self) -> int:
        skipped = len(self._text.data) - len(self._data)
        return self._parser.CurrentLineNumber + self._text.data.count(b"\n", 0, skipped)

    def _refuse(self, cause: str) -> None:
        raise self._text.error_on_line(self._line(), cause) from None
