import csv
import gzip
import json

import networkx as nx
import pytest

from tests.support.command import ecdbench, install_throwaway_plugin

# Commas, `=`, `${…}` and non-ASCII text all mean something in Hydra's grammar.
EDGES = "a,b=${c} é.csv.gz"
INPUT = ("detect", EDGES, "--opinions", "opinions.csv")

CHATTY_PLUGIN = """
import os, sys
from ecdbench import Detector, hookimpl

print("imported")

class Chatty(Detector):
    def detect(self, task, rng):
        print("from Python")
        os.write(1, b"from C")
        task.note("heavy", ",".join({"mlflow", "hydra", "matplotlib"} & set(sys.modules)))
        return [range(10)]

class Lost(Detector):
    def detect(self, task, rng):
        return [[10**6]]

@hookimpl
def register_detector(register):
    register("chatty", Chatty)
    register("lost", Lost)
"""


@pytest.fixture
def folder(tmp_path):
    edges = "".join(f"u{u:02},u{v:02}\n" for u, v in nx.barbell_graph(10, 0).edges)
    (tmp_path / EDGES).write_bytes(gzip.compress(f"source,target\n{edges}".encode()))
    opinions = "".join(f"u{node:02},{0.8 if node < 10 else -0.6}\n" for node in range(20))
    (tmp_path / "opinions.csv").write_text(f"id,opinion\n{opinions}")
    return tmp_path


def test_json_holds_the_documented_keys(folder):
    done = ecdbench(*INPUT, "--json", "--top", 3, "--significance", 4, "--set", "seed=3", cwd=folder)
    answer = json.loads(done.stdout)
    assert (answer["format"], answer["method"]) == (1, "anneal")
    assert answer["network"] == {"nodes": 20, "edges": 182, "directed": False}
    assert set(answer["seconds"]) == {"load", "detect"}
    assert (answer["significance"]["shuffles"], answer["significance"]["p_value"]) == (4, 0.2)
    first, second = sorted(answer["chambers"], key=lambda chamber: chamber["members"])
    assert first.pop("members") + second["members"] == [f"u{node:02}" for node in range(20)]
    expected = {"size": 10, "isolation": 1 / 90, "spread": 0, "extremism": 0.7, "mean_opinion": 0.8}
    assert (first.pop("evidence") > 3, first.pop("beyond_chance")) == (True, True)
    assert (first.pop("entering"), first.pop("observed")) == (1, 10)
    assert first == pytest.approx({**expected, "components": 1, "cut": 1, "internal": 90})


def test_the_summary_and_every_output_file(folder):
    outputs = "--members", "members.csv", "--export", "graph.graphml", "--html", "page.html"
    done = ecdbench(*INPUT, "--method", "jecho", "--set", "expander.counts=exact", *outputs, cwd=folder)
    assert "Chamber 1: 10 members" in done.stdout
    assert done.stderr.count("does not use expander.counts") == 1
    assert len(list(csv.DictReader((folder / "members.csv").read_text("utf-8-sig").splitlines()))) == 10
    assert nx.read_graphml(folder / "graph.graphml").number_of_nodes() == 20
    page = (folder / "page.html").read_text()
    assert "u09" in page and "--method jecho --set expander.counts=exact" in page


def test_no_chamber_is_no_error_and_names_the_threshold(folder):
    done = ecdbench(*INPUT, "--json", "--method", "jecho", "--min-extremism", 0.75, cwd=folder)
    assert json.loads(done.stdout)["chambers"] == []
    assert "its extremism, 0.7, is below min_extremism = 0.75" in done.stderr


