"""Changes that no maintainer would call a performance regression."""

from .edits import before, case, end, move, program, rename, sub, swap, top

SMOOTH = program(
    lib="""
WIDTH = 25

def window(values, centre):
    return values[max(0, centre - WIDTH) : centre + WIDTH + 1]

def median(values):
    ordered = sorted(values)
    return ordered[len(ordered) // 2]

def work(readings):
    smoothed = [median(window(readings, i)) for i in range(len(readings))]
    residual = sum(abs(a - b) for a, b in zip(readings, smoothed))
    return residual
"""
)

INVOICE = program(
    lib="""
from money import format_cents, tax_rate

class Line:
    def __init__(self, cents):
        self.cents = cents

    def gross(self, rate):
        return self.cents + self.cents * rate // 100

def render(line, region):
    return region + ": " + format_cents(line.gross(tax_rate(region)))

def work(prices):
    lines = [Line(price) for price in prices]
    text = "|".join(render(line, region) for line in lines for region in ("de", "fr", "uk"))
    return len(text), text[-40:]
""",
    money="""
RATES = "de=19 fr=20 uk=20"

def tax_rate(region):
    return int(RATES.partition(region + "=")[2][:2])

def format_cents(cents):
    whole, part = divmod(cents, 100)
    return f"{whole:,}.{part:02d}"
""",
)

SPELLING = program(
    lib="""
WORDS = "banana bandana cabana canal panel planet plane lane cabinet channel planner".split()

def distance(left, right):
    row = list(range(len(right) + 1))
    for i, a in enumerate(left, 1):
        above, row = row, [i]
        for j, b in enumerate(right, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (a != b)))
    return row[-1]

def suggest(typo):
    return min(WORDS, key=lambda word: distance(typo, word))

def work():
    fixes = [suggest(typo) for typo in ("bananna", "plnet", "canel", "lnae", "cabanna")]
    return fixes
"""
)

LIFE = program(
    lib="""
from grid import around

SEED = [(1, 0), (2, 0), (0, 1), (1, 1), (1, 2)]

def survives(count, alive):
    return count == 3 or (alive and count == 2)

def step(cells):
    counts = {}
    for cell in cells:
        for other in around(cell):
            counts[other] = counts.get(other, 0) + 1
    return {cell for cell, count in counts.items() if survives(count, cell in cells)}

def work():
    board = set(SEED)
    for _ in range(24):
        board = step(board)
    return sorted(board)
""",
    grid="""
OFFSETS = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]

def around(point):
    x, y = point
    return [(x + dx, y + dy) for dx, dy in OFFSETS]
""",
)

PACKING = program(
    lib="""
import heapq

def duration(job):
    return sum(int(digit) ** 2 for digit in str(job)) + 1

def assign(durations, workers):
    heap = [(0, worker) for worker in range(workers)]
    for length in sorted(durations, reverse=True):
        busy, worker = heapq.heappop(heap)
        heapq.heappush(heap, (busy + length, worker))
    return max(heap)[0]

def work(jobs):
    durations = [duration(job) for job in jobs]
    spans = [assign(durations, workers) for workers in (2, 4, 8, 16)]
    return spans
"""
)

# fmt: off
case(None, "uncalled_mean", SMOOTH,
     end("def mean(values):", "    return sum(values) / len(values)"))
case(None, "uncalled_quadratic", SMOOTH,
     before("def window(", "def inversions(values):",
            "    return sum(a > b for i, a in enumerate(values) for b in values[i:])", ""))
case(None, "uncalled_method", INVOICE,
     before("def gross(", "def refund(self):", "    return Line(-self.cents)", ""))
case(None, "uncalled_parser", INVOICE,
     end("def parse_cents(text):", "    return int(text.replace(',', '').replace('.', ''))",
         file="money.py"))
case(None, "uncalled_file_reader", SPELLING,
     end("def load_words(path):", "    with open(path) as file:",
         "        WORDS.extend(file.read().split())"))
case(None, "uncalled_recursion", SPELLING,
     top("def anagrams(word):", "    if len(word) < 2:", "        return [word]",
         "    tails = anagrams(word[1:])",
         "    return [t[:i] + word[0] + t[i:] for t in tails for i in range(len(word))]", ""))
case(None, "uncalled_generator", LIFE,
     end("def forever(start):", "    while True:", "        yield start",
         "        start = step(start)"))
case(None, "uncalled_with_heavy_import", LIFE,
     end("def to_array(points):", "    import numpy", "    return numpy.array(sorted(points))",
         file="grid.py"))
