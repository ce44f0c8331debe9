"""A small graph, drawn with its hole or beside its clique tree."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from scipy.sparse.csgraph import shortest_path

from ...algorithms import CliqueTree, Graph
from ...algorithms.jit.compiler import Array
from ..render.figure import colour, new_figure, plain, save

MOST_VERTICES = 200


def draw_graph(graph: Graph, names: Sequence[str], proof: CliqueTree | Array, path: Path) -> None:
    side = max(4.5, 0.9 * math.sqrt(graph.n))
    columns = 2 if isinstance(proof, CliqueTree) else 1
    with new_figure(side * columns, side) as figure:
        panels = figure.subplots(1, columns, squeeze=False)[0]
        places = _draw(panels[0], graph, [plain(name, 14) for name in names])
        if isinstance(proof, CliqueTree):
            panels[0].set_title(f"Chordal, with treewidth {proof.treewidth}")
            links = [
                (child, above) for child, above in enumerate(proof.parent.tolist()) if above >= 0
            ]
            bags = [
                plain(", ".join(names[v] for v in map(int, np.sort(clique))), 22)
                for clique in proof.cliques
            ]
            _draw(panels[1], Graph.from_edges(len(bags), links), bags)
            panels[1].set_title("Clique tree")
        else:
            panels[0].set_title(f"Not chordal: a hole of {len(proof)} vertices")
            panels[0].plot(*places[np.append(proof, proof[0])].T, color=colour(1), linewidth=3)
        save(figure, path)


def _draw(axes: Any, graph: Graph, names: list[str]) -> Array:
    places = _layout(graph)
    axes.add_collection(
        LineCollection(list(places[graph.edges()]), colors="#9aa3ab", linewidths=0.9)
    )
    axes.scatter(*places.T, s=0)
    box = {
        "boxstyle": "round,pad=0.25",
        "facecolor": "#eaf3f9",
        "edgecolor": colour(0),
        "linewidth": 0.7,
    }
    for (x, y), name in zip(places, names, strict=True):
        axes.text(x, y, name, ha="center", va="center", fontsize=8 if graph.n < 30 else 6, bbox=box)
    axes.margins(0.1)
    axes.set_axis_off()
    return places


def _layout(graph: Graph) -> Array:
    """Place the vertices by stress majorisation, so that distances approach those in the graph."""
    if graph.n < 2:
        return np.zeros((graph.n, 2))
    wanted = shortest_path(graph.to_scipy())
    wanted = np.minimum(wanted, wanted[np.isfinite(wanted)].max() + 1)  # between components
    weight = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    # Start from classical scaling, shaken a little so that no two vertices coincide.
    centred = wanted**2 - (wanted**2).mean(axis=0)
    places = np.linalg.eigh(centred.mean(axis=1, keepdims=True) - centred)[1][:, -2:]
    places = places + np.random.default_rng(0).normal(0, 0.02, places.shape)
    for _ in range(200):
        pull = weight * wanted / np.linalg.norm(places[:, None] - places, axis=2).clip(1e-9)
        places = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ places
    return places
