import csv
from pathlib import Path


def claims(folder="run"):
    with Path(folder, "tables/claims.csv").open() as stream:
        return {row["claim"]: row for row in csv.DictReader(stream)}


def verdicts():
    return {claim: row["verdict"] for claim, row in claims().items()}


def test_sizes_are_counted_as_printed_and_held_to_one_tolerance(cli, write):
    cases = {  # the graph, its printed size, whether that counts loops, and the verdict
        "loops counted": ("a.gr", 8, "true", "reproduced"),
        "loops dropped": ("b.gr", 8, "false", "refuted"),
        "within 5%": ("path n=100", 208, "false", "reproduced"),
        "perhaps another seed": ("path n=101", 220, "false", "undecided"),
        "no seed gives that": ("path n=102", 400, "false", "refuted"),
    }
    for name in ("a.gr", "b.gr"):
        write(name, "p tw 3 5\n1 2\n2 3\n1 1\n2 2\n3 3\n")
    text = """
        subjects = ["mcs"]
        meters = ["quality"]
        graphs = [{ files = ["a.gr", "b.gr"] }, { family = "path", sizes = [100, 101, 102] }]
    """
    for claim, (graph, size, loops, _) in cases.items():
        text += f"""
        [[published]]
        subject = "mcs"
        graph = "{graph}"
        size = {size}
        counts_loops = {loops}
        mean_ms = 1
        [[claims]]
        claim = "{claim}"
        subject = "mcs"
        graphs = ["{graph}"]
        published = true
        """
    assert cli("run", write("s.toml", text), "--out", "run").returncode == 3
    assert verdicts() == {claim: case[-1] for claim, case in cases.items()}
    assert "n+m = 8 with its 3 loops" in claims()["loops counted"]["evidence"]
