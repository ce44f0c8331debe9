"""Each version runs with its own pins, and takes each package from where it says."""

import json
import site
import sys
import zipfile
from pathlib import Path

import pytest
from repositories import CELL, holder, package, peaks, version

from chordalbench.algorithms import InputError
from chordalbench.harness.versions import builds
from chordalbench.harness.versions.declarations import read_declarations
from chordalbench.harness.versions.declarations.for_tests import read_test_needs
from chordalbench.harness.versions.installer import _public_index

APPLICATION = (
    '[project]\nname = "app"\nversion = "1"\ndependencies = {}\n[tool.uv]\npackage = false\n'
)
POETRY = '[tool.poetry]\npackage-mode = false\n[tool.poetry.dependencies]\npython = "^3.11"\n'
BENCH = {"bench.py": "from dep import work\n"}


def wheel(folder, name, release, text="", requires=()):
    folder.mkdir(parents=True, exist_ok=True)
    info = f"{name}-{release}.dist-info"
    lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {release}"]
    lines += [f"Requires-Dist: {each}" for each in requires]
    path = folder / f"{name}-{release}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(f"{name}.py", text)
        archive.writestr(f"{info}/METADATA", "\n".join(lines))
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        archive.writestr(f"{info}/RECORD", "")
    return path


@pytest.fixture
def outside(tmp_path):
    return tmp_path.with_name(tmp_path.name + "-outside")


@pytest.fixture(autouse=True)
def ordinary(outside, monkeypatch, without_valgrind):
    """The user's own source of packages. Strangers have put dep 9 and deeper 9 there."""
    monkeypatch.setattr("chordalbench.experiments.commands.tracking._WORTH_MORE_SIZES", 1e9)
    folder = outside / "ordinary"
    for release in (1, 2, 9):
        wheel(folder, "dep", release, holder(100_000 * release))
    wheel(folder, "deeper", 9)
    monkeypatch.setenv("PIP_FIND_LINKS", str(folder))
    return folder


@pytest.fixture
def corp(outside):
    """The address of the project's own index."""
    folder = outside / "corp"
    for name, requires in (("dep", ["deeper"]), ("deeper", [])):
        file = wheel(folder / name, name, 3, requires=requires)
        (folder / name / "index.html").write_text(f'<a href="{file.name}">{file.name}</a>')
    return folder.as_uri()


@pytest.fixture
def users_site(outside, monkeypatch):
    folder = outside / "site-packages"
    folder.mkdir(parents=True)
    monkeypatch.setattr(builds, "site_folders", lambda: [*site.getsitepackages(), str(folder)])
    return folder


def pinning(kind, release):
    public = _public_index(sys.executable)
    lock = f'[[package]]\nname = "dep"\nversion = "{release}"\n'
    return {
        "requirements": {"requirements.txt": f"dep=={release} \\\n  --hash=sha256:00  # why\n"},
        "included": {"requirements.txt": "dep\n-c a/b.txt", "a/b.txt": f"dep=={release}"},
        "group": {"pyproject.toml": f'[dependency-groups]\nbench = ["dep=={release}"]'},
        "poetry": {"pyproject.toml": f'{POETRY}dep = "^{release}"'},
        "poetry.lock": {"pyproject.toml": f'{POETRY}dep = "*"', "poetry.lock": lock},
        "uv.lock": {
            "pyproject.toml": APPLICATION.format(["dep"]),
            "uv.lock": f'{lock}source = {{ registry = "{public}" }}\n'
            f'{lock.replace(str(release), "9")}source = {{ registry = "{public}" }}\n'
            "resolution-markers = [\"sys_platform == 'other'\"]\n",
        },
    }[kind]


@pytest.mark.parametrize(
    "kind", ["requirements", "included", "group", "poetry", "poetry.lock", "uv.lock"]
)
@pytest.mark.slow
def test_a_pin_overrides_the_users_copy(commit, ordinary, users_site, kind):
    zipfile.ZipFile(ordinary / "dep-9-py3-none-any.whl").extractall(users_site)
    contents = version(commit(BENCH | pinning(kind, 2))).contents
    assert (contents.dependencies, contents.unmet_pins) == ({"dep": "2"}, None)


def compare(cli):
    return cli("compare", "HEAD~", "HEAD", "--subject", "bench.py:work", *CELL)


def test_a_changed_pin_is_measured_and_named(cli, commit):
    commit(BENCH | pinning("requirements", 1))
    commit(pinning("requirements", 2))
    done = compare(cli)
    answer = json.loads(done.stdout)
    assert peaks(done) == [1e5, 2e5]
    assert answer["dependencies"] == {"dep": {"old": "1", "new": "2"}}
    assert "differ: dep 1 -&gt; 2" in Path(answer["run"], "report.html").read_text()


@pytest.mark.parametrize(("new", "is_doubted"), [("absent==2", True), ("absent==1 # same", False)])
@pytest.mark.slow
def test_pins_that_differ_and_cannot_be_installed_give_no_pass(cli, commit, write, new, is_doubted):
    commit({"bench.py": holder(), "requirements.txt": "absent==1"})
    commit({"requirements.txt": new})
    study = 'subjects = ["bench.py:work"]\ngraphs = [{ family = "path", sizes = [9] }]\n'
    write("study.toml", study + 'meters = ["memory"]')
    done = cli("compare", "HEAD~", "HEAD", "--study", "study.toml", "--json")
    (cell,) = json.loads(done.stdout)["cells"]
    assert cell["verdict"] == ("inconclusive" if is_doubted else "unchanged")
    assert "absent" in cell["reasons"][0]


