"""Repositories as people have them. Each side must run its own code, or be refused."""

import json
import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pytest
from repositories import BACKEND, CELL, PROJECT, git, holder, peaks, version

from chordalbench.algorithms import InputError
from chordalbench.harness.versions import builds, cache


@pytest.fixture
def clone(commit, tmp_path, monkeypatch):
    """A repository of two commits, and a function that enters a clone of it."""
    commit({"lib.py": holder(100_000)})
    git("branch", "-M", "main")
    git("checkout", "-q", "-b", "feature")
    commit({"lib.py": holder(300_000)})
    git("config", "uploadpack.allowFilter", "true")

    def clone(*options):
        git("clone", "-q", *options, tmp_path.as_uri(), "clone")
        monkeypatch.chdir("clone")

    return clone


@pytest.mark.slow
def test_a_blobless_clone(cli, clone):
    clone("--filter=blob:none")
    assert peaks(cli("compare", "HEAD~", "HEAD", "--subject", "lib:work", *CELL)) == [1e5, 3e5]


def test_a_checkout_that_lacks_a_file_is_refused_and_not_kept(cli, clone):
    clone("--filter=blob:none")
    git("remote", "set-url", "origin", "/nowhere")
    for _ in range(2):
        done = cli("compare", "HEAD~", "HEAD", "--subject", "lib:work", *CELL)
        assert done.returncode == 2 and "git fetch --refetch" in done.stderr


@pytest.mark.slow
def test_a_shallow_clone_is_told_what_to_fetch(cli, clone):
    clone("--depth=1")
    assert "git fetch --unshallow" in cli("compare", "HEAD~", "--subject", "lib:work").stderr
    advice = cli("compare", "origin/main", "--subject", "lib:work").stderr.split("`")[1]
    subprocess.run(advice, shell=True, check=True, capture_output=True)
    assert peaks(cli("compare", "origin/main", "HEAD", "--subject", "lib:work", *CELL)) == [
        1e5,
        3e5,
    ]


@pytest.mark.slow
def test_the_ci_recipe_on_a_clone_as_the_checkout_action_makes_it(clone, commit, tmp_path):
    study = (
        'subjects = ["lib:work"]\ngraphs = [{ family = "path", sizes = [5] }]\nmeters = ["memory"]'
    )
    commit({"chordalbench.toml": study})
    git("update-ref", "refs/pull/1/merge", "HEAD")
    git("init", "-q", "job")
    os.chdir("job")
    git("remote", "add", "origin", tmp_path.as_uri())
    git(
        "fetch",
        "-q",
        "--no-tags",
        "--depth=1",
        "origin",
        "+refs/pull/1/merge:refs/remotes/pull/1/merge",
    )
    git("checkout", "-q", "--force", "refs/remotes/pull/1/merge")
    manual = (Path(__file__).parents[2] / "docs" / "regressions.md").read_text()
    commands = manual.split("- run: |\n")[1].split("```")[0]
    job = {"GITHUB_BASE_REF": "main", "GITHUB_STEP_SUMMARY": str(tmp_path / "summary")}
    job["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    assert subprocess.run(["bash", "-e", "-c", commands], env=os.environ | job).returncode == 1
    assert "more memory" in (tmp_path / "summary").read_text()


def test_a_repository_of_another_owner_gets_gits_own_advice(cli, commit, monkeypatch):
    commit({"lib.py": holder()})
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(Path("settings").absolute()))
    done = cli("compare", "HEAD", "--subject", "lib:work")
    assert done.returncode == 2 and f"--add safe.directory {Path.cwd()}" in done.stderr


