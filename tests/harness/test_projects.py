"""Projects of each kind with a planted slowdown. They fetch real build tools from pip's index."""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from repositories import git

from chordalbench.harness.versions.builds import site_folders

pytestmark = pytest.mark.slow

AT_START = dict(os.environ)
IN_PYTHON = "def spin():\n    for _ in range(1000 * FACTOR):\n        pass\n"
IN_C = """
    #include <Python.h>
    static PyObject *spin(PyObject *self, PyObject *unused) {
        for (volatile long turn = 0; turn < 20000L * FACTOR; turn++) {}
        Py_RETURN_NONE;
    }
    static PyMethodDef methods[] = {{"spin", spin, METH_NOARGS, NULL}, {NULL}};
    static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_core", NULL, -1, methods};
    PyMODINIT_FUNC PyInit__core(void) { return PyModule_Create(&module); }
"""
INIT = '"""A package."""\nfrom ._core import spin\n'


def project(name, requires=None, backend=None, more=""):
    text = f'[project]\nname = "{name}"\nversion = "1"\ndescription = "A package"\n{more}\n'
    if requires:
        text += f'[build-system]\nrequires = ["{requires}"]\nbuild-backend = "{backend}"\n'
    return text


def hatched(name, more=""):
    return project(name, "hatchling", "hatchling.build", more)


def pure(folder=""):
    return {f"{folder}planted/__init__.py": INIT, f"{folder}planted/_core.py": IN_PYTHON}


def depending_on_iniconfig(sibling, source):
    """The index has an `iniconfig` too, and so has the environment that runs these tests."""
    more = f'dependencies = ["iniconfig"]\n[tool.uv.sources]\niniconfig = {source}\n'
    return {
        "pyproject.toml": hatched("planted", more),
        "src/planted/__init__.py": "from iniconfig import spin\n",
        f"{sibling}/pyproject.toml": hatched("iniconfig"),
        f"{sibling}/src/iniconfig/__init__.py": IN_PYTHON,
    }


COMPILED = {"src/planted/__init__.py": INIT, "core.c": IN_C}
POETRY = """
    [tool.poetry]
    name = "{}"
    version = "1"
    description = ""
    authors = []
    [build-system]
    requires = ["poetry-core"]
    build-backend = "poetry.core.masonry.api"
"""
# The files of each, and the folders that its developer would install as editable.
KINDS = {
    "setuptools": (
        {
            "pyproject.toml": project("planted", "setuptools", "setuptools.build_meta"),
            "setup.py": "from setuptools import Extension, setup\n"
            "setup(packages=['planted'], ext_modules=[Extension('planted._core', ['core.c'])])",
            "planted/__init__.py": INIT,
            "core.c": IN_C,
        },
        ["."],
    ),
    "hatchling": ({"pyproject.toml": hatched("planted"), **pure("src/")}, ["."]),
    "flit": (
        {"pyproject.toml": project("planted", "flit_core", "flit_core.buildapi"), **pure()},
        ["."],
    ),
    "poetry": ({"pyproject.toml": POETRY.format("planted"), **pure()}, ["."]),
    "poetry with a path dependency": (
        {
            "pyproject.toml": POETRY.format("planted")
            + '[tool.poetry.dependencies]\niniconfig = { path = "libs/inner", develop = true }',
            "planted/__init__.py": "from iniconfig import spin\n",
            "libs/inner/pyproject.toml": POETRY.format("iniconfig"),
            "libs/inner/iniconfig/__init__.py": IN_PYTHON,
        },
        ["libs/inner", "."],
    ),
    "scikit-build-core": (
        {
            "pyproject.toml": project("planted", "scikit-build-core", "scikit_build_core.build"),
            "CMakeLists.txt": """
                cmake_minimum_required(VERSION 3.18)
                project(planted C)
                find_package(Python COMPONENTS Interpreter Development.Module REQUIRED)
                python_add_library(_core MODULE core.c WITH_SOABI)
                install(TARGETS _core DESTINATION planted)
            """,
            **COMPILED,
        },
        ["."],
    ),
    "meson-python": (
        {
            "pyproject.toml": project("planted", "meson-python", "mesonpy"),
            "meson.build": """
                project('planted', 'c')
                py = import('python').find_installation(pure: false)
                py.extension_module('_core', 'core.c', install: true, subdir: 'planted')
                py.install_sources('src/planted/__init__.py', subdir: 'planted')
            """,
            **COMPILED,
        },
        ["."],
    ),
    "uv workspace": (
        depending_on_iniconfig("packages/inner", "{ workspace = true }"),
        ["packages/inner", "."],
    ),
    "uv path source": (
        depending_on_iniconfig("a/b/c/vendor/inner", '{ path = "a/b/c/vendor/inner" }'),
        ["a/b/c/vendor/inner", "."],
    ),
    "uv workspace without a root": (
        {
            "pyproject.toml": '[tool.uv.workspace]\nmembers = ["packages/*"]\n',
            "packages/one/pyproject.toml": project("planted", "uv_build", "uv_build"),
            **pure("packages/one/src/"),
        },
        ["packages/one"],
    ),
    "uv application": (
        {
            "pyproject.toml": project("tool", more='dependencies = ["planted"]'),
            "main.py": "",
            "other.py": "",
            "inner/pyproject.toml": hatched("planted"),
            **pure("inner/src/"),
        },
        ["inner"],
    ),
}


