"""The papers' own tables, by the names that a study's `tables` gives them."""

from . import benchmark, height, runs

TABLES = {"runs": runs.tables, "benchmark": benchmark.tables, "height": height.tables}
