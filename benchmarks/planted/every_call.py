"""Model-labelled regressions that every call pays for, in time or in memory left behind."""

from .edits import before, case, end, program, sub, swap, top

LOGS = program(
    lib=r"""
import re

LINE = re.compile(r"(\w+) /item/(\d+) (\d+)ms")
LEVELS = ("debug", "info", "warning", "error")


def parse(line):
    match = LINE.match(line)
    level, item, millis = match.groups()
    return {"level": level, "item": int(item), "millis": int(millis)}


def work(ids):
    lines = [f"{LEVELS[i % 4]} /item/{i} {i % 997}ms" for i in ids]
    records = [parse(line) for line in lines]
    totals = {}
    for record in records:
        level = record["level"]
        totals[level] = totals.get(level, 0) + record["millis"]
    slowest = max(records, key=lambda r: r["millis"])
    return sorted(totals.items()), slowest["item"]
"""
)

SHOP = program(
    lib="""
from pricing import Basket, shipping


def work(skus):
    basket = Basket()
    for sku in skus:
        basket.add(sku, sku % 5 + 1)
    postage = sum(shipping(sku % 12) for sku in skus)
    receipt = basket.receipt()
    return basket.total() + postage, receipt[-80:]
""",
    pricing=r"""
from functools import lru_cache

TARIFF = {"currency": "EUR", "vat": 20, "bands": [100, 250, 900]}


@lru_cache(maxsize=64)
def shipping(zone):
    return sum((zone * leg) % 17 for leg in range(20))


def unit_price(sku):
    tariff = TARIFF
    net = tariff["bands"][sku % 3] + sku % 89
    return net + net * tariff["vat"] // 100


class Basket:
    def __init__(self):
        self.rows = []

    def add(self, sku, count):
        self.rows.append((sku, count, unit_price(sku)))

    def total(self):
        return sum(count * price for _, count, price in self.rows)

    def receipt(self):
        lines = [f"{sku:06d} x{count} {price / 100:8.2f}" for sku, count, price in self.rows]
        return "\n".join(lines)
""",
)

MAZE = program(
    lib="""
from collections import deque

SIZE = 28
WALLS = {(x, y) for x in range(3, SIZE, 8) for y in range(SIZE) if (x + y) % 9 > 3}
STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def neighbours(x, y):
    for dx, dy in STEPS:
        cell = (x + dx, y + dy)
        if 0 <= cell[0] < SIZE and 0 <= cell[1] < SIZE and cell not in WALLS:
            yield cell


def work():
    distance = {(0, 0): 0}
    queue = deque([(0, 0)])
    while queue:
        here = queue.popleft()
        for cell in neighbours(*here):
            if cell not in distance:
                distance[cell] = distance[here] + 1
                queue.append(cell)
    return len(distance), max(distance.values())
"""
)

EXPORT = program(
    lib="""
import hashlib

from wire import pack


def work(ids):
    rows = [{"id": i, "name": f"user-{i}", "tags": [i % 7, i % 11]} for i in ids]
    blob = pack(rows)
    digest = hashlib.sha256(blob).hexdigest()
    return len(rows), digest
""",
    wire="""
import json
import zlib


def pack(rows):
    text = json.dumps(rows, sort_keys=True)
    data = text.encode()
    blob = zlib.compress(data, 1)
    return blob
""",
)

SIGNAL = program(
    lib="""
import math

WINDOW = 16
WEIGHTS = [math.exp(-k / 5) for k in range(WINDOW)]


def smooth(values):
    out = []
    for i in range(len(values)):
        window = values[i : i + WINDOW]
        weights = WEIGHTS
        out.append(sum(v * w for v, w in zip(window, weights)))
    return out


def work(samples):
    values = [s / 1000 for s in samples]
    curve = smooth(values)
    ordered = sorted(curve)
    mean = sum(curve) / len(curve)
    spread = math.sqrt(sum((v - mean) ** 2 for v in curve) / len(curve))
    return round(ordered[len(ordered) // 2], 3), round(spread, 3)
"""
)

PAGES = program(
    lib="""
from markup import Renderer

TITLES = [f"Chapter {n}: cats & dogs <part {n % 9}>" for n in range(240)]


def work():
    renderer = Renderer("en")
    items = [renderer.link(title) for title in TITLES]
    page = "".join(items)
    return len(page), page[:120]
""",
    markup="""
import html
import re

WORD = re.compile("[a-z0-9]+")


def slug(title):
    return "-".join(WORD.findall(title.lower()))


class Renderer:
    def __init__(self, language):
        self.language = language
        self.count = 0

    def link(self, title):
        self.count += 1
        target = f"/{self.language}/{slug(title)}"
        label = html.escape(title)
        return f'<a id="n{self.count}" href="{target}">{label}</a>'
""",
)

