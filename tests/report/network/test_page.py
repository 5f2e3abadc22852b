import re
from dataclasses import replace

import networkx
import numpy as np
import pytest
from hypothesis import given

import ecdbench
from ecdbench.cli.detect_output import as_summary
from ecdbench.core.text import printable
from ecdbench.detection.wording.opinions import short_name
from ecdbench.report.network import neighbourhood
from ecdbench.report.network import page as page_module
from ecdbench.report.network.colours import BY_WORD, Colouring
from ecdbench.report.network.figures import growth_curve
from ecdbench.report.network.page import page_html, write_page
from ecdbench.report.network.roles import roles_in
from tests.support.browser import LAPTOP, PHONE, fits, opened
from tests.support.findings import grouped
from tests.support.networks import networks, task_for
from tests.support.records import AWKWARD

IDS = [*AWKWARD, "x" * 300]


def detected(**options):
    """Two cliques of 12 with opposite opinions, and an edge between them from ``<script>``."""
    graph = networkx.barbell_graph(12, 0)
    graph = networkx.relabel_nodes(graph, {11 - position: name for position, name in enumerate(IDS)})
    return ecdbench.detect(graph, np.repeat([0.9, -0.8], 12), method="jecho", **options)


def words_of(detection, folder):
    write_page(folder / "page.html", detection)
    return " ".join((folder / "page.html").read_text("utf-8").split())


def test_two_chambers_in_a_browser(tmp_path):
    detection = detected(significance=19)
    other = detection.task.judge(range(12, 24))
    write_page(tmp_path / "page.html", replace(detection, chambers=(*detection.chambers, other)))
    with opened(tmp_path / "page.html") as page:
        assert page.locator("h1").inner_text() == "2 echo chambers"
        first = page.locator("#set-1")
        assert (first.locator("circle.member").count(), first.locator("circle").count()) == (12, 13)
        assert first.locator(".conditions .figure").all_inner_texts() == [
            "0.0076",
            "0.0000 met",
            "0.8500 met",
            "12 met",
        ]
        assert first.locator(".leaks td").all_text_contents() == [IDS[0], "+0.90", "11", "1", "100%"]
        assert set(map(printable, IDS)) <= set(first.locator(".members li").all_text_contents())
        assert (page.locator("#set-1-growth").count(), page.locator("#set-2-growth").count()) == (1, 0)
        assert page.get_by_text("p = 0.05").is_visible()
        assert page.locator("script").count() == 1
        first.locator("summary").click()
        assert fits(page, LAPTOP)
        assert fits(page, PHONE)


def test_the_nearest_miss_stands_in_for_a_chamber(tmp_path):
    detection = detected(min_extremism=0.9)
    words = words_of(detection, tmp_path)
    assert "No echo chamber found" in words
    assert "is below min_extremism = 0.9" in words
    assert words.count('<div class="missed">') == 1
    assert "proposed no set" in words_of(replace(detection, nearest_miss=None), tmp_path)


def test_a_set_without_any_edge(tmp_path):
    detection = ecdbench.detect(networkx.empty_graph(3), [1, 0, -1], method="jecho")
    assert "it has no internal edge" in words_of(detection, tmp_path)


def test_thinning_is_declared(tmp_path, monkeypatch):
    monkeypatch.setattr(neighbourhood, "MOST_MEMBERS", 5)
    assert "The picture shows 5 of the 12 members" in words_of(detected(), tmp_path)


@given(networks())
def test_the_growth_curve_agrees_with_the_referee(network):
    task = task_for(network, min_size=2, max_size=9, max_spread=0.3, min_extremism=0.1, connected=False)
    order = np.argsort(network.opinions).astype(np.int32)
    sizes = np.arange(1, len(order) + 1)
    isolation, valid = growth_curve(task, ecdbench.Group(network, order), sizes)
    judged = [task.judge(order[:size]) for size in sizes]
    assert valid == [each.valid for each in judged]
    assert np.fmin(isolation, np.inf) == pytest.approx([each.isolation for each in judged])


def two_camps():
    """Two cliques of 15 with labels, and a node of the second's opinion whose links all go to the first."""
    graph = networkx.barbell_graph(15, 0)
    graph.add_edges_from((30, node) for node in range(3))
    labels = [*IDS, *(f"name {node}" for node in range(len(IDS), 31))]
    return ecdbench.Network(ecdbench.Graph.from_networkx(graph), [0.9] * 15 + [-0.8] * 16, labels=labels)


