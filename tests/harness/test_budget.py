import pytest

from chordalbench.harness.worker.budget import Budget


@pytest.mark.parametrize(
    ("counts_cpu", "cpu", "spent"),
    [(False, 1, 20), (True, 10, 10), (True, 1, 5), (True, 35, 20)],
)
def test_cpu_time_is_counted_up_to_four_times_the_wall_time(monkeypatch, counts_cpu, cpu, spent):
    wall = [100.0]
    monkeypatch.setattr("time.monotonic", lambda: wall[0])
    monkeypatch.setattr("time.process_time", lambda: 0.0)
    budget = Budget()
    if counts_cpu:
        budget.count_cpu_time()
    start = budget.now()
    wall[0] += 23
    budget.excuse(3)
    budget.charge(cpu)
    assert budget.now() - start == spent
