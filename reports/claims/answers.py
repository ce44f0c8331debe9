"""Claims on what the checks of the answers found."""

from ..render.table import span_text
from .case import Case, Decision, counted


def correct(case: Case) -> Decision:
    if unchecked := [result for result in case.results if result.answer is None]:
        return case.decide(None, f"its answer on {unchecked[0].cell.graph.name} was not checked")
    largest = max(result.n for result in case.results)
    graphs = counted(len(case.results), "graph")
    return case.decide(True, f"its answer passed the check on {graphs}, up to n = {largest}")


def answer(case: Case) -> Decision:
    wanted = case.claim.answer or {}
    if any(name not in result.facts for result in case.results for name in wanted):
        return case.decide(None, f"no check recorded {' and '.join(wanted)}")
    differing = [result for result in case.results if not wanted.items() <= result.facts.items()]
    shown = (differing or case.results)[0]
    found = " and ".join(f"{name.replace('_', ' ')}: {_word(shown.facts[name])}" for name in wanted)
    where = counted(len(case.results), "graph")
    if differing and len(case.results) > 1:
        where = f"{len(differing)} of {len(case.results)} graphs, such as {shown.cell.graph.name}"
    return case.decide(not differing, f"the check found “{found}” on {where}")


def _word(fact: bool | int) -> str:
    if isinstance(fact, bool):
        return "yes" if fact else "no"
    return str(fact)


def at_most(case: Case) -> Decision:
    ((name, bound),) = (case.claim.at_most or {}).items()
    if any(name not in result.facts for result in case.results):
        return case.decide(None, f"no check recorded {name}")
    # The result that comes closest to its bound, or exceeds it most.
    nearest = max(case.results, key=lambda result: result.facts[name] / result.size(bound))
    figure = nearest.facts[name]
    allowed = nearest.size(bound)
    sizes = span_text([result.n for result in case.results], 1)
    evidence = (
        f"for n from {sizes}, the worst case is {nearest.cell.graph.name}: "
        f"{figure} {name}, where the bound allows {allowed:.0f}"
    )
    return case.decide(figure <= allowed, evidence)
