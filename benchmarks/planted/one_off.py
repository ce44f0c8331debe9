"""Regressions that are paid once: at start-up, or on the first call with a given input."""

from .edits import before, case, end, program, sub, swap, top

SHARDS = program(
    lib="""
import functools
import math

@functools.cache
def small_primes():
    limit = 32
    return [n for n in range(2, limit) if all(n % d for d in range(2, math.isqrt(n) + 1))]

@functools.lru_cache(maxsize=4096)
def shard_of(key):
    divisors = [p for p in small_primes() if key % p == 0]
    mixed = pow(3, key, 1009)
    return (sum(divisors) + mixed) % 16

def work(keys):
    load = [0] * 16
    for key in keys:
        for replica in range(24):
            load[(shard_of(key) + replica * 5) % 16] += key % (replica + 2)
    return load
"""
)

SENSORS = program(
    lib="""
from geometry import survey

_surveys = {}

def work(positions):
    key = tuple(positions)
    if key not in _surveys:
        if len(_surveys) >= 32:
            _surveys.clear()
        _surveys[key] = survey(positions)
    ranks, gap, crowded = _surveys[key]
    signal = 0
    for position in positions:
        signal += sum((position + gap * step) % 97 for step in range(30)) * ranks[position]
    return signal, crowded
""",
    geometry="""
import bisect

def survey(points):
    ordered = sorted(points)
    ranks = {p: i for i, p in enumerate(ordered)}
    gap = min(b - a for a, b in zip(ordered, ordered[1:]))
    crowded = sum(bisect.bisect(ordered, p + 5000) - ranks[p] - 1 for p in ordered)
    return ranks, gap, crowded
""",
)

SEARCH = program(
    lib="""
import functools

WORDS = [f"term{i}" for i in range(200)]
PAGES = [" ".join(WORDS[(i * j + j) % 200] for j in range(20)) for i in range(300)]

@functools.cache
def index():
    postings = {}
    for number, page in enumerate(PAGES):
        for word in page.split():
            postings.setdefault(word, set()).add(number)
    return postings

def work():
    postings = index()
    hits = 0
    for word in WORDS:
        for other in WORDS[:12]:
            hits += len(postings.get(word, set()) & postings.get(other, set()))
    return hits
"""
)

ROUTES = program(
    lib="""
from roads import TOWNS, hops

def work():
    fares = 0
    for town in range(TOWNS):
        distance = hops()[town]
        fares += sum(min(distance * weight, 90) for weight in range(1, 9))
    return fares
""",
    roads="""
import collections
import functools

TOWNS = 400
ROADS = [(a, (a * k + 1) % TOWNS) for a in range(TOWNS) for k in (1, 3, 7)]

def neighbours():
    table = collections.defaultdict(list)
    for a, b in ROADS:
        table[a].append(b)
    return table

def explore(source):
    table = neighbours()
    seen = {source: 0}
    queue = collections.deque([source])
    while queue:
        town = queue.popleft()
        for other in table[town]:
            if other not in seen:
                seen[other] = seen[town] + 1
                queue.append(other)
    return seen

@functools.cache
def hops():
    return explore(0)
""",
)

TICKETS = program(
    lib="""
import re
from codec import Codec

PATTERN = re.compile("[0-9]+")
_codec = None

def get_codec():
    global _codec
    if _codec is None:
        _codec = Codec()
    return _codec

def work(numbers):
    codec = get_codec()
    labels = [codec.label(number) for number in numbers]
    return [sum(int(run) % 11 for run in PATTERN.findall(label * 4)) for label in labels]
""",
    codec="""
import zlib

class Codec:
    def __init__(self):
        self.pairs = [f"{i:02x}" for i in range(256)]
        self.labels = {}

    def label(self, number):
        if number not in self.labels:
            if len(self.labels) >= 4096:
                self.labels.clear()
            self.labels[number] = self.encode(number)
        return self.labels[number]

    def encode(self, number):
        check = zlib.crc32(str(number).encode())
        return "-".join(self.pairs[byte] for byte in check.to_bytes(4, "big"))
""",
)

LEDGER = program(
    lib="""
import functools
import itertools

FEES = {tier: tier * tier % 17 for tier in range(64)}

class Statement:
    def __init__(self, amounts):
        self.amounts = amounts

    @functools.cached_property
    def balances(self):
        return list(itertools.accumulate(self.amounts))

    @functools.cached_property
    def records(self):
        return list(itertools.accumulate(self.amounts, max))

@functools.lru_cache(maxsize=16)
def load(amounts):
    return Statement(amounts)

def work(amounts):
    statement = load(tuple(amounts))
    total = 0
    for balance, record in zip(statement.balances, statement.records):
        for month in range(1, 25):
            total += FEES[(balance + record * month) % 64]
    return total
"""
)

