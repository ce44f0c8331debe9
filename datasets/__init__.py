"""Graph files and seeded generators."""

from .families import generate
from .files import read_graph, write_graph
from .text import FormatError

__all__ = ["FormatError", "generate", "read_graph", "write_graph"]
