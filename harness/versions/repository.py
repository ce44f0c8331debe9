"""A git repository. It is only read, but for the blobs that a partial clone fetches on demand."""

import os
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path

from ...algorithms.errors import InputError

# Inside a git hook, these would aim our commands at the user's own index.
_REDIRECTS = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR")
SUBMODULE = "160000"  # its mode in a tree


def git(folder: Path, *arguments: str | Path, input: str = "", **variables: str) -> str:
    environment = {key: value for key, value in os.environ.items() if key not in _REDIRECTS}
    done = subprocess.run(
        ["git", "-C", folder, "-c", "core.hooksPath=/dev/null", *arguments],
        capture_output=True,
        input=os.fsencode(input),
        env=environment | {"GIT_OPTIONAL_LOCKS": "0", "LC_ALL": "C"} | variables,
    )
    if done.returncode:
        lines = [line.strip() for line in done.stderr.decode(errors="replace").splitlines()]
        last_lines = [line for line in lines if line][-5:]
        raise InputError(f"git: {' '.join(last_lines)}")
    return os.fsdecode(done.stdout)


@dataclass(frozen=True)
class Repository:
    top: Path

    @classmethod
    def around(cls, folder: Path) -> "Repository":
        try:
            return cls(Path(git(folder, "rev-parse", "--show-toplevel").rstrip("\n")).resolve())
        except InputError as error:
            if "not a git repository" not in str(error):
                raise
            raise InputError(f"{folder}: not inside a git repository") from None

    @property
    def is_shallow(self) -> bool:
        return git(self.top, "rev-parse", "--is-shallow-repository").strip() == "true"

    def path_of(self, name: str) -> Path:
        """Find one of git's own files, wherever this repository keeps them."""
        return self.top / git(self.top, "rev-parse", "--git-path", name).rstrip("\n")

    def commit(self, revision: str) -> str:
        try:
            verify = "rev-parse", "--verify", "--end-of-options"
            return git(self.top, *verify, f"{revision}^{{commit}}").strip()
        except InputError:
            raise InputError(
                f"{revision!r} is not a revision of this repository{self._how_to_fetch(revision)}"
            ) from None

    def title(self, commit: str) -> str:
        line = git(self.top, "log", "-1", "--no-show-signature", "--format=%s", commit, "--")
        return os.fsencode(line).decode(errors="replace").strip()

    def changed_by(self, commit: str) -> list[str]:
        """List the files that a commit adds or edits, against its first parent."""
        options = "-1", "-z", "--format=", "--name-only", "--diff-filter=d", "--no-renames"
        listed = git(
            self.top, "log", *options, "--no-show-signature", "-m", "--first-parent", commit, "--"
        )
        return [name for name in listed.split("\0") if name]

    def commits_between(self, first: str | None, last: str) -> list[str]:
        """List the first-parent commits from `first` to `last`, both included, oldest first."""
        if first and git(self.top, "rev-list", "-1", f"{last}..{first}", "--"):
            advice = (
                "; the clone is shallow, so run `git fetch --unshallow`" if self.is_shallow else ""
            )
            raise InputError(f"{first[:10]} is not an ancestor of {last[:10]}{advice}")
        span = f"{first}..{last}" if first else last
        later = git(self.top, "rev-list", "--first-parent", "--reverse", span, "--").split()
        return [first, *later] if first else later

    def tracks(self, path: Path) -> bool:
        return bool(git(self.top, "ls-files", "--", f":(literal){path}"))

    def working_files(self) -> list[Path]:
        """List all files and links, but for ignored ones and those of a virtual environment."""
        listed = git(self.top, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
        paths = sorted({Path(name) for name in listed.split("\0") if name})
        environments = [path.parent for path in paths if path.name == "pyvenv.cfg"]
        files = []
        for path in paths:
            if "__pycache__" in path.parts or any(map(path.is_relative_to, environments)):
                continue
            if (self.top / path).is_symlink() or (self.top / path).is_file():
                files.append(path)
            elif (self.top / path / ".git").exists():  # a submodule
                files += [path / each for each in Repository(self.top / path).working_files()]
        return files

    def submodules(self) -> list[str]:
        """List the submodules that are checked out."""
        staged = git(self.top, "ls-files", "--stage", "-z").split("\0")
        names = (line.split("\t", 1)[1] for line in staged if line.startswith(SUBMODULE))
        return [name for name in names if (self.top / name / ".git").exists()]

    def _how_to_fetch(self, revision: str) -> str:
        remotes = git(self.top, "remote").split()
        if not remotes:
            return ""
        remote, _, branch = revision.partition("/")
        if self.is_shallow and any(sign in revision for sign in "~^"):
            command = "git fetch --unshallow"
        elif remote in remotes and branch:
            depth = "--depth=1 " if self.is_shallow else ""
            refspec = shlex.quote(f"+{branch}:refs/remotes/{revision}")
            command = f"git fetch {depth}{shlex.quote(remote)} {refspec}"
        else:
            is_hash = all(digit in "0123456789abcdef" for digit in revision)
            if is_hash:  # it cannot be fetched by name, so everything is
                wanted = "--unshallow" if self.is_shallow else "--tags"
            else:
                wanted = shlex.quote(f"{revision}:{revision}")
            command = f"git fetch {shlex.quote(remotes[0])} {wanted}"
        return f"; if it has not been fetched, run `{command}`"
