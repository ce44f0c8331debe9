"""Score a comparison of 200 benchmarks of up to 1 ms, of which one gets 10% more work.

    python benchmarks/suite.py [--trials 3] [--busy 2] [--tools asv-suite asv ...]

Each trial is a new repository, with the slowdown in another kind of benchmark. The peers are
`asv continuous` and pytest-benchmark's --benchmark-compare-fail, both at our threshold of 5%.
"""

import argparse
import json
import re
import sys
import tempfile
import time
import timeit
from pathlib import Path

from detector import git, run
from load import busy_cpu

# Each kind's set-up, and one unit of its work.
KINDS = {
    "loop": ("range(200)", "sum(each & 7 for each in data)"),
    "sort": ("[(7919 * k) % 1000 for k in range(300)]", "sorted(data)"),
    "dict": ("[str(k) for k in range(200)]", "{key: len(key) for key in data}"),
    "json": ("{str(k): [k, 0.5] for k in range(20)}", "json.loads(json.dumps(data))"),
    "text": ("'some words, 42 of them. ' * 20", "re.findall('[a-z]+', data)"),
    "count": ("list('abracadabra' * 30)", "collections.Counter(data)"),
    "heap": ("[(7919 * k) % 1000 for k in range(100)]", "heapq.nsmallest(10, data)"),
    "array": ("numpy.arange(4000.0)", "numpy.cumsum(data)"),
    "checksum": ("bytes(range(256)) * 100", "zlib.adler32(data)"),
    "strings": ("list(range(150))", "','.join(map(str, data))"),
}
COPIES = 20  # of each kind, from 0.05 to 1 ms; the even ones make their data in a set-up
IMPORTS = "import collections, heapq, json, re, zlib\nimport numpy\n"


def units_in_a_millisecond(kind):
    data, work = KINDS[kind]
    seconds = min(timeit.repeat(work, f"{IMPORTS}data = {data}", number=100, repeat=5)) / 100
    return 1e-3 / seconds


