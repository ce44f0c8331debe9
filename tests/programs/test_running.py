import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from chordalbench.algorithms import InputError
from chordalbench.experiments import load, validate
from chordalbench.harness.storage.run_folder import read_run
from chordalbench.harness.targets.program import Program

ORDER = "read p tw n m; seq $n"
END = "; its standard error ends:"


def study(commands, graphs='{ family = "path", sizes = [20] }', **settings):
    settings = {"meters": ["time"], "rounds": 1, "values": 1, "writes": "order"} | settings
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items() if value]
    subjects = ", ".join(
        each if each.startswith("{") else f"{{ command = {json.dumps(each)} }}" for each in commands
    )
    Path("s.toml").write_text(
        "\n".join([*lines, f"subjects = [{subjects}]", f"graphs = [{graphs}]"])
    )
    return "s.toml"


def survivors():
    """Processes that were started in this test's folder."""
    here = os.getcwd()
    return [
        each.info["cmdline"]
        for each in psutil.process_iter(["cwd", "cmdline"])
        if each.info["cwd"] == here and "sleep" in each.info["cmdline"]
    ]


def test_a_program_that_misbehaves_costs_only_its_own_cell(cli, script, monkeypatch, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(temporary))
    cases = {
        "good": (ORDER, "ok", ""),
        "exits": ("echo 'a\nno luck' >&2; exit 7", "crashed", f"status 7{END} a | no luck"),
        "segfaults": ("kill -SEGV $$", "crashed", "killed by SIGSEGV"),
        "hangs": ("echo thinking >&2; sleep 600", "timeout", f"limit of 0.7 s{END} thinking"),
        "deaf": ("seq 20", "ok", ""),
        "floods": ("truncate -s 300M /dev/stdout; sleep 600", "crashed", "MB to standard output"),
        "litters": (f"(setsid sleep 600 &); mktemp >&2; {ORDER}; sleep 600 &", "ok", ""),
        "kills_its_group": ("kill -KILL 0", "crashed", "killed by SIGKILL"),
        "wrong": ("echo 1; echo 1", "wrong", "line 2: vertex 1 was listed before"),
    }  # fmt: skip
    commands = [f"./{script(name, body)}" for name, (body, _, _) in cases.items()]
    done = cli("run", study(commands, time_limit=0.7), "--out", "out")
    cells = load("out").set_index("subject")
    for name, (_, status, detail) in cases.items():
        cell = cells.loc[f"./{name}"]
        assert cell.status == status and detail in cell.detail, name
        assert (
            (cell.time_median_s > 0) == (cell.startup_s > 0 or name == "deaf") == (status == "ok")
        )
    assert done.returncode == 1 and not survivors() and not list(temporary.iterdir())
    assert set(os.listdir()) == {*cases, "s.toml", "out", "temporary"}


def test_an_attempt_keeps_a_programs_seed_clocks_exit_code_and_log(cli, script):
    script("good", f"echo begun $1 >&2; sleep 0.2; {ORDER}")
    script("wordy", "(echo first; seq 100000; echo last) >&2; exit 7")
    cli("run", study(["./good {seed}", "./wordy"], seed=4), "--out", "out")
    good, wordy = sorted(read_run(Path("out")).attempts, key=lambda attempt: attempt.cell)
    assert (good.seed, good.exit_code, good.log) == (4, 0, "begun 4\n")
    assert good.wall_seconds >= good.cpu_seconds + 0.19
    assert (wordy.status, wordy.exit_code) == ("crashed", 7)
    assert wordy.log.startswith("first\n") and wordy.log.endswith("last\n")
    assert "bytes left out" in wordy.log and len(wordy.log) < 20_100


