"""Cases for scoring which phase of a call's cost a comparison reports as regressed.

The cases and their labels are model-labelled and were written without sight of the detector's
rules. Each case is two versions of a tiny repository. `work` in its `lib.py` takes no argument or
a list of 3 to 300 distinct ints, and returns the same value in both versions. The phases are:

- "startup": importing the module, lazy imports, and one-off work that even a tiny input pays.
- "first": the first call on a given input, after start-up.
- "repeat": every call.
- "kept": memory that each call leaves behind for ever.

Each phase has 20 regressions, whose culprit lines end in `# blame`. The other 40 cases are
harmless. A few start-up cases need numpy, scipy or networkx.
"""

import re
import textwrap
from collections.abc import Callable
from typing import NamedTuple


class Case(NamedTuple):
    name: str
    phase: str | None  # "startup", "first", "repeat", "kept", or None for a harmless change
    old: dict[str, str]  # file name -> source; always has "lib.py"
    new: dict[str, str]


CASES: list[Case] = []
Edit = Callable[[dict[str, str]], None]


def program(**modules: str) -> dict[str, str]:
    return {f"{name}.py": source.lstrip("\n") for name, source in modules.items()}


def sub(old: str, new: str) -> Edit:
    """Replace `old`, which must occur exactly once in the repository."""

    def edit(files: dict[str, str]) -> None:
        hits = [name for name, source in files.items() for _ in range(source.count(old))]
        if len(hits) != 1:
            raise ValueError(f"{old!r} occurs {len(hits)} times")
        files[hits[0]] = files[hits[0]].replace(old, new)

    return edit


def swap(anchor: str, *lines: str, keep: bool = False) -> Edit:
    """Replace the one line that contains `anchor` with `lines`, at the same indentation."""

    def edit(files: dict[str, str]) -> None:
        (line,) = (x for source in files.values() for x in source.splitlines(True) if anchor in x)
        indent = line[: len(line) - len(line.lstrip())]
        text = textwrap.indent("\n".join(lines) + "\n", indent)
        sub(line, text + line if keep else text)(files)

    return edit


def before(anchor: str, *lines: str) -> Edit:
    """Insert `lines` above the one line that contains `anchor`."""
    return swap(anchor, *lines, keep=True)


def top(*lines: str, file: str = "lib.py") -> Edit:
    """Insert `lines` below the leading imports of `file`."""

    def edit(files: dict[str, str]) -> None:
        source = files[file]
        cut = re.match(r"((import|from) .*\n)*", source).end()
        files[file] = source[:cut] + "\n".join(lines) + "\n" + source[cut:]

    return edit


def end(*lines: str, file: str = "lib.py") -> Edit:
    """Append `lines` to `file`, creating it if need be."""

    def edit(files: dict[str, str]) -> None:
        files[file] = (files.get(file, "") + "\n" + "\n".join(lines) + "\n").lstrip("\n")

    return edit


def rename(**names: str) -> Edit:
    def edit(files: dict[str, str]) -> None:
        for file, source in files.items():
            files[file] = re.sub(r"\w+", lambda m: names.get(m[0], m[0]), source)

    return edit


def move(name: str, target: str, *imports: str) -> Edit:
    """Move a definition from `lib.py` to the end of the module `target`, which may be "lib"."""

    def edit(files: dict[str, str]) -> None:
        block = re.search(rf"(?m)^(@.*\n)*(def|class) {name}\b.*\n( .*\n|\n)*", files["lib.py"])[0]
        sub(block, "")(files)
        end(*imports, "", block.rstrip(), file=f"{target}.py")(files)
        if target != "lib":
            top(f"from {target} import {name}")(files)

    return edit


def case(phase: str | None, name: str, old: dict[str, str], *edits: Edit) -> None:
    new = dict(old)
    for edit in edits:
        edit(new)
    CASES.append(Case(f"{phase or 'harmless'}_{name}", phase, dict(old), new))


# The cases are packed by design: one argument per line would double the length of the file.
# fmt: off

# Base programs

STATS = program(lib="""
import math

def spread(window):
    mean = sum(window) / len(window)
    return math.sqrt(sum((v - mean) ** 2 for v in window) / len(window))

def work(xs):
    values = [x % 1000 for x in xs]
    out = []
    for i in range(len(values)):
        window = values[max(0, i - 15) : i + 1]
        out.append(round(spread(window), 3))
    return out
""")

