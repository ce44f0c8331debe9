"""A comparison as a table, and as Markdown for a pull request."""

from collections import Counter
from collections.abc import Callable

from ...harness.model.study import Meter
from ..changes.comparisons import Change, Comparison
from ..render.table import Table, kilobytes, markdown_text, milliseconds

_FIRST = (
    "regressed",
    "failed",
    "inconclusive",
    "improved",
    "new",
    "removed",
    "skipped",
    "unchanged",
)


def headline(comparison: Comparison) -> str:
    counts = Counter(change.verdict for change in comparison.changes)
    tally = ", ".join(f"{counts[name]} {name}" for name in _FIRST if counts[name])
    return (
        f"{comparison.new} against {comparison.old}, "
        f"at a threshold of {100 * comparison.threshold:g}% ({tally})"
    )


def comparison_table(comparison: Comparison) -> Table:
    columns = [
        "Cell",
        "Verdict",
        "Time ratio (interval)",
        "Time (ms)",
        "Peak memory (kB)",
        "Steps",
        "Answer",
        "Why",
    ]
    changes = sorted(comparison.changes, key=lambda change: _FIRST.index(change.verdict))
    return Table(
        "comparison", "Comparison", columns, [_row(change) for change in changes]
    ).without_empty_columns()


def comparison_markdown(comparison: Comparison) -> str:
    parts = [f"### chordalbench: {comparison.verdict}", markdown_text(headline(comparison))]
    parts += [
        comparison_table(comparison).markdown().rstrip(),
        *map(markdown_text, comparison.notes),
    ]
    return "\n\n".join(parts) + "\n"


def _row(change: Change) -> list[str]:
    def shown(meter: Meter, as_text: Callable[[float], str]) -> str:
        return " -> ".join(map(as_text, change.both(meter) or ()))

    costs = shown("time", milliseconds), shown("memory", kilobytes), shown("steps", "{:.0f}".format)
    ratio = change.time.text(3) if change.time else ""
    return [change.name, change.verdict, ratio, *costs, change.answer, "; ".join(change.reasons)]
