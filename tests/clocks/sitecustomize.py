"""Python runs this on starting, if its folder is in PYTHONPATH. See `clock_in_subprocesses`."""

import sys

if not any(argument.endswith("launch.py") for argument in sys.orig_argv):  # it is no worker
    import attempt_clock

    attempt_clock.install()
