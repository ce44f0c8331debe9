"""How a kernel is run: compiled by Numba, from its cache, as plain Python, or with counters."""
