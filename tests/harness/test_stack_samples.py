from chordalbench.harness.calls.stack_samples import StackSamples


def loop_whose_jump_has_no_line():
    for number in range(3_000_000):
        if number < 0:
            number += 1


def test_every_sample_has_a_line_of_its_function():
    code = loop_whose_jump_has_no_line.__code__
    samples = StackSamples(lambda frame: frame.f_code is code)
    while not samples.lines():
        with samples.sampling():
            loop_whose_jump_has_no_line()
    assert {line.line - code.co_firstlineno for line in samples.lines()} <= {0, 1, 2, 3}
