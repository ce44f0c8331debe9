"""Any bytes give a graph or an InputError, in bounded time."""

import io
import random
import signal

import pytest
from layouts import random_layout

from chordalbench.algorithms import InputError
from chordalbench.datasets.files import FORMATS, load

SEEDS = {
    "g.gml": 'graph [ node [ id 1 label "a&amp;" ] node [ id 2 ] edge [ source 1 target 2 ] ]',
    "g.graphml": '<graphml><key id="k" attr.name="name"/><graph><node id="a"><data key="k">'
    '<y:NodeLabel>x</y:NodeLabel></data></node><edge source="a" target="b"/></graph></graphml>',
    "g.gexf": '<gexf><graph><node id="a"><attvalues><attvalue for="name" value="x"/></attvalues>'
    "</node></graph></gexf>",
    "g.graph": "3 2 011\n1 2 0.5\n1 1 0.5 3 1\n1 2 1\n",
    "g.adjlist": "a: [b, c]\nb 1\nc {}\n",
    "g.sif": "from type to\na pp b 1\nb pp c 2\n",
    "g.txt": "# u v\na -> b\nb -> NA\n",
    "g.csv": ",a,b\na,0,1\nb,1,0\n",
    "out.g": "% sym unweighted\n% 2 4 4\n1 2\n2 3\n",
    "g.gr": "c x\np tw 3 2\n1 2\n2 3\n",
    "g.net": '*Vertices 2\n1 "a"\n*Edges\n1 2\n',
    "g.mtx": "%%MatrixMarket matrix array real general\n2 2\n0 1\n1 0\n",
    "g.s6": ":Fa@x^\n",
}
PIECES = [
    *" \t\n\r\"'\\,;:|#%()[]{}<>&-=.0/",
    *(
        "NA",
        "->",
        "9" * 25,
        "1e99",
        "²",
        "é",
        "\xa0",
        "<!--a-->",
        "/*a*/",
        "c\n",
        "(a,",
        "a ",
        " {",
    ),
]


def survives(name, text, seconds=10, **options):
    """Its time is the CPU's, and far above what any of these needs."""

    def give_up(*_):
        pytest.fail(f"no answer for {name}: {text[:80]!r}")

    stream = io.BytesIO(text.encode())
    stream.name = name
    earlier = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        graph = load(stream, **options).graph
        assert len(graph.labels) == graph.n
    except InputError as error:
        assert str(error).startswith(name)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)


@pytest.mark.parametrize("count", [1500, pytest.param(60_000, marks=pytest.mark.slow)])
def test_mangled_files(count):
    rng = random.Random(count)
    for trial in range(count):
        name, text = rng.choice(list(SEEDS.items()))
        if trial % 4 == 0:
            name, text = "g.txt", random_layout(trial).text[: rng.randrange(300)]
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(["", *PIECES]) + text[at + rng.choice([0, 0, 1, 3, 20]) :]
        choices = [{}, {}, {"format": rng.choice(list(FORMATS))}, {"header": rng.random() < 0.5}]
        options = rng.choice([*choices, {"columns": (3, 1)}, {"labels": "name"}])
        survives(name, text, 120, **options)  # the first calls may compile


@pytest.mark.slow
@pytest.mark.parametrize("name", SEEDS)
def test_a_long_run_of_anything_takes_no_quadratic_time(name):
    survives(name, text := SEEDS[name], 120)
    for piece in PIECES:
        for at in (0, len(text) // 2, len(text)):
            survives(name, text[:at] + piece * (120_000 // len(piece)) + text[at:])
