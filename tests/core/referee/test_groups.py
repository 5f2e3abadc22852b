"""How the referee makes groups and chambers of any method's sets."""

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import Graph, Membership, Network
from ecdbench.core.referee.candidates import judge_all
from ecdbench.core.referee.groups import accepted_among, groups_and_chambers
from ecdbench.core.referee.likeness import Likeness
from ecdbench.core.referee.trimming import core_of, within_size
from tests.support.networks import task_for

GRAPH = Graph.from_networkx(networkx.planted_partition_graph(6, 60, 0.4, 0.01, seed=0))
FIRST, SECOND = np.arange(60), np.arange(60, 120)


def led_by(*communities):
    """The first communities have these opinions, and the others every opinion."""
    opinions, first = np.random.default_rng(0).uniform(-1, 1, 360), np.concatenate(communities)
    opinions[: len(first)] = first
    return Network(GRAPH, opinions)


def answer(network, *sets, **problem):
    task = task_for(network, **problem)
    return groups_and_chambers(accepted_among(task, judge_all(task, sets)))


def core(network, **problem):
    task = task_for(network, **problem)
    return core_of(task, task.judge(FIRST))


def test_dissenters_stay_in_the_group_and_leave_its_chamber():
    (group,), (chamber,) = answer(led_by(np.repeat([1, -1], [54, 6])), FIRST, SECOND)
    assert (group.size, group.chamber, group.gradual) == (60, 0, False)
    assert [miss.condition for miss in group.misses] == ["max_spread"]
    assert chamber.nodes.tolist() == list(range(54))


def test_a_group_at_the_mean_has_no_chamber():
    (group,), chambers = answer(led_by(np.zeros(60)), FIRST)
    assert (group.chamber, chambers) == (None, [])
    assert [miss.condition for miss in group.misses] == ["min_extremism"]


def test_a_community_of_both_extremes_is_no_group_though_chance_cannot_explain_it():
    network = led_by(np.repeat([1, -1], 30), *[np.zeros(60)] * 2, *[np.repeat([1, -1, 0], 20)] * 3)
    task = task_for(network)
    assert task.test_chance(task.judge(FIRST)).beyond_chance
    assert answer(network, FIRST) == ([], [])


def test_of_two_overlapping_sets_one_is_kept_and_each_group_points_to_its_chamber():
    network = led_by(np.repeat([0.8, -0.8], [52, 8]), np.full(60, -0.8))
    groups, chambers = answer(network, FIRST, SECOND[:50], SECOND)
    assert sorted(each.nodes.tolist() for each in groups) == [FIRST.tolist(), SECOND.tolist()]
    assert all(set(chambers[each.chamber].nodes) <= set(each.nodes) for each in groups)


def test_probabilities_follow_their_members_into_the_chamber():
    proposed = Membership(FIRST[::-1], FIRST[::-1] / 100)
    _, (chamber,) = answer(led_by(np.repeat([-1, 1], [6, 54])), proposed)
    assert chamber.probabilities.tolist() == [node / 100 for node in range(6, 60)]


def test_the_least_sure_members_go_when_a_group_is_too_large():
    task = task_for(led_by(np.ones(60)), max_size=40)
    (group,) = judge_all(task, [Membership(FIRST, FIRST / 100)])
    assert within_size(task, group).nodes.tolist() == list(range(20, 60))


@given(st.integers(0, 2**32), st.sampled_from([3, 5, 11]))
def test_a_core_is_valid_holds_half_and_keeps_equal_opinions_together(seed, points):
    rng = np.random.default_rng(seed)
    opinions = np.rint(rng.normal(0.8, 0.15, 60).clip(-1, 1) * (points // 2)) / (points // 2)
    opinions[:8] = -1
    found = core(led_by(opinions))
    assert found.valid
    assert 30 <= found.size < 60
    assert not set(opinions[found.nodes]) & set(np.delete(opinions, found.nodes))


def test_a_camp_on_three_answers_loses_its_neutrals_and_not_its_keenest():
    found = core(led_by(np.repeat([1, 0.5, 0], [12, 32, 16]), np.full(60, -0.8)))
    assert found.nodes.tolist() == list(range(44))


def test_no_core_is_cut_from_the_outer_half_of_moderates_or_from_a_scattered_group():
    assert core(led_by(np.linspace(-0.2, 0.55, 60))) is None
    assert core(led_by(np.tile([-1, 0, 1], 20))) is None


def test_likeness_runs_from_nought_for_anyone_to_one_for_the_unanimous():
    likeness = Likeness(led_by(np.ones(60)))
    assert likeness.of(FIRST) == 1
    assert likeness.of(np.arange(0, 360, 2)) == pytest.approx(0, abs=0.05)


def test_likeness_reads_only_observed_opinions():
    seen, network = np.arange(360) % 2 == 0, led_by(np.linspace(0, 1, 60))
    filled = [network.with_opinions(np.where(seen, network.opinions, value), seen) for value in (0, -1)]
    assert Likeness(filled[0]).of(FIRST) == Likeness(filled[1]).of(FIRST) > 0.1


@pytest.mark.parametrize("gradual", [True, False])
def test_the_end_of_a_slope_is_gradual_and_the_side_of_a_step_is_not(gradual):
    ring = networkx.circulant_graph(400, range(1, 9))
    wave = np.cos(np.arange(400) * np.pi / 200)
    opinions = wave if gradual else np.random.default_rng(0).normal(0.7 * np.sign(wave), 0.1).clip(-1, 1)
    network, half = Network(Graph.from_networkx(ring), opinions), np.flatnonzero(wave > 0).astype(np.int32)
    assert Likeness(network).is_gradual(half, task_for(network).ties) == gradual
