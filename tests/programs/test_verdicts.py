import json
import linecache
import subprocess
from dataclasses import replace
from math import log2

import numpy as np
import pytest
from recorded import MACHINE

from chordalbench.experiments.planning.options import study_from_options
from chordalbench.harness.meters.call_graph import function_name
from chordalbench.harness.meters.own_sources import OwnSources
from chordalbench.harness.model.attempt import Attempt
from chordalbench.reports.complexity.verdicts import judge
from chordalbench.reports.results import Result

SIZES = [2**power for power in range(2, 16)]


def digits(n, weight=len):
    return sum(weight(str(v)) for v in range(1, n + 1))


def verdict_on(meter, fields_of, claim="n", sizes=SIZES):
    (cell,) = study_from_options([{"command": "x"}], ["path"], [1], meters=[meter]).cells()
    results = []
    for n in sizes:
        about = {"cell": "", "meter": meter, "round": 0, "host": "", "status": "ok"}
        attempt = Attempt(**about, sizes={"n": n, "m": n - 1}, **fields_of(n))
        results.append(Result(replace(cell, graph=cell.graph.resized(n)), [attempt]))
    return judge(results, "time", claim, None if meter == "instructions" else MACHINE)


def reading(n):
    return 200 * n + 2 * 40 * digits(n)


@pytest.mark.parametrize(
    ("routines", "outcome"),
    [
        ({"read": reading, "print": lambda n: 12 * digits(n)}, "holds"),
        ({"main": lambda n: 9 * digits(n)}, "holds"),
        # As Rust prints: two digits at a time.
        ({"read": reading, "print": lambda n: digits(n, lambda e: 9 + len(e) // 2 * 8)}, "holds"),
        ({"read": reading, "sort": lambda n: n * log2(n)}, "violated"),
        ({"main": lambda n: reading(n) + 25 * n * log2(n)}, "violated"),
        ({"read": reading, "scan": lambda n: n * n / 200}, "violated"),
    ],
)
def test_longer_numbers_neither_cause_nor_hide_a_violation(routines, outcome):
    def fields_of(n):
        costs = {name: round(cost(n)) + 500 for name, cost in routines.items()}
        numerals = 2 * n, 2 * digits(n), n, digits(n)
        return {"values": [sum(costs.values()) + 150_000], "routines": costs, "numerals": numerals}

    assert verdict_on("instructions", fields_of).outcome == outcome


@pytest.mark.parametrize(
    ("seconds", "claim", "outcome"),
    [
        (lambda n: 3e-4 * n**0.6 + 2e-9 * n * n, "n", "violated"),
        (lambda n: 3e-4 * n**0.6 + 2e-9 * n * n, "n^2", "holds"),
        # The warm-up hides the logarithm, so its time must not pass it.
        (lambda n: 3e-4 * n**0.6 + 1e-7 * n * log2(n), "n", "inconclusive"),
        # A cache raises time/claim fourfold, in two steps.
        (lambda n: 2e-6 * n * float(np.clip(n / 8192, 1, 4)), "n", "inconclusive"),
    ],
)
def test_time_alone_judges_a_virtual_machine_with_care(seconds, claim, outcome):
    sizes = [*SIZES, 2**16, 2**17]
    for last in (-1, None) if outcome == "inconclusive" else (None,):
        fields_of = lambda n: {"values": [0.05 + seconds(n)], "startup": 0.05}  # noqa: E731
        assert verdict_on("time", fields_of, claim, sizes[:last]).outcome == outcome


@pytest.mark.parametrize(
    ("signature", "name"),
    [
        ("solve.constprop.0", "solve"),
        ("void std::__sort<int*, std::less<int> >(int*, int*)", "std::__sort"),
        ("(anonymous namespace)::Heap<int>::pop() [clone .isra.0]", "Heap::pop"),
        ("std::istream::operator>>(int&)", "std::istream::operator"),
        (
            "<alloc::vec::Vec<T> as core::iter::FromIterator<T>>::from_iter",
            "alloc::vec::Vec::from_iter",
        ),
        ("0x00000000000012a0", "the code at 0x12a0"),
    ],
)
def test_a_functions_name_has_no_types(signature, name):
    assert function_name(signature) == name


def test_own_sources_are_those_of_the_folder_and_of_main():
    own = OwnSources("/home/u", ["/srv/solver/main.c"])
    assert "/home/u/lib/heap.h" in own and "/srv/solver/graph.h" in own
    others = "/usr/include/c++/12/vector", "/home/u/.cargo/x/lib.rs", "./stdlib/msort.c"
    assert not any(file in own for file in others)
    assert others[0] not in OwnSources("/", [])


def validate(cli, command, *options):
    done = cli("validate", "--command", command, "--family", "path", "--json", *options)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "words", "bound"),
    [
        ("ways.c", "scanf qsort", "--claim"),
        ("ways.c", "hand fenwick", "--claim"),
        ("ways.c", "scanf table", "--space"),
        ("ways.cpp", "fast find", "--claim"),
        ("ways.cpp", "lines tree", "--claim"),
        ("ways.rs", "all contains", "--claim"),
    ],
)
def test_the_culprit_is_the_users_own_line(cli, build, valgrind, source, words, bound):
    build(source)
    found = validate(cli, f"./ways {words}", bound, "n", "--writes", "order")
    assert found["verdict"] == "violated" and found["culprit"]["file"].endswith(source)
    line = linecache.getline(found["culprit"]["file"], found["culprit"]["line"])
    assert f"culprit {words.split()[1]}" in line


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "io"), [("ways.c", "buffer"), ("ways.cpp", "synced"), ("ways.rs", "lines")]
)
def test_a_linear_program_holds_however_it_reads(cli, build, valgrind, source, io):
    build(source)
    assert validate(cli, f"./ways {io} none", "--claim", "n")["verdict"] == "holds"