WORDS = program(lib="""
import re

TOKEN = re.compile(r"[a-z]+|[0-9]+")

def tokens(line):
    return TOKEN.findall(line.lower())

def work(xs):
    lines = [f"Order {x} shipped to Depot {x % 17} in crate {x % 5}" for x in xs]
    counts = {}
    for line in lines:
        for word in tokens(line):
            counts[word] = counts.get(word, 0) + 1
    return counts
""")

SHOP = program(lib="""
import json
from models import Item

def work(xs):
    items = [Item(x, x % 997) for x in xs]
    rows = [item.as_dict() for item in items]
    payload = json.dumps(rows, sort_keys=True)
    return payload
""", models="""
class Item:
    def __init__(self, key, cents):
        self.key = key
        self.cents = cents

    def as_dict(self):
        return {"sku": f"SKU-{self.key:015,}", "price": f"{self.cents / 100:.2f}"}
""")

GRAPH = program(lib="""
from collections import deque

EDGES = {n: [(n * k + 1) % 1500 for k in (1, 2, 3, 7)] for n in range(1500)}

def distances(start):
    dist = {start: 0}
    queue = deque([start])
    while queue:
        node = queue.popleft()
        for other in EDGES[node]:
            if other not in dist:
                dist[other] = dist[node] + 1
                queue.append(other)
    return dist

def work():
    found = distances(0)
    return [len(found), max(found.values())]
""")

# Building this table costs about as much as a hundred calls.
TABLE = program(lib="""
from functools import cache

@cache
def table():
    return [pow(n, 17, 65521) for n in range(131072)]

def digest(text, codes):
    state = 0
    for byte in text.encode():
        state = codes[(state + byte) & 131071]
    return state

def work(xs):
    codes = table()
    sums = [digest(f"records/{x:016d}/body", codes) for x in xs]
    return sums
""")

FACTORS = program(lib="""
from functools import lru_cache

@lru_cache(maxsize=4096)
def factors(n):
    found = []
    p = 2
    while p * p <= n:
        while n % p == 0:
            found.append(p)
            n //= p
        p += 1
    if n > 1:
        found.append(n)
    return tuple(found)

def work(xs):
    out = []
    for x in xs:
        parts = factors(x % 3000 + 1000)
        out.append(f"{x:,}: " + " * ".join(f"{p:>4d}" for p in parts))
    return out
""")

SLUGS = program(lib="""
from urllib.parse import quote
from slugs import slug

def work(xs):
    links = [quote(f"/my blog/{slug(x)}") for x in xs]
    return links
""", slugs="""
import re

_SLUGS = {}

def slug(key):
    if key not in _SLUGS:
        title = f"Release Notes, Part {key}: What Is New"
        text = re.sub(r"[^a-z0-9]+", "-", title.lower())
        _SLUGS[key] = text
    return _SLUGS[key]
""")

RANKS = program(lib="""
import functools

def memoize(func):
    results = {}
    @functools.wraps(func)
    def wrapper(key):
        if key not in results:
            results[key] = func(key)
        return results[key]
    return wrapper

@memoize
def ranking(values):
    ordered = sorted(values)
    ranks = {v: i for i, v in enumerate(ordered)}
    return ranks

def work(xs):
    place = ranking(tuple(xs))
    return [f"{x:>12,} {place[x]:04d} {place[x] / len(xs):.2%} {x / 7:.3e} {x:#x}" for x in xs]
""")

CATALOG = program(lib="""
from catalog import Catalog

CATALOG = Catalog(600)

def work():
    index = CATALOG.index
    labels = [f"{name.title():<16}{n:>6,} {n / 7:.2f}" for name, n in index.items()]
    return labels
""", catalog="""
from functools import cached_property

class Catalog:
    def __init__(self, size):
        self.size = size

    @cached_property
    def index(self):
        names = [f"part {n:04d}" for n in range(self.size)]
        index = {name: n for n, name in enumerate(names)}
        return index
""")

# Start-up regressions

case("startup", "numpy_for_a_type_check", STATS, top("import numpy as np  # blame"),
    before("values = [", "if isinstance(xs, np.ndarray):", "    xs = xs.tolist()"))
case("startup", "networkx_exporter", GRAPH, top("import networkx as nx  # blame"),
    end("def to_networkx():", "    return nx.DiGraph(EDGES)"))
