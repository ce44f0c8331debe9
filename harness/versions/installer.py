"""Running pip in a version's environment, and finding the cause when it fails."""

import ast
import functools
import importlib.util
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .projects import BuildError

_BUILD_LIMIT = 1800  # seconds
# The user's settings that say where packages come from. All others are left out, since they may
# say where packages go, or that none do.
_KEPT_SETTINGS = {
    *("index-url", "extra-index-url", "no-index", "find-links", "constraint", "build-constraint"),
    *("pre", "only-binary", "no-binary", "prefer-binary", "uploaded-prior-to"),
    *("trusted-host", "cert", "client-cert", "proxy", "keyring-provider", "no-input"),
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


def install(
    python: Path, site_folders: Sequence[str], arguments: Sequence[str], pins: Sequence[str] = ()
) -> None:
    """Run `pip install` with these arguments, in the environment of `python`.

    What is in `site_folders` counts as installed. They are passed as PYTHONPATH, which pip keeps
    out of an isolated build. `pins` are constraints, which hold for that build's tools too.
    """
    # `python` is env/bin/python in the version's folder.
    folder = python.parents[2]
    settings = dict(_users_settings(python))
    if pins:
        constraints = folder / "constraints.txt"
        constraints.write_text("\n".join(pins), "utf-8")
        keys = ["constraint"]
        if "no-build-isolation" not in settings:
            keys.append("build-constraint")
        for key in keys:
            settings[key] = f"{settings.get(key, '')} {constraints.as_uri()}"
    settings |= {"config-file": os.devnull, "disable-pip-version-check": "1"}
    environment = _without_pip_settings() | {
        _variable(key): value for key, value in settings.items()
    }
    environment["PYTHONPATH"] = os.pathsep.join(site_folders)
    command = [python, "-P", "-m", "pip", "install", "--quiet"]
    log = folder / "build.log"
    try:
        status = run_logged([*command, *arguments], log, env=environment)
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
    has_pip = importlib.util.find_spec("pip")
    environment = _without_pip_settings() | {"PIP_QUIET": "0"}
    for name in (*map(_variable, _KEPT_SETTINGS), "PIP_CONFIG_FILE"):
        if name in os.environ:
            environment[name] = os.environ[name]
    listing = _list_settings(sys.executable if has_pip else str(python), tuple(environment.items()))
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


def _without_pip_settings() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}


def _variable(key: str) -> str:
    return "PIP_" + key.upper().replace("-", "_")
