import pickle
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from chordalbench.algorithms import Graph, clique_tree, optimize
from chordalbench.experiments.commands.history import history_key
from chordalbench.experiments.planning.studies import load_study
from chordalbench.harness.model.sampling import FixedRounds, PairedRounds, RisingSizes
from chordalbench.harness.storage.migrations import attempt_from_format_2, attempt_from_format_3
from chordalbench.harness.storage.run_folder import read_manifest
from chordalbench.harness.subjects.builtin import SUBJECTS
from chordalbench.harness.subjects.loading import load_function
from chordalbench.harness.targets import Benchmark, Function, Program


@pytest.mark.parametrize(
    ("detail", "cause"),
    [
        ("on import: SyntaxError: invalid syntax", "import"),
        ("making the input: the generator g.py:make failed: KeyError: 1", "input"),
        ("offline; run `chordalbench fetch PGP` online, or put it in the --data folder", "network"),
        ("offline; put http://127.0.0.1/g as g in the --data folder", "download"),
        ("Valgrind is not installed; it would count the work inside native code", "library"),
        ("it failed: the worker was killed (Illegal instruction)", "meter"),
        ("it failed: TooManySteps: over the step limit", "limit"),
        ("too slow to trace: over the limit of 10 s", "limit"),
        ("the inputs are as large as they go", "limit"),
        ("the budget is spent", "budget"),
        ("enough was measured", "enough"),
        ("ValueError: the budget is spent", ""),
    ],
)
def test_a_message_of_format_2_becomes_a_cause(detail, cause):
    assert attempt_from_format_2({"status": "skipped", "detail": detail})["cause"] == cause


def test_an_attempt_of_format_3_gets_the_phase_that_it_was_measured_in():
    assert attempt_from_format_3({"cold": "process"}, True)["phase"] == "first"
    assert attempt_from_format_3({"cold": "input"}, True) == {"is_fresh": True}
    assert attempt_from_format_3({"status": "ok"}, True) == {"status": "ok"}


def stored(format, name):
    return read_manifest(Path(__file__).with_name(f"format-{format}") / name)


@pytest.mark.parametrize(
    ("format", "name", "sampling", "targets"),
    [
        (1, "run", FixedRounds, {Function}),
        (1, "history", PairedRounds, {Function}),
        (2, "validate", RisingSizes, {Function}),
        (3, "validate", RisingSizes, {Function}),
        (3, "compare", PairedRounds, {Function}),
        (3, "suite", PairedRounds, {Benchmark}),
        (3, "contest", FixedRounds, {Function, Program}),
    ],
)
def test_a_manifest_gets_its_sampling_and_its_targets(format, name, sampling, targets):
    study = stored(format, name).study
    assert {type(experiment.sampling) for experiment in study.experiments} == {sampling}
    assert {type(subject.target) for subject in study.subjects()} == targets


def test_a_migrated_study_is_the_one_that_its_file_gives_today(write):
    write("star.gr", "p tw 4 3\n1 2\n1 3\n1 4\n")
    write("contest.toml", """
        writes = "order"
        meters = ["time"]
        rounds = 2
        subjects = [{ name = "picky", command = "./picky {seed}" }]
        graphs = [{ files = ["star.gr"] }]
    """)  # fmt: skip
    (old,) = stored(3, "contest").study.experiments
    (new,) = load_study("contest.toml").experiments
    assert new.sampling == old.sampling
    assert new.subjects[0].target == replace(old.subjects[1].target, folder=str(Path.cwd()))


@pytest.mark.parametrize("format", [1, 3])
def test_a_stored_function_of_ours_is_found_where_it_is_now(format):
    subjects = stored(format, "run" if format == 1 else "contest").study.subjects()
    ours = [subject for subject in subjects if subject.target.is_builtin]
    assert any(each.target.address != SUBJECTS[each.name].target.address for each in ours)
    for subject in ours:
        today = SUBJECTS[subject.name].target
        assert load_function(subject.target.address) is load_function(today.address)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("validate", "cfec362e0322"),
        ("compare", "67d7defe761c"),
        ("suite", "42b1fdd2d653"),
        ("contest", "9921c5d3d901"),
    ],
)
def test_a_historys_key_is_the_one_that_1447a80_made(monkeypatch, name, key):
    machine = SimpleNamespace(cpu="a CPU")
    monkeypatch.setattr("chordalbench.experiments.commands.history.this_machine", lambda: machine)
    assert history_key(stored(3, name).study, "/tmp/example") == key


def test_a_pickle_of_1447a80_still_loads():
    """It names the modules without their folders."""
    tree = clique_tree(Graph.from_edges(3, [(0, 1), (1, 2)]))
    for value in (Graph.from_edges(2, [(0, 1)]), tree, optimize(Graph.from_edges(0, []), "fill")):
        today = pickle.dumps(value, protocol=0)
        former = re.sub(rb"algorithms\.(structures|chordal|elimination)\.", b"algorithms.", today)
        assert former != today and type(pickle.loads(former)) is type(value)


def test_sizes_of_format_2_become_one_mapping_and_those_of_format_3_stay():
    migrated = attempt_from_format_2({"status": "ok", "n": 4, "m": 3, "f": None})
    assert migrated == {"status": "ok", "sizes": {"n": 4, "m": 3}}
    assert attempt_from_format_2(migrated) == migrated
