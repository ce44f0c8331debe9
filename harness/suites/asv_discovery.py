"""Finding the benchmarks of an asv suite, by asv's rules."""

import inspect
import pkgutil
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from ..failures import describe
from ..targets.benchmark import Benchmark
from .asv_function import SuiteFunction, import_from_suite
from .contents import Found, SuiteContents

# The prefixes of benchmarks' names, each with its spelling in CamelCase.
_PREFIXES = {
    "time": "Time",
    "peakmem": "PeakMem",
    "mem": "Mem",
    "timeraw": "Timeraw",
    "track": "Track",
}


def discover(folder: str, left_out: Collection[str] = ()) -> SuiteContents:
    """Search every module of the folder, but those that are `left_out`."""
    contents = SuiteContents()
    for name in module_files(Path(folder)):
        if name in left_out:
            continue
        try:
            module = import_from_suite(folder, name)
        except (Exception, SystemExit) as error:
            contents.add_broken(name or "__init__", Benchmark.of(folder, name), describe(error))
            continue
        for path, function in _functions(module):
            _add_function(folder, name, module, path, function, contents)
    return contents


def module_files(folder: Path) -> dict[str, Path]:
    """Find the file of each module, by its name. A sub-folder counts only if it is a package."""
    files = {}
    seen = set()

    def search(package: Path, prefix: str) -> None:
        if package.resolve() in seen:  # a link may lead back
            return
        seen.add(package.resolve())
        if (package / "__init__.py").is_file():
            files[prefix.rstrip(".")] = package / "__init__.py"
        for _, name, is_package in pkgutil.iter_modules([str(package)]):
            if is_package:
                search(package / name, f"{prefix}{name}.")
            elif name != "__main__":
                files[prefix + name] = package / f"{name}.py"

    search(folder, "")
    # A stored history lists its cells in the order of their files.
    return dict(sorted(files.items(), key=lambda item: item[1]))


def prefix_of(name: str) -> str | None:
    for prefix, in_camel_case in _PREFIXES.items():
        if re.match(rf"{prefix}_.|{in_camel_case}[A-Z_].", name):
            return prefix
    return None


def _add_function(
    folder: str,
    module_name: str,
    module: ModuleType,
    path: str,
    function: Any,
    contents: SuiteContents,
) -> None:
    full_name = f"{module_name}.{path}" if module_name else path
    name = getattr(function, "benchmark_name", full_name)
    prefix = prefix_of(name.rpartition(".")[2])
    if not prefix:
        return
    try:
        suite_function = SuiteFunction.at(module, path)
        digest = suite_function.source_digest()
        choices = suite_function.combinations()
        timeout = suite_function.attribute("timeout")
    except (Exception, SystemExit):  # running it will fail in the same way, and say why
        benchmark = Benchmark.of(folder, module_name, path, prefix=prefix)
        contents.benchmarks[name] = Found(benchmark, choices=0)
        return
    if not choices:  # running it will show it as skipped
        contents.benchmarks[name] = Found(Benchmark.of(folder, module_name, path), choices=0)
    if not isinstance(timeout, (int, float)):
        timeout = None
    for position, params in enumerate(choices):
        benchmark = Benchmark.of(folder, module_name, path, params, prefix, digest)
        # Two functions may state the same `benchmark_name`, and neither must be lost.
        is_taken = name + params in contents.benchmarks
        unique_name = (full_name if is_taken else name) + params
        contents.benchmarks[unique_name] = Found(benchmark, timeout, position, len(choices))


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
