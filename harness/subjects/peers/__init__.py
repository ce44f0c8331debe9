"""Other libraries: their inputs, their calls, and their answers put in our terms."""

from . import cvxopt, goatd, igraph, networkx, pymetis, sage, scipy

LIBRARIES = [
    igraph.LIBRARY,
    networkx.LIBRARY,
    scipy.LIBRARY,
    cvxopt.LIBRARY,
    cvxopt.CHOMPACK,
    pymetis.LIBRARY,
    goatd.LIBRARY,
    sage.LIBRARY,
]
GRAPH_LIBRARIES = {library.module: library for library in LIBRARIES if library.size}
