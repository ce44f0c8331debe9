"""The code behind a study: what to fingerprint for a resume, and what to send to other hosts."""

import ast
import hashlib
import importlib.machinery
import sys
from collections.abc import Iterable
from pathlib import Path

from ..model.experiment import Cell
from ..model.study import Study
from .loading import file_of, package_root


def own_fingerprint() -> str:
    """Fingerprint our code that makes attempts. Reports are left out: they invalidate none."""
    root = Path(__file__).parents[2]
    folders = ("algorithms", "datasets", "harness")
    return fingerprint_files(
        path for folder in folders for path in sorted((root / folder).rglob("*.py"))
    )


def code_fingerprints(study: Study, folders: list[Path]) -> dict[str, str]:
    """Fingerprint all the code that the study's attempts depend on."""
    return {"chordalbench": own_fingerprint()} | users_fingerprints(study.cells(), folders)


def users_fingerprints(cells: list[Cell], folders: list[Path]) -> dict[str, str]:
    """Fingerprint the user's functions and programs that these cells run, each by its address."""
    code = {}
    for address in dict.fromkeys(each for cell in cells for each in cell.user_functions):
        files = local_sources(address, folders) or _installed_sources(address)
        code[address] = fingerprint_files(files)
    for subject in {cell.series[:2]: cell.subject for cell in cells}.values():
        if files := subject.target.program_files():
            code[subject.target.address] = fingerprint_files(files)
    return code


def local_sources(address: str, folders: list[Path]) -> list[Path]:
    """List a user's own files, as far as their imports show them.

    Modules are sought in `folders`.
    """
    if file := file_of(address):
        root = package_root(file)
        waiting = [file]
        folders = [root, *folders]
        if root != file.parent:  # it is in a package, all of which it may import relatively
            waiting += _module_files([root], file.relative_to(root).parts[0])
    else:
        waiting = _module_files(folders, address.partition(":")[0])
    found: set[Path] = set()
    while waiting:
        path = waiting.pop()
        if path not in found and path.is_file():
            found.add(path)
            for name in imported_names(path):
                waiting += _module_files(folders, name)
    return sorted(found)


def _module_files(folders: list[Path], module: str) -> list[Path]:
    for top in (folder / module.partition(".")[0] for folder in folders):
        if top.with_suffix(".py").is_file():
            return [top.with_suffix(".py")]
        # A package counts with all its files, so its relative imports need no following.
        if top.is_dir() and any(top.glob("*.py")):
            return sorted(top.rglob("*.py"))
    return []


def imported_names(path: Path) -> list[str]:
    """List the modules that a file imports by their absolute names."""
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):
        return []
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return names


def _installed_sources(address: str) -> list[Path]:
    top = address.partition(":")[0].partition(".")[0]
    for finder in sys.meta_path:
        if spec := finder.find_spec(top, None):
            folders = [Path(each) for each in spec.submodule_search_locations or []]
            files = [path for folder in folders for path in folder.rglob("*")]
            if not files:  # it is a single module
                files = [Path(spec.origin or "")]
            suffixes = tuple(set(importlib.machinery.all_suffixes()) - {".pyc"})
            return sorted(file for file in files if file.name.endswith(suffixes))
    return []


def fingerprint_files(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in files:
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]
