import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["algorithms", "datasets", "harness", "reports", "experiments", "cli"]
# Inside these folders too, each part imports only from those before it.
PARTS = {
    "algorithms": ["errors", "jit", "structures", "chordal", "elimination", "papers"],
    "harness": [
        *("grouping", "failures", "targets", "model", "metrics", "checks", "subjects", "suites"),
        "programs",
        *("calls", "meters", "plan", "storage", "worker", "schedule", "search"),
        *("versions", "cluster"),
    ],
    "experiments": ["studies", "progress", "analyze", "planning", "commands"],
}


def test_each_folder_imports_only_from_those_below_it():
    for level, layer in enumerate(LAYERS):
        for path in (ROOT / layer).rglob("*.py"):
            dots = r"\." * len(path.relative_to(ROOT).parts)
            imported = set(re.findall(rf"from {dots}(\w+)", path.read_text()))
            assert imported <= set(LAYERS[:level]), path


@pytest.mark.parametrize("layer", PARTS)
def test_imports_run_one_way_inside_a_folder(layer):
    """Imports that only a type checker follows count too."""
    parts = PARTS[layer]
    present = {path.stem for path in (ROOT / layer).glob("[!_]*") if path.name != "py.typed"}
    assert present == set(parts)
    for level, part in enumerate(parts):
        for path in [*(ROOT / layer / part).rglob("*.py"), *(ROOT / layer).glob(f"{part}.py")]:
            depth = len(path.relative_to(ROOT / layer).parts)
            for node in ast.walk(ast.parse(path.read_text())):
                if isinstance(node, ast.ImportFrom) and node.level == depth:
                    names = [node.module] if node.module else [each.name for each in node.names]
                    assert {name.split(".")[0] for name in names} <= set(parts[:level]), path


def test_every_package_is_shipped_under_one_name():
    shipped = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = [
        path.parent.relative_to(ROOT)
        for layer in LAYERS
        for path in (ROOT / layer).rglob("__init__.py")
    ]
    assert set(shipped) == {".".join(["chordalbench", *folder.parts]) for folder in folders}


def sources(*layers):
    return [path for layer in layers for path in (ROOT / layer).rglob("*.py")]


@pytest.mark.parametrize("part", ["schedule", "meters", "worker"])
def test_reports_know_nothing_of_how_a_figure_is_taken(part):
    assert not [path for path in sources("reports") if f"harness.{part}" in path.read_text()]


def test_only_a_target_and_what_builds_or_runs_it_know_its_kind():
    asks = re.compile(r"isinstance\(.*\b(Function|Program|Benchmark)\)|target\.kind\b")
    knowing = {path.name for path in sources(*LAYERS) if asks.search(path.read_text())}
    assert knowing == {"registry.py", "python_server.py", "orderings.py"}


def test_a_worker_imports_no_pydantic():
    """That may be the library under test, and it is slow to import under Valgrind."""
    script = (
        "import sys, chordalbench.harness.worker.main, chordalbench.harness.worker.program_server;"
        "sys.exit('pydantic' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_no_file_asks_which_meter_it_has():
    """It may ask what a meter is like, or fetch the figures of one."""
    meter = r"\b(STEPS|TIME|INSTRUCTIONS|MEMORY|QUALITY|OBJECT_SIZE)\b"
    ways = [
        r"""(meter|metric)(\.name)? (==|!=|in \(|not in \() ?["']""",
        rf"( is| is not|==|!=) {meter}",
        rf"{meter}(\.name)? (is|==|!=|in|not in) ",
    ]
    asks = re.compile("|".join(ways))
    assert all(map(asks.search, ['meter.name == "time"', "by is TIME", "TIME.name not in names"]))
    assert not [path.name for path in sources(*LAYERS) if asks.search(path.read_text())]


def test_the_interpreter_for_a_start_up_has_loaded_no_library():
    script = "import sys, chordalbench.harness.worker.bare; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
