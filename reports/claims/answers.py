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
    if any(name not in (result.answer or {}) for result in case.results for name in wanted):
        return case.decide(None, f"no check recorded {' and '.join(wanted)}")
    other = [r for r in case.results if any((r.answer or {})[k] != v for k, v in wanted.items())]
    facts = (other or case.results)[0].answer or {}
    found = " and ".join(f"{name.replace('_', ' ')}: {_word(facts[name])}" for name in wanted)
    where = counted(len(case.results), "graph")
    if other and len(case.results) > 1:
        where = f"{len(other)} of {len(case.results)} graphs, such as {other[0].cell.graph.name}"
    return case.decide(not other, f"the check found “{found}” on {where}")


def _word(fact: bool | int) -> str:
    return ("yes" if fact else "no") if isinstance(fact, bool) else str(fact)


def at_most(case: Case) -> Decision:
    ((name, bound),) = (case.claim.at_most or {}).items()
    if any(name not in (result.answer or {}) for result in case.results):
        return case.decide(None, f"no check recorded {name}")
    nearest = max(case.results, key=lambda r: (r.answer or {})[name] / r.size(bound))
    figure, allowed = (nearest.answer or {})[name], nearest.size(bound)
    sizes = span_text([result.n for result in case.results], 1)
    evidence = (
        f"for n from {sizes}, the worst case is {nearest.cell.graph.name}: "
        f"{figure} {name}, where the bound allows {allowed:.0f}"
    )
    return case.decide(figure <= allowed, evidence)
