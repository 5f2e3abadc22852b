import json

import numpy as np
import pytest

from ecdbench import InputError
from ecdbench_plugins.sources.file import File
from tests.support.command import ecdbench
from tests.support.reading import edges_of, opinions_of, pairs


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\na,b\nb,c\n")
    (tmp_path / "votes.csv").write_text("id,vote\na,yes\nb,maybe\nc,no\n")
    return tmp_path


def test_it_reads_with_the_options_and_names_its_files(folder):
    paths = [folder / "edges.csv", folder / "votes.csv"]
    source = File(path=str(paths[0]), opinions=paths[1], opinion_map="no=-1,maybe=0,yes=1", directed="true")
    dataset = source.load(np.random.default_rng(0))
    assert (edges_of(dataset.graph), opinions_of(dataset)) == (pairs("a>b b>c"), {"a": 1, "b": 0, "c": -1})
    assert source.files() == paths


def test_opinions_are_optional_and_the_path_is_not(folder):
    assert File(path=folder / "edges.csv").load(np.random.default_rng(0)).opinions is None
    with pytest.raises(InputError, match=r"source\.path=FILE"):
        File().load(np.random.default_rng(0))


def test_hydra_passes_every_kind_of_option(folder):
    ecdbench(
        *["run", "source=file", "source.path=edges.csv", "source.opinions=votes.csv", "source.directed=true"],
        *["source.opinion_map={no:1,maybe:2,yes:3}", "source.opinion_range=[1,3]", "source.source_column=1"],
        *["detector=jecho", "tracking=false", "runs=1"],
        cwd=folder,
    )
    (record,) = (folder / "ecdbench-results" / "records").rglob("*.json")
    given = json.loads(record.read_text())["components"]["source"]["params"]
    assert (given["opinion_map"], given["opinion_range"]) == ({"no": 1, "maybe": 2, "yes": 3}, [1, 3])


@pytest.mark.parametrize(
    "table",
    [
        "id,chamber\na,1\nb,1\nc,2\n",
        "a x\nb x\nc y\n",
        "group;chamber;id\n1;7;a\n1;7.0;b\n1;8;c\n1;;a\n1;-1;b\n",
        "who,camp\na,left\nb,left\ngone,left\nc,right\n",
    ],
)
def test_a_truth_goes_by_id(folder, table):
    (folder / "truth.txt").write_text(table)
    source = File(path=folder / "edges.csv", truth=folder / "truth.txt")
    assert [chamber.tolist() for chamber in source.load(None).truth] == [[0, 1], [2]]
    assert folder / "truth.txt" in source.files()


def test_a_truth_without_rows_is_none_and_one_of_other_ids_is_refused(folder):
    source = File(path=folder / "edges.csv", truth=folder / "truth.csv")
    source.truth.write_text("id,chamber\n")
    assert source.load(None).no_chambers
    for table, cause in (
        ("id,chamber\n1,1\n2,1\n", "lacks 2 ids"),
        ("a,b,c\n", "the two columns"),
        ("", "empty"),
    ):
        source.truth.write_text(table)
        with pytest.raises(InputError, match=cause):
            source.load(None)
