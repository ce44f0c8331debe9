"""Each run of a contest is kept and scored by itself."""

import csv
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from chordalbench.experiments import load
from chordalbench.harness.schedule import cores
from chordalbench.harness.storage.run_folder import read_run

# Eliminating the centre of a star first gives width n - 1, and last gives 1.
BEST = "seq $n -1 1"
WORST = "seq $n"
SECOND_BEST = "seq $n -1 4; echo 1; echo 2; echo 3"


@pytest.fixture
def solver(script):
    """Makes a solver that knows n and its seed, and notes each of its runs."""

    def solver(name, body, keys=""):
        script(name, f"read p tw n m; seed=$1; echo {name} >> calls\n{body}")
        return f'{{ {keys}{"," if keys else ""} name = "{name}", command = "./{name} {{seed}}" }}'

    return solver


@pytest.fixture
def contest(write):
    def contest(subjects, stars=(5,), settings="", known=""):
        for n in stars:
            edges = "".join(f"1 {leaf}\n" for leaf in range(2, n + 1))
            write(f"star{n}.gr", f"p tw {n} {n - 1}\n{edges}")
        files = [f"star{n}.gr" for n in stars]
        lines = ['goal = "width"', 'writes = "order"', settings]
        lines += [f"subjects = [{', '.join(subjects)}]", f"graphs = [{{files = {files} {known}}}]"]
        return write("c.toml", "\n".join(lines))

    return contest


def table(name):
    with Path(f"out/tables/c-{name}.csv").open() as file:
        return list(csv.DictReader(file))


def by_solver(name):
    return {row["Solver"]: row for row in table(name)}


def calls():
    made = Path("calls").read_text().split() if Path("calls").exists() else []
    Path("calls").unlink(missing_ok=True)
    return sorted(made)


def repeat(text, lead):
    command = text.partition(lead)[2].splitlines()[0]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        command,
        shell=True,
        capture_output=True,
        text=True,
        cwd="/",
        env=os.environ | {"PATH": path},
    )


def test_two_good_runs_of_three_count_as_two(cli, contest, solver):
    body = f"echo thinking of $seed >&2; [ $seed = 1 ] && sleep 600; sleep 0.1; {BEST}"
    done = cli("run", contest([solver("a", body)], settings="time_limit = 3"), "--out", "out")
    assert done.returncode == 0 and "ran out of time in 1 of 3 runs" in done.stdout
    assert calls() == ["a"] * 3
    row = by_solver("ranking")["a"]
    assert (row["Solved or matched"], row["Score"], row["Timeouts"]) == ("0.67", "66.7", "1")
    assert table("instances")[0]["a"] == "1, 1 timeout"
    runs = table("runs")
    assert [(run["Seed"], run["Status"], run["Width"], run["Exit code"]) for run in runs] == [
        ("1", "timeout", "", "-9"),
        ("2", "ok", "1", "0"),
        ("3", "ok", "1", "0"),
    ]
    assert all(float(run["Wall (s)"]) > float(run["CPU (s)"]) + 0.09 for run in runs)
    assert all(float(run["Peak (MB)"]) > 0 for run in runs)
    assert Path("out", runs[1]["Answer"]).read_text() == "5\n4\n3\n2\n1\n"
    log = Path("out", runs[0]["Log"]).read_text()
    assert all(f"thinking of {seed}" in log for seed in "123")
    assert f'href="{runs[0]["Log"]}"' in Path("out/report.html").read_text()
    cell = load("out").iloc[0]
    assert (cell.status, cell.width, cell.rounds, cell.detail) == ("ok", 1, 2, "round 1: timeout")
    assert cell.time_median_s > cell.cpu_median_s + 0.09


def test_a_crash_and_an_invalid_answer_come_with_the_command_that_repeats_them(
    cli, contest, solver
):
    crashes = solver("crashes", f"[ $seed = 2 ] && exit 1$n; {BEST}")
    errs = solver("errs", f"[ $seed = 3 ] && echo $n; {BEST}")
    done = cli("run", contest([crashes, errs], stars=(6, 5)), "--out", "out")
    assert done.returncode == 1 and "2 of its runs ended so" in done.stdout
    assert repeat(done.stdout.partition("crashes on star5")[2], "To repeat it: ").returncode == 15
    again = repeat(done.stdout.partition("errs on star5")[2], "To repeat it: ").stdout
    (kept,) = [
        run["Answer"]
        for run in table("runs")
        if (run["Status"], run["Instance"]) == ("wrong", "star5.gr")
    ]
    assert again == Path("out", kept).read_text() == "5\n5\n4\n3\n2\n1\n"
    assert {row["Valid answers"] for row in table("ranking")} == {"1.33"}


