"""What a subject needs in an experiment that searches for worst cases."""

from typing import Any

from ...datasets.graph_classes import checked_classes, usual_families
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.subject import Subject
from ...harness.subjects.loading import PICKLE
from .keys import under
from .study_schema import DEFAULT_SEED, ProgramKeys, SubjectEntry

_OPTIONS = ("command", "input", "check", "setup", *ProgramKeys.model_fields)


def ready_for_search(
    subject: Subject, entry: SubjectEntry, defaults: dict[str, Any], has_graphs: bool, seed: int
) -> Subject:
    """Add its classes of graph, its families and its options. `defaults` are its experiment's."""
    implied = {subject.target.graph_class} - {"any"}
    with under("graph_class"):
        classes = checked_classes([*entry.graph_class, *implied])
    families = [] if has_graphs else usual_families(classes)
    return subject.model_copy(
        update={
            "graph_classes": classes,
            "families": [GraphSpec.of_family(text, seed) for text in families],
            "options": _options(entry, defaults, seed),
        }
    )


def _options(entry: SubjectEntry, defaults: dict[str, Any], seed: int) -> list[str]:
    """Write an entry as the words that `validate` takes, but for its claims."""
    keys = defaults | entry.model_dump(include=set(_OPTIONS), exclude_none=True)
    words = [entry.function] if entry.function else []
    keys.pop("depends_on", None)  # it has no option
    for key, value in keys.items():
        words += [f"--{key.replace('_', '-')}", str(value)]
    for name, value in entry.args.items():
        words += ["--arg", f"{name}={value!r}"]
    if entry.fresh:
        words.append("--fresh")
    if seed != DEFAULT_SEED:
        words += ["--seed", str(seed)]
    return [] if any(f"{PICKLE}:" in word for word in words) else words