case("startup", "scipy_in_second_module", SHOP,
    top("import scipy  # blame", file="models.py"),
    end("def to_pounds(kg):", "    return kg / scipy.constants.pound", file="models.py"))
case("startup", "lazy_numpy", WORDS, before("lines = [", "import numpy  # blame",
    "if isinstance(xs, numpy.ndarray):", "    xs = xs.tolist()"))
case("startup", "optional_dependency", FACTORS,
    top("try:", "    import numpy  # blame", "except ImportError:", "    numpy = None"))
case("startup", "plugin_loader", SLUGS, top("import importlib", "BACKENDS = {}",
    "for name in ('json', 'networkx'):  # blame",
    "    BACKENDS[name] = importlib.import_module(name)  # blame"))
case("startup", "reexported_module", RANKS, top("from arrays import as_array  # blame"),
    end("import numpy  # blame", "def as_array(xs):", "    return numpy.array(xs)",
    file="arrays.py"))
case("startup", "many_stdlib_imports", GRAPH, top(
    "import asyncio, doctest, http.server, multiprocessing.pool, pydoc  # blame",
    "import email.policy, logging.config, unittest.mock, xmlrpc.server  # blame"))
case("startup", "sieve_at_import", FACTORS, top("SIEVE = bytearray([1]) * 500_000  # blame",
    "for p in range(2, 708):  # blame", "    for m in range(p * p, len(SIEVE), p):  # blame",
    "        SIEVE[m] = 0  # blame"))
case("startup", "eager_patterns", WORDS, before("TOKEN = ",
    "RULES = [re.compile(rf'(?i)depot-{n}:(\\w+|[0-9]+)') for n in range(2500)]  # blame"))
case("startup", "key_derivation", SHOP, top("import hashlib",
    "KEY = hashlib.pbkdf2_hmac('sha256', b'shop', b'salt', 500_000)  # blame"))
case("startup", "self_test", GRAPH, end("for start in range(250):  # blame",
    "    assert len(distances(start)) == len(EDGES)  # blame"))
case("startup", "larger_lazy_table", TABLE,
    swap("pow(n, 17", "return [pow(n, 17, 65521) for n in range(524288)]  # blame"))
case("startup", "class_attribute", SHOP, before("def __init__",
    "PRICES = {n: f'{n / 100:.2f}' for n in range(300_000)}  # blame", ""))
case("startup", "generated_classes", SHOP, top("from dataclasses import make_dataclass",
    "KINDS = [make_dataclass(f'Kind{n}', ['key', 'cents']) for n in range(450)]  # blame",
    file="models.py"))
case("startup", "default_argument", STATS, end(
    "def log_gamma(n, known=tuple(map(math.lgamma, range(1, 900_000)))):  # blame",
    "    return known[n - 1]"))
case("startup", "settle_delay", CATALOG, top("import time", file="catalog.py"),
    before("self.size = size", "time.sleep(0.15)  # blame"),
    swap("CATALOG = ", "CATALOG = Catalog(600)  # blame"))
case("startup", "lazy_unicode_table", WORDS, top("import unicodedata", "_MARKS = set()",
    "def load_marks():", "    for code in range(0x110000):  # blame",
    "        if unicodedata.category(chr(code)) == 'Mn':  # blame",
    "            _MARKS.add(code)  # blame"),
    before("lines = [", "if not _MARKS:", "    load_marks()  # blame"))
case("startup", "checking_decorator", STATS, top("def checked(func):",
    "    for n in range(50_000):  # blame",
    "        assert func(range(n, n + 16)) >= 0  # blame", "    return func"),
    before("def spread", "@checked  # blame"))
case("startup", "prewarmed_cache", SLUGS,
    end("for key in range(50_000):  # blame", "    slug(f'draft {key}')  # blame", file="slugs.py"))

# First-call regressions

case("first", "trial_division_bound", FACTORS, swap("while p * p", "while p <= n:  # blame"),
    swap("while n % p", "while n % p == 0:  # blame"), swap("p += 1", "p += 1  # blame"))
case("first", "verified_primes", FACTORS, before("return tuple(found)",
    "assert all(f % d for f in found for d in range(2, f))  # blame"))
