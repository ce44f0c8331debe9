import hashlib
import textwrap
from pathlib import Path

import pytest

from chordalbench.algorithms import InputError
from chordalbench.datasets import generate
from chordalbench.experiments.planning import load_study
from chordalbench.experiments.study_file import builtin_studies
from chordalbench.harness.subjects.registry import SUBJECTS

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
        ('title = "Café"', 'meters = ["speed"]', r"line 1: meters\[1\]: input should be 'time'"),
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
    assert {name for name in SUBJECTS if SUBJECTS[name].requires} - {
        s.name for s in studies["peers"].subjects()
    } == {"networkx.is_chordal"}


def test_stand_ins_have_the_published_sizes_and_their_own_names():
    (vanoni,) = load_study("vanoni").experiments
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
    assert "| mine.gr | 5 |" in Path("run/report.md").read_text()


def test_the_papers_run_from_end_to_end(cli, shared, monkeypatch):
    """Every experiment of `papers`, on its first two graphs."""
    study = load_study("papers", quick=True)
    trimmed = [
        e.model_copy(update={"graphs": e.graphs[:2], "rounds": 1}) for e in study.experiments
    ]
    monkeypatch.setattr(
        "chordalbench.experiments.running.load_study",
        lambda *_: study.model_copy(update={"experiments": trimmed}),
    )
    done = cli("run", "--data", shared / "networks", "--offline", "--out", "run")
    assert done.returncode == 0
    assert "YeastChordal (n+m 126012)" in done.stdout and "PGPChordal (n+m 192058)" in done.stdout
    assert (
        len(list(Path("run/figures").glob("bonelli*.png")))
        == sum(len(e.fits) for e in trimmed)
        >= 11
    )