def test_an_anytime_solver_gets_sigterm_a_grace_and_a_seed_for_each_round(cli, script):
    script("solver", 'echo $1 >> seeds; trap "seq 20; exit" TERM; sleep 600 & wait')
    script("wrapper", "./solver 0; exit 3")
    script("stubborn", 'trap "" TERM; seq 20; sleep 600')
    script("mute", "sleep 600")
    commands = ["./solver {seed}", "./wrapper", "./stubborn", "./mute"]
    file = study(commands, stop_after=0.3, grace=0.5, rounds=2, meters=["quality"])
    cli("run", file, "--out", "out")
    cells = load("out").set_index("subject")
    assert list(cells.status) == ["ok", "ok", "timeout", "timeout"]
    assert "still ran 0.5 s after SIGTERM" in cells.detail["./stubborn"]
    assert "without an answer" in cells.detail["./mute"]
    assert sorted(Path("seeds").read_text().split()) == ["0", "1", "2"] and not survivors()


def test_file_names_stay_single_arguments_and_no_shell_reads_them(
    cli, script, monkeypatch, tmp_path
):
    (odd := tmp_path / "a b;$(touch hit)").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(odd))
    script("my solver", '[ $# = 3 ] && [ "$3" = \'$HOME *\' ] && seq 0 $(($2 - 1)) > "$1.iperm"')
    command = "'./my solver' {graph} {n} '$HOME *'"
    file = study([command], reads="metis", writes="iperm", answer_file="{graph}.iperm")
    assert cli("run", file, "--out", "out").returncode == 0
    assert load("out").checked.all() and not Path("hit").exists()


@pytest.mark.slow
def test_each_format_reaches_the_program_and_a_generators_text_as_it_is(cli, script, write):
    script("keep", 'cat > "kept-$1"')
    write("g.csv", "from,to\nx,y\ny,z\n")
    formats = {
        "pace": "p tw 3 2\n1 2\n2 3\n",
        "tdp": "p tdp 3 2\n1 2\n2 3\n",
        "edges": "1 2\n2 3\n",
    }
    subjects = [f'{{ command = "./keep {name}", reads = "{name}" }}' for name in formats]
    assert cli("run", study(subjects, '{ files = ["g.csv"] }', writes=None)).returncode == 0
    assert {name: Path(f"kept-{name}").read_text() for name in formats} == formats
    write("mine.py", "def make(n):\n    return b'\\xff\\r\\n' * n\n")
    cli("run", study(["./keep own"], '{ family = "mine.py:make", sizes = [2] }', writes=None))
    assert Path("kept-own").read_bytes() == b"\xff\r\n" * 2


@pytest.mark.slow
def test_the_peak_is_the_programs_own_with_its_children_together(cli, script):
    hold = f"{sys.executable} -c \"import time; x = b'x' * 100_000_000; time.sleep(0.6)\""
    script("small", ORDER), script("two", f"{hold} & {hold}; wait; {ORDER}")
    cli("run", study(["./small", "./two"], meters=["memory"]), "--out", "out")
    small, two = load("out").peak_bytes / 1e6
    assert small < 5 and 200 < two < 240


