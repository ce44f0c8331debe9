"""Known graphs, written as tables in random layouts."""

import csv
import io
import random
import string
from dataclasses import dataclass

import networkx as nx

END_TITLES = [
    *(("source", "target"), ("from", "to"), ("Source", "Target"), ("src", "dst"), ("u", "v")),
    *(("bus0", "bus1"), ("node1", "node2"), ("from_stop_id", "to_stop_id"), ("i", "j")),
    *(("Interactor A", "Interactor B"), ("FromNodeId", "ToNodeId"), ("origin", "destination")),
    *(("caller", "callee"), ("ego", "alter"), ("citing", "cited"), ("who", "whom")),
]
OTHER_TITLES = {
    "id": ["id", "edge_id", "name", "ref", "Interaction ID", "osmid"],
    "time": ["time", "timestamp", "date", "t", "when", "created"],
    "weight": ["weight", "w", "length", "score", "x", "flow"],
    "text": ["type", "note", "street", "label", "kind", "source_db"],
}
HEADERS = ("none", "none", "plain", "plain", "plain", "hash", "hash and space", "numbered")
SYLLABLES = ["an", "bel", "cor", "da", "el", "fi", "gus", "hal", "io", "jo", "ki", "lu"]


@dataclass
class Sample:
    text: str
    header: str
    vertices: set
    edges: set

    def is_read_by(self, graph):
        names = list(map(str, graph.labels))
        edges = {frozenset((names[u], names[v])) for u, v in graph.edges().tolist()}
        return (set(names), edges) == (self.vertices, self.edges)


def random_edges(rng):
    n, seed = rng.choice([5, 6, 8, 12, 20, 40, 100]), rng.randrange(10**6)
    network = rng.choice([
        lambda: nx.cycle_graph(n),
        lambda: nx.path_graph(n),
        lambda: nx.random_labeled_tree(n, seed=seed),
        lambda: nx.gnm_random_graph(n, 2 * n, seed=seed),
        lambda: nx.gnm_random_graph(n, 4 * n, seed=seed),
        lambda: nx.barabasi_albert_graph(n, 2, seed=seed),
        lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(n // 2, 3)),
    ])()  # fmt: skip
    edges = list(network.edges)
    if rng.random() < 0.6:
        rng.shuffle(edges)
    if rng.random() < 0.5:
        edges = [edge[:: rng.choice([1, -1])] for edge in edges]
    return len(network), edges


def random_names(rng, n, may_have_spaces):
    def word():
        return "".join(rng.choices(SYLLABLES, k=3))

    base = rng.choice([0, 1, 1, 100, 1100])
    make = rng.choice([
        lambda v: str(base + v),
        lambda v: str(base + v),
        lambda v: str(rng.randrange(10**5, 10**rng.choice([7, 10]))),
        lambda v: f"v{v}",
        lambda v: "".join(rng.choices(string.ascii_uppercase, k=4)) + str(v % 10),
        lambda v: word(),
        lambda v: f"{word().title()} {word().title()}" if may_have_spaces else word().title(),
    ])  # fmt: skip
    names = {}
    while len(names) < n:
        names[make(len(names))] = None
    return list(names)


def random_column(rng, kind, m, may_have_spaces):
    start = rng.choice([0, 1, 101, 5000])
    clock = sorted(rng.randrange(10**6) for _ in range(m))
    texts = [
        "road",
        "rail",
        "in-complex-with",
        *(["Elm Street", "a, b"] if may_have_spaces else []),
    ]
    makers = {
        "id": [lambda row: start + row, lambda row: start + 3 * row, lambda row: f"e{row}"],
        "time": [
            lambda row: 1_600_000_000 + clock[row],
            lambda row: 20 * (row // 2 + 1),
            lambda row: f"2021-{clock[row] // 90_000 + 1:02}-{rng.randint(1, 28):02}",
        ],
        "weight": [
            lambda row: round(rng.uniform(0, 10), 2),
            lambda row: rng.randint(1, 5),
            lambda row: rng.randint(1, 1000),
            lambda row: 1,
        ],
        "text": [lambda row: rng.choice(texts), lambda row: "pp"],
    }
    make = rng.choice(makers[kind])
    return [str(make(row)) for row in range(m)]


def random_layout(seed):
    rng = random.Random(seed)
    separator, header = rng.choice(",,;\t\t| "), rng.choice(HEADERS)
    n, edges = random_edges(rng)
    names = random_names(rng, n, separator != " ")
    ends = [[names[edge[side]] for edge in edges] for side in (0, 1)]
    columns = list(zip(rng.choice(END_TITLES), ends, strict=True))
    for kind in rng.sample(list(OTHER_TITLES), rng.randint(0, 4)):
        other = (
            rng.choice(OTHER_TITLES[kind]),
            random_column(rng, kind, len(edges), separator != " "),
        )
        columns.insert(rng.randint(0, len(columns)), other)
    if rng.random() < 0.2:
        rng.shuffle(columns)
    gap = rng.choice(["", "NA", "NULL", "NaN", "N/A", "-"])
    if rng.random() < 0.4:
        for _, values in rng.sample(columns, 2):
            values[rng.randrange(len(values))] = gap
    titles = [title for title, _ in columns]
    if header == "numbered":
        titles = [f"V{number}" for number in range(1, len(titles) + 1)]
    if separator == " ":
        titles = [title.replace(" ", "_") for title in titles]
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"]))
    if header != "none":
        stream.write({"hash": "#", "hash and space": "# "}.get(header, ""))
        writer.writerow(titles)
    writer.writerows(zip(*(values for _, values in columns), strict=True))
    pairs = {frozenset(pair) for pair in zip(*ends, strict=True) if gap not in pair}
    return Sample(stream.getvalue(), header, {*ends[0], *ends[1]} - {gap}, pairs)