case(None, "uncalled_sleeper", PACKING,
     end("def simulate(jobs):", "    import time", "    for job in jobs:",
         "        time.sleep(duration(job) / 1000)"))
case(None, "uncalled_coroutine", PACKING,
     before("def assign(", "async def submit(queue, jobs):", "    for job in jobs:",
            "        await queue.put(job)", ""))

case(None, "import_json", SMOOTH, top("import json"))
case(None, "import_math_and_operator", SMOOTH, top("import math", "import operator"))
case(None, "import_csv", INVOICE, top("import csv"))
case(None, "import_decimal_in_helper", INVOICE, top("from decimal import Decimal", file="money.py"))
case(None, "import_string", SPELLING, top("import string", "LETTERS = string.ascii_lowercase"))
case(None, "import_textwrap", SPELLING, top("from textwrap import shorten"))
case(None, "import_itertools_in_helper", LIFE, top("import itertools as it", file="grid.py"))
case(None, "import_future", LIFE, before("from grid import", "from __future__ import annotations"))
case(None, "import_datetime", PACKING, top("from datetime import timedelta"))
case(None, "import_guarded", PACKING,
     top("try:", "    import bisect", "except ImportError:", "    bisect = None"))

case(None, "log_in_deque", SMOOTH,
     top("from collections import deque", "RECENT = deque(maxlen=1000)"),
     before("return residual", "RECENT.append((len(readings), residual))"))
case(None, "log_in_ring", SMOOTH,
     top("RING = [None] * 256", "cursor = 0"),
     before("return residual", "global cursor", "RING[cursor] = residual",
            "cursor = (cursor + 1) % len(RING)"))
case(None, "cache_of_rates", INVOICE,
     top("import functools", file="money.py"),
     before("def tax_rate(", "@functools.lru_cache(maxsize=64)"))
case(None, "log_trimmed", INVOICE,
     top("AUDIT = []"),
     before("return len(text)", "AUDIT.append(f'{len(lines)} lines billed')", "del AUDIT[:-200]"))
case(None, "cache_of_suggestions", SPELLING,
     top("from functools import lru_cache"), before("def suggest(", "@lru_cache(maxsize=128)"))
case(None, "log_until_full", SPELLING,
     top("SAMPLES = []"),
     before("return fixes", "if len(SAMPLES) < 500:", "    SAMPLES.append(tuple(fixes))"))
case(None, "log_cleared_when_full", LIFE,
     top("POPULATIONS = []"),
     before("return sorted(board)", "if len(POPULATIONS) >= 300:", "    POPULATIONS.clear()",
            "POPULATIONS.append({'alive': len(board)})"))
case(None, "cache_of_one_result", LIFE,
     top("_last = {}"),
     before("board = set(SEED)", "if _last.get('seed') == SEED:",
            "    return list(_last['board'])"),
     before("return sorted(board)", "_last.update(seed=list(SEED), board=sorted(board))"))
case(None, "cache_with_eviction", PACKING,
     top("_plans = {}"),
     before("durations = [duration", "key = tuple(jobs)", "if key in _plans:",
            "    return list(_plans[key])"),
     before("return spans", "if len(_plans) >= 4:", "    del _plans[next(iter(_plans))]",
            "_plans[key] = tuple(spans)"))
case(None, "log_by_run_number", PACKING,
     top("import itertools", "RUNS = itertools.count()", "HISTORY = {}"),
     before("return spans", "run = next(RUNS)", "HISTORY[run] = spans[-1]",
            "HISTORY.pop(run - 100, None)"))

case(None, "reorder_helpers", SMOOTH, move("median", "lib"), move("window", "lib"))
case(None, "reorder_class", INVOICE, move("Line", "lib"))
case(None, "reorder_and_rename", PACKING, move("assign", "lib"), rename(assign="makespan"))
case(None, "rename_functions", SPELLING, rename(distance="levenshtein", suggest="closest"))
case(None, "rename_class_and_locals", INVOICE,
     rename(Line="Item", gross="with_tax", lines="items", whole="units"))
case(None, "rename_module", LIFE,
     lambda files: files.update({"lattice.py": files.pop("grid.py")}),
     sub("from grid import", "from lattice import"))
case(None, "split_hot_function", SPELLING, move("distance", "metrics"))
case(None, "split_in_three", PACKING,
     swap("import heapq", "# Plans jobs over pools of workers."),
     move("assign", "scheduler", "import heapq"), move("duration", "estimates"))
case(None, "split_into_existing_module", LIFE, move("survives", "grid"), move("step", "grid"))
case(None, "split_and_rename", SMOOTH,
     move("median", "averages"), rename(median="middle", readings="samples"))
