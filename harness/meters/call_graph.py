"""What callgrind says of a whole program: each instruction's count, and each call's cost."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

OPTIONS = ["--compress-strings=no", "--compress-pos=no", "--dump-line=no", "--separate-recs=1"]
NO_FILE = "???"  # the object of code that a program has generated itself

_LONGEST_NAME = 80
# A C++ operator whose brackets are no template's or call's, such as "operator<<".
_OPERATOR = re.compile(r"operator ?(\(\)|<=>|<<=?|>>=?|->|[<>]=?)")
_INNERMOST_TEMPLATE = re.compile(r"<[^<>]*>")
# In "<Vec<T> as Drop>::drop", the groups are "Vec" and "::drop".
_RUST_METHOD = re.compile(r"<&?(?:mut |dyn )?([\w:]+).*>(::[^<>]*)")


class Function(NamedTuple):
    object: str  # the binary or library
    signature: str


class Site(NamedTuple):
    function: Function
    address: int  # 0 unless callgrind was asked for instructions


@dataclass
class CallGraph:
    own: Counter[Site] = field(default_factory=Counter)
    # For each function, the sites that call it, with the cost of all that those calls ran.
    callers: dict[Function, Counter[Site]] = field(default_factory=lambda: defaultdict(Counter))

    @classmethod
    def of(cls, dumps: Iterable[str]) -> "CallGraph":
        graph = cls()
        for dump in dumps:
            graph._add(dump)
        return graph

    def routines(self) -> Counter[str]:
        """Count the instructions that each function ran itself."""
        by_signature: Counter[str] = Counter()
        for site, cost in self.own.items():
            by_signature[site.function.signature] += cost
        found: Counter[str] = Counter()
        for signature, cost in by_signature.items():
            found[function_name(signature)] += cost
        return found

    def _add(self, dump: str) -> None:
        """Add one of callgrind's files.

        A line "key=value" says which function the following costs are of. A line of numbers has
        an address and a cost. If a "cfn" came before it, that is the whole cost of a call.
        """
        object = NO_FILE
        function = Function(NO_FILE, "")
        callee_object = None
        callee = None
        for line in dump.splitlines():
            if line[:1].isdigit():
                fields = line.split()
                site = Site(function, int(fields[0], 16) if line.startswith("0x") else 0)
                costs = self.callers[callee] if callee else self.own
                cost = int(fields[-1]) if len(fields) > 1 else 0
                costs[site] += cost
                callee_object = None
                callee = None
                continue
            key, _, value = line.partition("=")
            if key == "ob":
                object = value
            elif key == "fn":
                function = Function(object, value)
            elif key == "cob":
                callee_object = value
            elif key == "cfn":
                callee = Function(callee_object or object, value)


def function_name(signature: str) -> str:
    """Strip a signature of its types, its parameters, and the suffix of a compiler's copy."""
    if address := re.match(r"0x0*([0-9a-f]+)", signature):
        return f"the code at 0x{address[1]}"
    if method := _RUST_METHOD.fullmatch(signature):
        signature = method[1] + method[2]
    name = _OPERATOR.sub("operator", signature.replace("(anonymous namespace)::", ""))
    while _INNERMOST_TEMPLATE.search(name):
        name = _INNERMOST_TEMPLATE.sub("", name)
    before_parameters = name.partition("(")[0]
    words = before_parameters.replace("operator ", "operator_").split()
    if not words:
        return signature[:_LONGEST_NAME]
    name = words[-1].partition(".")[0]  # without its return type, or a suffix such as ".isra.0"
    return name.removesuffix("::")[:_LONGEST_NAME]
