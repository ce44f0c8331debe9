"""A git repository, which is only ever read."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from ...algorithms.errors import InputError


def _git(folder: Path, *arguments: str) -> str:
    # Inside a git hook, these variables would aim our checkouts at the user's own index.
    redirects = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
    environment = {key: value for key, value in os.environ.items() if key not in redirects}
    done = subprocess.run(
        ["git", "-C", folder, "-c", "core.hooksPath=/dev/null", *arguments],
        capture_output=True,
        env=environment | {"GIT_OPTIONAL_LOCKS": "0"},
    )
    if done.returncode:
        raise InputError(
            f"git {arguments[0]}: {done.stderr.decode(errors='replace').strip()[-300:]}"
        )
    return os.fsdecode(done.stdout)


@dataclass(frozen=True)
class Repository:
    top: Path

    @classmethod
    def around(cls, folder: Path) -> "Repository":
        try:
            return cls(Path(_git(folder, "rev-parse", "--show-toplevel").rstrip("\n")).resolve())
        except InputError:
            raise InputError(f"{folder}: not inside a git repository") from None

    def commit(self, revision: str) -> str:
        try:
            return _git(
                self.top, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}"
            ).strip()
        except InputError:
            raise InputError(f"{revision!r} is not a revision of this repository") from None

    def title(self, commit: str) -> str:
        line = _git(self.top, "log", "-1", "--no-show-signature", "--format=%s", commit, "--")
        return os.fsencode(line).decode(errors="replace").strip()

    def line(self, first: str | None, last: str) -> list[str]:
        """The first-parent commits from `first` to `last`, both included, oldest first."""
        if first and _git(self.top, "rev-list", "-1", f"{last}..{first}", "--"):
            raise InputError(f"{first[:10]} is not an ancestor of {last[:10]}")
        span = f"{first}..{last}" if first else last
        later = _git(self.top, "rev-list", "--first-parent", "--reverse", span, "--").split()
        return [first, *later] if first else later

    def tracks(self, path: Path) -> bool:
        return bool(_git(self.top, "ls-files", "--", f":(literal){path}"))

    def working_files(self) -> list[Path]:
        """Tracked or not, but neither ignored nor in a virtual environment."""
        listed = _git(self.top, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
        paths = sorted({Path(name) for name in listed.split("\0") if name})
        environments = [path.parent for path in paths if path.name == "pyvenv.cfg"]
        return [
            path
            for path in paths
            if (self.top / path).is_file()
            and "__pycache__" not in path.parts
            and not any(path.is_relative_to(each) for each in environments)
        ]

    def check_out(self, commit: str | None, target: Path) -> None:
        """A commit, or with None the working tree, in a clone that borrows our objects."""
        _git(self.top, "clone", "--quiet", "--shared", "--no-checkout", str(self.top), str(target))
        if commit:
            _git(target, "checkout", "--quiet", "--detach", commit)
            return
        for path in self.working_files():
            (target / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(self.top / path, target / path)
