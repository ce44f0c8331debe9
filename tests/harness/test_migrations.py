import pytest

from chordalbench.harness.storage.migrations import attempt_from_format_2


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


def test_sizes_of_format_2_become_one_mapping_and_those_of_format_3_stay():
    migrated = attempt_from_format_2({"status": "ok", "n": 4, "m": 3, "f": None})
    assert migrated == {"status": "ok", "sizes": {"n": 4, "m": 3}}
    assert attempt_from_format_2(migrated) == migrated
