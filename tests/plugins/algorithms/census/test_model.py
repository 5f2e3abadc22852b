import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import dirichlet_multinomial

from ecdbench import Ties
from ecdbench_plugins.algorithms.census import moves, sampling
from ecdbench_plugins.algorithms.census.answers import Answers
from ecdbench_plugins.algorithms.census.model import PRIOR_ANSWERS, Model, Partition
from tests.support.networks import networks
from tests.support.ties import dense


@st.composite
def partitions(draw):
    network, rng = draw(networks(min_nodes=10)), np.random.default_rng(draw(st.integers(0, 2**32)))
    assume(network.graph.edge_count > 10 and np.ptp(network.opinions[network.graph.linked]))
    ties = Ties.of(network.graph)
    network = network.with_opinions(network.opinions, rng.random(len(network.opinions)) < 0.8)
    answers = Answers.of(network, ties.nodes, rng)
    assume(len(answers.distances) > 1)
    labels = np.where(rng.random(len(ties.nodes)) < 0.15, 0, ties.levels[0] + 1)
    return Partition.of(Model(ties, answers), labels)


def plain_own_answers(model, members):
    counts = np.bincount(model.answers.of_node[members], minlength=len(model.shares) + 1)[:-1]
    if not counts.any():
        return 0.0
    orders = math.lgamma(counts.sum() + 1) - sum(map(math.lgamma, counts + 1))
    own = dirichlet_multinomial.logpmf(counts, PRIOR_ANSWERS * model.shares, counts.sum()) - orders
    return own - counts @ np.log(model.shares)


def plain_rates(partition):
    """For each pair of blocks, the ties over what the degrees give."""
    matrix, labels = dense(partition.model.ties), partition.labels
    chance = np.outer(matrix.sum(0), matrix.sum(0)) / matrix.sum()
    across = (labels[:, None] != labels) & (labels[:, None] > 0) & (labels > 0)
    background = min((matrix[across].sum() / 2 + 1) / (chance[across].sum() / 2 + 1), 1.0)
    rates = np.full((labels.max() + 1,) * 2, background)
    for block in range(1, len(rates)):
        within = np.ix_(labels == block, labels == block)
        rates[block, block] = max(matrix[within].sum() / chance[within].sum(), background)
    rates[0] = rates[:, 0] = 1
    return rates


@given(partitions())
def test_the_objective_is_the_likelihood_of_ties_blocks_and_answers(partition):
    model, labels, matrix = partition.model, partition.labels, dense(partition.model.ties)
    chance = np.outer(matrix.sum(0), matrix.sum(0)) / matrix.sum()
    rates = plain_rates(partition)[np.ix_(labels, labels)]
    total = (matrix * np.log(rates) - chance * (rates - 1)).sum() / 2
    total += np.log(np.bincount(labels)[labels] / len(labels)).sum()
    for block in range(1, labels.max() + 1):
        total += np.logaddexp(plain_own_answers(model, labels == block), 0) - math.log(2)
        total -= math.log(matrix.sum()) / 2
    assert partition.objective == pytest.approx(total)


@given(partitions(), st.integers(0, 2**32))
def test_a_sweep_draws_each_node_from_its_posterior(partition, seed):
    model, first, matrix = partition.model, partition.labels, dense(partition.model.ties)
    rates, degrees, labels, chances = plain_rates(partition), matrix.sum(0), first.copy(), []
    priors, draws = sampling._priors(partition), np.random.default_rng(seed).random(len(first))
    large = np.flatnonzero(np.bincount(first) > sampling.OPEN_SHARE * len(first))
    for node, answer in enumerate(model.answers.of_node):
        others = np.arange(len(labels)) != node
        choices, odds = list(dict.fromkeys([0, *large, *labels[matrix[node] > 0]])), []
        for block in choices:
            with_each = rates[block, labels][others]
            expected = degrees[node] * degrees[others] / matrix.sum()
            edges = matrix[node, others] @ np.log(with_each) - expected @ (with_each - 1)
            odds.append(
                priors[int(block == labels[node]), block, answer]
                * math.exp(edges / (1 + partition.dispersion * (degrees[node] - 1)))
            )
        odds = np.array(odds) / sum(odds)
        chances.append(odds[choices.index(first[node])] if first[node] in choices else 0)
        labels[node] = choices[np.searchsorted(odds.cumsum(), draws[node])]
    drawn, found = sampling.swept(partition, np.random.default_rng(seed), first)
    assert drawn.tolist() == labels.tolist()
    # The blocks that a node has no tie to take their share of its chances.
    assert (found <= np.array(chances) + 1e-9).all()
    assert ((found > 0) == (np.array(chances) > 0))[np.array(chances) > 1e-9].all()


@given(partitions())
def test_the_tallies_of_unions_and_rests_are_those_of_their_nodes(partition):
    model, labels, blocks = partition.model, partition.labels, partition.blocks
    assume(labels.max() > 1)
    between = np.array([partition.ties_between[1, 2]])
    assert between == dense(model.ties)[np.ix_(labels == 1, labels == 2)].sum()
    union = model.tally(np.where(labels == 2, 1, labels))[[1]]
    for found, wanted in (
        (blocks[[1]].plus(blocks[[2]], between), union),
        (union.minus(blocks[[2]], between), blocks[[1]]),
    ):
        assert all(np.allclose(vars(found)[name], value) for name, value in vars(wanted).items())


def test_merging_and_splitting_reach_the_true_blocks():
    from tests.plugins.detectors.test_census import blocks

    network, true = blocks(0.7, -0.7, 0), np.arange(240) // 80
    ties = Ties.of(network.graph)
    model = Model(ties, Answers.of(network, ties.nodes, np.random.default_rng(0)))
    halves, whole = (
        Partition.of(model, np.arange(240) // 40 + 1),
        Partition.of(model, np.ones(240, dtype=int)),
    )
    assert moves.merged(halves).labels.tolist() == (true + 1).tolist()
    assert moves.split(whole, true).labels.tolist() == (true + 1).tolist()
