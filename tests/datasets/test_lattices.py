from collections import Counter

import networkx as nx
import pytest

from chordalbench.datasets import generate


def test_the_lines_of_a_grid_are_networkxs_line_graph():
    """Each cell of the last row and the last column has a line that leads nowhere."""
    grid = nx.grid_2d_graph(3, 3)
    grid.add_edges_from(((k, 2), ("right", k)) for k in range(3))
    grid.add_edges_from(((2, k), ("down", k)) for k in range(3))
    assert nx.is_isomorphic(generate("grid-lines", 18).to_networkx(), nx.line_graph(grid))


def test_a_torus_is_regular_and_a_triangular_lattice_is_planar():
    assert {degree for _, degree in generate("torus", 103).to_networkx().degree} == {4}
    lattice = generate("triangular", 49).to_networkx()
    assert nx.is_planar(lattice) and sum(nx.triangles(lattice).values()) == 3 * 2 * 6 * 6


@pytest.mark.parametrize("family", ["grid-circuit", "random-circuit"])
def test_a_wire_lies_between_two_gates_of_four_wires(family):
    circuit = generate(family, 600).to_networkx()
    ((usual, count),) = Counter(degree for _, degree in circuit.degree).most_common(1)
    assert usual == 6 and count > 400 and nx.is_connected(circuit)
