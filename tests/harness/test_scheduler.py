import pytest
from scripted import FAMILY, Script, scripted

from chordalbench.experiments.planning.options import study_from_options
from chordalbench.harness.failures import CellFailure
from chordalbench.harness.metrics import MEMORY, STEPS, TIME
from chordalbench.harness.plan.passes import is_complete
from chordalbench.harness.schedule.interleaving import Slices
from chordalbench.harness.schedule.rounds import measure_rounds
from chordalbench.harness.worker import messages
from chordalbench.reports.complexity.stopping import ClaimRule


def study_of(*names, sizes=(20,), check=None, **settings):
    subjects = [{"function": f"mine:{name}", "name": name, "check": check} for name in names]
    return study_from_options(subjects, [FAMILY], sizes, **settings)


def sent(script, kind):
    return [(worker, request) for worker, request in script.requests if isinstance(request, kind)]


def repeats(attempts):
    return [attempt for attempt in attempts if attempt.phase == "repeat"]


def failing(subject, failure, metric=None):
    def figure(call):
        if call.subject == subject and metric in (None, call.metric):
            raise failure
        return call.n

    return Script(figure)


def test_an_attempt_holds_what_the_worker_found():
    study = study_of("f", seed=7)
    run, scheduler = scripted(study, Script(lambda call: 3 * call.n))
    scheduler.measure(study.cells(), STEPS)
    first, attempt = run.attempts
    assert (first.phase, first.values) == ("first", [60])
    assert (attempt.status, attempt.values, attempt.sizes) == ("ok", [60], {"n": 20})
    assert (attempt.seed, attempt.phase, attempt.digest) == (7, "repeat", "same")
    assert (attempt.wall_seconds, attempt.cpu_seconds) == (0.5, 0.25)


def test_fixed_rounds_time_each_round_in_a_new_worker_and_count_once():
    study = study_of("f", "g", sizes=(20, 40), meters=["time", "steps"], rounds=3)
    script = Script()
    run, scheduler = scripted(study, script)
    with scheduler:
        measure_rounds(scheduler, study.cells(), ClaimRule())
    for cell in study.cells():
        taken = sorted((each.meter, each.round) for each in repeats(run.records.of(cell)))
        assert taken == [("steps", 0), ("time", 0), ("time", 1), ("time", 2)]
    takes = sent(script, messages.Take)
    timers = {
        worker for worker, take in takes if (worker.metric, take.phases) == ("time", ["repeat"])
    }
    assert sorted(worker.hash_seed for worker in timers) == [1, 2, 3]
    assert is_complete(study.cells(), run.records.of)
    assert not any(worker.is_running for worker in script.workers)


def test_a_second_pass_measures_only_what_is_missing():
    study = study_of("f", sizes=(20, 40), meters=["time"], rounds=2)
    script = Script()
    run, scheduler = scripted(study, script)
    scheduler.measure(study.cells()[:1], TIME)
    assert not is_complete(study.cells(), run.records.of)
    measure_rounds(scheduler, study.cells(), ClaimRule())
    assert len(repeats(run.attempts)) == 4
    assert len(run.attempts) == len(sent(script, messages.Take))


def test_two_sides_take_turns_and_neither_is_always_first():
    study = study_of("f")
    script = Script()
    run, scheduler = scripted(study, script, sides=("old", "new"))
    for round in range(2):
        scheduler.measure(study.cells(), TIME, round, Slices(0.001, turns=2))
    order = [worker.side for worker, _ in sent(script, messages.TakeSlice)]
    assert order == ["old", "new", "new", "old", "new", "old", "old", "new"]
    assert [len(attempt.values) for attempt in repeats(run.attempts)] == [2] * 4


def test_a_failure_among_interleaved_cells_costs_the_others_nothing():
    study = study_of("f", "bad", "g")
    run, scheduler = scripted(study, failing("bad", CellFailure("crashed", "it broke")))
    scheduler.measure(study.cells(), TIME, 0, Slices(0.001, turns=4))
    found = {
        each.cell.split("/")[1]: (each.status, len(each.values)) for each in repeats(run.attempts)
    }
    assert found == {"f": ("ok", 4), "bad": ("crashed", 0), "g": ("ok", 4)}


@pytest.mark.parametrize(
    ("metric", "failure", "outcome"),
    [
        (TIME, CellFailure("crashed", "no"), ("crashed", "")),
        (STEPS, CellFailure("crashed", "no"), ("skipped", "meter")),
        (STEPS, CellFailure("timeout", "slow"), ("skipped", "limit")),
        (MEMORY, CellFailure("memory", "large"), ("memory", "")),
        (STEPS, CellFailure("skipped", "spent", "budget"), ("skipped", "budget")),
    ],
)
def test_a_failure_under_an_intrusive_meter_is_not_the_subjects(metric, failure, outcome):
    study = study_of("f")
    run, scheduler = scripted(study, failing("f", failure))
    scheduler.measure(study.cells(), metric)
    assert [(attempt.status, attempt.cause) for attempt in run.attempts] == [outcome]


def test_first_calls_are_timed_once_and_in_every_round_only_where_one_side_pays_more():
    def figure(call):
        return 9 if (call.subject, call.side, call.phase) == ("cached", "new", "first") else 1

    study = study_of("cached", "plain")
    script = Script(figure)
    run, scheduler = scripted(study, script, sides=("old", "new"))
    for round in range(3):
        for cell in study.cells():
            scheduler.measure([cell], TIME, round, Slices(0.001))
    for cell, rounds in zip(study.cells(), ([0, 1, 2], [0]), strict=True):
        for side in ("old", "new"):
            attempts = run.records.of(cell, side=side)
            assert [each.round for each in attempts if each.phase == "first"] == rounds
    opens = sent(script, messages.Open)
    unused = {worker for worker, request in opens if request.is_unused}
    assert unused.isdisjoint(worker for worker, request in opens if not request.is_unused)


@pytest.mark.parametrize(("check", "seeds"), [(None, [5, 5, 5]), ("order", [5, 6, 7])])
def test_only_a_subject_whose_answers_scatter_gets_a_seed_for_each_round(check, seeds):
    study = study_of("f", check=check, seed=5, meters=["time"])
    run, scheduler = scripted(study, Script())
    measure_rounds(scheduler, study.cells(), ClaimRule())
    assert [attempt.seed for attempt in repeats(run.attempts)] == seeds


def test_a_verified_answer_is_not_checked_again():
    study = study_of("f", meters=["time"], rounds=2)
    script = Script()
    _, scheduler = scripted(study, script)
    measure_rounds(scheduler, study.cells(), ClaimRule())
    opens = [request for _, request in sent(script, messages.Open) if not request.is_unused]
    assert [request.verified for request in opens] == [[], ["same"]]
