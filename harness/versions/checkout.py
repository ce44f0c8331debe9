"""A copy of a commit or of the working tree, which git and build tools take for a repository."""

import contextlib
import hashlib
import os
import shlex
import shutil
from collections.abc import Callable
from pathlib import Path

from ...algorithms.errors import InputError
from ..programs.binaries import is_binary
from .repository import SUBMODULE, Repository, git

_SETTINGS_OFF = (
    "core.sparseCheckout",
    "core.splitIndex",
    "core.fsmonitor",
    "index.sparse",
    "submodule.recurse",
)


def check_out(
    repository: Repository, commit: str, target: Path, warn: Callable[[str], None]
) -> None:
    """Write a commit's files with the user's own git, so that its filters and remotes apply."""
    _borrow_history(repository, commit, target)
    settings = [part for each in _SETTINGS_OFF for part in ("-c", f"{each}=false")]
    git_folder = git(repository.top, "rev-parse", "--absolute-git-dir").rstrip("\n")
    place = f"--git-dir={git_folder}", f"--work-tree={target}"
    problem = ""
    try:
        index = str(target / ".git" / "index")
        git(
            repository.top,
            *settings,
            *place,
            "read-tree",
            "--reset",
            "-u",
            commit,
            GIT_INDEX_FILE=index,
        )
    except InputError as error:
        # This is raised below, once we know which file was not written.
        problem = str(error)
    listing = git(repository.top, "ls-tree", "-r", "-z", "--full-tree", commit).split("\0")[:-1]
    for line in listing:
        about, name = line.split("\t", 1)
        mode, _, expected = about.split()
        if mode == SUBMODULE:
            _check_out_submodule(repository, name, expected, target, warn)
        elif problem or not _matches(repository, target, name, expected):
            problem = problem or f"{name} is missing or differs"
            raise InputError(
                f"{commit[:10]} cannot be checked out whole ({problem}); in a partial clone, run "
                "`git fetch --refetch --no-filter` while its remote can be reached"
            )


def copy_working_tree(repository: Repository, target: Path) -> None:
    head = None
    with contextlib.suppress(InputError):  # there may be no commit yet
        head = repository.commit("HEAD")
    _borrow_history(repository, head, target)
    for path in repository.working_files():
        (target / path).parent.mkdir(parents=True, exist_ok=True)
        # With its time stamp, so that make takes nothing for up to date that is not.
        shutil.copy2(repository.top / path, target / path, follow_symlinks=False)
    staged = git(repository.top, "ls-files", "--stage", "-z")
    git(target, "update-index", "-z", "--index-info", input=staged)  # setuptools-scm lists it
    for name in repository.submodules():
        shutil.rmtree(target / name, ignore_errors=True)
        copy_working_tree(Repository(repository.top / name), target / name)


def drop_untracked_binaries(repository: Repository, copy: Path) -> None:
    """Remove the binaries that git does not track, as they were built from other sources."""
    for name in git(repository.top, "ls-files", "-z", "--others", "--exclude-standard").split("\0"):
        if is_binary(copy / name):
            (copy / name).unlink()


def working_tree_digest(repository: Repository) -> str:
    digest = hashlib.sha256(os.fsencode(git(repository.top, "ls-files", "--stage", "-z")))
    with contextlib.suppress(InputError):
        digest.update(repository.commit("HEAD").encode())
    for path in repository.working_files():
        file = repository.top / path
        digest.update(bytes(path) + hashlib.sha256(_content(file)).digest())
        digest.update(b"%d" % file.lstat().st_mode)  # `chmod +x` alone can mend a program
    return digest.hexdigest()


def _borrow_history(repository: Repository, head: str | None, target: Path) -> None:
    """Make `target` a repository that shares the user's objects and tags, without copying them."""
    target.mkdir(parents=True, exist_ok=True)
    hashes = git(repository.top, "rev-parse", "--show-object-format").strip()
    git(target, "init", "--quiet", "--template=", f"--object-format={hashes}")
    own = target / ".git"
    (own / "objects" / "info").mkdir(parents=True, exist_ok=True)
    (own / "objects" / "info" / "alternates").write_bytes(bytes(repository.path_of("objects")))
    if repository.is_shallow:
        shutil.copyfile(repository.path_of("shallow"), own / "shallow")
    tags = git(
        repository.top, "for-each-ref", "--format=update %(refname) %(objectname)", "refs/tags"
    )
    git(target, "update-ref", "--stdin", input=tags)
    if head:
        git(target, "update-ref", "--no-deref", "HEAD", head)


def _check_out_submodule(
    repository: Repository, name: str, commit: str, target: Path, warn: Callable[[str], None]
) -> None:
    quoted = shlex.quote(name)
    if not (repository.top / name / ".git").exists():
        remedy = f"`git submodule update --init {quoted}` brings it in"
        warn(f"The submodule {name} is not checked out here, so it is left out; {remedy}")
        return
    submodule = Repository(repository.top / name)
    try:
        submodule.commit(commit)
    except InputError:
        raise InputError(
            f"the submodule {name} lacks {commit[:10]}; run `git -C {quoted} fetch origin {commit}`"
        ) from None
    check_out(submodule, commit, target / name, warn)


def _content(path: Path) -> bytes:
    return os.fsencode(os.readlink(path)) if path.is_symlink() else path.read_bytes()


def _matches(repository: Repository, target: Path, name: str, expected: str) -> bool:
    """Tell whether a written file has its hash. git can fail to write one and still exit with 0."""
    if not os.path.lexists(target / name):
        return False
    content = _content(target / name)
    blob = b"blob %d\0" % len(content) + content
    if hashlib.new("sha1" if len(expected) == 40 else "sha256", blob).hexdigest() == expected:
        return True
    # A filter, such as one for line ends, may stand between the blob and the file.
    place = f"--git-dir={repository.path_of('HEAD').parent}", f"--work-tree={target}"
    if git(target, *place, "hash-object", "--", name).strip() == expected:
        return True
    # A filter need not undo itself: mixed line ends are made alike on the way out.
    filtered = git(target, *place, "cat-file", "--filters", f"--path={name}", expected)
    return os.fsencode(filtered) == content
