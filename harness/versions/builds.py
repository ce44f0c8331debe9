"""Live versions: a cached checkout for each, and an environment if it is a package."""

import importlib.util
import re
import sys
import venv
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .cache import cached
from .checkout import check_out, copy_working_tree, working_tree_digest
from .installer import install
from .projects import BuildError, is_project
from .repository import Repository

RELEASE = re.compile(r"([A-Za-z0-9][\w.-]*)(\[[\w,.-]+\])?==[\w.!+]+")

Say = Callable[[str], None]


@dataclass(frozen=True)
class Version:
    label: str
    folder: Path
    commit: str | None = None

    @property
    def source(self) -> Path | None:
        """The checkout. A release has none."""
        return self.folder / "source" if (self.folder / "source").is_dir() else None

    @property
    def python(self) -> Path | None:
        """That of its own environment. A repository of plain scripts has none."""
        python = self.folder / "env" / "bin" / "python"
        return python if python.exists() else None

    @property
    def is_chordalbench(self) -> bool:
        return any(self.folder.glob("env/lib/*/site-packages/chordalbench"))


def revision(
    repository: Repository, name: str | None, say: Say, subprojects: Sequence[Path] = ()
) -> Version:
    """A commit, or with None a snapshot of the working tree."""
    commit = None if name is None else repository.commit(name)
    if name is None or commit is None:
        label = "the working tree"
    else:
        label = commit[:10] if commit.startswith(name) else f"{name} ({commit[:10]})"

    def build(folder: Path) -> None:
        source = folder / "source"
        if commit:
            check_out(repository, commit, source, say)
        else:
            copy_working_tree(repository, source)
        try:
            projects = [source / each for each in (*subprojects, "") if is_project(source / each)]
        except BuildError as error:
            raise BuildError(f"{label} does not build: {error}") from None
        if projects:
            say(f"Building {label}")
            install(_environment(folder, [source]), label, list(map(str, projects)))

    key = (
        f"{commit or working_tree_digest(repository)} {list(subprojects)} {repository.submodules()}"
    )
    return Version(label, cached(key, build), commit)


def release(requirement: str, say: Say) -> Version:
    def build(folder: Path) -> None:
        say(f"Installing {requirement}")
        python = _environment(folder, [])
        install(python, requirement, ["--ignore-installed", "--no-deps", requirement])
        install(python, requirement, [requirement])

    return Version(requirement, cached(requirement, build))


def site_folders() -> list[str]:
    return [path for path in sys.path if path.endswith(("site-packages", "dist-packages"))]


def _environment(folder: Path, last_resorts: list[Path]) -> Path:
    """What is installed here comes first; the rest, editable installs too, is borrowed from us."""
    venv.create(folder / "env", symlinks=True, with_pip=not importlib.util.find_spec("pip"))
    (own,) = folder.glob("env/lib/*/site-packages")
    lines = [*(f"import site; site.addsitedir({path!r})" for path in site_folders()), *last_resorts]
    (own / "zz-borrowed.pth").write_text("".join(f"{line}\n" for line in lines))
    return folder / "env" / "bin" / "python"
