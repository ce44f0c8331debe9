"""What a call costs in time and in memory."""

from . import floors
from .metric import Metric

TIME = Metric(
    name="time",
    unit="seconds",
    resource="time",
    is_exact=False,
    label="Time (ms)",
    scale=1e3,
    key="seconds",
    column="time_median_s",
    worse="slower",
    better="faster",
    tolerance=0.5,  # caches alone give a linear algorithm an exponent of 1.5 over some ranges
    large_cost=0.02,
)

STEPS = Metric(
    name="steps",
    unit="lines",
    resource="time",
    sees_native_code=False,
    label="Steps",
    key="steps",
    column="steps",
    worse="more steps",
    better="fewer steps",
    noise=floors.LINES,
)

INSTRUCTIONS = Metric(
    name="instructions",
    unit="instructions",
    resource="time",
    is_emulated=True,
    profiled_by=TIME,  # its own profile only finds the line that calls a given routine
    label="Instructions",
    key="instructions",
    column="instructions",
    worse="more instructions",
    better="fewer instructions",
    noise=floors.INSTRUCTIONS,
    large_size=8000,
    large_cost=1e7,
)

MEMORY = Metric(
    name="memory",
    unit="bytes",
    resource="space",
    label="Peak memory (kB)",
    scale=1e-3,
    key="peak_bytes",
    column="peak_bytes",
    worse="more memory",
    better="less memory",
    noise=floors.PEAK_BYTES,
    tolerance=0.15,  # buffers and hash tables grow in jumps
    large_size=8000,
    large_cost=2.5e5,
)

OBJECT_SIZE = Metric(
    name="size",
    unit="bytes",
    label="Object size (kB)",
    scale=1e-3,
    key="object_bytes",
    column="object_bytes",
    worse="a larger object",
    better="a smaller object",
)

STARTUP = Metric(
    name="startup",
    unit="seconds",
    phase="startup",
    is_exact=False,
    label="Start-up (ms)",
    scale=1e3,
    key="startup_seconds",
    worse="slower",
    better="faster",
)

KEPT = Metric(
    name="kept",
    unit="bytes",
    phase="kept",
    label="Kept by each call (bytes)",
    key="kept_bytes",
)

# It is no cost, and may be better higher or lower. So it is recorded, and not judged.
TRACKED = Metric(name="tracked", unit="", label="Tracked", key="tracked", column="tracked")
