"""Results to standard output, and everything else to standard error."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

BAD_FINDING = 1
BAD_INPUT = 2
INCONCLUSIVE = 3


def exit_status(verdict: str) -> int:
    if verdict in ("violated", "regressed", "failed"):
        return BAD_FINDING
    if verdict == "inconclusive":
        return INCONCLUSIVE
    return 0


def _printable(text: str) -> str:
    """Replace control characters, so that a name from a file cannot drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def say(text: str = "") -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(_printable(text).encode(encoding, "replace").decode(encoding))


def warn(text: str) -> None:
    print(_printable(text), file=sys.stderr, flush=True)


def say_json(content: Any) -> None:
    print(json.dumps(content, allow_nan=False))


def say_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [[str(cell).replace("\n", " ") for cell in row] for row in [columns, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        say("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def say_summary(summary: dict[str, list[tuple[str, str]]]) -> None:
    for heading, items in summary.items():
        if items:
            say(heading)
            for lead, sentence in items:
                say(f"  {lead}: {sentence}" if lead else f"  {sentence}")


def announce_compiling() -> None:
    from ..algorithms.jit.compiler import watch_compiler

    has_announced = False

    def announce(activity: str | None) -> None:
        nonlocal has_announced
        if activity == "compiling" and not has_announced:
            has_announced = True
            warn("Compiling kernels; this happens once.")

    watch_compiler(announce)


def say_what_was_read(reading: dict[str, Any]) -> None:
    """Say how the edges came from the file, so that a wrong choice is seen at once."""
    if reading["primal_of"]:
        say(f"Read the primal graph of {reading['primal_of']}: each became a clique")
    if reading["columns"]:
        first, second = map(repr, reading["columns"])
        sentence = f"Edges from columns {first} and {second}"
        if reading["first_edge"]:
            sentence += f"; the first joins {' and '.join(map(repr, reading['first_edge']))}"
        say(sentence)
