"""One asv benchmark as a call's input: its cache, set-up and tear-down. This runs in a worker."""

import contextlib
import functools
import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..failures import CellFailure, failure_of
from ..subjects.forks import can_fork, in_fork
from ..subjects.loading import MissingSubject
from ..subjects.seeding import seed_random
from ..subjects.signatures import binding_fault
from ..subjects.specs import Source, SubjectSpec
from ..targets.benchmark import Benchmark
from .asv_discovery import SuiteFunction, import_from_suite

# Each version has its own `setup_cache` results. This key is read before any benchmark can change
# the working folder.
_VERSION = f"{sys.prefix} {os.getcwd()}"


class BenchmarkInput:
    """A benchmark, with the attributes of `arguments.Input` that a call needs.

    Its arguments are the benchmark's function, and then that function's own.
    """

    is_of_objects = True
    keywords: dict[str, Any] = {}
    sizes: dict[str, int] = {}
    fingerprint = None

    def __init__(self, subject: SubjectSpec[Benchmark], source: Source, scratch: Path) -> None:
        benchmark = subject.target
        module = import_from_suite(benchmark.folder, benchmark.module)
        owner, _, name = benchmark.path.partition(".")
        if not hasattr(module, owner) or (name and not hasattr(getattr(module, owner), name)):
            raise MissingSubject(f"the suite has no {benchmark.path} in this version")
        suite_function = SuiteFunction.at(module, benchmark.path)
        self._suite_function = suite_function
        params = suite_function.combinations().get(benchmark.params)
        if params is None:
            raise MissingSubject("the benchmark has other parameters in this version")
        if suite_function.attribute("skip_benchmark") or params in suite_function.attribute(
            "skip_params", []
        ):
            raise _declined("it is marked to be skipped")
        self._folder, cache = _cache_of(suite_function.attribute("setup_cache"), scratch)
        self._own = params if cache is None else (cache, *params)
        # Set-ups run from the module inwards, and tear-downs outwards.
        self._setups = suite_function.hooks("setup")[::-1]
        self._teardowns = suite_function.hooks("teardown")
        self._is_set_up = False
        self.file = getattr(module, "__file__", "")
        self.is_fresh = bool(self._setups or self._teardowns)
        self.is_made_late = self.is_fresh  # a set-up must run in the process that makes the call
        # Only a mem_ benchmark is measured by what it returns.
        self.function = _returning if benchmark.prefix == "mem" else _discarding

    @staticmethod
    def load(benchmark: Benchmark) -> None:
        import_from_suite(benchmark.folder, benchmark.module)

    def arguments(self) -> list[Any]:
        self.release()
        os.chdir(self._folder)
        with _running("setup"):
            for setup in self._setups:
                self._call_hook(setup)
        self._is_set_up = True
        return [self._suite_function.function, *self._own]

    def release(self) -> None:
        if self._is_set_up:
            self._is_set_up = False
            try:
                for teardown in self._teardowns:
                    self._call_hook(teardown)
            except Exception as error:
                raise failure_of(error, "in teardown: ") from None

    def failure(self, error: Exception, arguments: list[Any]) -> Exception:
        """Choose what to raise. In the benchmark itself, only asv's SkipNotImplemented skips it."""
        return _declined(str(error)) if type(error).__name__ == "SkipNotImplemented" else error

    def _call_hook(self, hook: Callable[..., Any]) -> None:
        # A module's hook serves all its benchmarks, so it need not take their parameters.
        if binding_fault(hook, list(self._own), {}) and not binding_fault(hook, [], {}):
            hook()
        else:
            hook(*self._own)


def _returning(benchmark: Callable[..., Any], *arguments: Any) -> Any:
    return benchmark(*arguments)


def _discarding(benchmark: Callable[..., Any], *arguments: Any) -> None:
    benchmark(*arguments)


def _cache_of(setup_cache: Any, scratch: Path) -> tuple[Path, Any]:
    """Return the folder to run in, and what `setup_cache` gave there. It runs once a version."""
    code = getattr(inspect.unwrap(setup_cache), "__code__", None) if setup_cache else None
    place = f"{code.co_filename} {code.co_firstlineno}" if code else ""
    name = hashlib.sha256(f"{_VERSION} {place}".encode()).hexdigest()[:16]
    folder = scratch / f"suite-{name}"
    folder.mkdir(exist_ok=True)
    if not setup_cache:
        return folder, None
    stored = folder.with_suffix(".pickle")
    if not stored.exists():
        fill = functools.partial(_fill_cache, setup_cache, folder)
        # A fork keeps `setup_cache` from leaving traces here, but would lose any threads.
        stored.write_bytes(in_fork(fill) if can_fork() else fill())
    return folder, pickle.loads(stored.read_bytes())


def _fill_cache(setup_cache: Callable[[], Any], folder: Path) -> bytes:
    os.chdir(folder)
    with _running("setup_cache"):
        return pickle.dumps(setup_cache())


@contextlib.contextmanager
def _running(hook: str) -> Iterator[None]:
    seed_random(1)
    try:
        yield
    except NotImplementedError as error:
        raise _declined(str(error) or f"its {hook} raises NotImplementedError") from None
    except (Exception, SystemExit) as error:
        raise failure_of(error, f"in {hook}: ") from None


def _declined(reason: str) -> CellFailure:
    return CellFailure("unavailable", f"the suite skips it: {reason[:200]}", "declined")
