"""PACE's .td format. Bags hold vertex numbers counted from 1, as in the graph's .gr."""

from typing import BinaryIO

import numpy as np

from ...algorithms.chordal.clique_trees import CliqueTree
from .scanner import write_pairs


def write(tree: CliqueTree, stream: BinaryIO) -> None:
    bags = len(tree.cliques)
    stream.write(f"s td {bags} {tree.treewidth + 1} {len(tree.order)}\n".encode())
    for number, clique in enumerate(tree.cliques, 1):
        stream.write(f"b {number} {' '.join(map(str, sorted((clique + 1).tolist())))}\n".encode())
    # The format wants one tree, so the roots of other components hang from the first bag.
    write_pairs(
        stream, np.column_stack((tree.parent[1:].clip(0), np.arange(1, bags, dtype=np.int32)))
    )
