import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
LAYERS = ["algorithms", "datasets", "harness", "reports", "experiments", "cli"]


def test_each_folder_imports_only_from_those_below_it():
    for level, layer in enumerate(LAYERS):
        for path in (ROOT / layer).rglob("*.py"):
            dots = r"\." * len(path.relative_to(ROOT).parts)
            imported = set(re.findall(rf"from {dots}(\w+)", path.read_text()))
            assert imported <= set(LAYERS[:level]), path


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


def test_reports_do_not_import_the_scheduler():
    assert not [path for path in sources("reports") if "harness.schedule" in path.read_text()]


def test_no_file_tests_a_meters_name():
    asks = re.compile(r"""meter(\.name)? (==|!=|in \(|not in \() ?["']""")
    found = [path.name for path in sources(*LAYERS) if asks.search(path.read_text())]
    assert not found
