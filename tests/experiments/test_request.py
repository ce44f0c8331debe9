import json
from pathlib import Path

import pytest
from repositories import holder

from chordalbench.datasets import generate
from chordalbench.experiments import load
from chordalbench.experiments.planning.request import Request

STUDY = """
    seed = 5
    subjects = ["lib.py:work"]
    graphs = [{ family = "sparse", sizes = [40] }]
    meters = ["memory"]
"""


@pytest.mark.parametrize(
    ("given", "own", "included"), [(None, 5, 1), (0, 0, 0), (1, 1, 1), (7, 7, 7)]
)
def test_a_seed_on_the_command_line_replaces_the_studys(write, given, own, included):
    write("s.toml", f'include = ["regression"]{STUDY}')
    study = Request(study="s.toml", seed=given).resolve(None)
    seeds = [{graph.seed for graph in each.graphs if graph.family} for each in study.experiments]
    assert (study.seed, seeds[-1], seeds[0]) == (own, {own}, {included})


@pytest.mark.slow
@pytest.mark.parametrize("command", [["compare", "HEAD~"], ["history"], ["bisect", "HEAD~"]])
def test_each_command_measures_the_graph_of_that_seed(cli, commit, without_valgrind, command):
    commit({"lib.py": holder(), "chordalbench.toml": STUDY})
    commit({})
    cli(*command, "HEAD", "--seed", 7, "--out", "out")
    assert generate("sparse", 40, seed=7).m != generate("sparse", 40, seed=5).m
    assert set(load("out")["m"]) == {generate("sparse", 40, seed=7).m}
    assert json.loads(Path("out/manifest.json").read_text())["study"]["seed"] == 7