def test_links_submodules_filters_and_the_index_are_copied(commit, write):
    write("origin/inner.py", "1")
    git("-C", "origin", "init", "-q")
    git("-C", "origin", "add", "-A")
    git("-C", "origin", "commit", "-q", "-m", "one")
    git("-c", "protocol.file.allow=always", "submodule", "add", "-q", "./origin", "sub")
    shutil.rmtree("origin")
    Path("link").symlink_to("data")
    commit({"data/table.txt": "x\n", ".gitattributes": "*.txt text eol=crlf\n"})
    git("tag", "v1")
    write("sub/inner.py", "2")
    for name, inner in (("HEAD", "1"), (None, "2")):
        source = version(name).source
        assert (source / "link").is_symlink() and (source / "link" / "table.txt").exists()
        assert (source / "sub" / "inner.py").read_text() == inner
        assert git("-C", source, "ls-files") == git("ls-files")  # setuptools-scm asks these two
        assert git("-C", source, "describe", "--tags") == "v1"


@pytest.mark.parametrize("attribute", ["text eol=crlf", "text eol=lf", "text", "ident text"])
def test_a_file_with_mixed_line_ends_is_checked_out(commit, write, attribute):
    commit({"notes.txt": b"one $Id$\r\ntwo\nthree\r\n"})
    write(".gitattributes", f"*.txt {attribute}\n")
    git("add", ".gitattributes")
    git("commit", "-q", "-m", "attributes")
    assert (version("HEAD").source / "notes.txt").read_text().split()[-2:] == ["two", "three"]


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Adds a folder to the path of every worker, as an editable install does."""
    folder = tmp_path.with_name(tmp_path.name + "-user") / "site-packages"
    folder.mkdir(parents=True)
    monkeypatch.setattr(builds, "site_folders", lambda: [*site.getsitepackages(), str(folder)])
    return lambda path: (folder / f"{Path(path).name}.pth").write_text(f"{Path(path).absolute()}\n")


@pytest.mark.slow
def test_an_editable_package_in_a_subfolder_with_an_editable_dependency(
    cli, commit, write, installed, tmp_path
):
    outside = write(tmp_path.with_name(tmp_path.name + "-other") / "needed.py", "")
    installed("python")
    installed(outside.parent)
    backend = BACKEND.replace("template.txt", "tinylib.py")
    files = {"python/pyproject.toml": PROJECT, "python/backend.py": backend}
    commit(
        files
        | {"bench.py": "import needed\nfrom tinylib import work\n", "python/tinylib.py": holder()}
    )
    commit({"python/tinylib.py": holder(1_000_000)})
    done = cli("compare", "HEAD~", "HEAD", "--subject", "bench.py:work", *CELL)
    assert peaks(done) == [1e5, 1e6]
    assert json.loads(done.stdout)["culprit"]["file"] == "python/tinylib.py"


def test_code_from_the_working_tree_is_refused(cli, commit, tmp_path):
    bench = f"import sys\nsys.path.insert(0, {str(tmp_path / 'deep')!r})\nfrom lib import work\n"
    commit({"bench.py": bench, "deep/lib.py": holder()})
    commit({"deep/lib.py": holder(1_000_000)})
    done = cli("compare", "HEAD~", "HEAD", "--subject", "bench.py:work", *CELL)
    assert done.returncode == 2 and "imported lib from your working tree" in done.stderr
    assert not list(Path("runs").iterdir())


def test_an_installed_copy_may_not_stand_in_for_the_repositorys(cli, commit):
    files = {"bench.py": "import psutil\ndef work(g): pass\n", "src/psutil/__init__.py": ""}
    commit(files | {"bench.py": "import sys\ndel sys.path[:5]\n" + files["bench.py"]})
    done = cli("compare", "HEAD", "HEAD", "--subject", "bench.py:work", *CELL)
    assert done.returncode == 2 and "has its own psutil" in done.stderr


def test_the_cache_is_bounded_and_can_be_cleared(cli, commit, monkeypatch):
    monkeypatch.setattr(cache, "MOST_VERSIONS", 2)
    held = version(commit({"lib.py": "0"}))
    for index in range(1, 5):
        last = version(commit({"lib.py": str(index)}))
        cache.release(keep=held.folder)
    assert len(cache.stored_versions()) == 3 and held.source and last.source
    assert "1 versions" in cli("cache", "clear").stdout
    cache.release()
    assert "0 versions" in cli("cache", "clear").stdout
    with pytest.raises(InputError, match="not a revision"):
        version("nowhere")
