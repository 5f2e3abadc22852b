from dataclasses import replace

import numpy as np
import pytest

import ecdbench
from ecdbench import Categories, Graph, InputError, Network, Topics
from ecdbench.core.referee.recovery import Truth, score_of
from ecdbench.detection.series.stacked import Stack
from ecdbench.detection.series.trends import course_of
from ecdbench.detection.setup import Setup
from ecdbench_plugins.sources.scripted import Scripted


def scripted(**parameters):
    dataset = Scripted(**{"nodes": 400, "periods": 5, "events": 0, "steady": 2} | parameters).load(
        np.random.default_rng(0)
    )
    return dataset, Stack(dataset.network(), dataset.appearances)


def story(history):
    return [(event.period, event.kind) for event in history.events if not event.kind.startswith("chamber")]


def thinned(network, share):
    sources, targets = network.graph.edges()
    kept = (np.random.default_rng(0).random(len(sources)) < share) & (sources < targets)
    return network.with_graph(
        Graph.from_edges(sources[kept], targets[kept], ids=network.graph.ids, directed=False)
    )


@pytest.fixture(scope="module")
def steady():
    return scripted()[1].series.networks


def test_a_thin_history_is_recovered_with_each_event_in_its_period():
    dataset, stack = scripted(nodes=1200, periods=7, events=5, steady=0, mean_degree=5)
    answer = [
        group.nodes
        for group in stack.search(
            Setup.from_settings({"detector": "census"}), np.random.default_rng(0)
        ).groups
    ]
    assert sorted(kind for kind, *_ in stack.events(dataset.truth)) == [
        "birth",
        "death",
        "merge",
        "return",
        "split",
    ]
    assert score_of(answer, Truth(dataset.truth)).f1 > 0.93
    assert stack.event_score(answer, dataset.truth).f1 == 1
    late = [nodes[nodes >= 1200] for nodes in dataset.truth]
    assert stack.event_score(late, dataset.truth).extra >= 4


def test_a_period_with_few_edges_borrows_from_its_neighbours(steady):
    networks = [*steady[:2], thinned(steady[2], 0.08), *steady[3:]]
    assert story(ecdbench.track(networks, window=1)) == [("4", "return")] * 2
    history = ecdbench.track(networks)
    assert ([len(period.groups) for period in history.periods], history.events) == ([2] * 5, ())
    assert [timeline.trend for timeline in history.timelines] == [None, None]


def test_a_repeated_snapshot_is_no_event_and_no_evidence(steady):
    once, often = (ecdbench.track(steady[:1] * count) for count in (1, 4))
    assert often.events == () and often.searched == 1
    assert [each.evidence for each in often.timelines] == [each.evidence for each in once.timelines] != []
    assert all(not (group.joined or group.left) for period in often.periods for group in period.groups)


def test_the_evidence_pays_for_every_network_searched(steady):
    members = ecdbench.track(steady[:1]).periods[0].groups[0].members

    def same_people(task, rng):
        return [[node for node, name in enumerate(task.network.graph.ids) if name in members]]

    history = ecdbench.track(steady[:2], method=same_people, window=1)
    alone = [ecdbench.detect(each, method=same_people, top="all").groups[0].evidence for each in steady[:2]]
    assert history.timelines[0].evidence == pytest.approx(max(alone) - np.log(2))


def test_communities_without_like_minds_give_nothing():
    history = ecdbench.track(scripted(like_minded=False)[1].series.networks)
    assert (history.timelines, history.events, history.sentences()) == ((), (), [])
    assert history.table("members").empty and "no group" in history._repr_html_()


@pytest.mark.parametrize("kind", ["categories", "topics"])
def test_richer_networks_with_another_detector(steady, kind):
    def richer(network):
        rng, opinions = np.random.default_rng(0), network.opinions
        if kind == "categories":
            space = Categories(["left", "centre", "right"], np.digitize(opinions, [-0.2, 0.2]))
        else:
            space = Topics(
                ["noise", "tax"], np.column_stack([rng.uniform(-0.3, 0.3, len(opinions)), opinions])
            )
        return Network.from_space(
            network.graph.with_weights(rng.uniform(1, 3, network.graph.edge_count)), space
        )

    history = ecdbench.track(list(map(richer, steady[:3])), method="leiden")
    assert ([len(period.groups) for period in history.periods], story(history)) == ([2] * 3, [])
    assert ("right" if kind == "categories" else "tax") in " ".join(history.sentences())


def test_a_group_that_hardens_and_radicalises():
    networks = [
        scripted(mixing=mixing, turnover=0)[1].series.networks[at]
        for at, mixing in enumerate([0.45, 0.3, 0.1])
    ]
    networks[0] = replace(networks[0], opinions=networks[0].opinions / 4)
    history = ecdbench.track(networks)
    assert [timeline.trend for timeline in history.timelines] == ["more isolated"] * 2
    assert [(event.period, event.kind) for event in history.events] == [("2", "chamber_gained")] * 2


def test_a_change_that_is_not_shown_is_told_as_such():
    networks = [
        scripted(nodes=150, mixing=mixing, turnover=0)[1].series.networks[at]
        for at, mixing in enumerate([0.25, 0.18])
    ]
    history = ecdbench.track(networks)
    assert not any(timeline.trend for timeline in history.timelines)
    assert "which may be noise" in " ".join(history.sentences())


def test_turnover_is_told_apart_from_joining(steady):
    history = ecdbench.track(steady[:2])
    for before, after in zip(*(period.groups for period in history.periods), strict=True):
        assert {*after.members} == {*before.members, *after.joined, *after.arrived} - {
            *after.left,
            *after.departed,
        }
        assert len(after.arrived) > 2 * len(after.joined)
        assert not {*after.arrived} & {*steady[0].graph.ids}


def test_noise_seldom_has_a_course():
    rng = np.random.default_rng(0)
    # The stated errors are far too small for the scatter.
    courses = [course_of(rng.normal(size=40), [0.1] * 40) for _ in range(200)]
    assert sum(bool(course.turns or course.overall) for course in courses) <= 10


def test_an_even_window_is_refused(steady):
    with pytest.raises(InputError, match="must be odd"):
        ecdbench.track(steady, window=2)


def test_opposed_groups_that_mix_dissolve():
    rng, blocks = np.random.default_rng(0), np.repeat(range(6), 50)
    opinions = np.where(blocks % 2, 0.7, -0.7) + rng.uniform(-0.2, 0.2, 300)

    def network(communities):
        alike = communities[:, None] == communities
        linked = rng.random((300, 300)) < 0.008 + 9 * alike / alike.sum(axis=1)
        return Network(Graph.from_edges(*np.nonzero(np.triu(linked, 1)), directed=False), opinions)

    history = ecdbench.track([*map(network, [blocks] * 2 + [np.maximum(blocks, 1)] * 2)])
    assert story(history) == [("3", "death")] * 2
