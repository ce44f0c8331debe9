import contextlib
import math
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Exit, Option

from . import options
from .output import exit_status, say, say_json, say_table, say_what_was_read, warn

_MOST_SETS = 10
_MOST_NAMES = 20
_OPTIMA = {
    "fill": "Minimum fill",
    "width": "Treewidth",
    "height": "Minimum height",
    "tables": "Least total of tables",
}


def analyze(
    file: Annotated[
        Path, Argument(help="A graph file of any supported format, or - for standard input.")
    ],
    minimal: Annotated[
        bool, Option("--minimal", help="Try the O(nm) orderings too: lex_m and mcs_m.")
    ] = False,
    ordering: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Write this ordering, and not the best one: mcs, lex_m, min_fill and so on.",
        ),
    ] = None,
    goal: Annotated[
        str | None,
        Option(
            "--goal",
            metavar="GOAL",
            help="What to minimize: fill (default), width, height (default with --tree) or tables.",
        ),
    ] = None,
    seconds: Annotated[
        float | None,
        Option(metavar="S", min=0, help="Search this long for a better order. Ctrl-C ends it."),
    ] = None,
    seed: Annotated[int, Option(min=0, help="The seed of that search.")] = 0,
    order: Annotated[
        Path | None, Option(metavar="FILE", help="Write the order, one vertex on each line.")
    ] = None,
    filled: Annotated[Path | None, Option(metavar="FILE", help="Write the filled graph.")] = None,
    td: Annotated[
        Path | None, Option(metavar="FILE", help="Write the tree decomposition, as PACE .td.")
    ] = None,
    tree: Annotated[
        Path | None, Option(metavar="FILE", help="Write the elimination tree, as PACE .tree.")
    ] = None,
    draw: Annotated[
        Path | None, Option(metavar="FILE", help="Draw a small graph with its hole or clique tree.")
    ] = None,
    score: Annotated[
        Path | None,
        Option(metavar="FILE", help="Check and score your own order, .td or .tree file."),
    ] = None,
    score_as: Annotated[
        str | None,
        Option(metavar="KIND", help="That file's kind: order, iperm, td, tree or fill."),
    ] = None,
    format: options.Format = None,
    network: options.Network = None,
    member: options.Member = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    columns: options.Columns = None,
    two_mode: options.TwoMode = False,
    labels: options.Labels = None,
    json: options.Json = False,
) -> None:
    """Test whether a graph is chordal, and find good orders."""
    from ..algorithms.jit.compiler import interpreting
    from ..datasets.files import load
    from ..experiments.analyze.analysis import Analysis
    from ..experiments.analyze.precompiling import calls_to_interpret
    from ..experiments.analyze.waiting import Waiting

    # The inputs are listed too, so that no output overwrites one.
    outputs = [path.resolve() for path in (file, score, order, filled, td, tree, draw) if path]
    if len(set(outputs)) < len(outputs):
        raise BadParameter("the input and each output must be different files")
    if seconds is not None and math.isnan(seconds):
        raise BadParameter("--seconds must be a number")
    if score_as and not score:
        raise BadParameter("--score-as goes with --score")
    with contextlib.ExitStack() as stack:
        waiting = stack.enter_context(Waiting())
        # The graph's size decides whether to compile, and is known only after reading.
        stack.enter_context(interpreting("any"))
        reading = load(
            options.source_of(file),
            format,
            network,
            member,
            encoding,
            header,
            columns,
            labels,
            two_mode,
        )
        stack.enter_context(interpreting(calls_to_interpret(reading.graph)))
        for notice in reading.notices:
            warn(notice)
        if goal is None:
            goal = "height" if tree else "fill"
        analysis = Analysis(reading, minimal, ordering, goal, waiting.report)
        scored = None
        if score:
            from ..experiments.analyze.scoring import score_file

            scored = score_file(reading.graph, score, score_as)
        if seconds is not None:
            analysis.optimize(seconds, seed)
        if draw:
            analysis.draw(draw)
        for path, write in (
            (filled, analysis.write_filled),
            (order, analysis.write_order),
            (td, analysis.write_decomposition),
            (tree, analysis.write_tree),
        ):
            if path:
                write(path)
                warn(f"Wrote {path}, by the {analysis.chosen} ordering")
        facts = analysis.as_json(None if json else _MOST_SETS)
    if json:
        if scored:
            facts["score"] = scored
        say_json(facts)
    else:
        _describe(file, facts)
        if scored:
            say(f"\n{_score_sentence(scored)}")
    if scored and not scored["valid"]:
        raise Exit(exit_status("failed"))


def _score_sentence(scored: dict[str, Any]) -> str:
    lead = f"{scored['file']} ({scored['kind']})"
    if not scored["valid"]:
        return f"{lead} is wrong: {scored['error']}"
    sentence = (
        f"{lead} is valid: fill {scored['fill']}, width {scored['width']}, "
        f"height {scored['height']} (depth {scored['depth']})"
    )
    if "warning" in scored:
        sentence += f"; but {scored['warning']}"
    return sentence


def _listed(names: list[Any]) -> str:
    rest = f", and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(str(name).replace("\n", " ") for name in names[:_MOST_NAMES]) + rest


def _describe(file: Path, facts: dict[str, Any]) -> None:
    say(
        f"{file} ({facts['format']}): n {facts['n']}, m {facts['m']}, "
        f"components {facts['components']}"
    )
    say_what_was_read(facts)
    if not facts["primal_of"]:  # there, repeats are the rule
        say(f"Dropped: loops {facts['loops_dropped']}, repeats {facts['repeats_dropped']}")
    for kind in ("chordal", "interval"):
        say(f"{kind.capitalize()}: {'yes' if facts[kind] else 'no'}")
    if facts["chordal"]:
        _describe_cliques(facts)
    else:
        say(f"Hole of {len(facts['hole'])} vertices: {_listed(facts['hole'])}")
    if "orderings" in facts:
        _describe_orderings(facts)


def _describe_orderings(facts: dict[str, Any]) -> None:
    rows = [[name, *shape.values()] for name, shape in facts["orderings"].items()]
    say()
    say_table(["Ordering", *(goal.capitalize() for goal in facts["bounds"])], rows)
    say()
    for goal, bounds in facts["bounds"].items():
        if bounds["optimal"]:
            say(f"{_OPTIMA[goal]}: {bounds['upper']} (optimal)")
        else:
            say(f"{_OPTIMA[goal]}: {bounds['lower']} to {bounds['upper']}")
    say(f"Chosen: {facts['chosen']}")


def _describe_cliques(facts: dict[str, Any]) -> None:
    say(f"Treewidth: {facts['treewidth']} (largest clique {facts['largest_clique']})")
    for title, key, count in (
        ("Maximal cliques", "cliques", facts["maximal_cliques"]),
        ("Minimal separators", "separators", facts["minimal_separators"]),
    ):
        heading = f"{title}: {count}"
        if count > _MOST_SETS:
            heading += f" (the {_MOST_SETS} largest; --json lists all)"
        say(heading)
        for names in facts[key]:
            say(f"  {_listed(names)}")
