"""The manual's recipes, run as they are printed."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "recipes.md").read_text()
RECIPES = dict(section.split("\n", 1) for section in PAGE.split("\n## ")[1:])


@pytest.mark.parametrize("title", RECIPES)
@pytest.mark.slow
def test_a_recipe_does_what_it_says(title, cli, write):
    runs = 0
    for language, code in re.findall(r"```(\w+)\n(.*?)```", RECIPES[title], re.DOTALL):
        if file := re.match(r"# (\w+\.\w+)\n", code):
            write(file[1], code)
            continue
        if language == "sh":
            done = cli(*shlex.split(code, comments=True)[1:])
        else:
            done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
        assert done.returncode == ("# exit status 1" in code), done.stdout + done.stderr
        if done.returncode:
            assert "violated" in done.stdout
        runs += 1
    assert runs
