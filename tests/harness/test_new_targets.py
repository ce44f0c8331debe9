"""A new kind of target, a function in another interpreter, needs three existing files changed."""

import json
import sys
import venv
from pathlib import Path

import pytest

from chordalbench.experiments import load
from chordalbench.harness.versions.builds import site_folders

TARGET = """
from dataclasses import dataclass
from typing import Literal

from .function import Function


@dataclass(frozen=True, kw_only=True)
class Elsewhere(Function):
    kind: Literal["elsewhere"] = "elsewhere"
    python: str

    def worker_command(self, python):
        return (self.python,)
"""
PLANNING = """
    if entry.python:
        from ...harness.targets import Elsewhere

        function = Elsewhere(**vars(function) | {"kind": "elsewhere", "python": entry.python})
    return Subject(name=name, target=function)"""
# It holds more in the other interpreter, so the figures show where it ran.
MINE = "import sys\ndef work(g):\n    bytes({size} * (1 if sys.prefix == {ours!r} else 2))\n"

pytestmark = pytest.mark.slow


@pytest.fixture
def extended(package_copy, write, tmp_path_factory):
    package_copy.add("harness/targets/elsewhere.py", TARGET)
    package_copy.edit(
        "harness/targets/__init__.py",
        "AnyTarget = ",
        "from .elsewhere import Elsewhere\nAnyTarget = Elsewhere | ",
    )
    package_copy.edit(
        "experiments/planning/study_schema.py",
        "    setup: ",
        "    python: str | None = None\n    setup: ",
    )
    package_copy.edit(
        "experiments/planning/subjects.py",
        "\n    return Subject(name=name, target=function)",
        PLANNING,
    )
    other = tmp_path_factory.mktemp("other")
    venv.create(other, symlinks=True)
    (site_packages,) = other.glob("lib/*/site-packages")
    (site_packages / "ours.pth").write_text("\n".join(site_folders()))
    study = f"""
        subjects = [
            {{ name = "here", function = "mine.py:work" }},
            {{ name = "there", function = "mine.py:work", python = "{other}/bin/python" }},
        ]
        graphs = [{{ family = "path", sizes = [5] }}]
        meters = ["memory"]
    """
    write("s.toml", study)
    return package_copy.run


def test_it_is_run_beside_an_ordinary_function(extended, write):
    write("mine.py", MINE.format(size=100_000, ours=sys.prefix))
    done = extended("run", "s.toml", "--out", "out")
    assert done.returncode == 0, done.stderr
    rows = Path("out/results.csv").read_text()
    assert ",100" in rows.splitlines()[1] and ",200" in rows.splitlines()[2]
    assert extended("report", "out").returncode == 0
    with pytest.raises(ValueError, match="elsewhere"):  # we ourselves lack that kind
        load("out")


def test_it_is_compared(extended, commit, write):
    commit({"mine.py": MINE.format(size=100_000, ours=sys.prefix)})
    write("mine.py", MINE.format(size=300_000, ours=sys.prefix))
    done = extended("compare", "HEAD", "--study", "s.toml", "--json")
    _, there = json.loads(done.stdout)["cells"]
    assert [round(there[side]["peak_bytes"], -5) for side in ("old", "new")] == [200_000, 600_000]
    assert (there["verdict"], there["culprit"]["line"]) == ("regressed", 3)
