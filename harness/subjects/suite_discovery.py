"""Finding the benchmarks of an asv suite, by asv's rules. This runs in a worker."""

import functools
import hashlib
import importlib
import importlib.machinery
import importlib.util
import inspect
import itertools
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from ..failures import describe
from .seeding import seed_random
from .signatures import other_runners_test

_KINDS = ("time", "peakmem", "mem", "timeraw", "track")


@dataclass(frozen=True)
class Routine:
    """A benchmark's function, before its parameters are chosen."""

    function: Any  # bound, if it is a method
    holders: list[Any]  # of its attributes: itself, its instance if it has one, and its module

    @classmethod
    def at(cls, module: ModuleType, path: str) -> "Routine":
        owner, _, name = path.rpartition(".")
        if not owner:
            return cls(function := getattr(module, name), [function, module])
        instance = getattr(module, owner)()
        return cls(function := getattr(instance, name), [function, instance, module])

    def attribute(self, name: str, default: Any = None) -> Any:
        values = (getattr(holder, name, None) for holder in self.holders)
        return next((value for value in values if value is not None), default)

    def hooks(self, name: str) -> list[Any]:
        """Each holder's `setup` or `teardown`, in whatever case it is written."""
        keys = ((e, key) for e in self.holders for key in dir(e) if key.lower() == name)
        return [hook for holder, key in keys if callable(hook := getattr(holder, key))]

    def combinations(self) -> dict[str, tuple[Any, ...]]:
        """Of its parameters, each by the text that follows its name, such as "(10, 'a')"."""
        lists = list(self.attribute("params", []))
        if lists and not isinstance(lists[0], (list, tuple)):
            lists = [lists]
        if not lists:
            return {"": ()}
        return {
            f"({', '.join(label for label, _ in chosen)})": tuple(value for _, value in chosen)
            for chosen in itertools.product(*map(_labelled, lists))
        }

    def source_digest(self) -> str:
        digest = hashlib.sha256(str(self.attribute("version", "")).encode())
        if self.attribute("version") is None:
            for each in (self.function, *self.hooks("setup"), self.attribute("setup_cache")):
                try:
                    digest.update(inspect.getsource(each).encode())
                except (OSError, TypeError):  # it is absent, or has no source
                    continue
        return digest.hexdigest()[:12]


def discover(folder: str) -> dict[str, list[dict[str, Any]]]:
    """The benchmarks, the modules that failed to load, and the tests of other runners."""
    found: dict[str, list[dict[str, Any]]] = {"benchmarks": [], "broken": [], "foreign": []}
    for name in _module_names(Path(folder)):
        try:
            module = import_from_suite(folder, name)
            for path, function in _functions(module):
                full_name = ".".join(filter(None, (name, path)))
                if refusal := other_runners_test(function):
                    found["foreign"].append({"name": full_name, "reason": refusal})
                else:
                    found["benchmarks"] += _benchmarks(module, name, path, function, full_name)
        except (Exception, SystemExit) as error:
            found["broken"].append({"module": name, "reason": describe(error)})
    return found


def import_from_suite(folder: str, module: str) -> ModuleType:
    """Data that it draws at random is the same in every process and version."""
    seed_random(1)
    return importlib.import_module(".".join(filter(None, (_package_of(folder), module))))


@functools.cache
def _package_of(folder: str) -> str:
    """The suite alone becomes importable, and not the working tree beside it."""
    name = re.sub(r"\W", "_", Path(folder).name)
    while name in sys.modules:
        name += "_"
    if (first := Path(folder, "__init__.py")).is_file():
        spec = importlib.util.spec_from_file_location(name, first)
    else:
        spec = importlib.machinery.ModuleSpec(name, None, is_package=True)
        sys.path.append(folder)  # loose scripts import each other by their plain names
    assert spec
    spec.submodule_search_locations = [folder]
    sys.modules[name] = package = importlib.util.module_from_spec(spec)
    try:
        if spec.loader:
            spec.loader.exec_module(package)
    except BaseException:
        del sys.modules[name]
        raise
    return name


def _module_names(folder: Path) -> list[str]:
    names = []
    for file in sorted(folder.rglob("*.py")):
        parts = file.relative_to(folder).with_suffix("").parts
        if not any("." in part or part == "__main__" for part in parts):  # as in .asv/
            names.append(".".join(part for part in parts if part != "__init__"))
    return names


def _functions(module: ModuleType) -> Iterator[tuple[str, Any]]:
    for name, member in list(vars(module).items()):
        if name.startswith("_"):
            continue
        if inspect.isclass(member) and not inspect.isabstract(member):
            for key in dir(member):
                method = getattr(member, key, None)
                if inspect.isfunction(method) or inspect.ismethod(method):
                    yield f"{name}.{key}", method
        elif inspect.isfunction(member):
            yield name, member


def _benchmarks(
    module: ModuleType, module_name: str, path: str, function: Any, full_name: str
) -> list[dict[str, Any]]:
    name = getattr(function, "benchmark_name", full_name)
    last = name.rpartition(".")[2]
    kinds = (kind for kind in _KINDS if re.match(rf"{kind}_.|{_camel(kind)}[A-Z_].", last))
    if not (kind := next(kinds, None)):
        return []
    routine = Routine.at(module, path)
    shared = {"kind": kind, "module": module_name, "path": path}
    shared |= {"digest": routine.source_digest(), "timeout": routine.attribute("timeout")}
    return [shared | {"name": name + each, "params": each} for each in routine.combinations()]


def _camel(kind: str) -> str:
    return "PeakMem" if kind == "peakmem" else kind.capitalize()


def _labelled(values: Any) -> list[tuple[str, Any]]:
    """A label is the same in every process, so it has no address. Equal ones are numbered."""
    values = list(values)
    labels = [re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value)) for value in values]
    uses, seen, pairs = Counter(labels), Counter(), []
    for label, value in zip(labels, values, strict=True):
        pairs.append((f"{label} ({seen[label]})" if uses[label] > 1 else label, value))
        seen[label] += 1
    return pairs
