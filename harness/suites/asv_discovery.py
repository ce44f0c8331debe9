"""Finding the benchmarks of an asv suite, by asv's rules. This runs in a worker."""

import hashlib
import inspect
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from ..failures import describe
from ..subjects.loading import import_from_folder
from ..subjects.seeding import seed_random
from ..subjects.signatures import refusal_of_pytest_benchmark
from ..targets.benchmark import Benchmark

# The prefixes of benchmarks' names, each with its spelling in CamelCase.
_PREFIXES = {
    "time": "Time",
    "peakmem": "PeakMem",
    "mem": "Mem",
    "timeraw": "Timeraw",
    "track": "Track",
}


@dataclass(frozen=True)
class Found:
    benchmark: Benchmark
    timeout: float | None = None  # seconds


@dataclass
class SuiteContents:
    benchmarks: dict[str, Found] = field(default_factory=dict)  # by name
    broken: dict[str, str] = field(default_factory=dict)  # why each module failed to load
    foreign: dict[str, str] = field(default_factory=dict)  # why each test of another runner is left


@dataclass(frozen=True)
class SuiteFunction:
    """A benchmark's function, before its parameters are chosen."""

    function: Any  # bound, if it is a method
    holders: list[Any]  # where its attributes are sought: itself, any instance, and its module

    @classmethod
    def at(cls, module: ModuleType, path: str) -> "SuiteFunction":
        owner, _, name = path.rpartition(".")
        if not owner:
            function = getattr(module, name)
            return cls(function, [function, module])
        instance = getattr(module, owner)()
        method = getattr(instance, name)
        return cls(method, [method, instance, module])

    def attribute(self, name: str, default: Any = None) -> Any:
        values = (getattr(holder, name, None) for holder in self.holders)
        return next((value for value in values if value is not None), default)

    def hooks(self, name: str) -> list[Any]:
        """Find each holder's `setup` or `teardown`, in whatever case it is written."""
        found = []
        for holder in self.holders:
            found += [getattr(holder, key) for key in dir(holder) if key.lower() == name]
        return list(filter(callable, found))

    def combinations(self) -> dict[str, tuple[Any, ...]]:
        """List the choices of its parameters, each under its text, such as "(10, 'a')"."""
        lists = list(self.attribute("params", []))
        if not lists:
            # Without parameters there is one combination, which adds nothing to the name.
            return {"": ()}
        if not isinstance(lists[0], (list, tuple)):  # it has one parameter
            lists = [lists]
        combinations = {}
        for chosen in itertools.product(*map(_labelled, lists)):
            labels, values = zip(*chosen, strict=True)
            combinations[f"({', '.join(labels)})"] = values
        return combinations

    def source_digest(self) -> str:
        digest = hashlib.sha256(str(self.attribute("version", "")).encode())
        # As in asv, a stated version replaces the digest of the source.
        if self.attribute("version") is None:
            for each in (self.function, *self.hooks("setup"), self.attribute("setup_cache")):
                try:
                    digest.update(inspect.getsource(each).encode())
                except (OSError, TypeError):  # it is absent, or has no source
                    continue
        return digest.hexdigest()[:12]


def discover(folder: str) -> SuiteContents:
    contents = SuiteContents()
    for module_name in _module_names(Path(folder)):
        try:
            _search_module(folder, module_name, contents)
        except (Exception, SystemExit) as error:
            contents.broken[module_name] = describe(error)
    return contents


def name_benchmark(
    folder: str, module: str, path: str, params: str, prefix: str, digest: str
) -> Benchmark:
    return Benchmark(
        address=f"{Path(folder).name}/{module}:{path}",
        folder=folder,
        module=module,
        path=path,
        params=params,
        prefix=prefix,
        digest=digest,
    )


def _search_module(folder: str, module_name: str, contents: SuiteContents) -> None:
    module = import_from_suite(folder, module_name)
    for path, function in _functions(module):
        full_name = f"{module_name}.{path}" if module_name else path
        if refusal := refusal_of_pytest_benchmark(function):
            contents.foreign[full_name] = refusal
            continue
        name = getattr(function, "benchmark_name", full_name)
        prefix = _prefix_of(name.rpartition(".")[2])
        if not prefix:
            continue
        suite_function = SuiteFunction.at(module, path)
        digest = suite_function.source_digest()
        for params in suite_function.combinations():
            benchmark = name_benchmark(folder, module_name, path, params, prefix, digest)
            contents.benchmarks[name + params] = Found(
                benchmark, suite_function.attribute("timeout")
            )


def import_from_suite(folder: str, module: str) -> ModuleType:
    """Import a module of the suite. Any random data in it is the same in every process."""
    seed_random(1)
    return import_from_folder(folder, module)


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


def _prefix_of(name: str) -> str | None:
    for prefix, in_camel_case in _PREFIXES.items():
        if re.match(rf"{prefix}_.|{in_camel_case}[A-Z_].", name):
            return prefix
    return None


def _labelled(values: Any) -> list[tuple[str, Any]]:
    """Label each value alike in every process, so with no address. Equal labels are numbered."""
    values = list(values)
    labels = [re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value)) for value in values]
    uses = Counter(labels)
    seen = Counter()
    pairs = []
    for label, value in zip(labels, values, strict=True):
        pairs.append((f"{label} ({seen[label]})" if uses[label] > 1 else label, value))
        seen[label] += 1
    return pairs
