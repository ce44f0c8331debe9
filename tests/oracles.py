"""Slow, obvious answers on Python sets, and the graphs to try them on."""

import functools
import itertools
import random

import networkx as nx
import numpy as np

from chordalbench.algorithms import Graph


def adjacency(graph):
    return [set(graph.neighbors(v).tolist()) for v in range(graph.n)]


def pairs(edges):
    return {frozenset(map(int, edge)) for edge in edges}


def elimination_game(graph, order):
    """The fill edges, and each vertex's parent in the elimination tree."""
    neighbours, fill, parent = adjacency(graph), set(), [-1] * graph.n
    place = {int(v): index for index, v in enumerate(order)}
    for v in place:
        parent[v] = min(neighbours[v], key=place.get, default=-1)
        for a, b in itertools.combinations(neighbours[v], 2):
            if b not in neighbours[a]:
                fill.add(frozenset((a, b)))
                neighbours[a].add(b)
                neighbours[b].add(a)
        for w in neighbours[v]:
            neighbours[w].discard(v)
    return fill, parent


def value_of(graph, order, goal):
    assert sorted(order.tolist()) == list(range(graph.n))
    fill, parent = elimination_game(graph, order)
    if goal == "fill":
        return len(fill)
    if goal == "height":
        depth = {-1: -1}
        for v in reversed(order.tolist()):
            depth[v] = depth[parent[v]] + 1
        return max(0, *depth.values())
    place = np.argsort(order)
    firsts = [min(edge, key=place.__getitem__) for edge in [*fill, *graph.edges().tolist()]]
    return int(np.bincount(firsts).max()) if firsts else 0


def replays(graph, order, key):
    """Whether each pick had a largest `key(label)`; a label lists numbered neighbours' places."""
    labels = {v: [] for v in range(graph.n)}
    for place in reversed(range(graph.n)):
        v = int(order[place])
        if key(labels[v]) != max(map(key, labels.values())):
            return False
        del labels[v]
        for w in graph.neighbors(v).tolist():
            if w in labels:
                labels[w].append(place)
    return not labels


def tree_depth(network):
    @functools.cache
    def depth(vertices):
        parts = list(nx.connected_components(network.subgraph(vertices)))
        if len(parts) != 1:
            return max((depth(frozenset(part)) for part in parts), default=0)
        return 1 + min(depth(vertices - {v}) for v in vertices)

    return depth(frozenset(network))


def least_values(graph):
    """The least fill, width and height, by trying every vertex at each step of the game."""

    @functools.cache
    def least(rows):
        fills, widths = [], []
        for v, near in rows:
            lacking = sum(len(near - row - {w}) for w, row in rows if w in near) // 2
            rest = ((w, (row | near) - {v, w} if w in near else row) for w, row in rows if w != v)
            fill, width = least(tuple(rest))
            fills.append(fill + lacking)
            widths.append(max(width, len(near)))
        return min(fills, default=0), min(widths, default=0)

    fill, width = least(tuple(enumerate(map(frozenset, adjacency(graph)))))
    return {"fill": fill, "width": width, "height": max(tree_depth(graph.to_networkx()) - 1, 0)}


def relabelled(n, edges, rng):
    name = rng.sample(range(n), n)
    return Graph.from_edges(n, [(name[u], name[v]) for u, v in edges])


def random_interval_graph(n, rng):
    longest = rng.choice([1, 2, 4, n])
    spans = [(a := rng.randrange(n), a + rng.randint(0, longest)) for _ in range(n)]
    meet = [
        (u, v)
        for u, v in itertools.combinations(range(n), 2)
        if spans[u][0] <= spans[v][1] and spans[v][0] <= spans[u][1]
    ]
    return Graph.from_edges(n, meet)


def random_chordal_graph(n, rng):
    cliques, edges = [[0]], []
    for v in range(1, n):
        base = rng.choice(cliques[-rng.choice([2, n]) :])
        chosen = rng.sample(base, rng.randint(rng.random() < 0.95, len(base)))
        edges += [(v, w) for w in chosen]
        cliques.append([*chosen, v])
    return relabelled(n, edges, rng)


@functools.cache
def atlas():
    return [Graph.from_networkx(network) for network in nx.graph_atlas_g()]


@functools.cache
def random_graphs():
    rng = random.Random(1)
    graphs = []
    for seed in range(150):
        n = rng.randint(8, 30)
        chordal = random_chordal_graph(n, rng)
        nearly = Graph.from_edges(n, [*chordal.edges().tolist(), rng.sample(range(n), 2)])
        loose = nx.gnp_random_graph(n, rng.choice([0.05, 0.15, 0.4, 0.8]), seed=seed)
        graphs += [chordal, nearly, random_interval_graph(n, rng), Graph.from_networkx(loose)]
    return graphs


def all_graphs():
    return atlas() + random_graphs()


@functools.cache
def chordal_graphs():
    return [graph for graph in all_graphs() if nx.is_chordal(graph.to_networkx())]