@pytest.mark.slow
def test_a_program_that_runs_out_of_memory_keeps_its_log(cli, contest, solver):
    hog = "import time; held = bytearray(300_000_000); time.sleep(600)"
    body = f'echo growing >&2; [ $seed = 1 ] && {sys.executable} -c "{hog}"; {BEST}'
    settings = "memory_limit_mb = 100\nrounds = 2"
    assert (
        cli("run", contest([solver("a", body)], settings=settings), "--out", "out").returncode == 0
    )
    first, second = read_run(Path("out")).attempts
    assert (first.status, first.log.split()[0], second.status) == ("memory", "growing", "ok")
    assert first.wall_seconds


@pytest.mark.slow
def test_a_function_is_a_contestant_like_any_program(cli, contest, write):
    write("mine.py", """
        import time

        def order(g, seed):
            if g.n == 5:
                print("at seed", seed, flush=True)
                if seed == 1:
                    time.sleep(600)
                if seed == 2:
                    raise ValueError("no luck")
                held = b"x" * 50_000_000
            return list(range(g.n))[::-1]
    """)  # fmt: skip
    mine = '{ name = "a", function = "mine.py:order", check = "order", args = { seed = "{seed}" } }'
    file = contest([mine, '"optimize"', '"networkx.min_degree"'], settings="time_limit = 4")
    done = cli("run", file, "--out", "out")
    runs = [run for run in table("runs") if run["Solver"] == "a"]
    assert [run["Status"] for run in runs] == ["timeout", "crashed", "ok"]
    assert float(runs[0]["Wall (s)"]) >= 4 and 45 < float(runs[2]["Peak (MB)"]) < 60
    log = Path("out", runs[0]["Log"]).read_text()
    assert all(text in log for text in ("at seed 1", "at seed 3", 'raise ValueError("no luck")'))
    command = done.stdout.partition("To repeat it: ")[2].splitlines()[0]
    assert "no luck" in repeat(f"$ {command} --out {Path.cwd()}/again", "$ ").stdout
    assert {run["Seed"] for run in table("runs") if run["Solver"] == "optimize"} == {"1", "2", "3"}
    for run in table("runs"):
        if run["Status"] == "ok":
            assert (
                "width 1," in cli("analyze", "star5.gr", "--score", f"out/{run['Answer']}").stdout
            )


def test_an_answer_below_the_best_known_becomes_the_value_to_beat(cli, contest, solver):
    subjects = [solver("quick", SECOND_BEST), solver("good", f"sleep 0.1; {BEST}")]
    file = contest(subjects, settings="rounds = 1", known=", best_known = 3")
    done = cli("run", file, "--out", "out")
    assert [(row["Solver"], row["Score"]) for row in table("ranking")[:2]] == [
        ("good", "100.0"),
        ("quick", "50.0"),
    ]
    assert done.returncode == 0 and "good on star5.gr: width 1 improves on the best" in done.stdout


def test_exact_solvers_are_ranked_by_instances_solved_and_par2(cli, contest, solver):
    subjects = [
        solver("liar", f"[ $n = 5 ] && {WORST} || {BEST}"),
        solver("slow", f"trap '{BEST}; exit' TERM; [ $n = 5 ] && {{ sleep 600 & wait; }}; {BEST}"),
        solver("sound", BEST),
        solver("heuristic", WORST, "exact = false"),
    ]
    file = contest(subjects, stars=(5, 6), settings="exact = true\nstop_after = 2\nrounds = 1")
    done = cli("run", file, "--out", "out")
    rows = by_solver("exact")
    assert [(name, row["Solved"], row["Wrong"]) for name, row in rows.items()] == [
        ("sound", "2", "0"),
        ("slow", "1", "0"),
        ("liar", "1", "1"),
        ("virtual best", "2", "0"),
    ]
    (solved,) = [run for run in table("runs") if run["Solver"] == "slow" and run["Claims optimum"]]
    par2 = (float(solved["Time (s)"]) + 2 * 2) / 2
    assert float(rows["slow"]["PAR-2 (s)"]) == pytest.approx(par2, abs=0.002)
    assert by_solver("ranking")["slow"]["Solved or matched"] == "2"
    assert done.returncode == 1 and "heuristic on" not in done.stdout
    assert "liar on star5.gr: wrong (it claims that width 4 is optimal, but 1 is" in done.stdout


def test_unequal_limits_of_exact_solvers_are_pointed_out(cli, contest, solver):
    subjects = [solver("a", BEST, "stop_after = 30"), solver("b", BEST)]
    done = cli("run", contest(subjects, settings="exact = true\nrounds = 1"), "--out", "out")
    assert "different time limits" in done.stdout and "a 30 s" in done.stdout