case("first", "divisor_count_check", FACTORS, top("def divisors(n):",
    "    return [d for d in range(1, n + 1) if n % d == 0]  # blame"),
    before("found = []", "if len(divisors(n)) == 2:  # blame", "    return (n,)"))
case("first", "wilson_shortcut", FACTORS, top("import math"),
    before("found = []", "if math.factorial(n - 1) % n == n - 1:  # blame", "    return (n,)"))
case("first", "pattern_per_key", SLUGS,
    before("_SLUGS[key] = text", "assert re.search(f'part-{abs(key)}-what', text)  # blame"))
case("first", "collision_scan", SLUGS, before("_SLUGS[key] = text",
    "if any(text.casefold() == s.casefold() for s in _SLUGS.values()):  # blame",
    "    text += '-2'"))
case("first", "reserved_names", SLUGS, top("import difflib", file="slugs.py"),
    before("_SLUGS[key] = text",
    "if difflib.SequenceMatcher(None, text, 'site-admin-login').ratio() > 0.9:  # blame",
    "    raise ValueError(text)"))
case("first", "stretched_etag", SLUGS, top("import hashlib", "ETAGS = {}", file="slugs.py"),
    before("_SLUGS[key] = text",
    "ETAGS[key] = hashlib.pbkdf2_hmac('sha1', text.encode(), b'etag', 150)  # blame"))
case("first", "replace_per_character", SLUGS, before("text = re.sub",
    "for code in range(128, 900):  # blame", "    title = title.replace(chr(code), '')  # blame"))
case("first", "rank_by_counting", RANKS, swap("ordered = sorted"),
    swap("ranks = {", "ranks = {v: sum(w < v for w in values) for v in values}  # blame"))
case("first", "bubble_sort", RANKS, swap("ordered = sorted", "ordered = list(values)",
    "for _ in values:  # blame", "    for i in range(1, len(ordered)):  # blame",
    "        if ordered[i - 1] > ordered[i]:  # blame",
    "            ordered[i - 1], ordered[i] = ordered[i], ordered[i - 1]  # blame"))
case("first", "sort_inside_loop", RANKS, swap("ordered = sorted"),
    swap("ranks = {", "ranks = {v: sorted(values).index(v) for v in values}  # blame"))
case("first", "pairwise_validation", RANKS, top("from checks import distinct"),
    end("from itertools import combinations", "def distinct(values):",
    "    return all(abs(a - b) > 0 for a, b in combinations(values, 2))  # blame",
    file="checks.py"), before("ordered = sorted", "assert distinct(values)  # blame"))
case("first", "recheck_on_miss", RANKS, before("results[key] = func",
    "for size in range(1, len(key)):  # blame", "    func(key[:size])  # blame"))
case("first", "fraction_keys", RANKS, top("from fractions import Fraction"),
    swap("ordered = sorted", "ordered = sorted(values, key=lambda v: Fraction(f'{v}/7'))  # blame",
    "assert ordered == sorted(values, key=Fraction)  # blame"))
case("first", "prefix_collisions", CATALOG, before("return index", "for name in names:  # blame",
    "    assert sum(other.startswith(name) for other in names) == 1  # blame"))
case("first", "oversized_name_pool", CATALOG,
    swap("names = [", "names = [f'part {n:04d}' for n in range(30_000)][: self.size]  # blame"))
case("first", "index_copied_per_entry", CATALOG, top("import copy", file="catalog.py"),
    swap("index = {", "index = {}", "for n, name in enumerate(names):  # blame",
    "    index = copy.deepcopy(index) | {name: n}  # blame"))
case("first", "one_off_graph_check", GRAPH, top("_checked = False"),
    before("found = distances", "global _checked", "if not _checked:",
    "    assert all(len(distances(n)) == len(EDGES) for n in range(20))  # blame",
    "    _checked = True"))
case("first", "cached_diameter", GRAPH, top("from functools import cache", "@cache",
    "def diameter():", "    return max(max(distances(n).values()) for n in range(16))  # blame"),
    before("return [len", "assert max(found.values()) <= diameter()  # blame"))

# Regressions of every call

case("repeat", "mean_inside_loop", STATS, swap("mean = sum", "n = len(window)"),
    swap("return math.sqrt",
    "return math.sqrt(sum((v - sum(window) / n) ** 2 for v in window) / n)  # blame"))
