"""Exact solvers on bit sets, and the reductions that come before them."""
