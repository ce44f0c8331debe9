"""Graph files and seeded generators."""

from .errors import FormatError
from .families import generate
from .files import read_graph, write_graph

__all__ = ["FormatError", "generate", "read_graph", "write_graph"]
