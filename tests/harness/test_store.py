import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from chordalbench.harness.storage.log import Log
from chordalbench.harness.storage.run_folder import read_run

STUDY = """
    subjects = ["mine.py:slow"]
    graphs = [{ family = "path", sizes = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17] }]
    meters = ["time"]
    rounds = 3
    values = 1
"""
COMMAND = [
    sys.executable,
    "-m",
    "chordalbench.cli",
    "run",
    "study.toml",
    "--out",
    "run",
    "--resume",
]
LOG = Path("run/measurements.jsonl")


@pytest.fixture
def study(write):
    write("helper.py", "PAUSE = 0.01\n")
    write("mine.py", "import time, helper\ndef slow(g):\n    time.sleep(helper.PAUSE)\n")
    return write("study.toml", STUDY)


@pytest.fixture
def stored():
    return Path(shutil.copytree(Path(__file__).with_name("format-1") / "run", "run"))


def whole_lines():
    return LOG.read_bytes().rpartition(b"\n")[0] if LOG.exists() else b""


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def heed_ctrl_c():
    """A shell's background jobs inherit an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.slow
def test_interruptions_lose_nothing(cli, study):
    """CHORDALBENCH_KILLS=20 makes this the long form."""
    rng, kills = random.Random(9), int(os.environ.get("CHORDALBENCH_KILLS", 3))
    study.write_text(study.read_text().replace("rounds = 3", f"rounds = {max(kills, 3)}"))
    for attempt in range(kills):
        kept = whole_lines()
        with subprocess.Popen(COMMAND, stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c) as run:
            if attempt < 3 or rng.random() < 0.6:
                wait_until(lambda kept=kept: whole_lines() != kept)
                time.sleep(rng.uniform(0, 0.15))
            else:
                time.sleep(rng.uniform(0, 3))
            workers, seen = psutil.Process(run.pid).children(recursive=True), whole_lines()
            run.send_signal(signal.SIGINT if attempt == 1 else signal.SIGKILL)
            assert b"Traceback" not in run.communicate()[1]
        wait_until(lambda workers=workers: all(map(is_gone, workers)), 10)
        assert seen.startswith(kept) and whole_lines().startswith(seen)
    with LOG.open("ab") as log:
        log.write(b'{"cell": "study/mine')
    assert "not finished" in cli("report", "run").stdout
    assert cli("run", "--resume", "--out", "run").returncode == 0
    assert whole_lines().startswith(seen)
    assert len(LOG.read_bytes().splitlines()) == len(read_run(Path("run")).attempts)
    assert len(repeats()) == 16 * max(kills, 3)


def test_a_worker_that_holds_the_interpreter_dies_with_its_parent(study, write):
    write("mine.py", "def slow(g):\n    open('started', 'w').close()\n    sum(range(10**15))\n")
    with subprocess.Popen(COMMAND) as run:
        wait_until(Path("started").exists)
        workers = psutil.Process(run.pid).children(recursive=True)
        run.kill()
    wait_until(lambda: all(map(is_gone, workers)), 10)
    assert workers


@pytest.mark.slow
def test_a_write_that_runs_out_of_room_can_be_resumed(cli, study):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    cli("run", "study.toml", "--out", "whole")  # after it, no kernel is saved under the limit
    room = (
        Path("whole/manifest.json").stat().st_size + Path("whole", LOG.name).stat().st_size
    ) // 2
    done = subprocess.run(COMMAND, capture_output=True, text=True, preexec_fn=limit_file_size)
    assert done.returncode == 2 and "measurements.jsonl: File too large" in done.stderr
    kept = whole_lines()
    assert cli("run", "--resume", "--out", "run").returncode == 0
    assert whole_lines().startswith(kept) and len(repeats()) == 48


def repeats():
    return [line for line in LOG.read_text().splitlines() if '"phase"' not in line]


def test_what_is_refused(cli, study, write, monkeypatch):
    def refusal(*options):
        done = cli("run", "study.toml", "--out", "run", *options)
        assert done.returncode == 2 and LOG.read_bytes() == content
        return done.stderr

    write("study.toml", text := STUDY.replace("rounds = 3", "rounds = 1"))
    cli("run", "study.toml", "--out", "run")
    content = LOG.read_bytes()
    assert "already holds a run" in refusal()
    with Log(LOG):
        assert "another run is writing" in refusal("--resume")
    write("study.toml", STUDY)
    assert "the study has changed" in refusal("--resume")
    write("study.toml", text)
    write("helper.py", "PAUSE = 0.02\n")
    assert "mine.py:slow has changed" in refusal("--resume")
    monkeypatch.setattr("chordalbench.harness.subjects.sources.own_fingerprint", lambda: "another")
    assert "the code of chordalbench has changed" in refusal("--resume")


def test_a_newer_or_damaged_folder_gets_a_clear_message(cli, stored):
    lines = LOG.read_text().splitlines(keepends=True)
    LOG.write_text("".join([*lines[:2], "{broken\n", *lines[2:]]))
    assert "measurements.jsonl, line 3: the record is damaged" in cli("report", "run").stderr
    Path("run/manifest.json").write_text('{"format": 5}')
    for command in (["report", "run"], ["run", "--resume", "--out", "run"]):
        done = cli(*command)
        assert done.returncode == 2 and "format 5 comes from a newer chordalbench" in done.stderr


@pytest.mark.slow
def test_the_graphs_of_a_killed_run_are_removed_later(cli, study, write, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    left, recent = (write(f"chordalbench-scratch-{name}/g.npz", "").parent for name in "ab")
    os.utime(left, (0, 0))
    write("study.toml", STUDY.replace("rounds = 3", "rounds = 1"))
    cli("run", "study.toml")
    assert list(tmp_path.glob("chordalbench-*")) == [recent.absolute()]
