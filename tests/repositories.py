"""Scratch git repositories, and functions to put in them."""

import json
import subprocess
from pathlib import Path

from chordalbench.harness.versions import builds
from chordalbench.harness.versions.repository import Repository

CELL = ["--family", "path", "--size", 10, "--json"]
# Memory is the planted change wherever a verdict is asserted, as it does not depend on the load.
HOLDER = "def work(g):\n    return len(bytes({size})) * 0 + {answer}\n"
PROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import pathlib, zipfile

def build_wheel(folder, *_, version="1", source=None, **__):
    name, info = f"tinylib-{version}-py3-none-any.whl", f"tinylib-{version}.dist-info"
    with zipfile.ZipFile(f"{folder}/{name}", "w") as wheel:
        wheel.writestr("tinylib.py", source or pathlib.Path("template.txt").read_text())
        wheel.writestr(
            f"{info}/METADATA", f"Metadata-Version: 2.1\\nName: tinylib\\nVersion: {version}"
        )
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        wheel.writestr(f"{info}/RECORD", "")
    return name
"""


def git(*arguments):
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    return subprocess.check_output(["git", *identity, *arguments], text=True).strip()


def holder(size=100_000, answer=0):
    return HOLDER.format(size=size, answer=answer)


def version(name):
    return builds.revision(Repository.around(Path.cwd()), name, lambda message: None)


def peaks(done):
    assert done.returncode in (0, 1), done.stderr
    (cell,) = json.loads(done.stdout)["cells"]
    return [round(cell[side]["peak_bytes"], -5) for side in ("old", "new")]
