import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from chordalbench.harness.grouping import grouped
from chordalbench.harness.storage.run_folder import read_run

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler, and two workers that call themselves different hosts."""
    dask = [sys.executable, "-m", "dask"]
    quiet = {"stderr": subprocess.DEVNULL, "cwd": tmp_path / "elsewhere"}
    quiet["cwd"].mkdir()
    card = tmp_path / "scheduler.json"
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        card,
    ]
    with contextlib.ExitStack() as stack:

        def start(*arguments, **environment):
            process = subprocess.Popen(
                [*dask, *arguments, *common], env=os.environ | environment, **quiet
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = {host: start("worker", "--no-nanny", CHORDALBENCH_HOST=host) for host in "ab"}
        with distributed.Client(scheduler_file=str(card), timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield json.loads(card.read_text())["address"], workers | {"scheduler": scheduler}


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_what_one_machine_gives(cli, write, cluster):
    address, workers = cluster
    write("helper.py", "def degree(g, v):\n    return len(g.neighbors(v))\n")
    write(
        "mine.py",
        "from helper import degree\ndef widest(g):\n"
        "    return max(degree(g, v) for v in range(g.n))\n",
    )
    write("own.csv", "a,b\nb,c\n")
    write("study.toml", """
        subjects = ["mcs", "mine.py:widest"]
        graphs = [{ family = "k-tree", sizes = [20, 40] }, { files = ["own.csv"] }]
        meters = ["time", "steps"]
        rounds = 1
    """)  # fmt: skip
    log = Path("spread/measurements.jsonl")

    def kill_after_its_first_sample():
        deadline = time.monotonic() + 90
        while time.monotonic() < deadline and not (
            log.exists() and '"host": "a"' in log.read_text()
        ):
            time.sleep(0.02)
        workers["a"].kill()

    threading.Thread(target=kill_after_its_first_sample, daemon=True).start()
    assert cli("run", "study.toml", "--out", "spread", "--scheduler", address).returncode == 0
    assert cli("run", "study.toml", "--out", "local").returncode == 0
    spread, local = (read_run(Path(name)) for name in ("spread", "local"))

    def essence(run):
        return {
            (s.cell, s.meter): (s.graph, s.digest, s.answer, s.meter == "steps" and s.values)
            for s in run.attempts
        }

    assert essence(spread) == essence(local) and len(essence(local)) == 12
    assert '"restart"' in log.read_text() and spread.manifest.machines.keys() == {"a", "b"}
    assert grouped(spread.attempts, lambda attempt: attempt.host).keys() == {"b"}
    compared = json.loads(cli("compare", "local", "spread", "--json").stdout)
    assert compared["verdict"] == "inconclusive"
    assert "the machines differ" in compared["cells"][0]["reasons"][0]


def test_a_generator_and_a_set_up_are_sent_along(cli, write, cluster):
    write("inputs.py", "def make(n): return list(range(n))\ndef twice(x): return x, x\n")
    write("mine.py", "def join(a, b, times):\n    assert times == 2\n    return len(a + b)\n")
    write("study.toml", """
        subjects = [{ function = "mine.py:join", setup = "inputs.py:twice", args = { times = 2 } }]
        graphs = [{ family = "inputs.py:make", sizes = [30] }]
        meters = ["time"]
        rounds = 1
    """)  # fmt: skip
    assert cli("run", "study.toml", "--out", "run", "--scheduler", cluster[0]).returncode == 0
    attempt = read_run(Path("run")).attempts[-1]
    assert (attempt.status, attempt.sizes) == ("ok", {"n": 30}) and attempt.host in "ab"


@pytest.mark.slow
def test_a_scheduler_that_dies_or_cannot_be_trusted_gets_a_short_error(cli, write, cluster):
    address, workers = cluster
    write("mine.py", "import time\ndef f(g):\n    time.sleep(0.2)\n")
    write(
        "s.toml",
        f'subjects = ["mine.py:f"]\ngraphs = [{{ family = "path", sizes = {[*range(2, 50)]} }}]',
    )
    done = cli("run", "s.toml", "--scheduler", address.replace("tcp", "tls"))
    assert done.returncode == 2 and "no Dask scheduler answers" in done.stderr
    log = Path("run/measurements.jsonl")

    def kill_after_the_first_sample():
        deadline = time.monotonic() + 90
        while time.monotonic() < deadline and not (log.exists() and log.stat().st_size):
            time.sleep(0.02)
        workers["scheduler"].kill()

    threading.Thread(target=kill_after_the_first_sample, daemon=True).start()
    command = [sys.executable, "-m", "chordalbench.cli", "run", "s.toml", "--out", "run"]
    done = subprocess.run([*command, "--scheduler", address], capture_output=True, text=True)
    assert done.returncode == 2 and "--resume" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.slow
def test_a_program_is_sent_with_the_files_that_its_command_names(cli, write, cluster):
    write("bin/solver", '#!/bin/sh\necho "$PWD" >> "$2"; cat "$1/order"\n').chmod(0o755)
    write("data/order", "3 1 2\n")
    command = f"bin/solver {Path('data').absolute()} {Path('..').resolve()}/{Path.cwd().name}.log"
    text = f"""
        subjects = [{{ command = "{command}", writes = "order" }}]
        graphs = [{{ family = "path", sizes = [3] }}]
        """
    done = cli("run", write("s.toml", text), "--scheduler", cluster[0], "--out", "out")
    assert done.returncode == 0 and "the answers of 1 were checked" in done.stdout, done.stderr
    assert str(Path.cwd()) not in Path(f"{Path.cwd()}.log").read_text().split()


@pytest.mark.slow
def test_a_contests_instances_are_spread_and_its_evidence_comes_home(cli, write, cluster):
    address, _ = cluster
    write("up", "#!/bin/sh\necho counting >&2; ./count $1\n").chmod(0o755)
    write("count", "#!/bin/sh\nseq $1\n").chmod(0o755)
    write("contest.toml", """
        goal = "width"
        rounds = 2
        meters = ["time"]
        subjects = [{ command = "./up {n}", writes = "order", depends_on = ["count"] }]
        graphs = [{ family = "path", sizes = [5, 6] }]
    """)  # fmt: skip
    assert cli("run", "contest.toml", "--scheduler", address, "--out", "out").returncode == 0
    runs = read_run(Path("out")).attempts
    assert len(runs) == 4 and {run.host for run in runs} == {"a", "b"}
    for run in runs:
        n = run.sizes["n"]
        assert Path("out", run.input_file).read_text().startswith(f"p tw {n} ")
        assert Path("out", run.answer_file).read_text().split() == [str(v + 1) for v in range(n)]
        assert run.log == "counting\n"
    assert cli("run", "--resume", "--out", "out").returncode == 0
    assert read_run(Path("out")).attempts == runs
