"""Other libraries: their inputs, their calls, and their answers put in our terms."""

from . import cvxopt, igraph, networkx, sage, scipy

LIBRARIES = [
    igraph.LIBRARY,
    networkx.LIBRARY,
    scipy.LIBRARY,
    cvxopt.LIBRARY,
    cvxopt.CHOMPACK,
    sage.LIBRARY,
]
GRAPH_LIBRARIES = {library.module: library for library in LIBRARIES if library.size}
