"""Whatever a repository could supply comes from that side's build. No test here needs an index."""

import json
import shutil
import site
import subprocess
import zipfile
from pathlib import Path

import pytest
from repositories import CELL, holder, package, peaks, version

from chordalbench.algorithms import InputError
from chordalbench.harness.versions import builds
from chordalbench.harness.versions.projects import module_names

HOOK = """
import importlib.util, pathlib, sys

class Hook:
    def find_spec(self, name, *_):
        if name.split(".")[0] == "pkg":
            pathlib.Path(__file__).with_name("asked").touch()
        if name in ("pkg._core", "pkg._gone"):
            return importlib.util.spec_from_file_location(name, {!r})

sys.meta_path.insert(0, Hook())
"""
BENCH = {"bench.py": "from pkg import work\n"}


def compare(cli, subject="bench.py:work"):
    return cli("compare", "HEAD~", "HEAD", "--subject", subject, *CELL)


@pytest.fixture(autouse=True)
def memory_alone(monkeypatch, without_valgrind):
    monkeypatch.setattr("chordalbench.experiments.commands.tracking._WORTH_MORE_SIZES", 1e9)


@pytest.fixture
def users_site(tmp_path, monkeypatch):
    """A folder of the surrounding environment."""
    folder = tmp_path.with_name(tmp_path.name + "-user") / "site-packages"
    folder.mkdir(parents=True)
    monkeypatch.setattr(builds, "site_folders", lambda: [*site.getsitepackages(), str(folder)])
    return folder


@pytest.mark.slow
def test_no_hook_of_the_environment_is_asked_for_the_repositorys_modules(cli, commit, users_site):
    (stale := users_site / "stale.py").write_text(holder(5_000_000))
    (users_site / "hook.py").write_text(HOOK.format(str(stale)))
    (users_site / "hook.pth").write_text("import hook\n")
    init = "try:\n    from ._gone import work\nexcept ImportError:\n    from ._core import work\n"
    files = package("pkg") | {"pkg/__init__.py": "", "pkg/api.py": init}
    commit(files | {"pkg/_core.py.in": holder(100_000)})
    commit({"pkg/_core.py.in": holder(300_000)})
    assert peaks(compare(cli, "pkg/api.py:work")) == [1e5, 3e5]
    in_a_child = [version("HEAD").python, "-c", "import pkg.api; print(pkg._core.__file__)"]
    assert "/env/" in subprocess.check_output(in_a_child, text=True)
    assert not (users_site / "asked").exists()


@pytest.mark.slow
def test_a_sibling_at_any_depth_is_built_though_an_index_has_its_name(
    cli, commit, write, monkeypatch, tmp_path
):
    index = tmp_path.with_name(tmp_path.name + "-index")
    index.mkdir()
    with zipfile.ZipFile(index / "inner-9-py3-none-any.whl", "w") as wheel:
        wheel.writestr("inner/__init__.py", holder(5_000_000))
        wheel.writestr(
            "inner-9.dist-info/METADATA", "Metadata-Version: 2.1\nName: inner\nVersion: 9"
        )
        wheel.writestr("inner-9.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr("inner-9.dist-info/RECORD", "")
    monkeypatch.setenv("PIP_FIND_LINKS", str(index))
    deep = "vendor/a/b/c/"
    files = BENCH | package("pkg", dependencies=["Inner"]) | package("inner", deep)
    commit(
        files | {"pkg/__init__.py": "from inner import work", f"{deep}inner/__init__.py": holder()}
    )
    commit({f"{deep}inner/__init__.py": holder(300_000)})
    done = compare(cli)
    assert peaks(done) == [1e5, 3e5]
    assert json.loads(done.stdout)["culprit"]["file"] == f"{deep}inner/__init__.py"


@pytest.mark.parametrize(("name", "is_refused"), [("psutil", True), ("example", False)])
@pytest.mark.slow
def test_an_installed_copy_of_a_project_that_was_not_built(cli, commit, name, is_refused):
    """An example's module that is merely named like another project's stands in for nothing."""
    files = {"bench.py": "__import__('psutil')\n" + holder(), "inner/psutil/__init__.py": ""}
    commit(files | package(name, "inner/"))
    commit({"bench.py": "__import__('psutil')\n" + holder(300_000)})
    done = compare(cli)
    assert (done.returncode, "has its own psutil" in done.stderr) == (1 + is_refused, is_refused)


@pytest.mark.parametrize("source", ['{ path = "../absent" }', '{ git = "file:///absent" }'])
def test_a_source_outside_the_repository_is_borrowed_or_refused(commit, source):
    def declaring(name):
        return package("pkg", "", [name], f"[tool.uv.sources]\n{name} = {source}")

    with pytest.raises(InputError, match="takes absent from outside the repository"):
        version(commit(declaring("absent")))
    assert version(commit(declaring("psutil"))).contents.is_package


@pytest.mark.parametrize("more", ["", "[tool.uv]\npackage = false"])
@pytest.mark.slow
def test_an_application_is_compared_as_plain_scripts(cli, commit, more):
    text = f'[project]\nname = "app"\nversion = "1"\ndependencies = ["pkg"]\n{more}'
    files = {"pyproject.toml": text, "main.py": "from lib import work", "lib.py": holder()}
    commit(files | package("pkg", "inner/") | {"inner/pkg/__init__.py": ""})
    commit({"lib.py": "__import__('pkg')\n" + holder(300_000)})
    assert peaks(compare(cli, "main:work")) == [1e5, 3e5]


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize(
    ("place", "message"), [("tree", "from your working tree"), ("system", "has its own libwork.so")]
)
def test_a_shared_library_from_elsewhere_is_refused(cli, commit, write, users_site, place, message):
    write("work.c", "int work(void) { return 1; }")
    subprocess.run(["cc", "-shared", "-o", "libwork.so", "work.c"], check=True)
    library = (
        Path("libwork.so").resolve() if place == "tree" else shutil.copy("libwork.so", users_site)
    )
    commit({"bench.py": f"import ctypes\ndef work(g):\n    ctypes.CDLL({str(library)!r}).work()\n"})
    commit({})
    done = compare(cli)
    assert done.returncode == 2 and message in done.stderr


def test_a_namespace_is_no_module_of_the_repositorys():
    files = ["acme/core/__init__.py", "acme/core/deep/x.py", "acme/one.py", "_fast.cp311.so"]
    files += ["pkg/__init__.py", "pkg/data/y.py", "not-a-name/z.py", "notes.txt"]
    assert module_names(map(Path, files)) == {"acme.core", "acme.one", "_fast", "pkg"}


@pytest.mark.slow
def test_the_output_says_which_changed_files_ran(cli, commit):
    names = ["pkg/used.py", "pkg/idle.py", "pkg/unused.py", "core.c"]
    files = package("pkg") | {"pkg/__init__.py": "from . import idle\nfrom .used import work\n"}
    commit(BENCH | files | dict.fromkeys(names, holder()))
    commit(dict.fromkeys(names, holder() + "# edited\n"))
    answer = json.loads(compare(cli).stdout)
    states = ["ran", "imported", "not imported", "not traced"]
    assert answer["changed_files"] == dict(zip(names, states, strict=True))
    assert "never imported: pkg/unused.py" in Path(answer["run"], "report.html").read_text()
