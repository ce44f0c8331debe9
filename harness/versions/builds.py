"""Live versions: a cached checkout for each, and an environment if it is a package."""

import fcntl
import hashlib
import importlib.util
import re
import shutil
import subprocess
import sys
import tomllib
import venv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ...algorithms.errors import InputError
from ...datasets.folders import cache_folder
from ..worker.client import Runtime
from .repository import Repository

RELEASE = re.compile(r"([A-Za-z0-9][\w.-]*)(\[[\w,.-]+\])?==[\w.!+]+")

_BUILD_LIMIT = 1800  # seconds

Say = Callable[[str], None]


class BuildError(InputError):
    pass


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
    def is_chordalbench(self) -> bool:
        return any(self.folder.glob("env/lib/*/site-packages/chordalbench"))

    def runtime(self, inside: Path) -> Runtime:
        """`inside` is where the user stands, relative to the top of the repository."""
        python, source = self.folder / "env" / "bin" / "python", self.source
        here = source / inside if source and (source / inside).is_dir() else source or Path.cwd()
        if not source:
            folders = [here]
        elif python.exists():  # the installed package must win over its unbuilt sources
            folders = [here] * (here != source and not (here / "__init__.py").exists())
        else:
            folders = [here, source, source / "src"]
        return Runtime(
            python=str(python) if python.exists() else sys.executable,
            search_path=tuple(map(str, folders)),
            package="_chordalbench_harness" if self.is_chordalbench else "chordalbench",
            directory=str(here),
            environment={"PYTHONPATH": ""},
        )


def revision(repository: Repository, name: str | None, say: Say) -> Version:
    """A commit, or with None a snapshot of the working tree."""
    commit = None if name is None else repository.commit(name)
    digest = hashlib.sha256()
    for path in [] if commit else repository.working_files():
        digest.update(bytes(path) + hashlib.sha256((repository.top / path).read_bytes()).digest())
    if name is None or commit is None:
        label = "the working tree"
    else:
        label = commit[:10] if commit.startswith(name) else f"{name} ({commit[:10]})"

    def build(folder: Path) -> None:
        repository.check_out(commit, folder / "source")
        if _is_package(folder / "source", label):
            say(f"Building {label}")
            _install(_environment(folder, [folder / "source"]), label, str(folder / "source"))

    return Version(label, _cached(commit or digest.hexdigest(), build), commit)


def release(requirement: str, say: Say) -> Version:
    def build(folder: Path) -> None:
        say(f"Installing {requirement}")
        python = _environment(folder, [])
        _install(python, requirement, "--ignore-installed", "--no-deps", requirement)
        _install(python, requirement, requirement)

    return Version(requirement, _cached(requirement, build))


def _cached(key: str, build: Callable[[Path], None]) -> Path:
    # Names of equal length, since even the length of a path can shift a benchmark.
    name = hashlib.sha256(f"{key} {sys.prefix} {sys.version}".encode()).hexdigest()[:20]
    folder = cache_folder().resolve() / "versions" / name
    folder.parent.mkdir(parents=True, exist_ok=True)
    with folder.with_suffix(".lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "ready").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            build(folder)
            (folder / "ready").touch()
    return folder


def _is_package(source: Path, label: str) -> bool:
    project = source / "pyproject.toml"
    try:
        tables = tomllib.loads(project.read_text("utf-8-sig")) if project.is_file() else {}
    except ValueError as error:
        raise BuildError(f"{label} does not build: pyproject.toml: {error}") from None
    return "project" in tables or "build-system" in tables or (source / "setup.py").is_file()


def _environment(folder: Path, last_resorts: list[Path]) -> Path:
    """What is installed here comes first; the rest, the meters included, is borrowed from us."""
    venv.create(folder / "env", symlinks=True, with_pip=not importlib.util.find_spec("pip"))
    ours = [path for path in sys.path if path.endswith(("site-packages", "dist-packages"))]
    (site,) = folder.glob("env/lib/*/site-packages")
    (site / "zz-borrowed.pth").write_text("".join(f"{path}\n" for path in [*ours, *last_resorts]))
    return folder / "env" / "bin" / "python"


def _install(python: Path, label: str, *arguments: str) -> None:
    command = [
        python,
        "-P",
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        *arguments,
    ]
    log = python.parents[2] / "build.log"
    try:
        with log.open("ab") as stream:
            done = subprocess.run(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=stream,
                timeout=_BUILD_LIMIT,
            )
    except subprocess.TimeoutExpired:
        raise BuildError(f"{label} did not build within {_BUILD_LIMIT} s; see {log}") from None
    if done.returncode:
        complaints = re.findall(r"(?im)^\s*(\w*error: .*)", log.read_text(errors="replace"))
        raise BuildError(f"{label} does not build ({''.join(complaints[-1:])[:200]}); see {log}")