def test_the_pages_of_groups_in_a_browser(tmp_path, monkeypatch):
    """One browser shows them in turn, since starting it costs more than any page."""
    path, camps = tmp_path / "page.html", two_camps()
    sets = [([*range(15), 30], range(15)), (range(15, 30), range(15, 30))]

    def show(findings):
        page.goto("about:blank")
        page.set_content(page_html(findings))
        assert page.locator("script").count() == 1
        assert fits(page, PHONE)

    def texts(selector):
        return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]

    write_page(path, grouped(camps, sets))
    with opened(path) as page:
        assert texts("h1") == ["2 like-minded groups, each with an echo chamber"]
        assert texts("#set-1 h2") == ["Group 1: 16 members, of whom 15 form chamber 1"]
        assert [page.locator(f"#overview circle{kind}").count() for kind in ("", ".member", ".rim")] == [
            31,
            30,
            1,
        ]
        assert texts(".sides .bars > span") == ["94%, or 15 of 16", "100%, or 15 of 15"]
        assert set(map(printable, IDS[:3])) <= set(
            page.locator("#set-1 .central td.label").all_text_contents()
        )
        assert texts("#set-1 .dissenters td") == ["name 30 *", "-0.80", "3", "3"]
        assert texts("#set-1 .members .rim") == ["name 30"]
        assert page.locator("#set-1 .members li").last.get_attribute("data-probability") == "0.50"
        assert fits(page, PHONE)

        ends = camps.graph.edges()
        weighted = camps.with_graph(camps.graph.with_weights(np.where(ends[0] // 15 == ends[1] // 15, 1, 70)))
        parties = weighted.with_opinions(ecdbench.Categories(IDS[:3], [0] * 15 + [1] * 14 + [-1, 2]))
        show(grouped(parties, sets))
        assert texts("#overview .key:first-of-type span") == [*map(short_name, IDS[:3]), "unknown"]
        assert texts("#mixing tbody td") == ["90%", "10%", "25%", "75%"]
        assert "A weight of 280 leaves, against 210 inside" in texts("#set-1 .conditions")[0]
        assert "mean opinion" not in " ".join(texts("#sets, .conditions"))

        values = np.column_stack([np.zeros(31), camps.opinions, np.linspace(0, 0.1, 31)])
        topics = camps.with_opinions(ecdbench.Topics(IDS[:3], values))
        show(grouped(topics, sets))
        assert texts("#plane text.name") == [*map(short_name, IDS[1:3])]
        assert page.locator("#plane circle").count() == 31
        assert texts("#topics td.marked") == ["+0.79", "-0.80"]

        monkeypatch.setattr(page_module, "MOST_NODES_DRAWN", 10)
        for network in (camps, parties, topics):
            show(grouped(network, [(range(15), None)], gradual=True))
            assert texts("h1") == ["1 like-minded group that homophily alone could explain"]
            assert [page.locator(f"#overview circle{kind}").count() for kind in ("", ".member")] == [2, 1]


def test_many_groups_and_opinions_stay_readable(monkeypatch):
    monkeypatch.setattr(page_module, "MOST_NODES_DRAWN", 10)
    rng, sets = np.random.default_rng(0), np.arange(600).reshape(60, 10)
    graph = ecdbench.Graph.from_edges(sets[:, :-1].ravel(), sets[:, 1:].ravel(), directed=False)
    values = rng.normal(0, 0.05, (60, 30)).repeat(10, axis=0) + rng.normal(0, 0.02, (600, 30))
    network = ecdbench.Network.from_space(graph, ecdbench.Topics(map("x{}".format, range(30)), values))
    findings = grouped(network, [(nodes, nodes) for nodes in sets])
    page, summary = page_html(findings), as_summary(findings)
    assert (page.count('<section id="set-'), page.count(">Group 60")) == (10, 1)
    assert "first principal axis (" in page
    assert (
        len(re.findall(r"\bx\d+</t[dh]>", page)) == 8 + 10 * 10
    )  # The table of all groups, and each section's.
    assert "... and 35 more, with 350 members and 35 chambers." in summary
    assert len(summary) < 4000


def test_a_category_that_is_named_for_a_colour_has_it():
    parties = ecdbench.Categories(
        ["Whigs", "Greens", "Tories", "green"], [0] * 16 + [1] * 8 + [2] * 4 + [3] * 3
    )
    key = dict(Colouring(two_camps().with_opinions(parties), [], np.zeros(31, int)).key)
    assert BY_WORD["green"] in (key["Greens"], key["green"])
    assert len(set(key.values())) == 4


def test_a_majoritys_moderates_are_no_dissenters():
    graph = ecdbench.Graph.from_networkx(networkx.path_graph(20))
    network = ecdbench.Network(graph, [0.2, -0.7] + [0.7] * 15 + [-0.8] * 3)
    assert network.opinions[0] < network.mean_opinion
    assert [each.node for each in roles_in(network, task_for(network).judge(range(17))).dissenters] == [1]


def test_noise_is_never_headed_an_echo_chamber(tmp_path):
    noise = networkx.gnm_random_graph(200, 800, seed=0), np.random.default_rng(0).uniform(-1, 1, 200)
    words = words_of(ecdbench.detect(*noise, top=2), tmp_path)
    assert all(text in words for text in ("<h1>No echo chamber beyond chance", "<h2>Set 1", "--all"))
    frame = ecdbench.detect(*noise, top="all")._repr_html_()
    assert all(text in frame for text in ("No echo chamber found", "No group was found", "sandbox"))