@pytest.fixture
def with_index(commit, monkeypatch):
    for name in ("https_proxy", "no_proxy", "PIP_NO_INDEX"):
        monkeypatch.delenv(name)
        if name in AT_START:
            monkeypatch.setenv(name, AT_START[name])


def developers_python(folder, editables):
    """An environment that has chordalbench, and the working tree installed as editable."""
    venv.create(folder, symlinks=True)
    (site_packages,) = folder.glob("lib/*/site-packages")
    lines = (f"import site; site.addsitedir({path!r})\n" for path in site_folders())
    (site_packages / "zz.pth").write_text("".join(lines))
    python = folder / "bin" / "python"
    for project in editables:
        command = [python, "-m", "pip", "install", "--quiet", "--no-deps", "--editable", project]
        subprocess.run(command, check=True)
    return python


@pytest.mark.parametrize("is_editable", [False, True], ids=["plain", "editable"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.usefixtures("clock_in_subprocesses")
def test_a_planted_slowdown_is_found(commit, with_index, tmp_path, kind, is_editable):
    files, editables = KINDS[kind]
    if "core.c" in files and not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    bench = {"bench.py": "from planted import spin\ndef work(g):\n    spin()\n"}
    for factor in ("1", "50"):
        commit(bench | {name: text.replace("FACTOR", factor) for name, text in files.items()})
    python = sys.executable
    if is_editable:
        python = developers_python(tmp_path.with_name(f"{tmp_path.name}-env"), editables)
    before = git("status", "--short", "--ignored")
    command = [python, "-m", "chordalbench.cli", "compare", "HEAD~", "HEAD", "--json"]
    options = ["--subject", "bench.py:work", "--size", "20", "--out", f"{tmp_path}-run"]
    done = subprocess.run([*command, *options], capture_output=True, text=True)
    assert done.returncode == 1, done.stderr + done.stdout
    answer = json.loads(done.stdout)
    ((changed, state),) = answer["changed_files"].items()
    assert answer["libraries_loaded"] if changed == "core.c" else state == "ran"
    (cell,) = answer["cells"]
    assert cell["verdict"] == "regressed" and cell["time_ratio"]["value"] > 10, cell
    assert git("status", "--short", "--ignored") == before


@pytest.mark.parametrize("kind", ["setuptools", "scikit-build-core", "meson-python"])
def test_a_failed_build_shows_the_compilers_line(cli, commit, with_index, kind):
    commit(KINDS[kind][0] | {"bench.py": "def work(g): pass\n"})
    done = cli("compare", "HEAD", "HEAD", "--subject", "bench.py:work")
    assert done.returncode == 2 and "core.c:4:" in done.stderr and "FACTOR" in done.stderr
    assert Path(done.stderr.split("; see ")[1].strip()).is_file()
