"""How one input of a study is made or found."""

from typing import Literal

from ...datasets.families import parse_family, series_name
from .base import Model


class GraphSpec(Model):
    name: str
    series: str  # the graphs of a series are fitted together
    family: str | None = None  # a built-in one, or the address of a user's generator
    n: int | None = None
    parameters: dict[str, float] = {}
    # A generator of several sizes gets them by name. The first entry is its first parameter.
    sizes: dict[str, int | None] = {}  # None: this one grows, and is n
    seed: int = 1
    network: str | None = None
    url: str | None = None
    file: str | None = None
    sha256: str | None = None
    # The ordering whose fill is added, to make the graph chordal.
    fill: Literal["mcs", "lex_bfs", "lex_m", "mcs_m"] | None = None
    columns: list[int | str] | None = None  # of a table, as `read_graph` takes them
    header: bool | None = None
    two_mode: bool = False
    known: int | None = None  # the best value of the experiment's goal that anyone has found
    is_proven: bool = False  # that value is the optimum

    @classmethod
    def of_family(cls, text: str, seed: int) -> "GraphSpec":
        """Describe a built-in family or a pattern. `resized` gives its graphs."""
        family, parameters = parse_family(text)
        series = series_name(family, parameters)
        return cls(name=series, series=series, family=family, parameters=parameters, seed=seed)

    @property
    def generator(self) -> str | None:
        # Only an address has a colon. A built-in family's parameter has been split off.
        return self.family if ":" in (self.family or "") else None

    @property
    def is_stored(self) -> bool:
        """Tell whether the graph is read from a file, which may have to be fetched."""
        return bool(self.network or self.url or self.file)

    @property
    def growing(self) -> list[str]:
        """The sizes that rise along its series."""
        return [name for name, fixed in self.sizes.items() if fixed is None] or ["n"]

    @property
    def origin(self) -> str:
        """The name of the graph's series, without the direction in which that grows."""
        # With several sizes, the name has the direction after its last comma.
        return self.series.rpartition(", ")[0] if len(self.sizes) > 1 else self.series

    @property
    def has_fixed_sizes(self) -> bool:
        return any(fixed is not None for fixed in self.sizes.values())

    def resized(self, n: int) -> "GraphSpec":
        name = f"{self.series} {'='.join(self.growing)}={n}"
        return self.model_copy(update={"n": n, "name": name})

    @property
    def key(self) -> str:
        """What makes the graph, apart from what a study calls it."""
        return self.model_dump_json(exclude={"name", "series", "known", "is_proven"})


NO_INPUT = GraphSpec(name="no input", series="no input")