# fmt: off
case("startup", "networkx_at_top", ROUTES,
     top("import networkx  # blame", file="roads.py"),
     end("def as_graph():", "    return networkx.DiGraph(ROADS)", file="roads.py"))
case("startup", "scipy_through_new_module", SEARCH,
     top("from export import to_matrix  # blame"),
     end("from scipy import sparse  # blame", "", "def to_matrix(rows):",
         "    return sparse.csr_matrix(rows)", file="export.py"))
case("startup", "optional_accelerator", LEDGER,
     top("try:", "    import scipy.linalg as linalg  # blame", "except ImportError:",
         "    linalg = None"))
case("startup", "lazy_import_in_work", SENSORS,
     before("key = tuple(positions)", "import networkx  # blame",
            "if isinstance(positions, networkx.Graph):", "    positions = list(positions.nodes)"))
case("startup", "lazy_import_in_table", SHARDS,
     swap("limit = 32", "from scipy.special import comb  # blame",
          "limit = comb(32, 1, exact=True)"))
case("startup", "plugins_loaded_by_name", TICKETS,
     top("import importlib", "BACKENDS = ('csv', 'numpy', 'networkx')", file="codec.py"),
     before("self.labels = {}",
            "self.backends = [importlib.import_module(name) for name in BACKENDS]  # blame"))
case("startup", "oversized_prime_table", SHARDS,
     swap("limit = 32", "limit = 120_000  # blame"),
     swap("return [n for n in range(2, limit)", "found = [  # blame",
          "    n for n in range(2, limit)  # blame",
          "    if all(n % d for d in range(2, math.isqrt(n) + 1))  # blame", "]",
          "return found[:11]"))
case("startup", "oversized_fee_table", LEDGER,
     swap("FEES = {", "FEES = {tier: tier * tier % 17 for tier in range(1_200_000)}  # blame"))
case("startup", "vocabulary_generated_whole", SEARCH,
     swap("WORDS = [", "WORDS = [f'term{i}' for i in range(1_200_000)][:200]  # blame"))
case("startup", "connectivity_check_on_import", ROUTES,
     end("for _town in range(TOWNS):  # blame",
         "    assert len(explore(_town)) == len(explore(TOWNS - 1 - _town))  # blame",
         file="roads.py"))
case("startup", "patterns_compiled_up_front", TICKETS,
     before("_codec = None",
            "FORMATS = [re.compile(f'(?:T{i}|R{i})-[a-f]+-(x|y)?') for i in range(2500)]  # blame"))
case("startup", "codec_self_test", TICKETS,
     before("_codec = Codec()", "probe = Codec()", "for sample in range(120_000):  # blame",
            "    assert len(probe.encode(sample)) == 11  # blame"))
case("startup", "key_derivation", TICKETS,
     top("import hashlib", file="codec.py"),
     before("self.labels = {}",
            "self.key = hashlib.pbkdf2_hmac('sha256', b'demo', b'salt', 600_000)  # blame"))
case("startup", "settle_delay", SENSORS,
     top("import time", "", "_ready = False"),
     before("key = tuple(positions)", "global _ready", "if not _ready:",
            "    time.sleep(0.15)  # blame", "    _ready = True"))
case("startup", "generated_record_classes", LEDGER,
     top("import dataclasses", "FIELDS = ['date', 'payee', 'amount', 'memo']",
         "FORMS = [dataclasses.make_dataclass(f'Form{i}', FIELDS) for i in range(500)]  # blame"))
case("startup", "calibration_grid", SENSORS,
     top("import math",
         "GAIN = [[math.hypot(x, y) for x in range(1200)] for y in range(1200)]  # blame",
         file="geometry.py"))
case("startup", "catalogue_round_trip", SEARCH,
     top("import json"),
     before("@functools.cache",
            "ROWS = [{'id': i, 'title': f'page {i}'} for i in range(110_000)]  # blame",
            "CATALOGUE = json.loads(json.dumps(ROWS))  # blame", ""))
case("startup", "exact_rate_in_default_argument", LEDGER,
     top("from fractions import Fraction"),
     end("def discount(amount, rate=sum(Fraction(1, n) for n in range(1, 18_000))):  # blame",
         "    return amount / rate"))
case("startup", "shuffled_ring", SHARDS,
     top("import random", "", "@functools.cache", "def ring():",
         "    slots = list(range(400_000))  # blame",
         "    random.Random(7).shuffle(slots)  # blame", "    return slots[:16]"),
     swap("load = [0] * 16", "load = [0] * len(ring())  # blame"))
