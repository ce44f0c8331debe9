"""The manual's recipes, run as they are printed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "recipes.md").read_text()
RECIPES = dict(section.split("\n", 1) for section in PAGE.split("\n## ")[1:])
TOOLS = ("g++", "cmake", "ndmetis")


@pytest.mark.parametrize("title", RECIPES)
@pytest.mark.slow
def test_a_recipe_does_what_it_says(title, write, monkeypatch):
    for tool in TOOLS:
        if tool in RECIPES[title] and not (shutil.which(tool) and shutil.which("valgrind")):
            pytest.skip(f"needs {tool} and Valgrind")
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for role in ("AUTHOR", "COMMITTER"):
        monkeypatch.setenv(f"GIT_{role}_NAME", "test")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "test@example.invalid")
    runs = 0
    for language, code in re.findall(r"```(\w+)\n(.*?)```", RECIPES[title], re.DOTALL):
        if file := re.match(r"(?:#|//) (\w+\.\w+)\n", code):
            write(file[1], code)
            continue
        interpreter = ["sh", "-ec"] if language == "sh" else [sys.executable, "-c"]
        done = subprocess.run([*interpreter, code], capture_output=True, text=True)
        assert done.returncode == ("# exit status 1" in code), done.stdout + done.stderr
        if done.returncode:
            assert "violated" in done.stdout or "regressed" in done.stdout
        runs += 1
    assert runs
