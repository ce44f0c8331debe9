"""Running pip in a version's environment, and finding the cause when it fails."""

import ast
import functools
import importlib.util
import os
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement

from .declarations.declared import Index
from .environment import Environment
from .projects import BuildError

_BUILD_LIMIT = 1800  # seconds
_PLACES = ("index-url", "extra-index-url", "no-index", "find-links")
_TRUE = ("1", "true", "yes", "on", "y", "t")
# The user's settings that say where packages come from. All others are left out, since they may
# say where packages go, or that none do.
_KEPT_SETTINGS = {
    *_PLACES,
    *("constraint", "build-constraint"),
    *("pre", "only-binary", "no-binary", "prefer-binary", "uploaded-prior-to"),
    *("trusted-host", "cert", "client-cert", "proxy", "keyring-provider"),
    *("timeout", "default-timeout", "retries", "cache-dir", "no-cache-dir"),
    *("no-build-isolation", "config-settings"),
}
_SECTIONS = ("global", "install", ":env:")  # a later one overrides an earlier
# A line such as "ValueError: ...", "a.c:3: error: ..." or Rust's "error[E0308]: ...".
_ERROR = re.compile(r"(^|[\s:])(\w*Error|\w*Exception|error|ERROR)(\[\w+\])?: \S|^CMake Error")
# pip quotes a tool between "[12 lines of output]" and "[end of output]". This is the innermost.
_TOOL_OUTPUT = re.compile(
    r"lines of output\]((?:(?!lines of output\]).)*?)\[end of output\]", re.DOTALL
)


class Pip:
    def __init__(self, environment: Environment, index: Index | None = None) -> None:
        """Set up pip for an environment. `index` takes the place of all the user's."""
        self.environment = environment
        self._settings = _users_settings(environment.python)
        self.has_no_index = self._settings.get("no-index", "0").lower() in _TRUE
        self.certificates = self._settings.get("cert")
        if index and not self.is_ordinary(index):
            self._settings = self._settings_for(index)

    def is_ordinary(self, index: Index) -> bool:
        """Tell whether it is the public index, for which the user's settings may name a mirror."""
        return index.url.rstrip("/") == _public_index(_python_with_pip(self.environment.python))

    def install(
        self, wanted: Sequence[str], origins: Mapping[str, str] = {}, pins: Sequence[str] = ()
    ) -> None:
        """Install requirements or folders. What the environment can borrow counts as installed.

        `origins` has the end of a constraint for some names, and holds for a build's tools too.
        `pins` are constraints that do not.
        """
        arguments = ["install"]
        if pins:
            file = self.environment.folder / "pins.txt"
            file.write_text("\n".join(pins), "utf-8")
            arguments += ["--constraint", str(file)]
        self._run([*arguments, "--", *wanted], self._settings, origins)

    def install_alone(self, release: str) -> None:
        """Install a release without its dependencies, even if it could be borrowed."""
        self._run(["install", "--ignore-installed", "--no-deps", release], self._settings, {})

    def make_wheel(
        self, wanted: str, folder: Path, index: Index | None, origins: Mapping[str, str]
    ) -> None:
        """Put one package's wheel into `folder`. With an `index`, no other is asked."""
        settings = self._settings
        if index:
            settings = self._settings_for(index)
            name = Requirement(wanted).name
            origins = {other: origins[other] for other in origins if other != name}
        arguments = ["wheel", "--no-deps", "--wheel-dir", str(folder), "--", wanted]
        self._run(arguments, settings, origins)

    def _settings_for(self, index: Index) -> dict[str, str]:
        settings = {key: value for key, value in self._settings.items() if key not in _PLACES}
        if index.is_flat:
            return settings | {"no-index": "1", "find-links": index.url}
        if self.has_no_index and not index.url.startswith("file:"):
            return settings | {"no-index": "1"}
        return settings | {"index-url": index.url}

    def _run(
        self, arguments: list[str], settings: Mapping[str, str], origins: Mapping[str, str]
    ) -> None:
        folder = self.environment.folder
        settings = dict(settings)
        if origins:
            constraints = folder / "constraints.txt"
            constraints.write_text("\n".join(map("".join, origins.items())), "utf-8")
            keys = ["constraint"]
            if "no-build-isolation" not in settings:
                keys.append("build-constraint")
            for key in keys:
                settings[key] = f"{settings.get(key, '')} {constraints.as_uri()}"
        settings |= {"config-file": os.devnull, "disable-pip-version-check": "1"}
        variables = _without_pip_settings()
        variables |= {_variable(key): value for key, value in settings.items()}
        # pip keeps PYTHONPATH out of an isolated build.
        variables["PYTHONPATH"] = os.pathsep.join(self.environment.search_path)
        command = [self.environment.python, "-P", "-m", "pip", "--quiet", "--no-input", *arguments]
        log = folder / "build.log"
        try:
            status = run_logged(command, log, env=variables)
        except BuildError as error:
            raise BuildError(f"{error}; see {log}") from None
        if status:
            cause = cause_in(log.read_text(errors="replace")).replace(f"{folder}/source/", "")
            raise BuildError(f"{cause[:300]}; see {log}")


