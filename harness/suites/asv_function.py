"""An asv benchmark's function, with the attributes that its class and its module give it."""

import hashlib
import inspect
import itertools
import re
from collections import Counter
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from ..subjects.loading import import_from_folder
from ..subjects.seeding import seed_random


def import_from_suite(folder: str, module: str) -> ModuleType:
    """Import a module of the suite. Any random data in it is the same in every process."""
    seed_random(1)
    return import_from_folder(folder, module)


@dataclass(frozen=True)
class SuiteFunction:
    """A benchmark's function, before its parameters are chosen."""

    function: Any  # bound, if it is a method
    holders: list[Any]  # where its attributes are sought: itself, any instance, and its module

    @classmethod
    def at(cls, module: ModuleType, path: str) -> "SuiteFunction":
        owner, _, name = path.rpartition(".")
        if not owner:
            function = getattr(module, name)
            return cls(function, [function, module])
        instance = getattr(module, owner)()
        method = getattr(instance, name)
        return cls(method, [method, instance, module])

    def attribute(self, name: str, default: Any = None) -> Any:
        values = (getattr(holder, name, None) for holder in self.holders)
        return next((value for value in values if value is not None), default)

    def hooks(self, name: str) -> list[Any]:
        """Find each holder's `setup` or `teardown`, in whatever case it is written."""
        found = []
        for holder in self.holders:
            found += [getattr(holder, key) for key in dir(holder) if key.lower() == name]
        return list(filter(callable, found))

    def combinations(self) -> dict[str, tuple[Any, ...]]:
        """List the choices of its parameters, each under its text, such as "(10, 'a')"."""
        lists = list(self.attribute("params", []))
        if not lists:
            # Without parameters there is one combination, which adds nothing to the name.
            return {"": ()}
        if not isinstance(lists[0], (list, tuple)):  # it has one parameter
            lists = [lists]
        combinations = {}
        for chosen in itertools.product(*map(_labelled, lists)):
            labels, values = zip(*chosen, strict=True)
            combinations[f"({', '.join(labels)})"] = values
        return combinations

    def source_digest(self) -> str:
        digest = hashlib.sha256(str(self.attribute("version", "")).encode())
        # As in asv, a stated version replaces the digest of the source.
        if self.attribute("version") is None:
            for each in (self.function, *self.hooks("setup"), self.attribute("setup_cache")):
                try:
                    digest.update(inspect.getsource(each).encode())
                except (OSError, TypeError):  # it is absent, or has no source
                    continue
        return digest.hexdigest()[:12]


def _labelled(values: Any) -> list[tuple[str, Any]]:
    """Label each value alike in every process, so with no address. Equal labels are numbered."""
    values = list(values)
    labels = [re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value)) for value in values]
    uses = Counter(labels)
    seen = Counter()
    pairs = []
    for label, value in zip(labels, values, strict=True):
        pairs.append((f"{label} ({seen[label]})" if uses[label] > 1 else label, value))
        seen[label] += 1
    return pairs
