import networkx as nx
import numpy as np
import pytest

from chordalbench.algorithms import InputError, TooLargeError
from chordalbench.datasets import generate
from chordalbench.datasets.families import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_seeded_connected_and_shuffled(family):
    assert generate(family, 0).n == 0
    for n in (1, 2, 3, 7, 50):
        assert nx.is_connected(generate(family, n).to_networkx())
    assert generate(family, 50, seed=3) == generate(family, 50, seed=3)
    assert family == "complete" or len({generate(family, 50, seed=seed) for seed in range(4)}) > 1


@pytest.mark.parametrize(
    ("family", "shape"),
    [
        ("path", nx.path_graph(16)),
        ("star", nx.star_graph(15)),
        ("grid", nx.grid_2d_graph(4, 4)),
        ("complete", nx.complete_graph(16)),
    ],
)
def test_fixed_shapes(family, shape):
    assert nx.is_isomorphic(generate(family, 16).to_networkx(), shape)


def test_random_shapes():
    for seed in range(5):
        assert nx.is_tree(generate("tree", 40, seed=seed).to_networkx())
        interval = generate("interval", 40, seed=seed).to_networkx()
        assert nx.is_chordal(interval) and nx.is_at_free(interval)
        k_tree = generate("k-tree", 40, seed=seed, k=3).to_networkx()
        assert nx.is_chordal(k_tree) and [len(each) for each in nx.find_cliques(k_tree)] == [4] * 37


@pytest.mark.parametrize("most", [39, 40, 60, 200, 779, 780, 10**6])
def test_clique_tree_graphs_are_chordal_within_their_edges(most):
    for seed in range(8):
        network = generate("clique-tree", 40, seed=seed, edges=most).to_networkx()
        assert nx.is_chordal(network) and nx.is_connected(network)
        assert 0.6 * min(most, 780) <= len(network.edges) <= most


def test_erdos_renyi_has_its_density():
    for density in (0.1, 0.5, 0.75):
        counts = [generate("erdos-renyi", 200, seed=seed, density=density).m for seed in range(10)]
        assert np.mean(counts) == pytest.approx(19900 * density, abs=4 * (19900 / 4 / 10) ** 0.5)
    assert [generate("erdos-renyi", 900, density=p).m for p in (0, 1e-300, 1)] == [899, 899, 404550]
    assert generate("sparse", 200_000).m == pytest.approx(600_000, rel=0.01)


def test_refusals():
    with pytest.raises(InputError, match="needs 39 edges"):
        generate("clique-tree", 40, edges=38)
    with pytest.raises(InputError, match="between 0 and 1"):
        generate("erdos-renyi", 40, density=float("nan"))
    with pytest.raises(InputError, match="did you mean 'k-tree'"):
        generate("ktree", 40)
    with pytest.raises(TooLargeError):
        generate("complete", 1_000_000)


def test_the_cubic_grid_is_networkxs():
    assert nx.is_isomorphic(generate("grid-3d", 64).to_networkx(), nx.grid_graph((4, 4, 4)))
