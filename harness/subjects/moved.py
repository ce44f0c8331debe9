"""Functions of ours that have moved, and that stored runs and study files still name."""

_PEERS = "chordalbench.harness.subjects.peers"
_ALGORITHMS = "chordalbench.algorithms"

# The addresses that format 1 used, each with the address that formats 2 and 3 use.
_SINCE_FORMAT_1 = {
    "chordalbench.harness.floor:touch_neighbours": (
        "chordalbench.harness.subjects.floor:touch_neighbours"
    ),
    "chordalbench.harness.peers:igraph_fill_in": f"{_PEERS}.igraph:fill_in",
    "chordalbench.harness.peers:from_igraph": f"{_PEERS}.igraph:to_graph",
    "chordalbench.harness.peers:cholmod_fill_size": f"{_PEERS}.cvxopt:fill_size",
    "chordalbench.harness.peers:factor_fill": f"{_PEERS}.cvxopt:factor_fill",
    "chordalbench.harness.peers:chompack_clique_tree": f"{_PEERS}.cvxopt:clique_tree",
    "chordalbench.harness.peers:supernodes": f"{_PEERS}.cvxopt:supernodes",
    "chordalbench.harness.peers:sage_lex_bfs": f"{_PEERS}.sage:lex_bfs",
    "chordalbench.harness.peers:sage_lex_m": f"{_PEERS}.sage:lex_m",
    "chordalbench.harness.peers:sage_mcs_m": f"{_PEERS}.sage:mcs_m",
    "chordalbench.harness.peers:reversed_order": f"{_PEERS}.sage:reversed_order",
}

# Up to format 3, the modules in these folders lay directly in `algorithms`.
_FOLDERS = ("jit", "structures", "chordal", "elimination", "papers")


def current_name(address: str) -> str:
    """Translate an address of format 1. Any other is left alone, as a history's key holds it."""
    return _SINCE_FORMAT_1.get(address, address)


def other_names(address: str) -> list[str]:
    """List where a function may be in an earlier or a later chordalbench."""
    names = [old for old, new in _SINCE_FORMAT_1.items() if new == address]
    if address.startswith(f"{_ALGORITHMS}."):
        inside = address.removeprefix(f"{_ALGORITHMS}.")
        folder, _, rest = inside.partition(".")
        if folder in _FOLDERS:
            names.append(f"{_ALGORITHMS}.{rest}")
        else:
            names += [f"{_ALGORITHMS}.{folder}.{inside}" for folder in _FOLDERS]
    return names