# fmt: off
case("repeat", "pattern_built_per_line", LOGS,
     swap("match = LINE", 'fields = [r"(\\w+)", r"/item/(\\d+)", r"(\\d+)ms"]',
          'match = re.match(" ".join(fields), line, re.ASCII | re.DOTALL)  # blame'))
case("repeat", "disabled_debug_formatting", LOGS,
     top("import logging", 'log = logging.getLogger("access")'),
     before("level = record", 'log.debug(f"adding {record!r}")  # blame'))
case("repeat", "parsed_twice", LOGS,
     swap("records = [", 'records = [parse(line) for line in lines if parse(line)]  # blame'))
case("repeat", "counter_update_per_record", LOGS,
     top("from collections import Counter"), swap("totals = {}", "totals = Counter()"),
     swap("totals[level] =", 'totals.update({level: record["millis"]})  # blame'))
case("repeat", "cache_decorator_dropped", SHOP,
     sub("@lru_cache(maxsize=64)\n", ""), sub("from functools import lru_cache\n\n", ""),
     sub("def shipping(zone):", "def shipping(zone):  # blame"),
     sub("range(20))", "range(20))  # blame"), sub("in skus)", "in skus)  # blame"))
case("repeat", "cache_too_small", SHOP,
     sub("maxsize=64)", "maxsize=4)  # blame"),
     sub("range(20))", "range(20))  # blame"), sub("in skus)", "in skus)  # blame"))
case("repeat", "defensive_copy", SHOP,
     top("import copy", file="pricing.py"),
     swap("tariff = TARIFF", "tariff = {k: copy.copy(v) for k, v in TARIFF.items()}  # blame"))
case("repeat", "duplicate_scan", SHOP,
     before("self.rows.append", "if sku in [row[0] for row in self.rows[-40:]]:  # blame",
            '    raise ValueError("duplicate article")'))
case("repeat", "visited_frontier_scan", MAZE,
     swap("if cell not in distance", "if cell not in queue and cell not in distance:  # blame"))
case("repeat", "bounds_helper", MAZE,
     swap("if 0 <= cell[0]", "if inside(cell) and cell not in WALLS:  # blame"),
     end("", "def inside(cell):", "    return all(0 <= axis < SIZE for axis in cell)  # blame"))
case("repeat", "generic_vector_sum", MAZE,
     swap("cell = (x + dx", "cell = tuple(map(sum, ((x, dx), (y, dy))))  # blame"))
case("repeat", "round_trip_check", EXPORT,
     before("data = text", "if json.loads(text) != rows:  # blame",
            '    raise ValueError("rows do not survive JSON")'))
case("repeat", "python_json_encoder", EXPORT,
     swap("text = json.dumps",
          'text = "".join(json.JSONEncoder(sort_keys=True).iterencode(rows))  # blame'))
case("repeat", "best_compression_tried", EXPORT,
     before("return blob", "smallest = zlib.compress(data, 9)  # blame",
            "if len(smallest) * 4 < len(blob):", "    return smallest"))
case("repeat", "weights_recomputed", SIGNAL,
     swap("weights = WEIGHTS", "weights = [math.exp(-k / 5) for k in range(WINDOW)]  # blame"))
case("repeat", "mean_inside_loop", SIGNAL,
     swap("mean = sum", "n = len(curve)"),
     swap("spread = math",
          "spread = math.sqrt(sum((v - sum(curve) / n) ** 2 for v in curve) / n)  # blame"))
case("repeat", "exact_deviation", SIGNAL,
     top("import statistics"), sub("    mean = sum(curve) / len(curve)\n", ""),
     swap("spread = math", "spread = statistics.pstdev(curve)  # blame"))
case("repeat", "escape_per_character", PAGES,
     top("""ESCAPES = {c: html.escape(c) for c in "&<>'\\""}""", file="markup.py"),
     swap("label = html", 'label = "".join(ESCAPES.get(c, c) for c in title)  # blame'))
case("repeat", "url_quoting", PAGES,
     top("from urllib.parse import quote", file="markup.py"),
     swap("target = f",
          'target = "/".join(quote(p, safe="") for p in ("", self.language, slug(title)))'
          "  # blame"))
case("repeat", "template_substitution", PAGES,
     top("from string import Template",
         """LINK = Template('<a id="n$n" href="$target">$label</a>')""", file="markup.py"),
     swap("return f'<a", "return LINK.substitute(n=self.count, target=target, label=label)"
          "  # blame"))

case("kept", "slowest_history", LOGS,
     top("HISTORY = []"), sub('int(millis)}', 'int(millis)}  # blame'),
     before("return sorted", "HISTORY.append(slowest)  # blame"))
