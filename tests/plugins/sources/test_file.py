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
