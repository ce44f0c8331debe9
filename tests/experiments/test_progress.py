from chordalbench.experiments.progress import Display


def test_the_time_left_leaves_compiling_out(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr("chordalbench.experiments.progress.time.monotonic", lambda: now[0])
    with Display("study") as display:
        display.expect(100)
        now[0] += 60
        display.compiling(50)
        display.advance(10)
    assert "10% about 1:30 left" in capsys.readouterr().err
