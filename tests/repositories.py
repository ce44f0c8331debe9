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
# It packs the folder of the project's name, and makes a module of each template there.
PACKING_BACKEND = """
import pathlib, tomllib, zipfile

def build_wheel(folder, *_, **__):
    project = tomllib.loads(pathlib.Path("pyproject.toml").read_text())["project"]
    name = project["name"]
    file, info = f"{name}-1-py3-none-any.whl", f"{name}-1.dist-info"
    lines = ["Metadata-Version: 2.1", f"Name: {name}", "Version: 1"]
    lines += [f"Requires-Dist: {each}" for each in project["dependencies"]]
    with zipfile.ZipFile(f"{folder}/{file}", "w") as wheel:
        for path in pathlib.Path(name).glob("*.*"):
            wheel.write(path, str(path).removesuffix(".in"))
        wheel.writestr(f"{info}/METADATA", "\\n".join(lines))
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        wheel.writestr(f"{info}/RECORD", "")
    return file
"""


def package(name, folder="", dependencies=(), more=""):
    text = f'[project]\nname = "{name}"\ndependencies = {list(dependencies)}\n{more}\n'
    text += '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    return {f"{folder}pyproject.toml": text, f"{folder}backend.py": PACKING_BACKEND}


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
