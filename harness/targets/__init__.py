"""The kinds of code that can be measured. docs/development.md has the recipe for another."""

from .benchmark import Benchmark, PytestBenchmark
from .function import Function
from .program import Program

AnyTarget = Function | Program | Benchmark | PytestBenchmark
