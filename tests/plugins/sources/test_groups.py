"""The sources whose truth is groups, or that are smooth, have the statistics that their parameters name."""

import numpy as np
import pytest
from numpy.random import default_rng

from ecdbench import InputError, Skipped
from ecdbench_plugins.sources.camps import Camps
from ecdbench_plugins.sources.counts import Counts
from ecdbench_plugins.sources.lfr import Lfr
from ecdbench_plugins.sources.parties import Parties
from ecdbench_plugins.sources.smooth import Smooth
from ecdbench_plugins.sources.survey import Survey
from ecdbench_plugins.sources.unfollowing import Platform, Unfollowing
from ecdbench_plugins.sources.votes import Votes


def loaded(source):
    """The dataset, and which of its edges lie within a true group."""
    dataset = source.load(default_rng(0))
    group_of = -np.arange(1, dataset.graph.node_count + 1)
    for number, nodes in enumerate(dataset.truth):
        group_of[nodes] = number
    sources, targets = dataset.graph.edges()
    return dataset, group_of[sources] == group_of[targets]


@pytest.mark.parametrize("directed", [False, True])
def test_camps(directed):
    dataset, inside = loaded(Camps(nodes=3500, groups=3, imbalance=4, mixing=0.3, directed=directed))
    assert [len(camp) for camp in dataset.truth] == pytest.approx([2000, 1000, 500], rel=0.02)
    assert 1 - inside.mean() == pytest.approx(0.3, abs=0.02)
    assert dataset.graph.edge_count == pytest.approx(35_000, rel=0.05)
    assert dataset.graph.out_degrees.max() > 200
    assert sorted(dataset.opinions[camp].mean() for camp in dataset.truth) == pytest.approx(
        [-0.7, 0, 0.7], abs=0.03
    )


@pytest.mark.parametrize(("mixing", "tolerance", "count"), [(0.3, 0.4, 2), (0.15, 0.25, 3)])
def test_clusters_emerge_and_the_network_is_taken_midway(mixing, tolerance, count):
    dataset, inside = loaded(Unfollowing(nodes=300, mixing=mixing, tolerance=tolerance))
    assert (len(dataset.truth), set(dataset.graph.in_degrees)) == (count, {8})
    assert 1 - inside.mean() == pytest.approx(mixing, abs=0.04)
    means = sorted(dataset.opinions[cluster].mean() for cluster in dataset.truth)
    assert np.diff(means).min() > tolerance
    with pytest.raises(Skipped, match="did not split"):
        loaded(Unfollowing(nodes=50, tolerance=2))


def test_those_who_tolerate_everything_agree_and_unfollow_nobody():
    platform = Platform(Unfollowing(nodes=50, tolerance=2), seed=0)
    before = np.array(platform.edges())
    for _ in range(60):
        platform.play_round()
    assert np.array_equal(before, platform.edges())
    assert np.ptp(platform.opinions) < 0.05


@pytest.mark.parametrize("shape", ["slope", "waves", "homophily"])
def test_smooth_neighbours_agree_and_opinions_have_no_gap(shape):
    dataset, _ = loaded(Smooth(shape=shape))
    assert (dataset.smooth, dataset.no_chambers) == (True, True)
    assert np.corrcoef(dataset.opinions[np.array(dataset.graph.edges())])[0, 1] > 0.8
    assert np.histogram(dataset.opinions, 10, (-0.5, 0.5))[0].min() > 30
    assert dataset.graph.edge_count == pytest.approx(10_000, rel=0.08)


@pytest.mark.parametrize("contrast", [1, 6])
def test_counts(contrast):
    dataset, inside = loaded(Counts(contrast=contrast))
    weights = dataset.graph.out_weights
    assert (weights.min(), (weights % 1).any()) == (1, False)
    assert (weights[inside].mean(), weights[~inside].mean()) == pytest.approx((3 * contrast, 3), rel=0.08)


def test_votes():
    dataset, inside = loaded(Votes(nodes=80, bills=1000))
    weights = dataset.graph.out_weights
    assert (weights[inside].mean(), weights[~inside].mean()) == pytest.approx(
        (0.8**2 + 0.2**2, 0.5), abs=0.02
    )


def test_parties():
    dataset, _ = loaded(Parties(nodes=3000, groups=4, parties=3, loyalty=0.8))
    shares = np.array([dataset.space.counts(group) / len(group) for group in dataset.truth])
    assert shares == pytest.approx(0.1 + 0.7 * np.eye(3)[[0, 1, 2, 0]], abs=0.06)


def test_each_group_of_a_survey_has_a_stand_of_its_own():
    dataset, _ = loaded(Survey(groups=6, topics=3, answered=0.7))
    answers = np.where(dataset.space.observed, dataset.space.values, np.nan)
    assert np.isnan(answers).mean() == pytest.approx(0.3, abs=0.03)
    agreed = np.array([np.nanstd(answers[group], axis=0) < 0.2 for group in dataset.truth])
    sides = agreed * np.sign([np.nanmean(answers[group], axis=0) for group in dataset.truth])
    assert (agreed.sum(axis=1).tolist(), len(np.unique(sides, axis=0))) == ([1] * 6, 6)


def test_moderate_communities_are_true_groups_without_a_chamber():
    dataset, _ = loaded(Lfr(nodes=1000, max_community=100))
    assert dataset.like_minded
    for group in dataset.like_minded:
        assert (dataset.opinions[group].mean(), dataset.opinions[group].std()) == pytest.approx(
            (0, 0.15), abs=0.1
        )
    assert not loaded(Lfr(nodes=1000, max_community=100, moderate=0))[0].like_minded


@pytest.mark.parametrize(
    ("source", "settings", "cause"),
    [
        (Camps, {"imbalance": 1000}, "fewer than 10 members"),
        (Camps, {"nodes": 20, "mean_degree": 20}, "too high"),
        (Survey, {"agreed": 5}, "at most source.topics"),
        (Unfollowing, {"followed": 200}, "a quarter"),
    ],
)
def test_impossible_settings_are_refused(source, settings, cause):
    with pytest.raises(InputError, match=cause):
        source(**settings)
