import csv

import pytest

from chordalbench.algorithms import clique_tree, fill_size, is_chordal
from chordalbench.datasets import FormatError
from chordalbench.datasets.catalog import catalog, find_network, instance_sets
from chordalbench.datasets.fetcher import Fetcher
from chordalbench.datasets.files import load


def rows(path):
    with path.open() as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize(
    "table", ["pajek/expected.csv", "formats/expected.csv", "networks/catalog.csv"]
)
def test_every_file_gives_its_expected_result(shared, table):
    for row in (row for row in rows(shared / table) if row["n"]):
        reading = load((shared / table).with_name(row["file"]))
        graph = reading.graph
        assert [str(graph.n), str(graph.m), str(is_chordal(graph))] == [
            row["n"],
            row["m"],
            row["chordal"],
        ], row
        if row.get("file_order_fill"):
            assert fill_size(graph, range(graph.n)) == int(row["file_order_fill"])
        if row.get("networks", "1") != "1":
            assert f"first of {row['networks']} networks" in " ".join(reading.notices)
        for search in ("mcs", "lex_bfs") if row.get("maximal_cliques") else ():
            tree = clique_tree(graph, search)
            assert (len(tree.cliques), tree.treewidth + 1) == (
                int(row["maximal_cliques"]),
                int(row["largest_clique"]),
            )


def test_the_catalogue_recognises_the_real_files(shared):
    assert {w.url for w in catalog().values() if w.url} == {
        row["url"] for row in rows(shared / "networks/catalog.csv")
    }
    assert all(Fetcher(shared).on_disk(w) for w in catalog().values() if w.sha256)


def test_the_sets_have_the_published_addresses_and_values(shared):
    ours = {
        (f"{name.removeprefix('pace-')}/{w.file}", w.n, w.m, w.known, w.is_proven, w.url)
        for name, instances in instance_sets().items()
        for w in instances
        if Fetcher(shared).on_disk(w) and find_network(w.name) == w
    }
    assert ours == {
        (r["file"], int(r["n"]), int(r["m"]), int(r["known"]), r["status"] == "optimal", r["url"])
        for r in rows(shared / "pace/known.csv")
    }


def test_a_zip_of_several_files(shared):
    reading = load(shared / "formats" / "Yeast.zip")
    assert (reading.graph.n, reading.graph.m) == (2361, 6646)
    assert "YeastS.net" in reading.notices[0]
    assert load(shared / "formats" / "Yeast.zip", member="Yeast.paj").graph == reading.graph


def test_files_in_the_shapes_of_public_reports(shared):
    folder = shared / "field" / "files"
    with (folder / "expected.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    for row in rows:
        try:
            graph = load(folder / row["file"]).graph
            assert (graph.n, graph.m) == (int(row["n"]), int(row["m"])), row["file"]
        except FormatError:
            assert row["may_refuse"] == "yes", row["file"]
    assert len(rows) > 30


def test_tables_and_near_misses_that_were_once_misread(shared):
    folder = shared / "field" / "tables"
    expected, faults = rows(folder / "expected.csv"), {}
    for row in expected:
        try:
            graph = load(folder / row["file"]).graph
            if [str(graph.n), str(graph.m)] != [row["n"], row["m"]]:
                faults[row["file"]] = graph
        except FormatError as error:
            if row["may_refuse"] == "no":
                faults[row["file"]] = error
    assert len(expected) > 30 and not faults