case("kept", "mutable_default", LOGS,
     swap("def work", "def work(ids, recent=[]):  # blame"),
     sub("for i in ids]", "for i in ids]  # blame"),
     before("totals = {}", "recent.extend(lines[-20:])  # blame"))
case("kept", "handler_per_call", LOGS,
     top("import logging", 'log = logging.getLogger("access")'),
     before("totals = {}", "log.handlers.append(logging.NullHandler())  # blame"))
case("kept", "unread_queue", LOGS,
     top("import queue", "METRICS = queue.SimpleQueue()"),
     before("return sorted", "METRICS.put(dict(totals))  # blame"))
case("kept", "class_level_receipts", SHOP,
     sub("class Basket:\n", "class Basket:\n    printed = []\n\n"),
     swap(".join(lines)", 'text = "\\n".join(lines)  # blame',
          "self.printed.append(text)  # blame", "return text"))
case("kept", "cache_keyed_by_instance", PAGES,
     top("from functools import cache", file="markup.py"),
     sub("    def link(", "    @cache  # blame\n    def header(self):  # blame\n"
         "        return f'<html lang=\"{self.language}\">'  # blame\n\n    def link("),
     sub('Renderer("en")', 'Renderer("en")  # blame'),
     before("items = [", "renderer.header()  # blame"))
case("kept", "order_registry", SHOP,
     top("import itertools", "NUMBERS = itertools.count()", "ORDERS = {}"),
     before("return basket",
            'ORDERS[next(NUMBERS)] = {"postage": postage, "items": len(skus)}  # blame'))
case("kept", "undo_snapshots", SHOP,
     top("UNDO = []"), before("basket = Basket", "UNDO.append(tuple(skus))  # blame"))
case("kept", "exit_hook_per_call", MAZE,
     top("import atexit"),
     sub("deque([(0, 0)])", "deque([(0, 0)])  # blame"),
     before("while queue", "atexit.register(queue.clear)  # blame"))
case("kept", "linked_runs", MAZE,
     top("LAST = None"), before("distance = {", "global LAST"),
     before("return len", 'LAST = {"cells": len(distance), "previous": LAST}  # blame'))
case("kept", "pool_never_reused", MAZE,
     top("POOL = {}"),
     before("distance = {", "scratch = POOL.pop(SIZE, None) or bytearray(SIZE * SIZE)  # blame"),
     before("return len", "POOL[id(scratch)] = scratch  # blame"))
case("kept", "retry_outbox", EXPORT,
     top("from collections import deque", "OUTBOX = deque()"),
     sub("zlib.compress(data, 1)", "zlib.compress(data, 1)  # blame"),
     before("digest = ", "OUTBOX.append(blob)  # blame"))
case("kept", "view_pins_buffer", EXPORT,
     top("HEADERS = []", file="wire.py"), sub("text.encode()", "text.encode()  # blame"),
     before("return blob", "HEADERS.append(memoryview(data)[:16])  # blame"))
case("kept", "audit_stream", EXPORT,
     top("import io", "AUDIT = io.BytesIO()"),
     before("return len",
            'AUDIT.write(f"exported {len(rows)} rows, sha256 {digest}, first {rows[0]}".encode())'
            "  # blame"))
case("kept", "growing_array", SIGNAL,
     top("from array import array", 'TRACE = array("d")'),
     before("ordered = ", "TRACE.fromlist(curve[:64])  # blame"))
case("kept", "listener_closure", SIGNAL,
     top("LISTENERS = []"),
     before("mean = sum", "tail = ordered[-30:]  # blame",
            "LISTENERS.append(lambda limit: [v for v in tail if v > limit])  # blame"))
case("kept", "nan_key", SIGNAL,
     top("PEAKS = {}"),
     before("mean = sum", 'cutoff = float("nan")  # blame',
            "PEAKS.setdefault((WINDOW, cutoff), ordered[-5:])  # blame"))
case("kept", "stored_exception", PAGES,
     top("ERRORS = []", "THEMES = {}"),
     end("", "def theme(name):", "    try:", "        return THEMES[name]  # blame",
         "    except KeyError as error:",
         "        ERRORS.append(error.with_traceback(None))  # blame", '        return "en"'),
     sub('Renderer("en")', 'Renderer(theme("default"))'))
case("kept", "page_versions", PAGES,
     top("from collections import defaultdict", "VERSIONS = defaultdict(list)"),
     sub('"".join(items)', '"".join(items)  # blame'),
     before("return len", "VERSIONS[renderer.language].append(page)  # blame"))
case("kept", "finalizer_holds_owner", PAGES,
     top("import weakref", file="markup.py"),
     sub('Renderer("en")', 'Renderer("en")  # blame'),
     before("self.count = 0", "weakref.finalize(self, self.close)  # blame"),
     sub("    def link(", "    def close(self):\n        self.count = 0\n\n    def link("))
