"""The kinds of call: of a Python function, or of a program."""

from typing import Literal

Kind = Literal["python", "command"]

PYTHON: Kind = "python"
COMMAND: Kind = "command"