case("repeat", "finite_check", STATS, before("mean = sum", "for v in window:  # blame",
    "    if not isinstance(v, (float, int)) or not math.isfinite(v):  # blame",
    "        raise ValueError(v)"))
case("repeat", "computed_twice", STATS,
    before("out.append", "if spread(window) < 0:  # blame", "    continue"))
case("repeat", "whole_prefix_copied", STATS,
    swap("window = values", "window = [v for v in values[: i + 1]][-16:]  # blame"))
case("repeat", "extra_substitution", WORDS,
    before("return TOKEN", "line = re.sub(r'\\s+', ' ', line)  # blame"))
case("repeat", "character_filter", WORDS,
    before("return TOKEN", "line = ''.join(c for c in line if c.isprintable())  # blame"))
case("repeat", "match_objects", WORDS, swap("return TOKEN",
    "return [line[m.start() : m.end()].lower() for m in TOKEN.finditer(line.lower())]  # blame"))
case("repeat", "defensive_copy", SHOP, top("import copy"),
    before("payload = json", "rows = copy.deepcopy(rows)  # blame"))
case("repeat", "json_round_trip", SHOP,
    before("payload = json", "rows = json.loads(json.dumps(rows))  # blame"))
case("repeat", "validating_setattr", SHOP, before("def as_dict",
    "def __setattr__(self, name, value):", "    if not isinstance(value, int):  # blame",
    "        raise TypeError(name)", "    super().__setattr__(name, value)  # blame", ""),
    swap("self.key = key", "self.key = key  # blame"),
    swap("self.cents = cents", "self.cents = cents  # blame"))
case("repeat", "sorted_neighbours", GRAPH,
    swap("for other in", "for other in sorted(EDGES[node]):  # blame"))
case("repeat", "second_traversal", GRAPH,
    swap("return [len", "return [len(found), max(distances(0).values())]  # blame"))
case("repeat", "table_extra_pass", TABLE,
    before("state = 0", "assert all(ord(c) < 128 for c in text)  # blame"))
case("repeat", "table_accessor", TABLE,
    swap("state = codes", "state = table()[(state + byte) % len(codes)]  # blame"))
case("repeat", "table_spot_check", TABLE,
    before("sums = [", "assert max(codes[:20_000]) < 65521  # blame"))
case("repeat", "table_verified_digests", TABLE, before("return sums",
    "for x, value in zip(xs, sums):  # blame",
    "    assert digest(f'records/{x:016d}/body', codes) == value  # blame"))
case("repeat", "cache_bypassed", FACTORS,
    swap("parts = factors", "parts = factors.__wrapped__(x % 3000 + 1000)  # blame"))
case("repeat", "eager_debug_message", SLUGS, top("def debug(message):", "    pass",
    file="slugs.py"), before("if key not in",
    "debug(f'slug {key:>12,} of {len(_SLUGS):,} ({len(_SLUGS) / 1024:.1%} full)')  # blame"))
case("repeat", "normalising_decorator", RANKS, before("if key not in",
    "key = tuple(int(f'{v:,}'.replace(',', '')) for v in key)  # blame"))
case("repeat", "whitespace_scan", CATALOG, top("import re"), before("return labels",
    "labels = [re.sub(r'\\s+$', '', label) for label in labels]  # blame"))

# Memory that each call leaves behind

case("kept", "result_history", STATS, top("HISTORY = []"),
    before("return out", "HISTORY.append(tuple(out))  # blame"),
    swap("out.append(round", "out.append(round(spread(window), 3))  # blame"))
case("kept", "mutable_default", STATS, swap("def spread", "def remember(values, seen=[]):",
    "    seen.append(values[:40])  # blame", "", "def spread(window):"),
    before("out = []", "remember(values)  # blame"))
case("kept", "timing_samples", STATS, top("import time", "SAMPLES = []"),
    before("return out", "SAMPLES.append({'at': time.time(), 'size': len(xs)})  # blame"))
case("kept", "native_array", STATS, top("from array import array", "SEEN = array('d')"),
    before("out = []", "SEEN.extend(values)  # blame"))
case("kept", "string_buffer", WORDS, top("import io", "TRACE = io.StringIO()"),
    before("counts = {}", "TRACE.write('\\n'.join(lines[:20]))  # blame"))
case("kept", "request_ids", WORDS, top("import itertools", "IDS = itertools.count()", "JOBS = {}"),
    before("return counts", "JOBS[next(IDS)] = dict(counts)  # blame"))
