"""Why a sample has no figure. Its `detail` is for people, and this code is for programs."""

from typing import Literal

Cause = Literal[
    "",  # the subject itself failed, as the status says
    "import",  # its module failed to load
    "input",  # the generator or the set-up failed
    "network",  # a network of the catalogue is absent
    "download",  # another graph could not be fetched
    "library",  # a library or a tool is not installed
    "declined",  # the benchmark asks to be skipped
    "meter",  # the subject runs without the meter, but fails under it
    "small",  # the subject or its generator takes no input as small as we tried
    "limit",  # the input passed a limit on time, memory or size
    "budget",  # the budget was spent
    "enough",  # a larger input could not have changed the verdict
]
