"""The manual's tutorial and recipes, run as they are printed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[1] / "docs"
SECTIONS = (DOCS / "recipes.md").read_text().split("\n## ")[1:]
RECIPES = dict(section.split("\n", 1) for section in SECTIONS)
TOOLS = ("g++", "cmake", "ndmetis")


@pytest.fixture
def follow(write, monkeypatch, clock_in_subprocesses):
    """Write a page's files and run its code. Printed output must match up to its first figure."""
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.delenv("CHORDALBENCH_ALWAYS_COMPILE")
    for role in ("AUTHOR", "COMMITTER"):
        monkeypatch.setenv(f"GIT_{role}_NAME", "test")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "test@example.invalid")

    def follow(page):
        done = None
        for language, code in re.findall(r"```(\w*)\n(.*?)```", page, re.DOTALL):
            if file := re.match(r"(?:#|//) (\w+\.\w+)\n", code):
                write(file[1], code)
            elif language == "text":
                assert done.stdout.startswith(re.split(r"Evidence|\(\w{10}\)", code)[0])
            elif language:
                interpreter = ["sh", "-ec"] if language == "sh" else [sys.executable, "-c"]
                done = subprocess.run([*interpreter, code], capture_output=True, text=True)
                assert done.returncode == ("# exit status 1" in code), done.stdout + done.stderr
                if done.returncode:
                    assert "violated" in done.stdout or "regressed" in done.stdout
        assert done

    return follow


@pytest.mark.parametrize("title", RECIPES)
@pytest.mark.slow
def test_a_recipe_does_what_it_says(title, follow):
    for tool in TOOLS:
        if tool in RECIPES[title] and not (shutil.which(tool) and shutil.which("valgrind")):
            pytest.skip(f"needs {tool} and Valgrind")
    follow(RECIPES[title])


@pytest.mark.slow
def test_the_tutorial_does_what_it_says(follow):
    follow((DOCS / "tutorial.md").read_text())