def test_a_is_called_better_than_b_only_on_enough_evidence(cli, contest, solver):
    subjects = [
        solver("a", BEST),
        solver("nearly", f"[ $n = 5 ] && {WORST} || {BEST}"),
        solver("poor", f"echo '# a comment'; {SECOND_BEST}"),
    ]
    cli("run", contest(subjects, stars=range(5, 15), settings="rounds = 1"), "--out", "out")
    keys = ("A", "B", "Wins", "Ties", "Losses", "Better")
    assert [[row[key] for key in keys] for row in table("pairs")[:2]] == [
        ["a", "nearly", "1", "9", "0", "cannot tell"],
        ["a", "poor", "10", "0", "0", "a"],
    ]
    assert [float(table("pairs")[1][key]) for key in ("At least", "At most")] == [50, 50]
    assert "cannot tell" in Path("out/tables/c-pairs.tex").read_text()
    assert "c-scatter-poor-nearly.png" in cli("report", "out", "--scatter", "poor", "nearly").stdout
    assert Path("out/figures/c-scatter-poor-nearly.pdf").exists()
    assert "unknown solver 'b'" in cli("report", "out", "--scatter", "a", "b").stderr


@pytest.mark.slow
def test_a_resume_measures_only_what_is_new_or_rebuilt(cli, contest, solver, script):
    def resume(subjects, stars=(5,), rounds=2):
        file = contest(subjects, stars, f"rounds = {rounds}")
        assert cli("run", file, "--resume", "--out", "out").returncode == 0
        return calls()

    a = solver("a", WORST)
    script("inner", "seq $1")
    b = solver("b", "./inner $n", 'depends_on = ["inner"]')
    assert resume([a]) == ["a", "a"]
    assert resume([a, b]) == ["b", "b"]
    script("inner", "seq $1 -1 1")
    assert resume([a, b]) == ["b", "b"]
    assert table("instances")[0]["b"] == "1"
    assert resume([b]) == [] and list(by_solver("ranking")) == ["b"]
    assert resume([a, b], rounds=3) == ["a", "b"]
    assert resume([a, b], rounds=1) == [] and len(table("runs")) == 2
    solver("a", BEST)
    assert resume([a, b], stars=(5, 6), rounds=3) == ["a"] * 6 + ["b"] * 3
    assert {run["Width"] for run in table("runs")} == {"1"}


@pytest.mark.slow
def test_a_contest_survives_a_kill(cli, contest, solver):
    body = f"[ $seed = 2 ] && [ ! -e killed ] && touch waiting && sleep 600; {BEST}"
    command = [sys.executable, "-m", "chordalbench.cli", "run", contest([solver("a", body)])]
    with subprocess.Popen([*command, "--out", "out"]) as process:
        while not (Path("waiting").exists() and Path("out/measurements.jsonl").read_text()):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGKILL)
    Path("killed").touch()
    assert "not finished" in cli("report", "out").stdout
    assert cli("run", "--resume", "--out", "out").returncode == 0
    assert [run["Seed"] for run in table("runs")] == ["1", "2", "3"] and len(calls()) == 4


def test_runs_go_side_by_side_each_on_its_own_cpu(cli, contest, solver, monkeypatch):
    cpus = sorted(os.sched_getaffinity(0)) * 2  # a test may have been given only one
    for module in ("harness.schedule.contest", "experiments.commands.running"):
        monkeypatch.setattr(f"chordalbench.{module}.choose_cpus", lambda jobs: cpus[:jobs])
    # Neither can end until the other has begun.
    meeting = "touch here$seed; until [ -e here1 -a -e here2 ]; do sleep 0.02; done"
    body = f"{meeting}; grep Cpus_allowed_list /proc/self/status >&2; {BEST}"
    done = cli(
        "run", contest([solver("a", body)], settings="rounds = 2"), "--jobs", 2, "--out", "out"
    )
    runs = [each for each in read_run(Path("out")).attempts if each.meter == "time"]
    assert sorted(int(run.log.split()[1]) for run in runs) == sorted(cpus[:2])
    assert "Up to 2 runs went side by side" in done.stdout


def test_jobs_get_separate_cores_before_they_share_any(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0, 1, 2, 3})
    monkeypatch.setattr(cores, "_core_of", lambda cpu: str(cpu // 2))
    assert cores.choose_cpus(2) == [3, 1] and not cores.share_a_core([3, 1])
    assert cores.choose_cpus(3) == [3, 1, 2] and cores.share_a_core([3, 1, 2])


@pytest.mark.parametrize(
    ("jobs", "keys", "complaint"),
    [
        (0, "", "1 or more"),
        (9999, "", "each needs a CPU"),
        (2, 'answer_file = "answer"', "would both write answer"),
        (1, 'depends_on = ["absent"]', "names absent, which is not there"),
    ],
)
def test_a_contest_that_cannot_run_is_refused(cli, contest, solver, jobs, keys, complaint):
    done = cli("run", contest([solver("a", BEST, keys)]), "--jobs", jobs, "--out", "out")
    assert done.returncode == 2 and complaint in done.stderr and not Path("out").exists()