case("kept", "stored_exceptions", WORDS, top("ERRORS = []"), before("return counts", "try:",
    "    counts['total']", "except KeyError as error:",
    "    ERRORS.append(error.with_traceback(None))  # blame"))
case("kept", "logger_per_call", WORDS, top("import itertools, logging", "IDS = itertools.count()"),
    before("counts = {}", "log = logging.getLogger(f'words.{next(IDS)}')  # blame",
    "log.debug('counting')"))
case("kept", "class_registry", SHOP, end("class Batch:", "    instances = []",
    "    def __init__(self, keys):", "        self.keys = list(keys)  # blame",
    "        Batch.instances.append(self)  # blame", file="models.py"),
    sub("import Item", "import Batch, Item"),
    swap("items = [", "batch = Batch(xs)  # blame",
    "items = [Item(x, x % 997) for x in batch.keys]"))
case("kept", "audit_module", SHOP, top("import audit"), end("_ENTRIES = []", "def record(text):",
    "    _ENTRIES.append(text.encode())  # blame", file="audit.py"),
    before("return payload", "audit.record(payload)  # blame"))
case("kept", "exit_handlers", SHOP, top("import atexit"),
    before("return payload", "atexit.register(len, payload[:500])  # blame"))
case("kept", "undrained_queue", SHOP, top("import queue", "OUTBOX = queue.SimpleQueue()"),
    before("return payload", "OUTBOX.put(('exported', payload[:2000]))  # blame"))
case("kept", "listener_closures", GRAPH, top("LISTENERS = []"), before("return [len",
    "LISTENERS.append(lambda node, size=len(found): node < size)  # blame"))
case("kept", "unbounded_deque", GRAPH, top("RECENT = deque()"),
    before("return dist", "RECENT.append(bytes(dist.values()))  # blame"))
case("kept", "method_cache", GRAPH, top("from functools import cache", "class Search:",
    "    @cache  # blame", "    def options(self):",
    "        return {'start': 0, 'limit': None}  # blame"),
    swap("found = distances", "options = Search().options()  # blame",
    "found = distances(options['start'])"))
case("kept", "scratch_pool", FACTORS, top("POOL = []", "def acquire():",
    "    POOL.append(bytearray(8192))  # blame", "    return POOL[-1]"),
    before("out = []", "scratch = acquire()  # blame", "scratch[0] = 1"))
case("kept", "function_attribute", FACTORS, end("work.calls = []"),
    before("return out", "work.calls.append(list(xs))  # blame"))
case("kept", "recording_decorator", RANKS, before("@functools.wraps", "calls = []"),
    before("if key not in", "calls.append(list(key))  # blame"))
case("kept", "finalizer_holds_owner", SLUGS, top("import weakref", "class Page:",
    "    def close(self):", "        pass"), before("links = [", "page = Page()  # blame",
    "weakref.finalize(page, page.close)  # blame"))
case("kept", "undo_chain", CATALOG, before("self.size = size", "self.undo = None"),
    before("return labels", "CATALOG.undo = (CATALOG.undo, dict(index))  # blame"))

# Harmless: code that is not called

case(None, "unused_median", STATS, end("def median(xs):", "    return sorted(xs)[len(xs) // 2]"))
case(None, "unused_bigrams", WORDS, end("def bigrams(line):", "    words = tokens(line)",
    "    return list(zip(words, words[1:]))"))
case(None, "unused_subclass", SHOP, end("class Gift(Item):", "    def as_dict(self):",
    "        return {**super().as_dict(), 'gift': True}", file="models.py"))
case(None, "unused_all_pairs", GRAPH,
    before("def work", "def all_pairs():", "    return {n: distances(n) for n in EDGES}", ""))
case(None, "unused_lazy_import", TABLE,
    end("def quartiles():", "    import statistics", "    return statistics.quantiles(table())"))
case(None, "unused_generator", FACTORS, end("def primes(stop):",
    "    yield from (n for n in range(2, stop) if len(factors(n)) == 1)"))
case(None, "unused_exception", SLUGS,
    top("class SlugError(ValueError):", "    '''A title has no slug.'''", file="slugs.py"))
case(None, "unused_memoized_function", RANKS,
    end("@memoize", "def extremes(values):", "    return min(values), max(values)"))