def test_what_a_plugin_prints_stays_out_of_the_json(folder):
    env = install_throwaway_plugin(folder / "site", "chatty", CHATTY_PLUGIN)
    done = ecdbench(*INPUT, "--json", "--method", "chatty", cwd=folder, env=env)
    assert json.loads(done.stdout)["notes"] == {"heavy": ""}
    assert "from C" in done.stderr
    done = ecdbench(*INPUT, "--method", "lost", cwd=folder, env=env, status=1)
    assert "node 1000000 is not among" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("detcet",), "did you mean 'detect'"),
        ((*INPUT, "--min-sise", "3"), "did you mean --min-size"),
        ((*INPUT, "--method", "jeco"), "did you mean 'jecho'"),
        ((*INPUT, "--max-spread", "-1"), "max_spread must be at least 0"),
        ((*INPUT, "--set", "effort"), "KEY=VALUE"),
        ((*INPUT, "--members", "opinions.csv"), "opinions.csv"),
        (("detect", "absent.csv", "--opinions", "opinions.csv"), "absent.csv"),
        ((*INPUT, "--members", "members.xlsx"), "members.csv"),
        ((*INPUT, "--groups", "groups.csv"), "--groups needs --all"),
        ((*INPUT, "--method", "degree"), "set scorer=degree"),
        (("detect", EDGES, "opinions.csv"), "--opinions opinions.csv"),
        (("run", "min_size=5"), "did you mean 'problem.min_size'"),
        (("run", "-m", "scorer=jho,", "degree"), "no space after a comma"),
        (("list", "scorers"), "did you mean 'scorer'"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(folder, arguments, cause):
    before = (folder / "opinions.csv").read_bytes()
    done = ecdbench(*arguments, cwd=folder, status=2)
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
    assert cause in done.stderr
    assert (folder / "opinions.csv").read_bytes() == before


def test_list_shows_components_parameters_and_packages(tmp_path):
    everything = ecdbench("list", cwd=tmp_path)
    assert everything.stderr == ""
    assert all(word in everything.stdout for word in ("planted", "anneal", "counts=printed", "ecdbench"))
    assert "expander.max_queue=null" in ecdbench("list", "expander", cwd=tmp_path).stdout
    assert "instance: counts_only," in ecdbench("list", "experiment", cwd=tmp_path).stdout
    assert "few opinions are known" in ecdbench("list", "instance", cwd=tmp_path).stdout


def test_all_gives_both_camps_in_every_file(folder):
    outputs = "--members", "members.csv", "--groups", "groups.csv", "--export", "graph.gexf"
    done = ecdbench(*INPUT, "--all", *outputs, cwd=folder)
    groups = {
        row["id"]: int(row["group"])
        for row in csv.DictReader((folder / "groups.csv").read_text().splitlines())
    }
    assert groups == dict(nx.read_gexf(folder / "graph.gexf").nodes(data="group"))
    assert {groups["u00"], groups["u19"]} == {1, 2}
    assert "census found 2 groups beyond chance, with 2 chambers" in done.stdout
    assert "!" not in done.stdout
    rows = csv.DictReader((folder / "members.csv").read_text("utf-8-sig").splitlines())
    firmness = {row["id"]: float(row["firmness"]) for row in rows}
    assert (len(firmness), firmness["u00"], firmness["u09"]) == (20, 0.9, round(9 / 11, 4))
    assert dict(nx.read_gexf(folder / "graph.gexf").nodes(data="firmness")) == firmness


def test_all_says_when_a_threshold_sets_a_chambers_size(tmp_path):
    graph = nx.barbell_graph(100, 0)
    opinions = {node: -1 + 0.009 * node if node < 100 else 0.55 for node in graph}
    nx.set_node_attributes(graph, opinions, "opinion")
    nx.write_graphml(graph, tmp_path / "camps.graphml")
    command = ("detect", "camps.graphml", "--all")
    assert "threshold" not in ecdbench(*command, cwd=tmp_path).stdout
    summary = ecdbench(*command, "--max-spread", 0.049, cwd=tmp_path).stdout
    assert "may owe its size to it: --max-spread 0.049 (chamber 2)." in summary


def test_noise_is_called_chance_and_points_to_all(tmp_path):
    graph = nx.gnm_random_graph(300, 2400, seed=0)
    nx.set_node_attributes(graph, {node: node % 7 / 3 - 1 for node in graph}, "opinion")
    nx.write_graphml(graph, tmp_path / "noise.graphml")
    summary = ecdbench("detect", "noise.graphml", "--top", 2, cwd=tmp_path).stdout
    for words in ("none is beyond chance", "no more than chance gives", "Set 1:", "leaks more", "--all"):
        assert words in summary
    assert "Chamber" not in summary
    assert "Chance could explain it" in ecdbench("detect", "noise.graphml", "--json", cwd=tmp_path).stderr
    done = ecdbench("detect", "noise.graphml", "--all", "--method", "anneal", "--json", cwd=tmp_path)
    assert (json.loads(done.stdout)["method"], json.loads(done.stdout)["chambers"]) == ("anneal", [])
    assert json.loads(done.stdout)["groups"] == []
    assert "beyond chance" in done.stderr
