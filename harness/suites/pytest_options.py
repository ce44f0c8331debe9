"""How pytest is started: with the project's settings, but for those that measure or select."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from .sources import pytest_files

# Options in `addopts` for measuring, coverage and parallel runs. Their plugins may be absent.
_DROPPED = re.compile(
    r"--(benchmark-|codspeed|cov$|cov[=-]|no-cov|numprocesses|dist$|dist=|doctest-)|-n(\d+|auto)?$"
)
_MARKERS = ("benchmark", "codspeed_benchmark")
# A conftest.py may ask for these, and skip its benchmarks unless they are set so.
_FLAGS = {
    "benchmark-only": True,
    "benchmark-enable": True,
    "benchmark-disable": False,
    "benchmark-skip": False,
    "codspeed": True,
}


def command_line(folder: Path, scratch: Path) -> list[str]:
    own = scratch / f"pytest-{os.getpid()}"
    own.mkdir(exist_ok=True)
    settings = [f"cache_dir={own / 'cache'}", "required_plugins=", "faulthandler_timeout=0"]
    arguments = [str(folder), "-p", "no:benchmark", "-p", "no:codspeed", "-s", "--tb=no"]
    arguments.append(f"--basetemp={own / 'temp'}")
    for setting in settings:
        arguments += ["-o", setting]
    return arguments


class Options:
    """A plugin of pytest."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_load_initial_conftests(self, early_config: Any, args: list[str]) -> Iterator[None]:
        # The value of a dropped option stays, and is taken for a path. Those are replaced below.
        args[:] = [argument for argument in args if not _DROPPED.match(argument)]
        early_config.known_args_namespace.cov_source = []  # pytest-cov has read it already
        yield

    @pytest.hookimpl(tryfirst=True)
    def pytest_configure(self, config: Any) -> None:
        config.args = [str(self._folder)]
        # Such files as bench_parse.py are usually named on pytest's command line.
        for file in pytest_files(self._folder):
            config.addinivalue_line("python_files", glob.escape(str(file)))
        # A project's usual run may well leave its benchmarks out.
        config.option.markexpr = ""
        config.option.keyword = ""
        config.option.maxfail = 0
        config.option.randomly_seed = 1  # or pytest-randomly gives each version other data
        for flag, value in _FLAGS.items():
            vars(config.option).setdefault(f"--{flag}", value)
            vars(config.option).setdefault(flag.replace("-", "_"), value)
        for marker in _MARKERS:
            config.addinivalue_line("markers", f"{marker}: a benchmark")

    def pytest_plugin_registered(self, plugin: object, manager: Any) -> None:
        """Let a conftest.py keep its hooks of pytest-benchmark, which are never called."""
        for name in dir(plugin):
            if name.startswith("pytest_benchmark_") and hasattr(manager.hook, name):
                for implementation in getattr(manager.hook, name).get_hookimpls():
                    implementation.optionalhook = True

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_timeout_set_timer(self) -> bool:
        """Keep pytest-timeout from ending a test that waits while it is measured."""
        return True


def is_marked(item: pytest.Item) -> bool:
    return any(map(item.get_closest_marker, _MARKERS))