@pytest.mark.slow
def test_a_version_is_built_again_when_what_it_borrowed_is_upgraded(commit, ordinary, users_site):
    zipfile.ZipFile(ordinary / "dep-1-py3-none-any.whl").extractall(users_site)
    commit({"requirements.txt": "dep==1"})
    assert not (version("HEAD").site_packages / "dep.py").exists()
    (users_site / "dep-1.dist-info").rename(users_site / "old")
    zipfile.ZipFile(ordinary / "dep-2-py3-none-any.whl").extractall(users_site)
    assert (version("HEAD").site_packages / "dep.py").read_text() == holder(100_000)


def naming_an_index(kind, url):
    explicit = f'[[tool.uv.index]]\nname = "corp"\nurl = "{url}"\nexplicit = true\n'
    sources = '[tool.uv.sources]\ndep = { index = "corp" }\ndeeper = { index = "corp" }\n'
    poetry = f'[[tool.poetry.source]]\nname = "corp"\nurl = "{url}"\n'
    lock = f'[[package]]\nname = "{{}}"\nversion = "3"\nsource.registry = "{url}"\n'
    return {
        "source": package("pkg", "", ["dep"], explicit + sources),
        "workspace": {"pyproject.toml": explicit + sources} | package("pkg", "inner/", ["dep"]),
        "general": package("pkg", "", ["dep"], f'[[tool.uv.index]]\nurl = "{url}"'),
        "default": package("pkg", "", ["dep"], f'[[tool.uv.index]]\nurl = "{url}"\ndefault = true'),
        "extra": {"requirements.txt": f"--extra-index-url {url}\ndep"},
        "poetry": {"pyproject.toml": f'{POETRY}dep = {{ source = "corp" }}\n{poetry}'},
        "lock": package("pkg", "", ["dep"])
        | {"uv.lock": lock.format("dep") + lock.format("deeper")},
    }[kind]


INDEX_KINDS = ["source", "workspace", "general", "default", "extra", "poetry", "lock"]


def built(commit, files):
    name = commit(files | {"inner/pkg/__init__.py": ""})
    repository = builds.Repository.around(Path.cwd())
    inner = builds.find_projects(Path.cwd(), [Path(each) for each in files if "/" in each])
    return builds.revision(repository, name, lambda message: None, inner).contents


@pytest.mark.parametrize("kind", INDEX_KINDS)
@pytest.mark.slow
def test_a_package_of_an_own_index_comes_from_there_alone(commit, corp, kind):
    assert built(commit, naming_an_index(kind, corp)).dependencies == {"dep": "3", "deeper": "3"}


@pytest.mark.parametrize("kind", INDEX_KINDS)
@pytest.mark.slow
def test_no_other_index_stands_in_for_one_that_fails(commit, server, monkeypatch, kind):
    monkeypatch.delenv("PIP_NO_INDEX")
    monkeypatch.setenv("PIP_RETRIES", "0")
    monkeypatch.setenv("PIP_INDEX_URL", f"{server.url}/ordinary")
    server.replies.append(lambda request: request.reply(401))
    try:
        contents = built(commit, naming_an_index(kind, f"{server.url}/corp"))
    except InputError as error:
        assert "dep" in str(error)
    else:  # plain scripts can run without their requirements
        assert (kind, contents.dependencies) == ("extra", {}) and contents.unmet_pins
    assert "/corp/dep/" in server.requests and "/ordinary/dep/" not in server.requests


def test_an_index_that_is_not_defined_is_refused(commit):
    files = package("pkg", "", ["dep"], '[tool.uv.sources]\ndep = { index = "corp" }')
    with pytest.raises(InputError, match="takes dep from its own index corp"):
        version(commit(files))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("group", "installed"), [(["dep<9"], {"dep": "2"}), (["dep<9", "absent"], {})]
)
@pytest.mark.slow
def test_the_working_trees_test_dependencies_are_installed(commit, write, group, installed):
    name = commit(BENCH)
    write("pyproject.toml", f"[dependency-groups]\ntest = {group}")
    recipe = builds.Recipe(for_tests=read_test_needs(Path.cwd(), Path.cwd() / "bench", []))
    built = builds.revision(builds.Repository.around(Path.cwd()), name, print, recipe=recipe)
    assert built.contents.dependencies == installed


def test_a_source_for_another_system_is_not_used(commit):
    source = 'dep = { path = "../absent", marker = "sys_platform == \'other\'" }'
    files = package("pkg", "", ["dep<3"], f"[tool.uv.sources]\n{source}")
    assert version(commit(files)).contents.dependencies == {"dep": "2"}


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("requirements.txt", "a==1\n\nb = 2\n", "requirements.txt, line 3: it is neither"),
        ("requirements.txt", "-r ../other.txt", "requirements.txt, line 1: it is neither"),
        ("uv.lock", "a = 1\n<<<<<<< HEAD", "uv.lock: Invalid statement (at line 2"),
        ("poetry.lock", "[[package]]\nname = 'a'", "poetry.lock: a package is malformed"),
        ("pyproject.toml", f'{POETRY}a = "^1 || ^3"', "pyproject.toml: pip cannot be asked for a"),
    ],
)
def test_a_pin_that_cannot_be_read_is_unmet(write, file, text, cause):
    write(file, text)
    (found,) = read_declarations(Path.cwd(), [Path()]).unmet.values()
    assert found.startswith(cause)


def test_requirements_saved_by_powershell_are_read(write):
    write("requirements.txt", "a==1\r\nb[c]>=2 ; python_version < '3'\r\n".encode("utf-16"))
    assert read_declarations(Path.cwd(), [Path()]).required == ["a==1"]
