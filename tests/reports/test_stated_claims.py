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


def test_errata_answers_and_variants_never_count_against_a_paper(cli, write):
    write("s.toml", """
        subjects = ["is_chordal"]
        meters = ["quality"]
        graphs = [{ family = "grid", sizes = [9] }]
        claims = [
            { claim = "a", subject = "is_chordal", answer = { chordal = true } },
            { claim = "b", subject = "is_chordal", answer = { chordal = true }, kind = "erratum" },
            { claim = "c", subject = "is_chordal", answer = { chordal = true }, kind = "question" },
            { claim = "d", subject = "is_chordal", answer = { chordal = true }, variant = true },
            { claim = "e", subject = "is_chordal", correct = true, variant = true },
            { claim = "f", subject = "is_chordal", correct = true, kind = "erratum" },
            { claim = "g", subject = "is_chordal", correct = true, kind = "question" },
        ]
    """)  # fmt: skip
    done = cli("run", "s.toml", "--out", "run")
    assert verdicts() == {
        "a": "refuted",
        "Erratum: b": "reproduced",
        "Open question, answered: c": "reproduced",
        "d": "not available",
        "e": "reproduced",
        "f": "undecided",
        "g": "undecided",
    }
    assert "our own variant" in claims()["e"]["evidence"]
    assert "1 refuted, 1 erratum, 1 answered, 1 not available" in done.stdout
    assert "refuted: a " in done.stdout and "erratum: b " in done.stdout
    assert "reproduced: e" not in done.stdout


def test_the_growth_of_a_checked_figure_is_judged(cli, write):
    write("s.toml", """
        subjects = ["elimination_tree"]
        meters = ["quality"]
        graphs = [{ family = "sparse", sizes = [64, 128, 256, 512, 1024, 2048, 4096, 8192] }]
        claims = [
            { claim = "n", subject = "elimination_tree", grows = { fill = "n" } },
            { claim = "n^2", subject = "elimination_tree", grows = { fill = "n^2" } },
            { claim = "v", subject = "elimination_tree", grows = { fill = "n" }, variant = true },
            { claim = "typo", subject = "elimination_tree", grows = { fil = "n" } },
        ]
    """)  # fmt: skip
    cli("run", "s.toml", "--out", "run")
    assert verdicts() == {
        "n": "refuted",
        "n^2": "reproduced",
        "v": "not available",
        "typo": "undecided",
    }
