"""Lattices, line graphs and circuits of kinds that the generators lack.

No setting of `optimize` was chosen on them. A circuit is a list of tensors, each a list of wires.
"""

import itertools

import networkx as nx
import numpy as np

from chordalbench.algorithms import Graph


def lattices():
    grid = nx.grid_2d_graph(26, 26)
    honeycomb = nx.hexagonal_lattice_graph(20, 20)
    return {
        "honeycomb": honeycomb,
        "honeycomb on a torus": nx.hexagonal_lattice_graph(18, 18, periodic=True),
        "king's moves": nx.strong_product(nx.path_graph(27), nx.path_graph(27)),
        "cylinder": nx.grid_2d_graph(40, 22, periodic=(True, False)),
        "grid with holes": grid.subgraph(v for v in grid if v[0] % 5 > 1 or v[1] % 5 > 1),
        "stacked triangles": nx.cartesian_product(
            nx.triangular_lattice_graph(9, 18), nx.path_graph(7)
        ),
        "box in four dimensions": nx.grid_graph([5, 5, 5, 6]),
        "lines of a honeycomb": nx.line_graph(nx.hexagonal_lattice_graph(16, 16)),
        "lines of a triangular lattice": nx.line_graph(nx.triangular_lattice_graph(16, 32)),
        "lines of a box": nx.line_graph(nx.grid_graph([6, 7, 7])),
        "lines of a cubic graph": nx.line_graph(nx.random_regular_graph(3, 400, seed=7)),
    }


def circuits():
    ring = [[(v, (v + 1) % 36) for v in range(first, 36, 2)] for first in (0, 1)]
    cubic = nx.random_regular_graph(3, 60, seed=11)
    fourier = list(itertools.combinations(range(26), 2))
    rng = np.random.default_rng(13)
    triples = [rng.permutation(48).reshape(-1, 3).tolist() for _ in range(12)]
    return {
        "bricks on a ring": _tensors(ring * 11),
        "circuit on a honeycomb": _tensors(_layers(nx.hexagonal_lattice_graph(4, 5)) * 5),
        "circuit on a box": _tensors(_layers(nx.grid_graph([3, 4, 4])) * 3),
        "QAOA on a cubic graph": _tensors(_layers(cubic) * 4),
        "Fourier transform": _tensors([fourier]),
        "gates on three qubits": _tensors(triples),
    }


def all_graphs():
    graphs = {name: Graph.from_networkx(each) for name, each in lattices().items()}
    return graphs | {name: Graph.from_cliques(each) for name, each in circuits().items()}


def _layers(couplings):
    """Divide the couplings into layers, in which no qubit has two gates."""
    couplings = nx.convert_node_labels_to_integers(couplings)
    colours = nx.greedy_color(nx.line_graph(couplings), "saturation_largest_first")
    count = max(colours.values()) + 1
    return [sorted(gate for gate in colours if colours[gate] == each) for each in range(count)]


def _tensors(layers):
    """Give each gate its wires. A qubit's first and last are left out: an amplitude fixes them."""
    wires = itertools.count()
    wire_of = {}
    tensors = []
    for gate in itertools.chain(*layers):
        before = [wire_of[qubit] for qubit in gate if qubit in wire_of]
        wire_of.update({qubit: next(wires) for qubit in gate})
        tensors.append(before + [wire_of[qubit] for qubit in gate])
    last = set(wire_of.values())
    return [[wire for wire in tensor if wire not in last] for tensor in tensors]