case(None, "unused_property", CATALOG, before("@cached_property", "@property",
    "def names(self):", "    return sorted(self.index)", ""))
case(None, "unused_context_manager", STATS, top("class Samples(list):", "    def __enter__(self):",
    "        return self", "    def __exit__(self, *exc):", "        self.clear()"))

# Harmless: cheap imports

case(None, "import_json", WORDS, top("import json"))
case(None, "import_bisect", STATS, top("import bisect"))
case(None, "import_heapq", GRAPH, top("from heapq import heappop, heappush"))
case(None, "import_csv", SHOP, top("import csv"))
case(None, "import_struct", TABLE, top("import struct"))
case(None, "import_math_and_operator", FACTORS, top("import math", "import operator"))
case(None, "import_string", SLUGS, top("import string", file="slugs.py"))
case(None, "import_inside_call", RANKS, before("place = ranking", "import itertools"))
case(None, "import_own_constants", CATALOG, top("from about import VERSION"),
    end("VERSION = '1.4.0'", file="about.py"))
case(None, "import_optional", WORDS,
    top("try:", "    import zlib", "except ImportError:", "    zlib = None"))

# Harmless: bounded caches and logs

case(None, "bounded_deque", GRAPH, top("RECENT = deque(maxlen=32)"),
    before("return [len", "RECENT.append({'reached': len(found)})"))
case(None, "bounded_trimmed_list", STATS, top("LOG = []"),
    before("return out", "LOG.append(f'{len(xs)} values, last {out[-1]}')", "del LOG[:-100]"))
case(None, "bounded_ring", WORDS, top("import itertools", "RING = [None] * 64",
    "TICKS = itertools.count()"), before("counts = {}", "RING[next(TICKS) % 64] = lines[0]"))
case(None, "bounded_last_payload", SHOP, top("LAST = {}"),
    before("return payload", "LAST['preview'] = payload[:200]"))
case(None, "bounded_lru", TABLE, top("from functools import lru_cache", "@lru_cache(maxsize=16)",
    "def has_items(size):", "    return size > 0"),
    before("codes = table()", "if not has_items(len(xs)):", "    return []"))
case(None, "bounded_cleared_log", FACTORS, top("EVENTS = []"), before("return out",
    "if len(EVENTS) >= 50:", "    EVENTS.clear()", "EVENTS.append((len(xs), out[0]))"))
case(None, "bounded_fifo_dict", SLUGS, top("import itertools", "IDS = itertools.count()",
    "SEEN = {}"), before("return links", "SEEN[next(IDS)] = links[0]", "if len(SEEN) > 128:",
    "    del SEEN[next(iter(SEEN))]"))
case(None, "bounded_first_calls", RANKS, before("@functools.wraps", "examples = []"),
    before("if key not in", "if len(examples) < 20:", "    examples.append(key[:3])"))
case(None, "bounded_instance_log", CATALOG, top("from collections import deque", file="catalog.py"),
    before("self.size = size", "self.reads = deque(maxlen=256)"),
    before("return labels", "CATALOG.reads.append(labels[-1])"))
case(None, "bounded_slowest_calls", STATS, top("import heapq, time", "SLOWEST = [0.0] * 10"),
    before("values = [", "began = time.perf_counter()"),
    before("return out", "heapq.heappushpop(SLOWEST, time.perf_counter() - began)"))

# Harmless: rearranged code

case(None, "renamed_locals", STATS, rename(window="recent", out="spreads", mean="centre"))
case(None, "renamed_function", GRAPH, rename(distances="breadth_first", dist="depth"))
case(None, "renamed_cache", SLUGS, rename(_SLUGS="_known", title="heading"))
case(None, "reordered_functions", WORDS, move("tokens", "lib"))
case(None, "reordered_table", TABLE, move("table", "lib"))
case(None, "moved_helper", STATS, move("spread", "moments", "import math"))
case(None, "moved_cached_function", FACTORS,
    move("factors", "primes", "from functools import lru_cache"))
case(None, "moved_table", TABLE, move("table", "codes", "from functools import cache"))
case(None, "reformatted_comprehension", SHOP, swap("rows = [", "rows = [", "    item.as_dict()",
    "    for item in items", "]"))
case(None, "documented", CATALOG, before("index = CATALOG", "'''Return one label per part.'''", ""),
    before("names = [", "# Zero padding keeps the names in order."))