@pytest.mark.slow
def test_a_stripped_program_behind_a_script_is_caught_without_a_line(cli, build, script, valgrind):
    build("ways.cpp", without="-g"), script("run", "./ways fast find | cat")
    found = validate(cli, "./run", "--claim", "n")
    assert found["verdict"] == "violated" and "compile it with -g" in found["no_culprit"]


@pytest.mark.slow
def test_within_counts_one_function_and_refuses_one_that_never_runs(cli, build, valgrind):
    build("ways.c")
    found = validate(cli, "./ways scanf shift", "--claim", "n", "--within", "search")
    assert (found["verdict"], found["basis"]) == ("holds", "instructions alone")
    done = cli("validate", "--command", "./ways scanf none", "--claim", "n", "--within", "serch")
    assert done.returncode == 2 and "no function serch ran" in done.stderr
    assert "search" in done.stderr


@pytest.mark.slow
def test_a_java_program_is_timed_and_not_counted(cli, build, valgrind):
    build("Ways.java")
    found = validate(cli, "java -cp . Ways hash", "--claim", "n^2", "--writes", "order")
    assert (found["verdict"], found["basis"]) == ("holds", "time alone")
    assert "compiles as it runs" in found["reason"] and "start-up" in found["notes"][0]


@pytest.mark.slow
def test_a_profile_has_the_lines_of_instructions_and_of_the_heap(cli, build, write, valgrind):
    build("ways.c")
    cli("generate", "path", 2000, "g.gr")
    done = cli("profile", "--command", "./ways hand table", "g.gr")
    peak, work = done.stdout.split("Instructions:")
    assert done.returncode == 0 and "culprit table" in peak.split("Source")[1].splitlines()[1]
    assert "getchar()" in work


HANDING_ON = """
    #include <pthread.h>
    #include <stdio.h>
    #include <stdlib.h>
    static long n;
    static volatile long total;
    static void *square(void *unused) {
        for (long turn = 0; turn < n * n / 1000; turn++) total++;
        return NULL;
    }
    __attribute__((noinline)) void run(int by_thread) {
        pthread_t thread;
        for (long turn = 0; turn < n; turn++) total++;
        if (!by_thread) total = system("true");
        else if (!pthread_create(&thread, NULL, square, NULL)) pthread_join(thread, NULL);
    }
    int main(int count, char **words) {
        if (scanf("p tw %ld", &n) != 1) return 1;
        run(words[1][0] == 't');
    }
"""


@pytest.mark.slow
@pytest.mark.parametrize("way", ["thread", "process"])
def test_work_that_the_counted_function_hands_on_earns_no_pass(cli, write, valgrind, way):
    subprocess.run(["cc", "-O1", "-pthread", "-o", "hands", write("h.c", HANDING_ON)], check=True)
    options = ["--claim", "n", "--family", "path", "--within", "run", "--budget", 1]
    done = cli("validate", "--command", f"./hands {way}", *options)
    assert done.returncode == 3 and "outside run" in done.stdout