case("startup", "class_level_table", TICKETS,
     sub("class Codec:\n", "class Codec:\n"
         "    REVERSE = {zlib.crc32(b'%d' % n): n for n in range(450_000)}  # blame\n\n"))

case("first", "ranks_by_counting", SENSORS,
     swap("ranks = {p:", "ranks = {p: sum(q < p for q in points) for p in points}  # blame"))
case("first", "gap_over_all_pairs", SENSORS,
     swap("gap = min(", "gap = min(abs(a - b) for a in points for b in points if a != b)  # blame"))
case("first", "window_without_bisect", SENSORS,
     swap("crowded = sum(",
          "crowded = sum(0 < q - p <= 5000 for p in points for q in points)  # blame"))
case("first", "exchange_sort", SENSORS,
     swap("ordered = sorted(points)", "ordered = list(points)",
          "for _ in points:  # blame", "    for i in range(len(ordered) - 1):  # blame",
          "        if ordered[i] > ordered[i + 1]:  # blame",
          "            ordered[i], ordered[i + 1] = ordered[i + 1], ordered[i]  # blame"))
case("first", "survey_cross_checked", SENSORS,
     before("_surveys[key] = survey(positions)", "for cut in range(2, len(positions), 2):  # blame",
            "    assert survey(positions[:cut])[1] > 0  # blame"))
case("first", "index_by_scanning", SEARCH,
     swap("for word in page.split():",
          "for word in [w for w in WORDS if w in page.split()]:  # blame"))
case("first", "postings_copied", SEARCH,
     swap("postings.setdefault(",
          "postings = {**postings, word: postings.get(word, set()) | {number}}  # blame"))
case("first", "tokeniser_upgrade", SEARCH,
     top("", "def tokens(text):", "    words = ['']", "    for char in text:  # blame",
         "        if char.casefold().isalnum():  # blame",
         "            words[-1] += char.casefold()  # blame", "        else:",
         "            words.append('')", "    return words"),
     swap("for word in page.split():", "for word in tokens(page):  # blame"))
case("first", "index_snapshots", SEARCH,
     before("for word in page.split():",
            "previous = {word: set(pages) for word, pages in postings.items()}  # blame"))
case("first", "all_sources_explored", ROUTES,
     swap("return explore(0)", "return [explore(town) for town in range(0, TOWNS, 4)][0]  # blame"))
case("first", "edge_list_scanned", ROUTES,
     swap("for other in table[town]:", "for other in [b for a, b in ROADS if a == town]:  # blame"))
case("first", "table_rebuilt_per_town", ROUTES,
     swap("for other in table[town]:", "for other in neighbours()[town]:  # blame"))
case("first", "roads_deduplicated", ROUTES,
     swap("for a, b in ROADS:",
          "for a, b in [r for i, r in enumerate(ROADS) if r not in ROADS[:i]]:  # blame"))
case("first", "balances_from_scratch", LEDGER,
     swap("return list(itertools.accumulate(self.amounts))", "rows = list(enumerate(self.amounts))",
          "return [sum(a * (j <= i) for j, a in rows) for i, _ in rows]  # blame"))
case("first", "records_by_sorting", LEDGER,
     swap("accumulate(self.amounts, max)", "ends = range(1, len(self.amounts) + 1)",
          "return [sorted(self.amounts[:n], key=abs, reverse=True)[0] for n in ends]  # blame"))
case("first", "duplicate_audit", LEDGER,
     before("return Statement(amounts)",
            "if any(str(a) == str(b) for a, b in itertools.combinations(amounts, 2)):  # blame",
            "    raise ValueError('duplicate payment')"))
case("first", "power_by_loop", SHARDS,
     swap("mixed = pow(", "mixed = 1", "for _ in range(key % 1008):  # blame",
          "    mixed = mixed * 3 % 1009  # blame"))
case("first", "every_divisor_tried", SHARDS,
     swap("divisors = [", "candidates = [d for d in range(2, 500) if key % d == 0]  # blame",
          "divisors = [d for d in candidates if d in small_primes()]"))
case("first", "label_cache_kept_sorted", TICKETS,
     before("self.labels[number] = self.encode",
            "self.labels = dict(sorted(self.labels.items(), key=lambda item: item[1]))  # blame"))
case("first", "labels_checked_for_clashes", TICKETS,
     swap("self.labels[number] = self.encode", "text = self.encode(number)",
          "if any(text.upper() == old.upper() for old in self.labels.values()):  # blame",
          "    raise ValueError('label clash')", "self.labels[number] = text"))
