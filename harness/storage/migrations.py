"""Reading what formats 1 to 3 stored. Their lines are never rewritten."""

import re
from typing import Any

from ..subjects.moved import current_name

HISTORY_HEADER = "history.json"
HISTORY_COMMITS = "commits.jsonl"

# Up to format 3 every subject had these fields, whatever its target.
_FUNCTION_FIELDS = (
    *("builtin", "requires", "input", "infers_input", "order"),
    *("setup", "arguments", "fresh", "check", "decode"),
)
_CACHE_PENALTY = 19.0  # format 1 measured none, and was judged with this
# Format 2 counted no reference loop, and knew these routines by name.
_INTEGER_ROUTINES = re.compile(
    r"\(allocating and linking\)|_?PyLong_|long_|l_(div)?mod|x_(add|sub|mul)"
)
_INTEGER_PENALTY = 2.0
# Before format 3 an attempt's cause stood only in its message, in these words.
_CAUSES = {
    "import": r"^on import: ",
    "input": r"^making the input: ",
    "network": r"run `chordalbench fetch .*the --data folder$",
    "download": r"the --data folder$",
    "library": r"^\S+ is not installed; ",
    "limit": r"^too slow to trace: |^it failed: TooManySteps|as large as (they go|it goes)$",
    "meter": r"^it failed: ",
    "budget": r"^the budget is spent$",
    "enough": r"^enough was measured$",
}


def manifest_from_format_1(data: dict[str, Any]) -> dict[str, Any]:
    if "key" in data:  # a history's header
        machines = {data["host"]: data["machine"]}
        data = {key: data[key] for key in ("format", "key", "study")}
        data |= {"command": "history", "started": "", "machines": machines}
    for machine in data["machines"].values():
        machine["cache_penalty"] = _CACHE_PENALTY
    for experiment in data["study"]["experiments"]:
        for subject in experiment["subjects"]:
            subject["target"] = current_name(subject["target"])
            if subject.get("decode"):
                subject["decode"] = current_name(f"chordalbench.harness.peers:{subject['decode']}")
    return data


def manifest_from_format_3(data: dict[str, Any]) -> dict[str, Any]:
    """Migrate a manifest of format 2 or 3, or what the function above made of format 1."""
    compares_versions = data.get("command") in ("compare", "history", "bisect")
    for experiment in data["study"]["experiments"]:
        experiment["sampling"] = _take_sampling(experiment, compares_versions)
        for subject in experiment["subjects"]:
            subject["target"] = _take_target(subject)
    return data


def _take_target(subject: dict[str, Any]) -> dict[str, Any]:
    """Remove the fields of all three kinds of target, and return those of the one that it has."""
    target = {"address": subject["target"]}
    of_function = {key: subject.pop(key) for key in _FUNCTION_FIELDS if key in subject}
    program = subject.pop("program", None)
    benchmark = subject.pop("benchmark", None)
    if program:
        program["build_command"] = program.pop("build")
        return target | program | {"kind": "program"}
    if benchmark:
        return target | benchmark | {"prefix": benchmark["kind"], "kind": "benchmark"}
    return target | of_function | {"kind": "function"}


def _take_sampling(experiment: dict[str, Any], compares_versions: bool) -> dict[str, Any]:
    """Remove the settings of all three samplings, and return those of the one that was used."""
    rounds = experiment.pop("rounds")
    interleave = experiment.pop("interleave")
    budget = experiment.pop("budget")
    stated = experiment.pop("stated", [])
    sampling = {"values": experiment.pop("values"), "min_time": experiment.pop("min_time")}
    if compares_versions:
        if "rounds" in stated:
            sampling["least_rounds"] = rounds
        if "values" in stated:
            sampling["slices"] = sampling["values"]
        if "min_time" in stated:
            sampling["slice_seconds"] = sampling["min_time"]
        return sampling | {"kind": "paired"}
    if budget:
        return sampling | {"kind": "rising", "rounds": rounds, "budget": budget}
    return sampling | {"kind": "fixed", "rounds": rounds, "interleave": interleave}


def record_from_format_1(data: dict[str, Any]) -> dict[str, Any]:
    return data | {"method": "lines, with the JIT off"} if data.get("meter") == "steps" else data


def attempt_from_format_2(data: dict[str, Any]) -> dict[str, Any]:
    """Migrate a line of format 2. A later one passes unchanged, as a history may mix them."""
    data = dict(data)
    sizes = {name: data.pop(name) for name in "nmf" if name in data}
    data.setdefault("sizes", {name: size for name, size in sizes.items() if size is not None})
    if data.get("status") != "ok" and "cause" not in data:
        detail = str(data.get("detail", ""))
        causes = (cause for cause, words in _CAUSES.items() if re.search(words, detail))
        data["cause"] = next(causes, "")
    if isinstance(routines := data.get("routines"), dict) and "integers" not in data:
        costlier = [name for name in routines if _INTEGER_ROUTINES.match(name)]
        cost = sum(routines[name] for name in costlier if isinstance(routines[name], int))
        data["integers"] = {"routines": costlier, "cost": cost, "penalty": _INTEGER_PENALTY}
    return data


def attempt_from_format_3(data: dict[str, Any], is_of_a_function: bool) -> dict[str, Any]:
    """Give an attempt its phase. A line of format 4 passes unchanged.

    Format 3 measured one call. `cold` named what each call got anew: an "input" or a "process".
    """
    data = dict(data)
    cold = data.pop("cold", "")
    remembers = data.pop("remembers", False)
    if cold == "input":
        data["is_fresh"] = True
    if cold == "process" or remembers:
        data["phase"] = "first"
    if not is_of_a_function:
        return data
    how = f"so it was measured cold, with a new {cold} for each call"
    if remembers:
        data["remark"] = f"it remembers work between calls, {how}"
    elif cold == "process":
        data["remark"] = f"we could not tell whether it remembers work, {how}"
    if cold == "process" and data.get("meter") == "time":
        data["method"] = "in a fork, with its page faults"
    return data


def records_from_history_line(data: dict[str, Any]) -> list[dict[str, Any]]:
    """Split a line of the old commits.jsonl into its commit and the attempts of both sides."""
    attempts = [
        record_from_format_1(attempt) | {"pair": data["commit"], "side": side}
        for side, key in (("old", "anchor_samples"), ("new", "samples"))
        for attempt in data.pop(key, [])
    ]
    return [*attempts, data]
