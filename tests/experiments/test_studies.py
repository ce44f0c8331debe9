import csv
import hashlib
import re
import textwrap
from pathlib import Path

import pytest

from chordalbench.algorithms import InputError
from chordalbench.datasets import generate
from chordalbench.experiments.planning.studies import load_study
from chordalbench.experiments.planning.study_file import builtin_studies
from chordalbench.harness.subjects.builtin import SUBJECTS

GOOD = """\
    title = "Café"
    subjects = ["mcs"]

    [[graphs]]
    family = "path"
    sizes = [10]

    [[graphs]]
    family = "erdos-renyi"
    sizes = [20]
    density = 0.5
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("title", "titel", "line 1: titel: unknown key; did you mean 'title'"),
        ('"mcs"', '"mcss"', r"line 2: subjects\[1\]: unknown subject 'mcss'; did you mean 'mcs'"),
        ('"mcs"', '"mcs", "mcs"', "line 2: subjects: 'mcs' appears 2 times"),
        ('"mcs"', '{ function = "mcs", claim = "n +" }', r"line 2: subjects\[1\].claim: claim"),
        ('"mcs"', '{ function = "mcs", up_to = 9 }', r"line 2: .*up_to: the smallest graph has 10"),
        ('subjects = ["mcs"]', "", "line 1: subjects: at least one"),
        ("[20]", '["20"]', r"line 10: graphs\[2\].sizes\[1\]: input should be a valid integer"),
        ("[20]", "[99999999999]", r"line 10: graphs\[2\].sizes\[1\]: input should be less"),
        ("0.5", "5", r"line 11: graphs\[2\].density: density must be between"),
        ('"path"', '"paht"', r"line 5: graphs\[1\].family: unknown family"),
        (
            "density = 0.5",
            "rounds = 2",
            r"line 11: graphs\[2\].rounds: this key belongs in another table",
        ),
        ('title = "Café"', "rounds = true", "line 1: rounds: input should be a valid integer"),
        ('title = "Café"', 'meters = ["speed"]', r"line 1: meters\[1\]: unknown meter 'speed'"),
        ('title = "Café"', "format = 2", "line 1: format: this study needs a newer"),
        ('"path"', '"path', "line 5: not valid TOML"),
        pytest.param("[10]", str(list(range(110_000))), "cells pass a study's limit", id="huge"),
    ],
)
def test_a_mistake_names_its_line_and_key(write, old, new, message):
    with pytest.raises(InputError, match=f"^s.toml, .*{message}"):
        load_study(str(write("s.toml", GOOD.replace(old, new))))


@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_reads_the_same_however_it_was_saved(write, encoding):
    plain = load_study(str(write("s.toml", GOOD)))
    saved = textwrap.dedent(GOOD).replace("\n", "\r").encode(encoding)
    assert load_study(str(write("s.toml", saved))) == plain


def test_built_in_studies_cover_what_they_should():
    studies = {name: load_study(name) for name in builtin_studies()}
    fill = studies["bonelli"].experiments[0]
    assert len(fill.graphs) == 60
    for experiment in studies["papers"].experiments:
        assert {row.graph for row in experiment.published} <= {
            graph.name for graph in experiment.graphs
        }
    claimed = {name for name, subject in SUBJECTS.items() if subject.claim}
    assert claimed <= {subject.name for subject in studies["complexity"].subjects()}
    assert {name for name in SUBJECTS if SUBJECTS[name].target.requires} - {
        s.name for name in ("peers", "orderings", "pace") for s in studies[name].subjects()
    } == {"networkx.is_chordal"}


def test_only_an_algorithm_as_printed_can_refute_a_paper():
    for experiment in load_study("papers").experiments:
        for claim in experiment.claims:
            if claim.kind != "question":
                is_as_printed = SUBJECTS[claim.subject].about.endswith("as printed")
                assert is_as_printed != claim.variant, claim.claim


def test_a_quick_run_keeps_the_sizes_that_a_bound_needs():
    def largest(**options):
        study = load_study("bonelli", quick=True, **options)
        return {e.name: max(graph.n for graph in e.graphs) for e in study.experiments}

    assert (largest()["bonelli-lex-m"], largest()["bonelli-fill"]) == (1000, 500)
    assert largest(is_paired=True)["bonelli-lex-m"] == 500  # as stored histories have it


def test_stand_ins_have_the_published_sizes_and_their_own_names():
    vanoni = load_study("vanoni").experiments[0]
    for spec, row in zip(
        [spec for spec in vanoni.graphs if spec.family], vanoni.published, strict=True
    ):
        graph = generate(spec.family, spec.n, seed=spec.seed, **spec.parameters)
        assert (spec.name, graph.n + graph.m) == (f"generated-{row.size}", row.size)


def test_missing_networks_are_marked_and_a_url_is_fetched(cli, write, server):
    body = b"p tw 3 2\n1 2\n2 3\n"
    server.replies.append(lambda request: request.reply(200, body))
    write("s.toml", f"""
        subjects = ["is_chordal"]
        meters = ["time"]
        rounds = 1
        tables = ["runs"]
        graphs = [
            {{ networks = ["YeastChordal"] }},
            {{ url = "{server.url}/mine.gr", sha256 = "{hashlib.sha256(body).hexdigest()}" }},
        ]
    """)  # fmt: skip
    done = cli("run", "s.toml", "--out", "run")
    assert done.returncode == 0 and "chordalbench fetch YeastChordal" in done.stdout
    assert "| YeastChordal | not available |" in Path("run/report.md").read_text()
    assert "`" not in Path("run/report.html").read_text()
    assert "| mine.gr | 5 |" in Path("run/report.md").read_text()


def test_a_slow_subject_stops_at_its_own_size(cli, write):
    write("s.toml", """
        subjects = [{ function = "lex_m", up_to = 10 }, "mcs"]
        graphs = [{ family = "path", sizes = [10, 20] }]
        meters = ["time"]
        rounds = 1
        tables = ["runs", "height"]
        claims = [{claim = "", subject = "mcs", versus = {baseline = "lex_m", figure = "width"}}]
    """)  # fmt: skip
    assert cli("run", "s.toml", "--out", "run").returncode == 0
    assert Path("run/results.csv").read_text().count(",ok,") == 3
    assert "| path n=20 | 20 | 19 |  | " in Path("run/tables/s-heights.md").read_text()
    assert "| path n=20 | 39 |  |  | " in Path("run/tables/s-path.md").read_text()


def shortened(experiment, graphs):
    sampling = experiment.sampling.model_copy(update={"rounds": 1})
    return experiment.model_copy(
        update={"graphs": experiment.graphs[:graphs], "sampling": sampling}
    )


@pytest.mark.slow
def test_the_papers_run_from_end_to_end(cli, shared, monkeypatch):
    """Every experiment of `papers`, on its first two graphs."""
    study = load_study("papers", quick=True)
    trimmed = [shortened(e, 2) for e in study.experiments]
    monkeypatch.setattr(
        "chordalbench.experiments.commands.running.load_study",
        lambda *_: study.model_copy(update={"experiments": trimmed}),
    )
    done = cli("run", "--data", shared / "networks", "--offline", "--out", "run")
    assert done.returncode == 3  # two graphs decide no bound
    assert "n+m = 126548 with its 536 loops" in Path("run/report.md").read_text()
    assert len(list(Path("run/figures").glob("*.png"))) >= sum(len(e.fits) for e in trimmed) >= 11
    with Path("run/tables/claims.csv").open() as stream:
        verdicts = {row["claim"]: row["verdict"] for row in csv.DictReader(stream)}
    assert verdicts["YeastChordal has n+m = 126547."] == "reproduced"
    assert verdicts["PGPChordal has n+m = 192058."] == "reproduced"
    assert verdicts["The printed recurrence gives the least height."] == "refuted"
    answered = "Open question, answered: The best roots cannot always be chosen in order."
    assert verdicts[answered] == "reproduced"
    survey = Path("run/tables/vanoni-survey-survey.md").read_text()
    assert survey.count("| pram_") == 4 and "| Klein | log² n | n+m | CRCW | pram_klein |" in survey
    assert Path("run/figures/aspvall-roots-drawing.png").exists()


def test_a_users_claims_are_decided_and_a_refuted_one_is_no_failure(cli, write):
    write("s.toml", """
        paper = "<i>Mine</i>"
        subjects = ["fill"]
        meters = ["time", "steps"]
        rounds = 1
        graphs = [
            { family = "sparse", sizes = [64, 128, 256, 512, 1024, 2048, 4096] },
            { networks = ["DaysAll"] },
        ]
        claims = [
            { claim = "=linear", subject = "fill", graphs = ["sparse"], time = "n+m" },
            { claim = "in f", subject = "fill", graphs = ["sparse"], time = "n+m+f" },
            { claim = "fit", subject = "fill", fit = { x = "n", model = "quadratic" } },
            { claim = "right", subject = "fill", correct = true },
            { claim = "no fill", subject = "fill", answer = { fill = 0 } },
            { claim = "low", subject = "fill", at_most = { height = "n" } },
            { claim = "absent", subject = "fill", graphs = ["DaysAll"], correct = true },
        ]
    """)  # fmt: skip
    assert cli("run", "s.toml", "--offline", "--out", "run").returncode == 0
    with Path("run/tables/claims.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert list(rows[0]) == ["paper", "claim", "verdict", "evidence"] and rows[0]["claim"][0] == "'"
    assert [row["verdict"] for row in rows] == [
        *("refuted", "reproduced", "reproduced", "reproduced"),
        *("refuted", "reproduced", "not available"),
    ]
    assert all(row["evidence"].startswith("Subject fill: ") for row in rows)
    assert "decided on steps" in rows[2]["evidence"] and "decided on" not in rows[3]["evidence"]
    assert rows[3]["evidence"].endswith("Not available: DaysAll.")
    page = Path("run/report.html").read_text()
    links = set(re.findall(r'href="#([^"]+)"', page))
    assert "<i>" not in page and len(links) > 7 and links <= set(re.findall(r'id="([^"]+)"', page))


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ('subject = "mcs"', "give exactly one of"),
        ('subject = "lex_m", correct = true', "choose from mcs"),
        ('subject = "mcs", correct = true, graphs = ["pth"]', "did you mean 'path'"),
        ('subject = "mcs", time = "n+f"', "f is known only"),
    ],
)
def test_a_mistake_in_a_claim(write, claim, message):
    text = GOOD.replace('title = "Café"', f'claims = [{{ claim = "x", {claim} }}]')
    with pytest.raises(InputError, match=f"line 1: claims.*{message}"):
        load_study(str(write("s.toml", text)))


def test_the_orderings_run_from_end_to_end(cli, monkeypatch):
    """The first experiment, on its first graph."""
    study = load_study("orderings")
    first = study.experiments[0]
    trimmed = [shortened(first, 1)]
    monkeypatch.setattr(
        "chordalbench.experiments.commands.running.load_study",
        lambda *_: study.model_copy(update={"experiments": trimmed}),
    )
    cli("run", "orderings", "--out", "run")
    assert "fill is within 3% of AMD's.,reproduced" in Path("run/tables/claims.csv").read_text()
    for name in ("profiles", "quality-against-time", "factor"):
        assert Path(f"run/figures/orderings-{name}.png").exists()
