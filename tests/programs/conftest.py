import shutil
import subprocess
from pathlib import Path

import pytest

SOURCES = Path(__file__).parents[2] / "benchmarks" / "programs" / "seen"
COMPILERS = {
    "ways.c": "gcc -O2 -g -o ways",
    "ways.cpp": "g++ -O2 -g -o ways",
    "ways.rs": "rustc -O -g -o ways",
    "Ways.java": "javac -d .",
}


@pytest.fixture
def script(write):
    def script(name, body):
        path = write(name, f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return path

    return script


@pytest.fixture
def build():
    """Compiles one of the benchmarks' programs in the test's folder."""

    def build(source, without=None):
        words = [word for word in COMPILERS[source].split() if word != without]
        if not shutil.which(words[0]):
            pytest.skip(f"needs {words[0]}")
        shutil.copy(SOURCES / source, source)
        subprocess.run([*words, source], check=True)

    return build
