"""A Python function as a target."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from .target import ORDER_CHECKS, Target

SEED = repr("{seed}")  # as an argument, it stands for each round's seed

_INTERVAL_CHECKS = ("clique_path", "min_height", "interval_model", "height_figure")
_CHORDAL_CHECKS = (
    *("clique_tree", "treewidth", "maximum_clique", "coloring", "independent_set"),
    # On other graphs these may stop early.
    *("chordal", "perfect_order", "order_in_rounds", "counted_test"),
)


@dataclass(frozen=True, kw_only=True)
class Function(Target):
    """A Python function, whose address is "package.module:function" or "/path/file.py:function"."""

    kind: Literal["function"] = "function"
    builtin: bool = False
    requires: tuple[str, str] | None = None  # a module, and the extra that installs it

    input: str = "graph"  # a key of subjects.arguments.CONVERTERS
    infers_input: bool = False  # the function's library or annotation may name another
    order: Literal["random", "perfect", "min_degree"] | None = None  # a second argument
    setup: str | None = None  # the address of a function that makes the arguments from the input
    arguments: dict[str, str] = field(default_factory=dict)  # keywords, each a Python literal
    fresh: bool = False  # every call gets a new input

    check: str | None = None  # a key of checks.CHECKS
    decode: str | None = None  # the address of a function that puts the answer in our terms

    @property
    def required_module(self) -> tuple[str, str] | None:
        return self.requires

    @property
    def is_builtin(self) -> bool:
        return self.builtin

    @property
    def gets_random_order(self) -> bool:
        return self.order == "random"

    @property
    def graph_class(self) -> Literal["any", "chordal", "interval"]:
        if self.check in _INTERVAL_CHECKS:
            return "interval"
        return "chordal" if self.check in _CHORDAL_CHECKS else "any"

    @property
    def is_checked(self) -> bool:
        return self.check is not None

    @property
    def gives_an_order(self) -> bool:
        return self.check in ORDER_CHECKS

    @property
    def is_randomised(self) -> bool:
        if SEED in self.arguments.values():
            return True
        # A user's heuristic may draw random numbers. Ours are deterministic.
        return self.check == "order" and not self.builtin

    @property
    def own_goal(self) -> str | None:
        if self.builtin and "goal" in self.arguments:
            return self.arguments["goal"].strip("'")
        return None

    @property
    def functions(self) -> list[str]:
        return [self.address, self.setup] if self.setup else [self.address]

    def with_functions_moved(self, move: Callable[[str], str]) -> Self:
        if self.builtin:
            return self
        return replace(self, address=move(self.address), setup=self.setup and move(self.setup))

    def history_recipe(self, top: str, graph: list[object]) -> list[object]:
        arguments = self.arguments
        if self.builtin:
            # A contest adds the seed, which must not change the key.
            arguments = {name: text for name, text in arguments.items() if text != SEED}
            # The address, the input and the check are left blank: a built-in's name says them all.
            recipe = ["", "", *graph]
        else:
            recipe = [self.address.removeprefix(top), f"{self.input} {self.check}", *graph]
        if self.setup or arguments or self.fresh:
            recipe += [self.setup and self.setup.removeprefix(top), arguments, self.fresh]
        return recipe
