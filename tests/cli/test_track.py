import csv
import json

import numpy as np
import pytest

from ecdbench_plugins.sources.scripted import Scripted
from tests.support.browser import PHONE, fits, opened
from tests.support.command import ecdbench

FILES = ("edges.csv", "--opinions", "opinions.csv")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Five months in which two groups merge. The ids would be markup in a page and formulas in a sheet."""
    folder = tmp_path_factory.mktemp("track")
    dataset = Scripted(nodes=500, periods=5, events=1).load(np.random.default_rng(0))
    rows = [
        (f"=<i>{person}", f"2024-{period + 1:02}-{1 + person % 28:02}")
        for period, person in dataset.appearances
    ]
    edges = [
        f"{rows[u][0]},{rows[v][0]},{rows[u][1]}"
        for u, v in zip(*dataset.graph.edges(), strict=True)
        if u < v
    ]
    opinions = [
        f"{name},{date},{opinion:.2f}" for (name, date), opinion in zip(rows, dataset.opinions, strict=True)
    ]
    (folder / "edges.csv").write_text("\n".join(["source,target,posted", *edges]))
    (folder / "opinions.csv").write_text("\n".join(["id,posted,opinion", *opinions]))
    return folder


def tracked(folder, *flags):
    return ecdbench("track", *FILES, "--time-column", "posted", "--every", "month", *flags, cwd=folder).stdout


def test_json_and_tables_agree(folder):
    names = ("groups", "members", "events", "periods")
    answer = json.loads(
        tracked(folder, "--json", "--all", *(it for name in names for it in (f"--{name}", f"{name}.csv")))
    )
    groups, members, events, periods = (
        list(csv.DictReader((folder / f"{name}.csv").read_text().splitlines())) for name in names
    )
    (merge,) = answer["events"]
    assert (answer["format"], merge["period"], merge["kind"]) == (1, "2024-03", "merge")
    assert [tuple(row.values()) for row in events] == [("2024-03", "merge", *map(str, merge["timelines"]))]
    assert [row["groups"] for row in periods] == ["3", "3", "2", "2", "2"]
    assert float(periods[0]["assortativity"]) == answer["periods"][0]["measures"]["assortativity"] > 0.2
    stages = [(each["period"], group) for each in answer["periods"] for group in each["groups"]]
    assert [(row["period"], float(row["isolation"]), int(row["joined"])) for row in groups] == [
        (period, group["isolation"], len(group["joined"])) for period, group in stages
    ]
    assert [(row["period"], row["id"], int(row["timeline"])) for row in members] == [
        (period, f"'{name}", group["timeline"]) for period, group in stages for name in group["members"]
    ]
    for each in answer["periods"]:
        for group in each["groups"]:
            assert {*each["chambers"][group["chamber"]]["members"]} <= {*group["members"]}


def test_the_summary_and_the_page(folder):
    summary = " ".join(tracked(folder, "--html", "page.html").split())
    assert "census found 3 timelines beyond chance, with 1 merge" in summary
    assert "merges into timeline" in summary and " in 2024-03" in summary
    with opened(folder / "page.html") as page:
        assert page.locator("#flow img").count() == 1 and page.locator(".timeline").count() == 3
        assert "=<i>" in page.inner_text("#timeline-1") and page.locator("main i").count() == 0
        assert fits(page, PHONE)


@pytest.mark.parametrize(
    ("flags", "cause"), [(["--top", "3"], "takes no --top"), (["--members", "edges.csv"], "is an input")]
)
def test_refusals(folder, flags, cause):
    assert cause in ecdbench("track", *FILES, *flags, cwd=folder, status=2).stderr
