from types import SimpleNamespace

from chordalbench.harness.calls import preloading, python_call


def test_a_call_that_compiles_is_timed_again():
    class Watch:
        has_waited = False

        def __init__(self, loops):
            self.seconds = batches.pop(0)
            if self.seconds > 1:
                preloading._compiler_events.append("compiling")

    batches, call = [0.25, 3, 0.5], SimpleNamespace(_run_batch=Watch)
    assert [python_call.PythonCall._time_batch(call, 1)[0] for _ in range(2)] == [0.25, 0.5]