@pytest.mark.slow
def test_a_program_over_the_memory_limit_is_ended(cli, script):
    script("greedy", f"{sys.executable} -c \"import time; x = b'x' * 300_000_000; time.sleep(9)\"")
    script("good", ORDER)
    cli("run", study(["./greedy", "./good"], memory_limit_mb=100), "--out", "out")
    assert list(load("out").status) == ["memory", "ok"]


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_nothing_outlives_an_interrupted_run(script, number):
    script("hangs", "setsid sleep 600 & touch answer; sleep 600")
    file = study(["./hangs"], meters=["quality"], answer_file="answer")
    with subprocess.Popen([sys.executable, "-m", "chordalbench.cli", "run", file]) as harness:
        while not Path("answer").exists() and harness.poll() is None:
            time.sleep(0.05)
        harness.send_signal(number)
    end = time.monotonic() + 10
    while (survivors() or Path("answer").exists()) and time.monotonic() < end:
        time.sleep(0.05)
    assert not survivors() and not Path("answer").exists()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--command", "./absent"], "./absent: no such program"),
        (["./solver"], "give a program as --command ./solver"),
        (["--command", "./solver < in"], "no shell runs the command"),
        (["--command", "'./solver"], "cannot be split"),
        (["--command", "./solver", "--writes", "tdd"], "did you mean 'td'"),
        (["--command", "./solver", "--reads", "gml"], "unknown format 'gml'"),
        (["--command", "./solver", "--check", "order"], "check goes with a function"),
        (["--command", "./solver", "--stop-after", "1"], "no running time to judge"),
        (["--command", "./solver", "--build", "echo 'error: no' >&2; false"], "failed: error: no"),
        (["mcs", "--writes", "order"], "--writes goes with --command"),
        (["mcs", "--command", "./solver"], "not both"),
        ([], "name a function, or give a program"),
        pytest.param(["--command", "solver"], "write ./solver", marks=pytest.mark.slow),
        pytest.param(["--command", "./notes"], "chmod +x", marks=pytest.mark.slow),
        (["--command", "./solver", "--answer-file", "notes"], "is there already"),
    ],
)
def test_a_mistake_is_reported_before_anything_is_measured(
    cli, script, write, arguments, complaint
):
    script("solver", ORDER), write("notes", "mine")
    done = cli("validate", *arguments, "--claim", "n")
    assert done.returncode == 2 and complaint in done.stderr, done.stderr
    assert not Path("runs").exists() and Path("notes").read_text() == "mine"


@pytest.mark.slow
def test_a_run_is_not_resumed_with_another_program(cli, script):
    script("solver", ORDER)
    cli("run", study(["./solver"]), "--out", "out")
    assert cli("run", "--resume", "--out", "out").returncode == 0
    script("solver", f"{ORDER} | tac")
    assert "code of ./solver has changed" in cli("run", "--resume", "--out", "out").stderr
    assert read_run(Path("out")).attempts


def test_only_whole_paths_under_a_folder_are_moved():
    words = ["/r/a", "-cp", "/r:/r/b", "--x=/r/c", "/rr/d", "/x/r/e", "/r/.venv/python", "f"]
    moved = Program(address="", words=words, folder="/r").with_paths_moved(
        "/r", "/new", ("/r/.venv",)
    )
    assert moved.folder == "/new"
    assert moved.words == ["/new/a", "-cp", "/new:/new/b", "--x=/new/c", *words[4:]]


def test_no_answer_after_sigterm_is_a_timeout_whatever_the_exit_status(cli, script):
    waiting = "sleep 600 & wait"
    cases = {
        "./quietly": (f"trap 'exit 0' TERM; {waiting}", "", "timeout"),
        "./loudly": (f"trap 'echo c none yet; exit 1' TERM; {waiting}", "", "timeout"),
        "./no_file": (f"trap 'exit 0' TERM; {waiting}", 'answer_file = "{graph}.x"', "timeout"),
        "./no_fill": (f"trap 'exit 0' TERM; {waiting}", 'writes = "fill"', "ok"),
        "./aborts": (f"trap 'kill -ABRT $$' TERM; {waiting}", "", "crashed"),
        "./in_time": ("true", "stop_after = 60", "wrong"),
    }
    entries = []
    for name, (body, key, _) in cases.items():
        script(name, body)
        entries.append(f'{{ {key}{"," if key else ""} command = "{name}" }}')
    cli("run", study(entries, stop_after=1), "--out", "out")
    statuses = load("out").set_index("subject").status
    assert dict(statuses) == {name: status for name, (_, _, status) in cases.items()}


def test_validate_takes_a_command_from_python(script, without_valgrind):
    script("backwards", "echo 1; echo 1")
    found = validate(command="./backwards {n}", writes="order", claim="n", family="path", budget=20)
    assert not found and found.as_json()["subject"] == "./backwards {n}"
    assert "vertex 1 was listed before" in repr(found)
    for arguments in (
        {},
        {"subject": "mcs", "command": "true"},
        {"subject": "mcs", "writes": "td"},
    ):
        with pytest.raises(InputError, match="command"):
            validate(claim="n", **arguments)
