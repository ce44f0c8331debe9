"""pip's settings, and its logs."""

from pathlib import Path

import pytest
from repositories import BACKEND, PROJECT, holder, version

from chordalbench.algorithms import InputError
from chordalbench.harness.versions.installer import cause_in

PACKAGE = {"pyproject.toml": PROJECT, "backend.py": BACKEND, "template.txt": holder()}


@pytest.mark.parametrize("in_a_file", [False, True])
def test_no_setting_moves_or_stops_an_install(commit, write, monkeypatch, tmp_path, in_a_file):
    commit(PACKAGE)
    elsewhere = tmp_path / "elsewhere"
    monkeypatch.setenv("PYTHONUSERBASE", str(elsewhere))
    settings = dict.fromkeys(["target", "prefix", "root"], elsewhere)
    settings |= dict.fromkeys(["user", "dry-run", "require-hashes", "quiet"], 1)
    if in_a_file:
        text = "".join(f"{key} = {value}\n" for key, value in settings.items())
        monkeypatch.setenv("PIP_CONFIG_FILE", str(write("pip.conf", f"[global]\n{text}").resolve()))
    else:
        for key, value in settings.items():
            monkeypatch.setenv(f"PIP_{key.upper().replace('-', '_')}", str(value))
    assert list(version("HEAD").folder.glob("env/lib/*/site-packages/tinylib.py"))
    assert not elsewhere.exists()


def test_a_file_of_settings_chooses_the_index(commit, write, monkeypatch, server):
    commit({"pyproject.toml": '[build-system]\nrequires = ["absent-backend"]\n'})
    server.replies.append(lambda request: request.reply(404))
    for name in ("NO_INDEX", "INDEX_URL", "EXTRA_INDEX_URL"):
        monkeypatch.delenv(f"PIP_{name}", raising=False)
    addresses = f"index-url = {server.url}/first\nextra-index-url = {server.url}/second\n"
    write("pip.conf", f"[global]\nquiet = 2\n[install]\n{addresses}")
    monkeypatch.setenv("PIP_CONFIG_FILE", str(Path("pip.conf").resolve()))
    with pytest.raises(InputError, match="satisfies the requirement absent-backend"):
        version("HEAD")
    assert set(server.requests) == {"/first/absent-backend/", "/second/absent-backend/"}


def test_a_failed_build_shows_its_cause(commit):
    commit(PACKAGE | {"backend.py": "def build_wheel(*_, **__):\n    open('absent.txt')\n"})
    with pytest.raises(InputError, match=r"does not build: FileNotFoundError: .*absent.txt"):
        version("HEAD")


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("gcc -Werror=x\na.c:3:5: error: no ';'\nerror: command 'gcc' failed", "a.c:3:5: error"),
        (
            "CMake Error at a.txt:4 (find):\n\n  No BLAS\n*** failed",
            "CMake Error at a.txt:4 (find): No",
        ),
        ("Version: 1\n../meson.build:2:0: ERROR: File a.c is absent", "../meson.build:2:0"),
        ("Traceback:\n  except KeyError:\n  x()\nKeyError: 'a'\n\nOSError: b", "KeyError: 'a'"),
        ("\x1b[31merror[E0308]\x1b[0m: mismatched types\nerror: could not compile", "error[E0308]"),
        ("running\nThis needs libfoo", "This needs libfoo"),
    ],
)
def test_the_cause_is_the_innermost_tools_first_error(output, cause):
    def wrapped(text):
        return (
            f"error: subprocess-exited-with-error\n[9 lines of output]\n{text}\n[end of output]\n"
        )

    assert cause_in(wrapped(wrapped(output)) + "ERROR: Failed building wheel").startswith(cause)


def test_a_build_gets_the_tools_that_it_asks_for_and_none_of_ours(commit):
    probe = "import importlib.util\nassert not importlib.util.find_spec('numpy')\n"
    assert version(commit(PACKAGE | {"backend.py": probe + BACKEND})).contents.installed