def run_logged(command: Any, log: Path, **options: Any) -> int:
    """Run one step of a build, with all its output in the log. Returns its exit status."""
    try:
        with log.open("wb") as stream:
            return subprocess.run(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=stream,
                timeout=_BUILD_LIMIT,
                **options,
            ).returncode
    except subprocess.TimeoutExpired:
        raise BuildError(f"it took over {_BUILD_LIMIT} s") from None


def cause_in(log: str) -> str:
    """Find in a log the first error of the innermost tool that failed. Later ones repeat it."""
    innermost = _TOOL_OUTPUT.search(log)
    text = re.sub(r"\x1b\[[0-9;]*[mK]", "", innermost[1] if innermost else log)  # colours
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    for index, line in enumerate(lines):
        if _ERROR.search(line):
            return " ".join(lines[index : index + 2]) if line.endswith(":") else line
    return lines[-1] if lines else "pip gave no reason"


def _users_settings(python: Path) -> dict[str, str]:
    """Read the user's settings for pip from its files and variables, as pip itself does."""
    environment = _without_pip_settings() | {"PIP_QUIET": "0"}
    for name in (*map(_variable, _KEPT_SETTINGS), "PIP_CONFIG_FILE"):
        if name in os.environ:
            environment[name] = os.environ[name]
    listing = _list_settings(_python_with_pip(python), tuple(environment.items()))
    settings = {}
    for section in _SECTIONS:
        for key, value in re.findall(rf"(?m)^{section}\.([\w-]+)=(['\"].*)$", listing):
            if key in _KEPT_SETTINGS:
                settings[key] = ast.literal_eval(value)
    return settings


@functools.cache
def _list_settings(python: str, environment: tuple[tuple[str, str], ...]) -> str:
    command = [python, "-P", "-m", "pip", "config", "list"]
    done = subprocess.run(command, env=dict(environment), capture_output=True, text=True)
    if done.returncode:  # going on without them could reach an index that the user has ruled out
        raise BuildError(f"pip cannot read its settings: {cause_in(done.stdout + done.stderr)}")
    return done.stdout


@functools.cache
def _public_index(python: str) -> str:
    """Ask pip for the address of the index that it uses by default."""
    variables = _without_pip_settings() | {"PIP_CONFIG_FILE": os.devnull, "COLUMNS": "1000"}
    command = [python, "-P", "-m", "pip", "download", "--help"]
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    found = re.search(r"\(default\s+(https://\S+?)/?\)", done.stdout)
    if not found:
        raise BuildError("pip does not say which index it uses by default")
    return found[1]


def _python_with_pip(python: Path) -> str:
    """Choose our own interpreter, unless only the version's environment has a pip."""
    return sys.executable if importlib.util.find_spec("pip") else str(python)


def _without_pip_settings() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}


def _variable(key: str) -> str:
    return "PIP_" + key.upper().replace("-", "_")
