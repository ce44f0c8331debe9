"""What is raised for a file that cannot be read."""

from ..algorithms.errors import InputError


class FormatError(InputError):
    """A file cannot be read. The message names the file, the line and the cause."""