def library(units, slowed=None):
    parts = [IMPORTS]
    for kind, (data, work) in KINDS.items():
        parts.append(f"def {kind}_data():\n    return {data}\n")
        for copy in range(COPIES):
            turns = max(round(units[kind] * (copy + 1) / COPIES), 1)
            if copy >= COPIES // 2:  # these can be slowed by exactly a tenth
                turns = 10 * max(turns // 10, 1)
            if f"{kind}_{copy}" == slowed:
                turns += turns // 10
            loop = f"    for _ in range({turns}):\n        {work}\n"
            parts.append(f"def {kind}_{copy}(data):\n{loop}")
    return "\n\n".join(parts)


def asv_suite():
    parts = ["import lib\n"]
    for kind in KINDS:
        parts.append(f"{kind.upper()} = lib.{kind}_data()\n")
        methods = [
            f"class {kind.title()}:\n    def setup(self):\n        self.data = lib.{kind}_data()"
        ]
        for copy in range(COPIES):
            name = f"{kind}_{copy}"
            if copy % 2:
                parts.append(f"def time_{name}():\n    lib.{name}({kind.upper()})\n")
            else:
                methods.append(f"    def time_{name}(self):\n        lib.{name}(self.data)")
        parts.append("\n\n".join(methods) + "\n")
    return "\n\n".join(parts)


def pytest_suite():
    parts = ["import lib\n"]
    for kind in KINDS:
        for name in (f"{kind}_{copy}" for copy in range(COPIES)):
            call = f"benchmark(lib.{name}, lib.{kind}_data())"
            parts.append(f"def test_{name}(benchmark):\n    {call}\n")
    return "\n\n".join(parts)


def with_chordalbench(folder, suite):
    command = [sys.executable, "-m", "chordalbench.cli", "compare", "HEAD~", "HEAD", "--json"]
    cells = json.loads(run(folder, *command, "--suite", suite).stdout)["cells"]
    return {cell["cell"]: cell["verdict"] for cell in cells if cell["verdict"] != "unchanged"}


def with_asv(folder):
    """It gets this environment's packages, and copies lib.py in place of a build."""
    sites = ":".join(path for path in sys.path if path.endswith("site-packages"))
    target = "import sysconfig, shutil; shutil.copy('lib.py', sysconfig.get_path('purelib'))"
    configuration = {
        "version": 1,
        "project": "lib",
        "repo": ".",
        "branches": ["HEAD"],
        "environment_type": "virtualenv",
        "matrix": {"env_nobuild": {"ASV_PYTHONPATH": [sites]}},
        "build_command": [],
        "install_command": [f'in-dir={{build_dir}} python -c "{target}"'],
        "uninstall_command": [],
    }
    (folder / "asv.conf.json").write_text(json.dumps(configuration))
    asv = [sys.executable, "-m", "asv"]
    run(folder, *asv, "machine", "--yes")
    output = run(folder, *asv, "continuous", "--factor", "1.05", "HEAD~", "HEAD").stdout
    assert "PERFORMANCE" in output or "NOT SIGNIFICANTLY" in output, output[-2000:]
    rows = re.findall(r"(?m)^\| *([-+]) .*\| *(\S+) *\|$", output)
    return {name: "regressed" if sign == "+" else "improved" for sign, name in rows}


def with_pytest_benchmark(folder):
    pytest = [sys.executable, "-m", "pytest", "-q", "speed"]
    git(folder, "checkout", "-q", "HEAD~")
    run(folder, *pytest, "--benchmark-autosave")
    git(folder, "checkout", "-q", "-")
    done = run(folder, *pytest, "--benchmark-compare", "--benchmark-compare-fail=min:5%")
    assert "Comparing against" in done.stdout + done.stderr, done.stdout[-2000:]
    names = re.findall(r"(test_\w+) \S+ - Field", done.stdout + done.stderr)
    return dict.fromkeys(names, "regressed")


TOOLS = {
    "asv-suite": lambda folder: with_chordalbench(folder, "benchmarks"),
    "pytest-suite": lambda folder: with_chordalbench(folder, "speed"),
    "asv": with_asv,
    "pytest-benchmark": with_pytest_benchmark,
}


def make_repository(folder, units, slowed):
    files = {"benchmarks/__init__.py": "", "benchmarks/all.py": asv_suite()}
    files["speed/test_all.py"] = pytest_suite()
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    git(folder, "init", "-q")
    for version in (library(units), library(units, slowed)):
        (folder / "lib.py").write_text(version)
        git(folder, "add", "-A")
        git(folder, "commit", "-q", "-m", "version")


def row(tool, units, slowed):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "repository")
        make_repository(folder, units, slowed)
        start = time.monotonic()
        flagged = TOOLS[tool](folder)
        seconds = time.monotonic() - start
    planted = [flagged.pop(name) for name in list(flagged) if name.endswith(f"_{slowed}")]
    others = list(flagged.values())
    doubts = others.count("inconclusive")
    figures = [tool, slowed, *(planted or ["missed"]), len(others) - doubts, doubts, round(seconds)]
    return f"| {' | '.join(map(str, figures))} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=3)
    parser.add_argument("--busy", type=int, default=0, help="processes that share the one CPU")
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=list(TOOLS))
    options = parser.parse_args()
    units = {kind: units_in_a_millisecond(kind) for kind in KINDS}
    print("| Tool | Slowed | Its verdict | False alarms | Inconclusive | Seconds |")
    print("|---|---|---|---:|---:|---:|")
    with busy_cpu(options.busy):
        for index in range(options.trials):
            kind = list(KINDS)[3 * index % len(KINDS)]
            slowed = f"{kind}_{COPIES - 1 - index % (COPIES // 2)}"
            for tool in options.tools:
                print(row(tool, units, slowed), flush=True)


if __name__ == "__main__":
    main()
