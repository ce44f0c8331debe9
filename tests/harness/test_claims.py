import contextlib
import gc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordalbench.algorithms import InputError
from chordalbench.harness.meters.steps import TooManySteps, count_lines
from chordalbench.harness.model.claim import parse_claim


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("n+m", 80),
        ("O(V+E)", 80),
        ("Θ(|V| + |E|)", 80),
        ("n*m", 1024),
        ("nm", 1024),
        ("VE", 1024),
        ("n log n", 64),
        ("nlogn", 64),
        ("n*log2(n)", 64),
        ("n log^2 n", 256),
        ("log log n", 2),
        ("(n+m) log n", 320),
        ("n^3", 4096),
        ("n**2", 256),
        ("n²", 256),
        ("n^1.5", 64),
        ("n^(3/2)", 64),
        ("n sqrt n", 64),
        ("n(n-1)/2", 120),
        ("n+m+f", 83),
        ("min(n, m)", 16),
        ("O(1)", 1),
        ("2n", 32),
    ],
)
def test_values(text, value):
    assert parse_claim(text)(16, 64, 3) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("n*k", 64),
        ("nk", 64),
        ("nlogk", 32),
        ("N + K", 20),
        ("length log(dim)", 15),
        ("nlog2k", 32),
    ],
)
def test_sizes_of_the_users_own(text, value):
    assert parse_claim(text)(n=16, k=4, length=5, dim=8) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "n+",
        "(n",
        "_k",
        "n2",
        "2^n",
        "n/0",
        "n-n",
        "9^9^9",
        "n^999",
        "__import__('os')",
        "(" * 500,
    ],
)
def test_refusals(text):
    with pytest.raises(InputError, match=r"^claim "):
        parse_claim(text)


@given(st.lists(st.sampled_from([*"nmf()+-*/^,019. ", "log", "sqrt", "min"]), max_size=12))
def test_any_text_is_a_bound_or_an_input_error(parts):
    with contextlib.suppress(InputError):
        assert parse_claim("".join(parts))(0, 0, 0) >= 1


def test_lines_are_counted_exactly_and_within_a_limit():
    def loop(n):
        for _ in range(n):
            pass

    gc.collect()  # or an earlier test's finalisers might run inside the count
    assert count_lines(lambda: loop(150), 1000)[1] - count_lines(lambda: loop(50), 1000)[1] == 200
    with pytest.raises(TooManySteps):
        count_lines(lambda: loop(10**12), 1000)
