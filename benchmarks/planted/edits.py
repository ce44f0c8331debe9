"""How a case is written: a tiny repository, and the edits that make its second version."""

import re
import textwrap
from collections.abc import Callable
from typing import NamedTuple


class Case(NamedTuple):
    name: str
    phase: str | None  # "startup", "first", "repeat", "kept", or None for a harmless change
    old: dict[str, str]  # file name -> source; always has "lib.py"
    new: dict[str, str]


CASES: list[Case] = []
Edit = Callable[[dict[str, str]], None]


def program(**modules: str) -> dict[str, str]:
    return {f"{name}.py": source.lstrip("\n") for name, source in modules.items()}


def sub(old: str, new: str) -> Edit:
    """Replace `old`, which must occur exactly once in the repository."""

    def edit(files: dict[str, str]) -> None:
        hits = [name for name, source in files.items() for _ in range(source.count(old))]
        if len(hits) != 1:
            raise ValueError(f"{old!r} occurs {len(hits)} times")
        files[hits[0]] = files[hits[0]].replace(old, new)

    return edit


def swap(anchor: str, *lines: str, keep: bool = False) -> Edit:
    """Replace the one line that contains `anchor` with `lines`, at the same indentation."""

    def edit(files: dict[str, str]) -> None:
        (line,) = (x for source in files.values() for x in source.splitlines(True) if anchor in x)
        indent = line[: len(line) - len(line.lstrip())]
        text = textwrap.indent("\n".join(lines) + "\n", indent)
        sub(line, text + line if keep else text)(files)

    return edit


def before(anchor: str, *lines: str) -> Edit:
    """Insert `lines` above the one line that contains `anchor`."""
    return swap(anchor, *lines, keep=True)


def top(*lines: str, file: str = "lib.py") -> Edit:
    """Insert `lines` below the leading imports of `file`."""

    def edit(files: dict[str, str]) -> None:
        source = files[file]
        cut = re.match(r"((import|from) .*\n)*", source).end()
        files[file] = source[:cut] + "\n".join(lines) + "\n" + source[cut:]

    return edit


def end(*lines: str, file: str = "lib.py") -> Edit:
    """Append `lines` to `file`, creating it if need be."""

    def edit(files: dict[str, str]) -> None:
        files[file] = (files.get(file, "") + "\n" + "\n".join(lines) + "\n").lstrip("\n")

    return edit


def rename(**names: str) -> Edit:
    def edit(files: dict[str, str]) -> None:
        for file, source in files.items():
            files[file] = re.sub(r"\w+", lambda m: names.get(m[0], m[0]), source)

    return edit


def move(name: str, target: str, *imports: str) -> Edit:
    """Move a definition from `lib.py` to the end of the module `target`, which may be "lib"."""

    def edit(files: dict[str, str]) -> None:
        block = re.search(rf"(?m)^(@.*\n)*(def|class) {name}\b.*\n( .*\n|\n)*", files["lib.py"])[0]
        sub(block, "")(files)
        end(*imports, "", block.rstrip(), file=f"{target}.py")(files)
        if target != "lib":
            top(f"from {target} import {name}")(files)

    return edit


def case(phase: str | None, name: str, old: dict[str, str], *edits: Edit) -> None:
    new = dict(old)
    for edit in edits:
        edit(new)
    CASES.append(Case(f"{phase or 'harmless'}_{name}", phase, dict(old), new))
