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
